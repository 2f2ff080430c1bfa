"""A survey in plain CSV. Only the columns in use are picked out, and its lines go back as they came."""

import csv
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from popweb.lib.errors import Refusal
from popweb.surveys.csv_style import BLOCK, CsvStyle
from popweb.surveys.survey import Cells, Survey, no_records, uneven_row
from popweb.tabular.grid import Cell, cell_name

#: Lines. So few stay in the processor's cache, and do not wake the garbage collector.
_READ_AT_ONCE = 250


@dataclass(kw_only=True)
class TextSurvey(Survey):
    #: Those below the header. `cells` makes them one for each record.
    lines: list[str]
    #: Only then do the lines keep their line breaks, since a quoted value can hold one.
    has_quotes: bool
    #: The rows that hold no record, counted from the header's 0.
    blank_rows: list[int] = field(default_factory=list)

    def cells(self, columns: Sequence[int]) -> list[Cells]:
        numbers: list[dict[Cell, int]] = [defaultdict(itertools.count().__next__) for _column in columns]
        places: list[list[int]] = [[] for _column in columns]
        for fields in self._blocks():
            for column, number_of, found in zip(columns, numbers, places, strict=True):
                found += map(number_of.__getitem__, fields[column :: len(self.header)])
        if not places[0]:
            raise no_records(self.file_name)
        return [
            Cells(list(values), np.fromiter(found, np.int64, len(found)))
            for values, found in zip(numbers, places, strict=True)
        ]

    def _blocks(self) -> Iterator[list[str]]:
        """The records' fields, in one list for each block of lines."""
        start = 0
        records: list[str] = []
        while lines := self.lines[start : start + _READ_AT_ONCE]:
            fields = self._all_at_once(lines)
            if fields and all(map(str.strip, fields[:: len(self.header)])):
                start += len(lines)
            else:
                start, lines, rows = self._one_by_one(start, len(records))
                fields = list(itertools.chain.from_iterable(rows))
            records += lines
            yield fields
        self.lines = records

    def _all_at_once(self, lines: list[str]) -> list[str] | None:
        """If each line is a whole record."""
        if not self.has_quotes:
            marks = set(map(str.count, lines, itertools.repeat(self.separator)))
            return (
                self.separator.join(lines).split(self.separator) if marks == {len(self.header) - 1} else None
            )
        with suppress(csv.Error):
            rows = list(self._reader(lines))
            if len(rows) == len(lines) and set(map(len, rows)) == {len(self.header)}:
                return list(itertools.chain.from_iterable(rows))
        return None

    def _one_by_one(self, start: int, records_before: int) -> tuple[int, list[str], list[list[str]]]:
        """A block from the line `start`: where it ends, and its records' texts and fields."""
        reader = self._reader(map(self.lines.__getitem__, range(start, len(self.lines))))
        end, texts = start, []
        rows: list[list[str]] = []
        try:
            for row in itertools.islice(reader, _READ_AT_ONCE):
                at = 1 + records_before + len(rows) + len(self.blank_rows)
                if not "".join(row).strip():
                    self.blank_rows.append(at)
                elif len(row) != len(self.header):
                    raise uneven_row(self.file_name, at)
                else:
                    texts.append("".join(self.lines[end : start + reader.line_num]))
                    rows.append(row)
                end = start + reader.line_num
        except csv.Error:
            message = _("A quotation mark at line %(detail)s is not closed properly. Close it or remove it.")
            raise Refusal(f"{self.file_name}: {message % {'detail': end + 2}}") from None
        return end, texts, rows

    def rows(self) -> Iterator[Sequence[Cell]]:
        return ([text if text.strip() else None for text in row] for row in self._reader(self.lines))

    def place(self, record: int, column: int) -> str:
        row = record + 1
        for blank in self.blank_rows:
            row += blank <= row
        return f"{self.file_name}, {cell_name(('', row, column))}"

    def csv_lines(self, added: Sequence[Floats], mark: str) -> Iterator[str]:
        style = CsvStyle.like(self.separator, mark)
        if style.separator != self.separator:
            yield from super().csv_lines(added, mark)
            return
        may_run = _formula_finder(self.separator)
        numbers = list(map(style.numbers, added))
        for start in range(0, len(self.lines), BLOCK):
            records = self.lines[start : start + BLOCK]
            if self.has_quotes:
                records = [line.rstrip("\r\n") for line in records]
            if may_run("\n".join(["", *records, ""])):
                records = [
                    style.line(next(self._reader([text]))) if may_run(f"\n{text}\n") else text
                    for text in records
                ]
            yield style.block(records, numbers, start)

    def _reader(self, lines: Iterable[str]) -> Any:
        return csv.reader(lines, delimiter=self.separator, strict=True)


def _formula_finder(separator: str) -> Callable[[str], object]:
    """It finds every field that a spreadsheet might run, and passes plain negative numbers."""
    ends = f"{separator}\n"
    tab = "\t" * (separator != "\t")
    starts = rf"""[-=+@\t\r](?:(?<=[{ends}"'][-=+@\r{tab}])|(?<=["']\t))"""
    return re.compile(rf"{starts}(?:(?<!-)|(?<=\'-)|(?![0-9]+(?:\.[0-9]+)?[{ends}]))").search
