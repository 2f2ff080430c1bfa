"""The long CSV, for an Excel that writes decimals with a comma, as in Spain, Brazil or Colombia."""

from collections.abc import Iterator
from functools import cache

from popweb.exports.array_text import Field, labels, six_decimals, texts, whole_numbers
from popweb.exports.cube import measures
from popweb.exports.long_lines import AREA, CATEGORIES, long_lines
from popweb.lib.text import guard_formula
from popweb.results.result import Result, Row

#: Excel reads UTF-8 only after this mark, and ignores the mark if there is a `sep=` line.
_BYTE_ORDER_MARK = "\ufeff"


def result_excel_csv(result: Result) -> Iterator[str]:
    measured = list(measures(result))
    header = ["code", "name", "level", "date", *map(_text, result.dimensions), *measured[:2], "flag"]
    yield _BYTE_ORDER_MARK + ";".join([*header, *measured[2:]]) + "\r\n"
    dates = texts(f";{date.isoformat()}" for date in result.dates)
    codes = cache(lambda bits: f";{result.glossary.codes(bits)}")

    def fields(rows: slice) -> list[Field | bytes]:
        line: list[Field | bytes] = [AREA, dates, CATEGORIES if result.dimensions else b";"]
        line += [*whole_numbers(result.population[rows]), b";", *six_decimals(result.growth_rate[rows], ",")]
        line.append(labels(result.flags[rows], codes))
        for end in result.interval or ():
            line += [b";", *whole_numbers(end[rows])]
        return [*line, b";;\r\n" if result.is_projection and not result.interval else b"\r\n"]

    yield from long_lines(result, fields, _area, lambda row: ";".join(["", *map(_text, row.categories), ""]))


def _area(row: Row, name: str) -> str:
    return f"{_text(row.code)};{_text(name)};{row.level}"


def _text(text: str) -> str:
    """Quotes do not stop Excel reading 05001 as a number, or 5-9 and 25 de Mayo as dates. A last tab does."""
    tab = "\t" * any(map(str.isdigit, text))
    return '"{}{}"'.format(guard_formula(text).replace('"', '""'), tab) if text else ""
