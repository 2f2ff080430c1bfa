"""Writing users' text to CSV and xlsx so that it stays text."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from tempfile import TemporaryDirectory
from typing import IO, Any

from popweb.lib.text import guard_formula

_CELL_CHARACTERS = 32_767


def csv_line(cells: Sequence[Any]) -> str:
    line = io.StringIO()
    # With this line ending the writer quotes a lone carriage return too.
    csv.writer(line, lineterminator="\r\n").writerow(
        [guard_formula(cell) if isinstance(cell, str) else cell for cell in cells]
    )
    return line.getvalue().removesuffix("\r\n") + "\n"


def csv_lines(rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    return map(csv_line, rows)


@cache
def column_letters(column: int) -> str:
    """A for 0, and AA for 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_text(text: str) -> str:
    """As much as a cell holds. Excel counts a character beyond U+FFFF as two."""
    if 2 * len(text) <= _CELL_CHARACTERS or len(units := text.encode("utf-16-le")) <= 2 * _CELL_CHARACTERS:
        return text
    return units[: 2 * (_CELL_CHARACTERS - 1)].decode("utf-16-le", "ignore") + "…"


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """To an XlsxWriter worksheet."""
    text = cell_text(text)
    if text.startswith("<r>"):
        # XlsxWriter would take this for its own markup, but it escapes the parts of rich text.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)


@contextmanager
def new_workbook(content: IO[bytes], **font: Any) -> Iterator[Any]:
    """Its rows wait in temporary files, which go even if the workbook is never finished."""
    import xlsxwriter

    with (
        TemporaryDirectory(prefix="popweb-", ignore_cleanup_errors=True) as folder,
        xlsxwriter.Workbook(
            content, {"constant_memory": True, "tmpdir": folder, "default_format_properties": font}
        ) as workbook,
    ):
        yield workbook
