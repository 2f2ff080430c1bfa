"""Writing a survey as CSV, with its own separator and decimal mark."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats
from popweb.lib.text import guard_formula
from popweb.tabular.cells.numbers import is_number
from popweb.tabular.grid import Cell

#: What statistical packages write in a column of numbers, such as -.5, -1.5e-05 or a dash for none.
_NUMERIC = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?|-inf|-+", re.IGNORECASE)
#: How many records are written at a time.
BLOCK = 50_000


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
        for start in range(0, len(added[0]), BLOCK):
            yield self.block(map(self.line, itertools.islice(rows, BLOCK)), added, start)

    def block(self, records: Iterable[str], added: Sequence[Floats], start: int) -> str:
        """The records from `start` on, each followed by its numbers."""
        columns = [self._numbers(values[start : start + BLOCK]) for values in added]
        return "\r\n".join([*map(self.separator.join, zip(records, *columns, strict=True)), ""])

    def _numbers(self, values: Floats) -> list[str]:
        """Factors repeat, and finding a number's shortest digits takes longer than looking them up."""
        different, places = np.unique(values, return_inverse=True)
        texts = " ".join(map(repr, different.tolist())).replace("nan", "").replace(".", self.mark)
        return np.array(texts.split(" "), dtype=object)[places].tolist()

    def _written(self, cell: Cell) -> str:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else repr(cell).replace(".", self.mark)
        text = "" if cell is None else str(cell)
        guarded = guard_formula(text)
        return text if guarded == text or _NUMERIC.fullmatch(text.strip()) or is_number(text) else guarded
