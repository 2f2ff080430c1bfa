"""The sheet with a line for each area's curve from one count to the next."""

import datetime as dt
import math
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.core.segments import BEFORE, FIRST_INTERVAL, LAST_INTERVAL, census_in, interval_in
from methods.interpolation.groups import Group
from methods.interpolation.pieces import Pieces
from methods.interpolation.two_counts import people_at
from popweb.results.expression import ONE, Formula, at_least_zero, exp, ln, product, total, whole
from popweb.results.tables import Column, Kind, Marked
from popweb.series.formulas.basis import FormulaBasis
from popweb.series.formulas.changes import ChangeWorking, Solved
from popweb.series.formulas.counts import Counts
from popweb.series.formulas.shares import StatedShares
from popweb.series.formulas.sheet import Sheet, checked

_SHARE, _START, _END, _SINCE, _LENGTH, _RATE, _SLOPE = range(4, 11)


class Curve(NamedTuple):
    """With neither a rate nor a slope, it stays at its start."""

    start: Formula
    since: Formula | None = None
    rate: Formula | None = None
    slope: Formula | None = None
    share: Formula | None = None


class Curves:
    """Curves are written as they are first asked for. `parents` picks top-down's curves of larger areas."""

    def __init__(self, basis: FormulaBasis, counts: Counts, changes: ChangeWorking) -> None:
        self.basis, self.counts, self.changes = basis, counts, changes
        self.history, self.geometric = basis.working.history, basis.method == "geometric"
        self.censuses = self.history.territory.dates
        self.sheet = Sheet(
            _("Curves"),
            _("Each area's curve from one count to the next"),
            _("Where there is a share, the people are those of the area's whole group."),
            [
                Column(_("Code"), Kind.CODE),
                Column(_("Area"), Kind.NAME),
                Column(_("From"), Kind.DATE),
                Column(_("Until"), Kind.DATE),
                Column(_("Share"), Kind.PRECISE),
                Column(_("People at the start"), Kind.PEOPLE),
                Column(_("People at the end"), Kind.PEOPLE),
                Column(_("Start, in years"), Kind.PRECISE),
                Column(_("Length, in years"), Kind.PRECISE),
                Column(_("Growth rate"), Kind.PRECISE),
                Column(_("People a year"), Kind.DECIMAL),
            ],
        )
        self._written: dict[tuple[int, int, bool], Curve] = {}
        self._shares = StatedShares(changes)

    def solve(self, group: Group) -> Solved:
        return self._shares.solve(group) if group.linked else self.changes.solve(group)

    def people(self, segment: int, piece: int, years: Formula, parents: bool = False) -> Formula:
        curve = self._curve(segment, piece, parents)
        people = curve.start
        if curve.since and curve.slope:
            people = people + curve.slope * (years - curve.since)
            if segment in (BEFORE, len(self.history.segments) - 1):
                people = at_least_zero(people)
        elif curve.since and curve.rate:
            elapsed = years - curve.since
            people *= (whole(1) + curve.rate) ** elapsed if self.geometric else exp(curve.rate * elapsed)
        return product(curve.share or ONE, people)

    def _pieces(self, segment: int, parents: bool) -> Pieces:
        paths = self.basis.working.parents
        return paths.segments[segment] if parents and paths else self.history.segments[segment]

    def _curve(self, segment: int, piece: int, parents: bool) -> Curve:
        key = (segment, piece, parents)
        if key not in self._written:
            pieces = self._pieces(segment, parents)
            if (census := census_in(segment)) is not None:
                self._written[key] = self._at_census(census, int(pieces.area[piece]), parents)
            elif (interval := interval_in(segment, len(self.censuses))) is not None:
                self._written[key] = self._between(interval, pieces, piece, parents)
            else:
                self._written[key] = self._outside(segment != BEFORE, pieces, piece, parents)
        return self._written[key]

    def _line(self, row: int, first: dt.date | None, last: dt.date | None) -> int:
        return self.sheet.add(self.basis.code(row), self.basis.name(row), first, last)

    def _count(self, row: int, census: int, parents: bool) -> Formula | Marked:
        totals = self.history.totals
        expected = (totals.reported if parents else totals.summed)[row, census].item()
        return self.counts.of([row], census, expected, as_given=parents)

    def _at_census(self, census: int, row: int, parents: bool) -> Curve:
        count = self._count(row, census, parents)
        if isinstance(count, Formula):
            return Curve(count)
        return Curve(self.sheet.put(self._line(row, self.censuses[census], None), _START, count))

    def _between(self, census: int, pieces: Pieces, piece: int, parents: bool) -> Curve:
        put = self.sheet.put
        row, (first, last) = int(pieces.shaped_as[piece]), self.censuses[census : census + 2]
        ends: tuple[Formula | Marked, ...]
        if piece < pieces.whole:
            ends = self._count(row, census, parents), self._count(row, census + 1, parents)
            if piece >= pieces.unassigned.start:
                ends = self._of_holder(row, census, pieces, piece)
            since, until, share = self.changes.years(first), self.changes.years(last), None
        else:
            group, stage = pieces.stages[piece - pieces.whole]
            solved = self.solve(group).stages[stage.area, stage.period]
            ends, since, until, share = (solved.start, solved.end), solved.since, solved.until, solved.share
            first = dt.date.fromordinal(group.days[stage.period]) if stage.period else first
            last = dt.date.fromordinal(group.days[stage.until])
        line = self._line(row, first, last)
        start, end = put(line, _START, ends[0]), put(line, _END, ends[1])
        length = put(line, _LENGTH, until - since)
        curve = Curve(start, put(line, _SINCE, since), share=share and put(line, _SHARE, share))
        if not length.value:
            return curve
        if self.history.straight or not start.value or not end.value:
            return curve._replace(slope=put(line, _SLOPE, (end - start) / length))
        rate = (end / start) ** (whole(1) / length) - whole(1) if self.geometric else ln(end / start) / length
        return curve._replace(rate=put(line, _RATE, rate))

    def _of_holder(self, row: int, census: int, pieces: Pieces, piece: int) -> tuple[Formula | Marked, ...]:
        """A parent's counts, less those of the areas that exchange land across its border."""
        tree, crossing = self.history.territory.tree, set()
        within = tree.below(np.arange(len(tree)) == row)
        for group in {group.linked or group for group in self.history.groups[census]}:
            if not within[areas := [stage.area for stage in group.stages]].all():
                crossing |= {area for area in areas if within[area]}
        ends = []
        for side in (census, census + 1):
            years = self.history.times[side] - pieces.origin
            expected = people_at(pieces.level[piece], pieces.slope[piece], pieces.rate[piece], years)
            count = self.counts.summed([row], side)
            if crossing:
                count -= self.counts.summed(sorted(crossing), side)
            ends.append(checked(count, round(float(expected), 4)))
        return tuple(ends)

    def _outside(self, after: bool, pieces: Pieces, piece: int, parents: bool) -> Curve:
        """Before the first count or after the last, at the growth of the nearest interval."""
        put = self.sheet.put
        census = len(self.censuses) - 1 if after else 0
        row, date = int(pieces.area[piece]), self.censuses[census]
        if not pieces.has_rate[piece]:
            return self._at_census(census, row, parents)
        slope, rate = pieces.slope[piece].item(), pieces.rate[piece].item()
        segment = len(self.history.segments) + LAST_INTERVAL if after else FIRST_INTERVAL
        # An area with no curve there borrows the growth of one that it is in.
        lenders = [row] if parents else self.history.territory.tree.lineage(row)
        found = ((area, self._nearest(segment, area, parents, after)) for area in lenders)
        lender, nearest = next((pair for pair in found if pair[1]), (row, []))
        line = self._line(row, *((date, None) if after else (None, date)))
        curve = Curve(
            put(line, _START, self._count(row, census, parents)), put(line, _SINCE, self.changes.years(date))
        )
        if slope or (self.history.straight and not rate):
            slopes = [product(each.share or ONE, each.slope) for each in nearest if each.slope]
            continued = total(slopes) if slopes else None
            if continued and lender != row:
                continued *= curve.start / self.counts.summed([lender], census)
            return curve._replace(slope=put(line, _SLOPE, checked(continued, slope)))
        expected = math.expm1(rate) if self.geometric else rate
        return curve._replace(rate=put(line, _RATE, checked(self._mean_rate(nearest), expected)))

    def _mean_rate(self, curves: list[Curve]) -> Formula | None:
        """An area that stated shares divide grows as the sum of its parts."""
        if len(curves) < 2:
            return curves[0].rate if curves else None
        people = [product(each.share or ONE, each.start) for each in curves]
        change = [
            part * (ln(ONE + each.rate) if self.geometric else each.rate)
            for part, each in zip(people, curves, strict=True)
            if each.rate
        ]
        mean = total(change) / total(people)
        return exp(mean) - ONE if self.geometric else mean

    def _nearest(self, segment: int, row: int, parents: bool, closing: bool) -> list[Curve]:
        """The area's curves that reach one end of an interval."""
        pieces, found = self._pieces(segment, parents), []
        for piece in (pieces.area == row).nonzero()[0].tolist() if len(self.censuses) > 1 else ():
            if piece >= pieces.whole:
                group, stage = pieces.stages[piece - pieces.whole]
                if stage.until < len(group.days) - 1 if closing else stage.period:
                    continue
            found.append(self._curve(segment, piece, parents))
        return found
