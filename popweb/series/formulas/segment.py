"""Each area's own people on a date: its curve, or on the latest boundaries its parts of others' curves."""

import datetime as dt

from django.utils.translation import gettext as _

from methods.core.segments import census_in
from popweb.lib.lists import lists_by_key
from popweb.results.expression import Formula, total
from popweb.series.formulas.curves import Curves
from popweb.series.formulas.remainders import largest_remainder, remainder


class Segment:
    """One segment of `methods.core.segments`."""

    def __init__(self, curves: Curves, segment: int) -> None:
        working = curves.basis.working
        self.curves, self.changes, self.segment = curves, curves.changes, segment
        self.pieces, self.division = working.history.segments[segment], working.view.divisions[segment]
        self.sources = lists_by_key(
            (area, piece) for piece in range(len(self.pieces.area)) for area in self.division.shares_of(piece)
        )
        areas = working.parents.segments[segment].area.tolist() if working.parents else []
        self.parents = {area: piece for piece, area in enumerate(areas)}
        self._recast: dict[int, Formula] = {}
        self._families: dict[int, list[int]] = {}
        if census_in(segment) is not None and self.division.destinations:
            label = self.division.families().tolist()
            families = lists_by_key((label[area], area) for area in sorted(self.sources))
            self._families = {area: family for family in families.values() for area in family}

    def people(self, area: int, date: dt.date, years: Formula) -> Formula | None:
        """None if the area is only the sum of others, or does not exist."""
        terms = []
        if len(self._families.get(area, ())) > 1:
            terms.append(self._recast_count(area, date, years))
        elif parts := self._parts(area, date, years):
            terms.append(total(parts))
        if area in self.parents:
            terms.append(self.curves.people(self.segment, self.parents[area], years, parents=True))
        return total(terms) if terms else None

    def _parts(self, area: int, date: dt.date, years: Formula) -> list[Formula]:
        parts = []
        for piece in self.sources.get(area, ()):
            if piece >= self.pieces.whole:
                group, stage = self.pieces.stages[piece - self.pieces.whole]
                if not group.days[stage.period] <= date.toordinal() < group.days[stage.until]:
                    continue
            people = self.curves.people(self.segment, piece, years)
            destination = self.division.destinations.get(piece)
            part = self.changes.part(destination, area) if destination else None
            parts.append(part * people if part else people)
        return parts

    def _recast_count(self, area: int, date: dt.date, years: Formula) -> Formula:
        """A count carried to the latest boundaries is rounded with those it was divided from."""
        if area not in self._recast:
            family, write, sheet = self._families[area], self.changes.write, self.changes.sheet
            sums = {member: total(self._parts(member, date, years)) for member in family}
            sheet.add()
            quotas = [write(_("Count on the latest boundaries, unrounded"), sums[m], date, m) for m in family]
            remainders = [
                write(_("Remainder, in millionths"), remainder(quota), date, member)
                for member, quota in zip(family, quotas, strict=True)
            ]
            for member, count in zip(family, largest_remainder(quotas, remainders), strict=True):
                self._recast[member] = write(_("Count on the latest boundaries"), count, date, member)
        return self._recast[area]
