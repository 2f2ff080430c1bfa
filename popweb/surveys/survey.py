"""A survey's records, read from a file and written back with new weights. They are never stored."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.calibration import NEW_COLUMNS
from methods.core.arrays import Floats
from methods.core.text import fold
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.text import guard_formula
from popweb.tabular.cells.numbers import Marks, is_number, readings
from popweb.tabular.grid import Cell, cell_name, text_of
from popweb.tabular.readers import read_workbook
from popweb.tabular.vocabulary import dimension_name

#: What statistical packages write in a column of numbers, such as -.5, -1.5e-05 or a dash for none.
_NUMERIC = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?|-inf|-+", re.IGNORECASE)
#: The other columns' decimal mark is told from this many records.
_SAMPLE = 200
#: How many readings of a file's words a refusal shows, the likeliest first.
_READINGS = 6


@dataclass(frozen=True)
class Survey:
    file_name: str
    sheet: str
    header: list[str]
    records: list[list[Cell]]
    #: Each record's row in the file, from 0.
    lines: list[int]
    #: Between the fields of a text file.
    separator: str
    #: The workbook's other sheets that have anything in them.
    unread: list[str]

    def column(self, name: str, option: str) -> int:
        """By its header, or for a dimension by any header that the importer reads as that dimension."""
        found = [i for i, header in enumerate(self.header) if header == name]
        found = found or [i for i, header in enumerate(self.header) if fold(header) == fold(name)]
        if not found and option == "by":
            found = [i for i, header in enumerate(self.header) if dimension_name(header) == name]
        if len(found) != 1:
            message = _(
                "%(file)s needs exactly one column “%(name)s” in its first row, which has: %(columns)s."
            )
            raise BadOption(
                option,
                message % {"file": self.file_name, "name": name, "columns": ", ".join(self.header[:40])},
            )
        return found[0]

    def texts(self, column: int) -> list[str]:
        return [text_of(record[column]) for record in self.records]

    def place(self, record: int, column: int) -> str:
        return f"{self.file_name}, {cell_name((self.sheet, self.lines[record], column))}"

    def weights(self, column: int) -> tuple[Floats, str]:
        """The numbers, and their decimal mark."""
        cells = [_with_leading_zero(record[column]) for record in self.records]
        marks = Marks(cells)
        # If every weight reads both ways, the two readings differ by a constant that calibration cancels.
        if marks.ambiguous and not marks.decimal and len(marks.ambiguous) < len(cells):
            message = _(
                "%(place)s: “%(text)s” could have decimals or thousands. Save the file as xlsx, "
                "or write the weights with no thousands separator and not exactly three decimals."
            )
            raise Refusal(
                message
                % {"place": self.place(cells.index(marks.ambiguous[0]), column), "text": marks.ambiguous[0]}
            )
        mark = marks.decimal or self._likely_mark(marks.ambiguous)
        weights = [_number(cell, mark) for cell in cells]
        for record, weight in enumerate(weights):
            if not 0 <= weight < 1e15:
                message = _("%(place)s: “%(text)s” is not a weight. Write a number that is not negative.")
                raise Refusal(message % {"place": self.place(record, column), "text": text_of(cells[record])})
        return np.array(weights), mark

    def _likely_mark(self, ambiguous: list[str]) -> str:
        """Where the weights do not show it. Between commas, another column's "1,2" is as likely a list."""
        others = Marks(cell for record in self.records[:_SAMPLE] for cell in record)
        if self.separator != "," and others.decimal:
            return others.decimal
        return "," if ("," in ambiguous[0] if ambiguous else self.separator == ";") else "."


def read_survey(file_name: str, content: bytes, encoding: str = "") -> Survey:
    """The first sheet with anything in it. Its first row names the columns."""
    try:
        workbook = read_workbook(content, encoding=encoding, remember=False)
    except Refusal as refusal:
        raise Refusal(f"{file_name}: {refusal}") from None
    if (guess := workbook.guessed_encoding) and guess.choices:
        message = _(
            "%(file)s is not in Unicode, and its text could come back garbled. Save it as CSV UTF-8, "
            "or choose its encoding, such as: %(readings)s."
        )
        readings = "; ".join(f"{words} ({page})" for page, words in guess.choices[:_READINGS])
        raise BadOption("encoding", message % {"file": file_name, "readings": readings})
    for sheet in workbook.sheets:
        lines = [line for line, row in enumerate(sheet.rows) if any(cell is not None for cell in row)]
        if len(lines) > 1:
            header, width = sheet.rows[lines[0]], max(map(len, sheet.rows))
            for line in (line for line in lines if sheet.is_text and len(sheet.rows[line]) != len(header)):
                message = _(
                    "%(file)s: row %(row)s has a different number of fields from the first. Correct it."
                )
                raise Refusal(message % {"file": file_name, "row": line + 1})
            header, *records = (
                [*sheet.rows[line], *[None] * (width - len(sheet.rows[line]))] for line in lines
            )
            separator = sheet.separator or ","
            unread = [other.name for other in workbook.sheets if other is not sheet and other.rows]
            names = list(map(text_of, header))
            survey = Survey(file_name, sheet.name, names, records, lines[1:], separator, unread)
            for name in set(NEW_COLUMNS).intersection(survey.header):
                raise Refusal(
                    _("%(file)s already has a column “%(name)s”. Rename it.")
                    % {"file": file_name, "name": name}
                )
            return survey
    raise Refusal(_("%(file)s has no records under a row of column names.") % {"file": file_name})


def _with_leading_zero(cell: Cell) -> Cell:
    """Stata and SPSS write 0.5 as .5."""
    return f"0{cell.strip()}" if isinstance(cell, str) and re.match(r" *[.,][0-9]", cell) else cell


def _number(cell: Cell, mark: str) -> float:
    if isinstance(cell, int | float):
        return cell
    if not isinstance(cell, str):
        return math.nan
    try:
        # Statistical packages write small and large weights with an exponent.
        return float(cell.replace(mark, ".") if "e" in cell.lower() else readings(cell)[mark])
    except (KeyError, ValueError):
        return math.nan


def survey_lines(survey: Survey, added: Sequence[Floats], mark: str) -> Iterator[str]:
    """CSV in the survey's own style, except that decimal commas are never put between commas."""
    line = io.StringIO()
    separator = ";" if survey.separator == mark else survey.separator
    writer = csv.writer(line, delimiter=separator, lineterminator="\r\n")

    def written(cell: Cell) -> str:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else repr(cell).replace(".", mark)
        text = "" if cell is None else str(cell)
        guarded = guard_formula(text)
        return text if guarded == text or _NUMERIC.fullmatch(text.strip()) or is_number(text) else guarded

    rows = zip(survey.records, *(values.tolist() for values in added), strict=True)
    for cells in ([*survey.header, *NEW_COLUMNS], *([*record, *new] for record, *new in rows)):
        writer.writerow(map(written, cells))
        yield line.getvalue()
        line.seek(0)
        line.truncate()
