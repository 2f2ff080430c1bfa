"""A worksheet under construction, whose cells can be referred to."""

import datetime as dt
import math
from collections.abc import Sequence
from functools import cache

from methods.core.dates import DAY_COUNTS
from popweb.results.expression import Formula
from popweb.results.tables import FIRST_EXCEL_DATE, HEADER_ROW, Cell, Column, Mark, Marked, Table
from popweb.tabular.spreadsheets import column_letters

_LONGEST_FORMULA = 8000
_letters = cache(column_letters)
_YEARS = {
    "actual": "YEAR({0})+({0}-DATE(YEAR({0}),1,1))/(DATE(YEAR({0})+1,1,1)-DATE(YEAR({0}),1,1))",
    "century-month": "YEAR({0})+(MONTH({0})-1+DAY({0})/DAY(DATE(YEAR({0}),MONTH({0})+1,0)))/12",
    "months": "YEAR({0})+MONTH({0})/12",
    "celade": "YEAR({0})+(MONTH({0})-1)/12+DAY({0})/365",
}


class Sheet:
    """Rows are numbered from 0, just below the header."""

    def __init__(self, name: str, title: str, note: str, columns: Sequence[Column], frozen: int = 2) -> None:
        self.rows: list[list[Cell]] = []
        self.table = Table(name, title, note, columns, self.rows, frozen)
        self._prefix = f"'{name}'!"

    def add(self, *cells: Cell) -> int:
        self.rows.append([*cells, *[None] * (len(self.table.columns) - len(cells))])
        return len(self.rows) - 1

    def put(self, row: int, column: int, cell: Formula | float | Marked) -> Formula:
        """Fill a cell, and refer to it."""
        if isinstance(cell, Formula) and len(cell.text) > _LONGEST_FORMULA:
            cell = fixed(cell.value)
        self.rows[row][column] = cell
        return self.ref(row, column)

    def ref(self, row: int, column: int) -> Formula:
        cell = self.rows[row][column]
        value = cell.value if isinstance(cell, Marked) else cell
        number = value.value if isinstance(value, Formula) else value
        assert isinstance(number, int | float)
        return Formula(self.address(row, column), number)

    def address(self, row: int, column: int) -> str:
        return f"{self._prefix}{_letters(column)}{row + HEADER_ROW + 2}"


def span(first: Formula, last: Formula) -> str:
    """The range from one cell to another of its sheet."""
    return f"{first.text}:{last.text.rpartition('!')[2]}"


def fixed(value: float) -> Marked:
    return Marked(value, Mark.NOTED)


def checked(formula: Formula | None, expected: float) -> Formula | Marked:
    """The formula if it gives what the calculation gave, and otherwise that number."""
    if formula is not None and math.isclose(formula.value, expected, rel_tol=1e-10, abs_tol=1e-13):
        return formula
    return fixed(expected)


def in_years(date: dt.date, address: str, day_count: str) -> Formula | Marked:
    """The date in the cell at `address`, as years."""
    value = DAY_COUNTS[day_count].years(date)
    if date.year <= FIRST_EXCEL_DATE.year:
        return fixed(value)
    return Formula(_YEARS[day_count].format(address), value)
