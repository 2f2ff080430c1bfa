"""Writing a survey as CSV, with its own separator and decimal mark."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methods.core.arrays import Floats
from popweb.lib.text import guard_formula
from popweb.tabular.cells.numbers import is_number
from popweb.tabular.grid import Cell

#: What statistical packages write in a column of numbers, such as -.5, -1.5e-05 or a dash for none.
_NUMERIC = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?|-inf|-+", re.IGNORECASE)
#: How many records are written at a time.
BLOCK = 10_000

Texts = NDArray[np.object_]


class CsvStyle(NamedTuple):
    separator: str
    mark: str

    @classmethod
    def like(cls, separator: str, mark: str) -> "CsvStyle":
        """Decimal commas are never put between commas."""
        return cls(";" if separator == mark else separator, mark)

    def line(self, cells: Iterable[Cell]) -> str:
        """Without its line break."""
        line = io.StringIO()
        csv.writer(line, delimiter=self.separator, lineterminator="\r\n").writerow(map(self._written, cells))
        return line.getvalue()[:-2]

    def lines(self, rows: Iterator[Sequence[Cell]], added: Sequence[Floats]) -> Iterator[str]:
        numbers = list(map(self.numbers, added))
        for start in range(0, len(added[0]), BLOCK):
            yield self.block(map(self.line, itertools.islice(rows, BLOCK)), numbers, start)

    def block(self, records: Iterable[str], numbers: Sequence[Texts], start: int) -> str:
        """The records from `start` on, each followed by its numbers."""
        columns = [texts[start : start + BLOCK].tolist() for texts in numbers]
        return "\r\n".join([*map(self.separator.join, zip(records, *columns, strict=True)), ""])

    def numbers(self, values: Floats) -> Texts:
        """Values repeat, and finding a number's shortest digits takes longer than looking them up."""
        different, places = np.unique(values, return_inverse=True)
        # Texts that are made in the order of the records lie together in memory.
        last = np.empty(len(different), dtype=np.int64)
        last[places] = np.arange(len(places))
        is_last = last[places] == np.arange(len(places))
        written: Iterable[str] = map(repr, values[is_last].tolist())
        if self.mark != ".":
            written = (text.replace(".", self.mark) for text in written)
        texts = np.fromiter(written, object, len(different))
        texts[np.isnan(values[is_last])] = ""
        return texts[(is_last.cumsum() - 1)[last][places]]

    def _written(self, cell: Cell) -> str:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else repr(cell).replace(".", self.mark)
        text = "" if cell is None else str(cell)
        guarded = guard_formula(text)
        return text if guarded == text or _NUMERIC.fullmatch(text.strip()) or is_number(text) else guarded
