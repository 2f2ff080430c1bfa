"""Worksheets with areas down and dates across, where an area's children can be summed."""

import datetime as dt
from collections.abc import Sequence

from methods.core.tree import Tree
from popweb.results.expression import Formula
from popweb.results.tables import Column, Kind, Marked, area_columns
from popweb.series.formulas.sheet import Sheet, span

LEVEL, FIRST_DATE = 2, 3


class Outline(Sheet):
    """Areas are added in outline order, or level by level. Either way an area's children lie in one range,
    where the level column tells them from their own children."""

    def __init__(
        self, name: str, title: str, note: str, dates: Sequence[dt.date], kind: Kind, tree: Tree
    ) -> None:
        super().__init__(name, title, note, [*area_columns(), *(Column(date, kind) for date in dates)])
        self.tree = tree
        self.line: dict[int, int] = {}

    def add_area(self, area: int, code: str, name: str) -> None:
        self.line[area] = self.add(code, name, int(self.tree.depth[area]))

    def set(self, area: int, column: int, cell: Formula | float | Marked) -> Formula:
        return self.put(self.line[area], column, cell)

    def at(self, area: int, column: int) -> Formula:
        return self.ref(self.line[area], column)

    def has(self, area: int, column: int) -> bool:
        return area in self.line and self.rows[self.line[area]][column] is not None

    def children(self, area: int, column: int) -> list[int]:
        """Those with a figure in the column."""
        return [child for child in self.tree.children[area] if self.has(child, column)]

    def sum_of(self, siblings: Sequence[int], column: int) -> Formula:
        first, last = self.line[siblings[0]], self.line[siblings[-1]]
        cells, depth = span(self.ref(first, column), self.ref(last, column)), self.tree.depth[siblings[0]]
        value = sum(self.at(area, column).value for area in siblings)
        if all(row[LEVEL] == depth for row in self.rows[first:last]):
            return Formula(f"SUM({cells})", value)
        return Formula(f"SUMIF({span(self.ref(first, LEVEL), self.ref(last, LEVEL))},{depth},{cells})", value)
