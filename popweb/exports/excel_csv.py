"""The long CSV, for an Excel that writes decimals with a comma, as in Spain, Brazil or Colombia."""

from collections.abc import Iterator
from functools import cache, partial

from popweb.exports.cube import figures, flags, measures
from popweb.lib.text import guard_formula
from popweb.results.result import Result, Row

#: Excel reads UTF-8 only after this mark, and ignores the mark if there is a `sep=` line.
_BYTE_ORDER_MARK = "\ufeff"


def result_excel_csv(result: Result) -> Iterator[str]:
    measured = list(measures(result))
    header = ["code", "name", "level", "date", *map(_text, result.dimensions), *measured[:2], "flag"]
    yield _BYTE_ORDER_MARK + ";".join([*header, *measured[2:]]) + "\r\n"
    dates, codes = [date.isoformat() for date in result.dates], cache(result.glossary.codes)
    for index, row in enumerate(result.rows):
        areas = result.labels_by_date(index, partial(_area, row))
        labels = "".join(f";{_text(label)}" for label in row.categories)
        people, rates, *ends = figures(result, index, "")
        lines = zip(people, rates, map(codes, flags(result, index)), *ends, strict=True)
        yield "".join(
            [
                f"{area};{date}{labels};{';'.join(line).replace('.', ',')}\r\n"
                for area, date, line in zip(areas, dates, lines, strict=True)
                if line[0]
            ]
        )


def _area(row: Row, name: str) -> str:
    return f"{_text(row.code)};{_text(name)};{row.level}"


def _text(text: str) -> str:
    """Quotes do not stop Excel reading 05001 as a number, or 5-9 and 25 de Mayo as dates. A last tab does."""
    tab = "\t" * any(map(str.isdigit, text))
    return '"{}{}"'.format(guard_formula(text).replace('"', '""'), tab) if text else ""
