"""A survey's records, whatever file they came in. They are never stored."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.ages.labels import is_age_dimension
from methods.controls.weighting import Variable, numbered
from methods.core.arrays import Floats, Integers
from methods.core.labels import AGE_DIMENSIONS
from methods.core.text import fold
from popweb.lib.errors import BadOption, Refusal
from popweb.surveys.csv_style import CsvStyle
from popweb.tabular.cells.numbers import Marks, readings
from popweb.tabular.grid import Cell, cell_name, text_of
from popweb.tabular.vocabulary import dimension_name

#: The other columns' decimal mark is told from this many records.
_SAMPLE = 200
_NINES = str.maketrans("012345678\1", "9999999990")


class Cells(NamedTuple):
    """Of a column: the different ones, and the place of each record's among them."""

    values: Sequence[Cell]
    places: Integers

    @property
    def variable(self) -> Variable:
        return Variable(list(map(value_text, self.values)), self.places)


@dataclass(kw_only=True)
class Survey:
    file_name: str
    header: list[str]
    #: The format that it came in: csv, xlsx for any workbook, dta or sav.
    format: str
    #: Between the fields of a text file.
    separator: str = ","
    sheet: str = ""
    #: The workbook's other sheets that have anything in them.
    unread: Sequence[str] = ()
    #: By the name of a column: its label, and those of its values.
    variable_labels: Mapping[str, str] = field(default_factory=dict)
    value_labels: Mapping[str, Mapping[int | float | str, str]] = field(default_factory=dict)

    def cells(self, columns: Sequence[int]) -> list[Cells]:
        """Of each of these columns. It is called once, before `rows`, `place` and `csv_lines`."""
        raise NotImplementedError

    def rows(self) -> Iterator[Sequence[Cell]]:
        raise NotImplementedError

    def place(self, record: int, column: int) -> str:
        """Where a cell is, for a message."""
        raise NotImplementedError

    def csv_lines(self, added: Sequence[Floats], mark: str) -> Iterator[str]:
        """The records, each followed by its numbers in `added`."""
        return CsvStyle.like(self.separator, mark).lines(self.rows(), added)

    def column(self, name: str, option: str, is_dimension: bool = False) -> int:
        """By its header or its label. A dimension is also found by any that the importer reads as it, and
        one of ages by any other of ages."""
        tests = [lambda text: text == name, lambda text: fold(text) == fold(name)]
        if is_dimension:
            tests.append(lambda text: dimension_name(text) == name)
        if is_dimension and is_age_dimension(name):
            tests.append(lambda text: dimension_name(text) in AGE_DIMENSIONS)
        labels = [self.variable_labels.get(header, "") for header in self.header]
        searches = (
            [i for i, text in enumerate(texts) if test(text)]
            for texts in (self.header, labels)
            for test in tests
        )
        found = next(filter(None, searches), [])
        if len(found) != 1:
            message = _(
                "%(file)s needs exactly one column “%(name)s” in its first row, which has: %(columns)s."
            ) % {"file": self.file_name, "name": name, "columns": ", ".join(self.header[:40])}
            if is_dimension:
                message += " " + _("If it is called otherwise, name its column, as in %(example)s.") % {
                    "example": f"{name}=P6020"
                }
            raise BadOption(option, message)
        return found[0]

    def weights(self, of_column: Cells, column: int) -> tuple[Floats, str]:
        """The numbers in a column's cells, and their decimal mark."""
        cells, places = of_column
        texts = [cell for cell in cells if isinstance(cell, str)]
        shapes = _shapes(texts)
        marks = Marks(shapes)
        # If every weight reads both ways, the two readings differ by a constant that calibration cancels.
        is_all_ambiguous = len(texts) == len(cells) and len(marks.ambiguous) == len(shapes)
        if marks.ambiguous and not marks.decimal and not is_all_ambiguous:
            at = next(at for at, cell in enumerate(cells) if Marks([cell]).ambiguous)
            message = _(
                "%(place)s: “%(text)s” could have decimals or thousands. Save the file as xlsx, "
                "or write the weights with no thousands separator and not exactly three decimals."
            )
            raise Refusal(
                message % {"place": self.place(int((places == at).argmax()), column), "text": cells[at]}
            )
        mark = marks.decimal or self._likely_mark(marks.ambiguous)
        is_plain = re.compile(rf"[09]+(?:[{mark}]9+)?(?:[eE][-+]?9+)?").fullmatch
        if len(texts) == len(cells) and all(map(is_plain, shapes)):
            plain = texts if mark == "." else [text.replace(mark, ".") for text in texts]
            weights = np.fromiter(map(float, plain), np.float64, len(plain))[places]
        else:
            weights = np.array([_number(cell, mark) for cell in cells], dtype=np.float64)[places]
        for record in np.flatnonzero(~((weights >= 0) & (weights < 1e15))).tolist():
            message = _("%(place)s: “%(text)s” is not a weight. Write a number that is not negative.")
            raise Refusal(
                message % {"place": self.place(record, column), "text": text_of(cells[places[record]])}
            )
        return weights, mark

    def _likely_mark(self, ambiguous: list[str]) -> str:
        """Where the weights do not show it. Between commas, another column's "1,2" is as likely a list."""
        if self.separator != ",":
            others = Marks(cell for record in itertools.islice(self.rows(), _SAMPLE) for cell in record)
            if others.decimal:
                return others.decimal
        return "," if ("," in ambiguous[0] if ambiguous else self.separator == ";") else "."


@dataclass(kw_only=True)
class SheetSurvey(Survey):
    """From a workbook, or from a text file that needs the importer's care."""

    records: list[list[Cell]]
    #: Each record's row in the file, from 0.
    lines: list[int]

    def cells(self, columns: Sequence[int]) -> list[Cells]:
        return [Cells(*numbered([record[column] for record in self.records])) for column in columns]

    def rows(self) -> Iterator[Sequence[Cell]]:
        return iter(self.records)

    def place(self, record: int, column: int) -> str:
        return f"{self.file_name}, {cell_name((self.sheet, self.lines[record], column))}"


def value_text(cell: Cell) -> str:
    """Statistical packages keep whole numbers as floats."""
    return text_of(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def uneven_row(file_name: str, row: int) -> Refusal:
    message = _("%(file)s: row %(row)s has a different number of fields from the first. Correct it.")
    return Refusal(message % {"file": file_name, "row": row + 1})


def no_records(file_name: str) -> Refusal:
    return Refusal(_("%(file)s has no records under a row of column names.") % {"file": file_name})


def _shapes(texts: Sequence[str]) -> list[str]:
    """The ways in which they are written, with 9 for every digit but a leading zero. A million weights
    have only a few, and these show their decimal mark as well as they do."""
    joined = "\0".join(["", *texts]).replace("\x000", "\0\1").translate(_NINES)
    return list(dict.fromkeys(map(_with_leading_zero, dict.fromkeys(joined.split("\0")[1:]))))


def _with_leading_zero(text: str) -> str:
    """Stata and SPSS write 0.5 as .5."""
    return f"0{text.strip()}" if re.match(r" *[.,][0-9]", text) else text


def _number(cell: Cell, mark: str) -> float:
    if isinstance(cell, int | float):
        return cell
    if not isinstance(cell, str):
        return math.nan
    text = _with_leading_zero(cell)
    try:
        # Statistical packages write small and large weights with an exponent.
        return float(text.replace(mark, ".") if "e" in text.lower() else readings(text)[mark])
    except (KeyError, ValueError):
        return math.nan
