"""A file's cells, whatever its format. Nothing here uses Django, so the reading process stays small."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from methods.core.deadline import check_deadline
from methods.core.text import LONG_TEXT
from popweb.tabular import limits
from popweb.tabular.code_pages import Guess


@dataclass(frozen=True)
class Fault:
    """An error cell such as #DIV/0!, or a formula (starting with =) whose value was not stored."""

    text: str

    def __str__(self) -> str:
        return self.text


class Percent(float):
    """A number that its cell shows as a percentage: 0.03 for 3%."""


Cell = str | int | float | dt.date | Fault | None
#: A sheet's name, then a row and a column counted from 0.
Ref = tuple[str, int, int]


class Span(NamedTuple):
    """A merged range, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


class Look(NamedTuple):
    indent: int = 0
    bold: bool = False


PLAIN = Look()
#: How Excel stores a carriage return. Programs that do not know this pass it on, to any format.
ESCAPED_RETURN = "_x000D_"


class Unreadable(Exception):
    """Raised with a reason that `popweb.tabular.readers` words for the user, and a detail."""


@dataclass
class Sheet:
    """Rows are as long as their last filled cell, except in a text file, where they keep every field."""

    name: str = ""
    hidden: bool = False
    rows: list[list[Cell]] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)
    #: For text that is bold or indented, and other cells that are bold, by row and column.
    looks: dict[tuple[int, int], Look] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    #: Between the fields of a text file.
    separator: str = ""
    #: A text file whose last line has no line break.
    ends_abruptly: bool = False
    #: The rows of a text file that have a quotation mark out of place.
    stray_quotes: list[int] = field(default_factory=list)

    @property
    def is_text(self) -> bool:
        return bool(self.separator)

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def look(self, row: int, column: int) -> Look:
        return self.looks.get((row, column), PLAIN)

    def set_look(self, row: int, column: int, value: Cell, look: Look) -> None:
        # A figure's indent is only a margin.
        if value is not None and (look.bold or (look.indent and isinstance(value, str))):
            self.looks[row, column] = look


@dataclass
class Workbook:
    """Only the sheets in `sheets` were read: the one asked for, or else the visible ones."""

    sheet_names: list[str] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    #: The code page of a text file that is not Unicode.
    guessed_encoding: Guess | None = None
    size: int = 0

    def open_sheet(self, name: str, hidden: bool, wanted: str) -> Sheet | None:
        """Note a sheet of the file, and give an empty one to fill if it is to be read."""
        self.sheet_names.append(name)
        if not is_called(name, wanted) if wanted else hidden:
            return None
        self.sheets.append(Sheet(name, hidden))
        return self.sheets[-1]

    def put(self, sheet: Sheet, row: int, column: int, value: Cell, look: Look = PLAIN) -> None:
        if (value := kept(value)) is None:
            return
        sheet.set_look(row, column, value, look)
        if row >= len(sheet.rows):
            self.grow(sheet, row, 0, row + 1 - len(sheet.rows))
            sheet.rows.extend([] for _ in range(row + 1 - len(sheet.rows)))
        cells = sheet.rows[row]
        if column >= len(cells):
            self.grow(sheet, row, column, column + 1 - len(cells))
            cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def put_row(self, sheet: Sheet, row: int, cells: list[Cell]) -> None:
        """Of cells that are as `kept` gives them. It is quick for the row after the last."""
        while cells and cells[-1] is None:
            cells.pop()
        if cells and row == len(sheet.rows):
            self.grow(sheet, row, len(cells) - 1, len(cells) + 1)
            sheet.rows.append(cells)
            return
        for column, cell in enumerate(cells):
            self.put(sheet, row, column, cell)

    def grow(self, sheet: Sheet, row: int, column: int, cells: int) -> None:
        """Check the limits before room is made for more cells, the furthest at `row` and `column`."""
        self.size += cells
        if column >= limits.COLUMNS:
            raise Unreadable("columns", cell_name((sheet.name, row, column)))
        if row >= limits.ROWS:
            raise Unreadable("rows", "")
        if self.size > limits.CELLS:
            raise Unreadable("cells", "")


def is_called(name: str, wanted: str) -> bool:
    return name.strip().casefold() == wanted.strip().casefold()


def kept(value: Cell) -> Cell:
    """Blank text is no value, and a whole number is an integer unless it is a percentage."""
    if isinstance(value, str):
        text = value.replace(ESCAPED_RETURN, "")
        return text if text.strip() else None
    return int(value) if type(value) is float and value.is_integer() else value


def column_name(column: int) -> str:
    """0 is A, and 26 is AA."""
    rest, letter = divmod(column, 26)
    return (column_name(rest - 1) if rest else "") + chr(ord("A") + letter)


def cell_name(ref: Ref) -> str:
    sheet, row, column = ref
    return f"{sheet}{'!' if sheet else ''}{column_name(column)}{row + 1}"


def text_of(cell: Cell) -> str:
    """The cell on one line, with single spaces."""
    text = "" if cell is None else str(cell)
    if len(text) > LONG_TEXT:
        check_deadline()
    return " ".join(text.split())
