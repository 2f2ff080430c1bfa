"""The long CSV, for an Excel that writes decimals with a comma, as in Spain, Brazil or Colombia."""

from collections.abc import Iterator

from popweb.exports.array_text import Field, texts
from popweb.exports.csv_file import figure_columns, figure_fields
from popweb.exports.long_lines import AREA, CATEGORIES, long_lines
from popweb.lib.text import guard_formula
from popweb.results.result import Result, Row

#: Excel reads UTF-8 only after this mark, and ignores the mark if there is a `sep=` line.
_BYTE_ORDER_MARK = "\ufeff"


def result_excel_csv(result: Result) -> Iterator[str]:
    header = ["code", "name", "level", "date", *map(_text, result.dimensions), *figure_columns(result)]
    yield _BYTE_ORDER_MARK + ";".join(header) + "\r\n"
    dates = texts(f";{date.isoformat()}" for date in result.dates)

    def fields(rows: slice) -> list[Field | bytes]:
        line: list[Field | bytes] = [AREA, dates, CATEGORIES if result.dimensions else b";"]
        return [*line, *figure_fields(result, rows, ";", ","), b"\r\n"]

    yield from long_lines(result, fields, _area, lambda row: ";".join(["", *map(_text, row.categories), ""]))


def _area(row: Row, name: str) -> str:
    return f"{_text(row.code)};{_text(name)};{row.level}"


def _text(text: str) -> str:
    """Quotes do not stop Excel reading 05001 as a number, or 5-9 and 25 de Mayo as dates. A last tab does."""
    tab = "\t" * any(map(str.isdigit, text))
    return '"{}{}"'.format(guard_formula(text).replace('"', '""'), tab) if text else ""
