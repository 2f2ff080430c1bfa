"""What each column of a register looks like."""

import re
from collections import Counter
from functools import cached_property

from popweb.imports.events.registers import words
from popweb.imports.events.registers.counted import Counted
from popweb.imports.table import Table
from popweb.tabular.cells.dates import When, find_dates, parse_date
from popweb.tabular.cells.labels import clean_code, clean_text
from popweb.tabular.cells.numbers import gap_in
from popweb.tabular.grid import Cell

#: How many different cells of a column are looked at to tell what it holds.
_SAMPLE = 200
_CODE = re.compile(r"(?=.*[0-9])[0-9A-Za-z]+(?:[-./][0-9A-Za-z]+){0,4}")
_SERIAL = re.compile("[1-5][0-9]{4}")
_NUMBER = re.compile(r"([0-9]*[.,]?[0-9]+(?:[eE]-[0-9]{1,2})?) ?(%?)")


def label_in(cell: Cell) -> str:
    return "" if gap_in(cell) else clean_text(cell)


def is_open_end(cell: Cell) -> bool:
    """Databases write 9999-12-31 for "still in force"."""
    return bool(re.search(r"(?<![0-9])[29]999(?![0-9])|^99991231$", clean_text(cell)))


def number_in(cell: Cell) -> float | None:
    """A share, whose one mark can only be the decimal one. "25%" is 0.25."""
    if isinstance(cell, int | float):
        return float(cell)
    match = _NUMBER.fullmatch(clean_text(cell)[:40])
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1) if match else None


def dates_named(text: str) -> list[When]:
    """Also in "AGS2006". A header's 31.12.2006 is read day first."""
    return [when for when in find_dates(text.replace("_", " "), "dmy")[0] if when.year]


def stem_of(header: str) -> str:
    """What a header has in common with that of the other side."""
    return re.sub(r"[0-9 ]", "", words.OLD.removed_from(words.NEW.removed_from(header)))


class Profile:
    def __init__(self, table: Table, index: int, counted: Counted) -> None:
        self.index, self.counted = index, counted
        self.header = table.header_keys[index][0]
        self.cells = table.labels(index)
        self._labels = {cell: label_in(cell) for cell in dict.fromkeys(self.cells)}
        self.distinct = [cell for cell, label in self._labels.items() if label]
        self.sample = self.distinct[:: len(self.distinct) // _SAMPLE + 1]

    def says(self, hint: words.Words) -> bool:
        return hint.are_in(self.header)

    @cached_property
    def side(self) -> str:
        """ "from" or "to", if the header says which."""
        old, new = self.says(words.OLD), self.says(words.NEW)
        return "" if old == new else "from" if old else "to"

    @cached_property
    def year(self) -> int:
        return max((when.year for when in dates_named(self.header)), default=0)

    @cached_property
    def stem(self) -> str:
        return stem_of(self.header)

    @cached_property
    def labels(self) -> list[str]:
        return [self._labels[cell] for cell in self.cells]

    @cached_property
    def codes(self) -> list[str]:
        read = {cell: self.counted.code(clean_code(cell)) for cell in self.distinct}
        return [read.get(cell, "") for cell in self.cells]

    @cached_property
    def known_codes(self) -> set[str]:
        return {code for code in set(self.codes) if code in self.counted}

    @cached_property
    def shape(self) -> int:
        """The usual length of its codes."""
        return Counter(len(code) for code in self.codes if code).most_common(1)[0][0]

    def _mostly(self, found: list[bool]) -> bool:
        return bool(found) and sum(found) >= 0.7 * len(found)

    @cached_property
    def dates(self) -> dict[Cell, When | None]:
        return {cell: parse_date(cell) for cell in self.distinct if not is_open_end(cell)}

    @cached_property
    def holds_dates(self) -> bool:
        """A code may look like a year, so years need a header that says so."""
        found = [parse_date(cell) for cell in self.sample if not is_open_end(cell)]
        if self.says(words.DATE) and not self.says(words.CODE):
            # A spreadsheet's numbers for dates are refused when they are read, with advice.
            are_serial = not self.year and all(_SERIAL.fullmatch(clean_text(cell)) for cell in self.sample)
            return are_serial or sum(when is not None for when in found) >= len(found) / 2
        return self._mostly([bool(when and when.month) for when in found])

    @cached_property
    def holds_codes(self) -> bool:
        if self.holds_dates or any(isinstance(cell, float) and cell % 1 for cell in self.sample):
            return False
        codes = [clean_code(cell) for cell in self.sample]
        return self._mostly([bool(_CODE.fullmatch(code)) or code in self.counted for code in codes])

    @cached_property
    def holds_numbers(self) -> bool:
        return self._mostly([number_in(cell) is not None for cell in self.sample])

    @cached_property
    def holds_text(self) -> bool:
        return bool(self.sample) and not (self.holds_dates or self.holds_codes or self.holds_numbers)

    def names_agreeing(self, codes: "Profile") -> set[tuple[str, str]]:
        """The codes and names that stand in one row here and belong together in the dataset."""
        pairs = set(zip(codes.codes, self.labels, strict=True))
        return {pair for pair in pairs if self.counted.is_named(*pair)}
