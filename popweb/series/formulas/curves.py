"""The sheet with a line for each area's curve from one count to the next."""

import datetime as dt
import math
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.segments import BEFORE, FIRST_INTERVAL, LAST_INTERVAL, census_in, interval_in
from methods.interpolation.pieces import Pieces
from popweb.results.expression import Formula, at_least_zero, exp, ln, whole
from popweb.results.tables import Column, Kind, Marked
from popweb.series.formulas.basis import FormulaBasis
from popweb.series.formulas.changes import ChangeWorking
from popweb.series.formulas.counts import Counts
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
        return curve.share * people if curve.share else people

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
        row, (first, last) = int(pieces.area[piece]), self.censuses[census : census + 2]
        ends: tuple[Formula | Marked, ...]
        if piece < pieces.whole:
            ends = self._count(row, census, parents), self._count(row, census + 1, parents)
            since, until, share = self.changes.years(first), self.changes.years(last), None
        else:
            group, stage = pieces.stages[piece - pieces.whole]
            solved = self.changes.solve(group).stages[stage.area, stage.period]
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

    def _outside(self, after: bool, pieces: Pieces, piece: int, parents: bool) -> Curve:
        """Before the first count or after the last, at the growth of the nearest interval."""
        put = self.sheet.put
        census = len(self.censuses) - 1 if after else 0
        row, date = int(pieces.area[piece]), self.censuses[census]
        slope, rate = pieces.slope[piece].item(), pieces.rate[piece].item()
        nearest = self._nearest(
            len(self.history.segments) + LAST_INTERVAL if after else FIRST_INTERVAL, row, parents, after
        )
        line = self._line(row, *((date, None) if after else (None, date)))
        curve = Curve(
            put(line, _START, self._count(row, census, parents)), put(line, _SINCE, self.changes.years(date))
        )
        if slope or (self.history.straight and not rate):
            continued = (
                nearest
                and nearest.slope
                and (nearest.share * nearest.slope if nearest.share else nearest.slope)
            )
            return curve._replace(slope=put(line, _SLOPE, checked(continued or None, slope)))
        expected = math.expm1(rate) if self.geometric else rate
        return curve._replace(rate=put(line, _RATE, checked(nearest.rate if nearest else None, expected)))

    def _nearest(self, segment: int, row: int, parents: bool, closing: bool) -> Curve | None:
        """The area's first or last curve in an interval."""
        pieces = self._pieces(segment, parents)
        found = (pieces.area == row).nonzero()[0].tolist()
        if not found:
            return None
        found.sort(
            key=lambda piece: pieces.stages[piece - pieces.whole][1].period if piece >= pieces.whole else 0
        )
        return self._curve(segment, found[-1] if closing else found[0], parents)
