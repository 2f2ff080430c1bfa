"""The sheets that take each area from its curve to a whole number, a date at a time."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from methods.core.dates import ordinals
from methods.core.segments import segments_of
from popweb.inputs.tables import events_table
from popweb.results.expression import Formula, rounded, total, whole
from popweb.results.result import LiveFormulas
from popweb.results.tables import Kind
from popweb.series.formulas.basis import FormulaBasis
from popweb.series.formulas.changes import ChangeWorking
from popweb.series.formulas.counts import Counts
from popweb.series.formulas.curves import Curves
from popweb.series.formulas.outline import FIRST_DATE, Outline
from popweb.series.formulas.parts import Parts
from popweb.series.formulas.remainders import largest_remainder, remainder
from popweb.series.formulas.segment import Segment
from popweb.series.formulas.sheet import in_years
from popweb.series.formulas.unassigned import Unassigned

#: More cells than this would not fit in one formula.
_MOST_ADDED = 200


def rows_needed(basis: FormulaBasis) -> list[int]:
    """The rows shown and those they rest on, level by level.

    In outline order, the range that ranks some siblings would take in their children, which depend on the
    ranking: a circular reference.
    """
    history, parents = basis.working.history, basis.working.parents
    tree = history.territory.tree
    needed = np.zeros(len(tree), dtype=bool)
    needed[[row for rows in basis.summed for row in rows]] = True
    #: The areas whose children are needed if they are.
    opened = np.ones(len(tree), dtype=bool)
    if parents:
        curves = np.zeros(len(tree), dtype=np.int64)
        segments = np.unique(_segments(basis)).tolist()
        for segment in segments:
            curves[parents.segments[segment].area] += 1
        opened = tree.above(needed) | (curves < len(segments))
        needed[tree.levels[0]] = True
    for rows in tree.levels[1:]:
        needed[rows] |= (needed & opened)[tree.parent[rows]]
    # An area that comes and goes between two censuses is never counted, and still has figures.
    has_figures = np.count_nonzero(history.totals.present, axis=1) > 0
    has_figures[[area for p in history.all_applied for area in (p.event.origin, p.event.target)]] = True
    for pieces in history.segments:
        has_figures[pieces.area[pieces.unassigned]] = True
    outline = tree.outline()
    rows = outline[(needed & tree.add_up(has_figures))[outline]]
    return rows[np.argsort(tree.depth[rows], kind="stable")].tolist()


def _segments(basis: FormulaBasis) -> list[int]:
    return segments_of(ordinals(basis.dates), ordinals(basis.inputs.territory.dates).tolist()).tolist()


def build_formulas(basis: FormulaBasis, rows: list[int]) -> LiveFormulas:
    counts = Counts(basis)
    changes = ChangeWorking(basis, counts)
    curves = Curves(basis, counts, changes)
    grid = _Grid(basis, rows, changes)
    parts, unassigned = Parts(curves), Unassigned(curves)
    days, segments = ordinals(basis.dates), _segments(basis)
    for number in sorted(set(segments)):
        indexes = range(bisect_left(segments, number), bisect_right(segments, number))
        for division, run in basis.working.view.runs(number, days[indexes.start : indexes.stop]):
            segment = Segment(parts, unassigned, number, division)
            for index in indexes[run]:
                grid.fill(index, segment)

    figures = [[grid.figure(rows, index) for index in range(len(days))] for rows in basis.summed]
    if [[cell.value if cell else 0 for cell in row] for row in figures] != basis.population.tolist():
        raise AssertionError("The formulas do not give the series' figures.")
    events = events_table(basis.inputs, basis.working.original, basis.used)
    sheets = [changes.sheet, curves.sheet, *[unassigned.sheet] * bool(unassigned.sheet.rows), *grid.sheets]
    return LiveFormulas(figures, [counts.sheet.table, events, *(sheet.table for sheet in sheets)])


class _Grid:
    def __init__(self, basis: FormulaBasis, rows: list[int], changes: ChangeWorking) -> None:
        self.changes = changes
        self.basis, self.rows, self.tree = basis, rows, basis.working.history.territory.tree
        self.top_down = basis.working.parents is not None
        self.sheets: list[Outline] = []
        self.unrounded = self._sheet(
            _("Unrounded"),
            _("Each area on its curve, or the sum of its parts where it has none"),
            Kind.DECIMAL,
        )
        if self.top_down:
            self.quotas = self._sheet(
                _("Prorated"), _("Each area's share of its parent's rounded figure"), Kind.DECIMAL
            )
            self.remainders = self._sheet(
                _("Remainders"),
                _("Fractions of a person, in millionths: the largest are rounded up"),
                Kind.PEOPLE,
            )
        self.rounded = self._sheet(_("Rounded"), _("Whole numbers that add up at every level"), Kind.PEOPLE)

    def _sheet(self, name: str, title: str, kind: Kind) -> Outline:
        sheet = Outline(name, title, "", self.basis.dates, kind, self.tree)
        if not self.sheets:
            sheet.add(None, _("Date in years"))
        for row in self.rows:
            sheet.add_area(row, self.basis.code(row), self.basis.name(row))
        self.sheets.append(sheet)
        return sheet

    def figure(self, rows: Sequence[int], index: int) -> Formula | None:
        column = FIRST_DATE + index
        cells = [self.rounded.at(row, column) for row in rows if self.rounded.has(row, column)]
        if len(cells) > _MOST_ADDED:
            date, groups = self.basis.dates[index], range(0, len(cells), _MOST_ADDED)
            cells = [
                self.changes.write(_("Subtotal"), total(cells[n : n + _MOST_ADDED]), date) for n in groups
            ]
        return total(cells) if cells else None

    def fill(self, index: int, segment: Segment) -> None:
        date, column, unrounded = self.basis.dates[index], FIRST_DATE + index, self.unrounded
        years = unrounded.put(0, column, in_years(date, unrounded.address(-1, column), self.basis.day_count))
        for row, on_curve in reversed([*zip(self.rows, segment.people(self.rows, date, years), strict=True)]):
            children = unrounded.children(row, column)
            if not on_curve and not children:
                continue
            if self.top_down:
                unrounded.set(row, column, on_curve or unrounded.sum_of(children, column))
                continue
            cell = unrounded.set(row, column, _plus(on_curve, unrounded, children, column))
            on_curve = on_curve and rounded(on_curve if children else cell)
            self.rounded.set(row, column, _plus(on_curve, self.rounded, children, column))
        if self.top_down:
            self._prorate(column)

    def _prorate(self, column: int) -> None:
        root = self.rows[0]
        if self.unrounded.has(root, column):
            self.rounded.set(root, column, rounded(self.unrounded.at(root, column)))
        for parent in self.rows:
            if children := self.unrounded.children(parent, column):
                self._share_out(self.rounded.at(parent, column), children, column)

    def _share_out(self, people: Formula, children: list[int], column: int) -> None:
        weights = self.unrounded.sum_of(children, column)
        quotas, remainders = [], []
        for child in children:
            share = (
                self.unrounded.at(child, column) / weights
                if weights.value
                else whole(1) / whole(len(children))
            )
            quotas.append(self.quotas.set(child, column, share * people))
            remainders.append(self.remainders.set(child, column, remainder(quotas[-1])))
        for child, figure in zip(children, largest_remainder(quotas, remainders), strict=True):
            self.rounded.set(child, column, figure)


def _plus(on_curve: Formula | None, sheet: Outline, children: list[int], column: int) -> Formula:
    return total([*([on_curve] if on_curve else []), *([sheet.sum_of(children, column)] if children else [])])
