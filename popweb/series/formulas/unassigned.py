"""The sheet for rows "not yet assigned": a parent's own curve, less the areas that can be followed."""

import datetime as dt
from typing import NamedTuple

from django.utils.translation import gettext as _

from popweb.results.expression import Formula, at_least_zero
from popweb.results.tables import Column, Kind
from popweb.series.formulas.budget import CELL
from popweb.series.formulas.curves import Curves
from popweb.series.formulas.sheet import Sheet, span

_FIRST_DATE = 3


class _Block(NamedTuple):
    """The parent's line, then one for each of the other pieces, and lastly the difference."""

    line: int
    others: list[int]


class Unassigned:
    def __init__(self, curves: Curves) -> None:
        self.curves, self.basis = curves, curves.basis
        self.sheet = Sheet(
            _("Not yet assigned"),
            _("Each parent on its own curve, less the areas that can be followed"),
            _("Areas that exchange land across the parent's border are left out of both."),
            [
                Column(_("Code"), Kind.CODE),
                Column(_("Area"), Kind.NAME),
                Column(_("Step"), Kind.CATEGORY),
                *(Column(date, Kind.DECIMAL) for date in self.basis.dates),
            ],
        )
        self._column = {date: column for column, date in enumerate(self.basis.dates, _FIRST_DATE)}
        self._blocks: dict[tuple[int, int], _Block] = {}

    def people(
        self, segment: int, piece: int, date: dt.date, years: Formula, in_force: list[bool]
    ) -> Formula:
        """`in_force` is for each of the segment's pieces, on that date."""
        sheet, column = self.sheet, self._column[date]
        line, others = self._block(segment, piece)
        self.curves.changes.budget.spend(CELL * len(others))
        left = sheet.put(line, column, self.curves.people(segment, piece, years))
        cells = [
            sheet.put(below, column, self.curves.people(segment, other, years))
            for below, other in enumerate(others, line + 1)
            if in_force[other]
        ]
        if cells:
            left -= Formula(f"SUM({span(cells[0], cells[-1])})", sum(cell.value for cell in cells))
        return sheet.put(line + len(others) + 1, column, at_least_zero(left))

    def _block(self, segment: int, piece: int) -> _Block:
        if (segment, piece) not in self._blocks:
            pieces = self.curves.history.segments[segment]
            assert pieces.others is not None
            others = sorted(pieces.others[[piece - pieces.unassigned.start]].indices.tolist())
            if self.sheet.rows:
                self.sheet.add()
            self._blocks[segment, piece] = _Block(self._add(pieces.shaped_as[piece], _("Own curve")), others)
            for other in others:
                self._add(pieces.shaped_as[other], _("Less"))
            self._add(pieces.area[piece], _("Difference"))
        return self._blocks[segment, piece]

    def _add(self, row: int, step: str) -> int:
        return self.sheet.add(self.basis.code(row), self.basis.name(row), step)
