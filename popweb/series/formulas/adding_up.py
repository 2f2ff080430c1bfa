"""The sheets that take each area from its curve to a whole number, a date at a time."""

import numpy as np
from django.utils.translation import gettext as _

from methods.core.dates import ordinals
from methods.core.segments import segments_of
from popweb.inputs.tables import events_table
from popweb.results.expression import Formula, rounded, total, whole
from popweb.results.result import LiveFormulas
from popweb.results.tables import Kind
from popweb.series.formulas.basis import Audit
from popweb.series.formulas.changes import Steps
from popweb.series.formulas.counts import Counts
from popweb.series.formulas.curves import Curves
from popweb.series.formulas.outline import FIRST_DATE, Outline
from popweb.series.formulas.remainders import largest_remainder, remainder
from popweb.series.formulas.segment import Segment
from popweb.series.formulas.sheet import in_years


def rows_needed(audit: Audit) -> list[int]:
    """The rows shown and those they rest on, level by level.

    In outline order, the range that ranks some siblings would take in their children, which depend on the
    ranking: a circular reference.
    """
    history, parents = audit.working.history, audit.working.parents
    tree = history.territory.tree
    needed = np.zeros(len(tree), dtype=bool)
    needed[audit.shown] = True
    #: The areas whose children are needed if they are.
    opened = np.ones(len(tree), dtype=bool)
    if parents:
        curves = np.zeros(len(tree), dtype=np.int64)
        segments = np.unique(_segments(audit)).tolist()
        for segment in segments:
            curves[parents.segments[segment].area] += 1
        opened = tree.above(needed) | (curves < len(segments))
        needed[tree.levels[0]] = True
    for rows in tree.levels[1:]:
        needed[rows] |= (needed & opened)[tree.parent[rows]]
    # An area that comes and goes between two censuses is never counted, and still has figures.
    has_figures = np.count_nonzero(history.totals.present, axis=1) > 0
    has_figures[[area for p in history.applied for area in (p.event.origin, p.event.target)]] = True
    outline = tree.outline()
    rows = outline[(needed & tree.add_up(has_figures))[outline]]
    return rows[np.argsort(tree.depth[rows], kind="stable")].tolist()


def _segments(audit: Audit) -> list[int]:
    return segments_of(ordinals(audit.dates), ordinals(audit.inputs.territory.dates).tolist()).tolist()


def build_formulas(audit: Audit, rows: list[int]) -> LiveFormulas:
    counts = Counts(audit)
    steps = Steps(audit, counts)
    curves = Curves(audit, counts, steps)
    grid = _Grid(audit, rows)
    segment = None
    for index, number in enumerate(_segments(audit)):
        segment = segment if segment and segment.segment == number else Segment(curves, number)
        grid.fill(index, segment)

    columns = range(FIRST_DATE, FIRST_DATE + len(audit.dates))
    figures = [
        [grid.rounded.at(row, column) if grid.rounded.has(row, column) else None for column in columns]
        for row in audit.shown.tolist()
    ]
    if [[cell.value if cell else 0 for cell in row] for row in figures] != audit.population.tolist():
        raise AssertionError("The formulas do not give the series' figures.")
    events = events_table(audit.inputs, audit.working.original, audit.used)
    return LiveFormulas(
        figures,
        [counts.sheet.table, events, *(sheet.table for sheet in (steps.sheet, curves.sheet, *grid.sheets))],
    )


class _Grid:
    def __init__(self, audit: Audit, rows: list[int]) -> None:
        self.audit, self.rows, self.tree = audit, rows, audit.working.history.territory.tree
        self.top_down = audit.working.parents is not None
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
        sheet = Outline(name, title, "", self.audit.dates, kind, self.tree)
        if not self.sheets:
            sheet.add(None, _("Date in years"))
        for row in self.rows:
            sheet.add_area(row, self.audit.code(row), self.audit.name(row))
        self.sheets.append(sheet)
        return sheet

    def fill(self, index: int, segment: Segment) -> None:
        date, column, unrounded = self.audit.dates[index], FIRST_DATE + index, self.unrounded
        years = unrounded.put(0, column, in_years(date, unrounded.address(-1, column), self.audit.day_count))
        for row, own in reversed([(row, segment.people(row, date, years)) for row in self.rows]):
            children = unrounded.children(row, column)
            if not own and not children:
                continue
            line = unrounded.line[row]
            if self.top_down:
                unrounded.put(line, column, own or unrounded.sum_of(children, column))
                continue
            cell = unrounded.put(line, column, _plus(own, unrounded, children, column))
            own = own and rounded(own if children else cell)
            self.rounded.put(self.rounded.line[row], column, _plus(own, self.rounded, children, column))
        if self.top_down:
            self._prorate(column)

    def _prorate(self, column: int) -> None:
        root = self.rows[0]
        if self.unrounded.has(root, column):
            self.rounded.put(self.rounded.line[root], column, rounded(self.unrounded.at(root, column)))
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
            quotas.append(self.quotas.put(self.quotas.line[child], column, share * people))
            remainders.append(self.remainders.put(self.remainders.line[child], column, remainder(quotas[-1])))
        for child, figure in zip(children, largest_remainder(quotas, remainders), strict=True):
            self.rounded.put(self.rounded.line[child], column, figure)


def _plus(own: Formula | None, sheet: Outline, children: list[int], column: int) -> Formula:
    return total([*([own] if own else []), *([sheet.sum_of(children, column)] if children else [])])
