"""The rows of a worksheet below its header, as compressed XML in which every cell has its address."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from concurrent.futures import Future
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats
from popweb.exports import array_text
from popweb.exports.zip_file import Deflater, Piece, deflate
from popweb.lib.lists import lists_by_key
from popweb.results.expression import Formula
from popweb.results.tables import FIRST_EXCEL_DATE, Value
from popweb.tabular.spreadsheets import cell_text, column_letters

EXCEL_EPOCH = dt.datetime(1899, 12, 30)
#: XML cannot hold most of these, so a spreadsheet writes them as _x001F_, and escapes text that looks so.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


class Numbers(NamedTuple):
    """The cells that end a row."""

    column: int
    values: Floats
    noted: Booleans
    #: Of the cells that are not noted, and of those that are.
    styles: tuple[int, int]


class SheetRows:
    """Rows and columns count from 0, and a style is its place among the workbook's cell formats."""

    def __init__(self, name: str, first_row: int, columns: int, deflater: Deflater) -> None:
        self.next_row, self._columns = first_row, columns
        self._own_name, self._deflater = f"'{name}'!", deflater
        self._pieces: list[Future[Piece]] = []
        # The rows not yet compressed: by its number, the start of each, and the numbers that end it.
        self._starts: dict[int, bytes] = {}
        self._numbers: dict[int, Numbers] = {}
        self._cells = 0

    def add(
        self,
        values: Sequence[Value],
        styles: Sequence[int],
        numbers: Numbers | None = None,
        height: float | None = None,
        depth: int = 0,
    ) -> None:
        """`depth` is that of the row's group, which a reader can fold away."""
        self.next_row = line = self.next_row + 1
        cells = [
            f'<c r="{column_letters(column)}{line}" s="{styles[column]}"{content}</c>'
            for column, content in enumerate(map(self._content, values))
            if content
        ]
        if not cells and not numbers:
            return
        # A height is in points, and a row takes whole pixels, of three quarters of a point.
        size = f' ht="{round(height / 0.75) * 0.75:g}" customHeight="1"' if height else ""
        size += f' outlineLevel="{depth}"' if depth else ""
        self._starts[line] = f'<row r="{line}"{size}>{"".join(cells)}'.encode()
        width = len(values)
        if numbers:
            self._numbers[line] = numbers
            width += len(numbers.values)
        self._columns = max(self._columns, width)
        self._cells += width
        if self._cells >= array_text.BLOCK:
            self.flush()

    def flush(self) -> None:
        endings: dict[int, bytes] = {}
        alike = lists_by_key(((run.column, len(run.values)), line) for line, run in self._numbers.items())
        for lines in alike.values():
            endings.update(zip(lines, _cells_of(lines, [self._numbers[line] for line in lines]), strict=True))
        parts = (
            part
            for line, start in self._starts.items()
            for part in (start, endings.get(line, b""), b"</row>")
        )
        self._pieces.append(self._deflater.submit(b"".join(parts)))
        self._starts, self._numbers, self._cells = {}, {}, 0

    def within(self, sheet: bytes) -> list[Piece]:
        """The whole sheet, from XlsxWriter's without these rows. Raises the error of any thread."""
        head, end, tail = sheet.replace(b"<sheetData/>", b"<sheetData></sheetData>").partition(
            b"</sheetData>"
        )
        extent = f'<dimension ref="A1:{column_letters(max(self._columns - 1, 0))}{self.next_row}"/>'
        head = re.sub(b"<dimension [^>]*>", extent.encode(), head, count=1)
        return [deflate(head), *(piece.result() for piece in self._pieces), deflate(end + tail)]

    def _content(self, value: Value) -> str:
        """What follows a cell's address and style, or nothing for an empty cell."""
        if isinstance(value, str):
            return _text(value) if value else ""
        if isinstance(value, int | float):
            return f"><v>{value:.16G}</v>" if math.isfinite(value) else ""
        if isinstance(value, Formula):
            formula = _escaped(value.text.replace(self._own_name, "").removeprefix("="))
            return f"><f>{formula}</f><v>{value.value}</v>"
        if isinstance(value, dt.date) and value.toordinal() >= FIRST_EXCEL_DATE.toordinal():
            moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
            return self._content((moment - EXCEL_EPOCH) / dt.timedelta(days=1))
        return _text(str(value)) if value else ""


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    text = _escaped(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", cell_text(text)))
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{text}</t></is>'


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _cells_of(lines: list[int], runs: list[Numbers]) -> list[bytes]:
    """The XML of runs that cover the same columns."""
    values, noted = np.array([run.values for run in runs], float), np.array([run.noted for run in runs])
    rests = array_text.texts(
        f'{line}" s="{style}"><v>' for line, run in zip(lines, runs, strict=True) for style in run.styles
    )
    rest = rests.take(2 * np.arange(len(runs))[:, None] + noted)
    fields = [_openings(runs[0].column, values.shape[1]), rest, *array_text.numbers(values)]
    return array_text.rows_of([*fields, b"</v></c>"], np.isfinite(values))


@lru_cache(maxsize=4)
def _openings(first: int, count: int) -> array_text.Field:
    return array_text.texts(f'<c r="{column_letters(column)}' for column in range(first, first + count))
