"""Each area's own people on a date: its curve, or on another day's boundaries its parts of others' curves."""

import datetime as dt

import numpy as np
from django.utils.translation import gettext as _

from methods.core.segments import census_in
from methods.interpolation.division import Division
from popweb.lib.lists import lists_by_key
from popweb.results.expression import Formula, product, total
from popweb.series.formulas.parts import Parts
from popweb.series.formulas.remainders import largest_remainder, remainder
from popweb.series.formulas.unassigned import Unassigned


class Segment:
    """One segment of `methods.core.segments`, for as long as its pieces are divided in one way."""

    def __init__(self, parts: Parts, unassigned: Unassigned, segment: int, division: Division) -> None:
        self.parts, self.unassigned, self.curves, self.changes = (
            parts,
            unassigned,
            parts.curves,
            parts.changes,
        )
        working = self.curves.basis.working
        self.segment, self.pieces, self.division = segment, working.history.segments[segment], division
        divided = {piece: parts.shares(destination) for piece, destination in division.destinations.items()}
        self.sources = lists_by_key(
            (area, piece)
            for piece, own in enumerate(self.pieces.area.tolist())
            for area in divided.get(piece, (own,))
        )
        areas = working.parents.segments[segment].area.tolist() if working.parents else []
        self.parents = {area: piece for piece, area in enumerate(areas)}
        self._recast: dict[int, Formula] = {}
        self._families: dict[int, list[int]] = {}
        if census_in(segment) is not None and division.destinations:
            label = division.families().tolist()
            families = lists_by_key((label[area], area) for area in sorted(self.sources))
            self._families = {area: family for family in families.values() for area in family}

    def people(self, areas: list[int], date: dt.date, years: Formula) -> list[Formula | None]:
        """None for an area that is only the sum of others, or does not exist."""
        in_force = self.pieces.in_force(np.array([date.toordinal()]))[:, 0].tolist()
        return [self._people(area, date, years, in_force) for area in areas]

    def _people(self, area: int, date: dt.date, years: Formula, in_force: list[bool]) -> Formula | None:
        if area in self.parents:
            return self.curves.people(self.segment, self.parents[area], years, parents=True)
        if len(self._families.get(area, ())) > 1:
            return self._recast_count(area, date, years, in_force)
        parts = self._parts(area, date, years, in_force)
        return total(parts) if parts else None

    def _parts(self, area: int, date: dt.date, years: Formula, in_force: list[bool]) -> list[Formula]:
        parts, left_over = [], self.pieces.unassigned
        for piece in filter(in_force.__getitem__, self.sources.get(area, ())):
            if left_over.start <= piece < left_over.stop:
                people = self.unassigned.people(self.segment, piece, date, years, in_force)
            else:
                people = self.curves.people(self.segment, piece, years)
            if destination := self.division.destinations.get(piece):
                self.changes.budget.spend(1)
                people = product(self.parts.of(destination, area), people)
            parts.append(people)
        return parts

    def _recast_count(self, area: int, date: dt.date, years: Formula, in_force: list[bool]) -> Formula:
        """A count carried to other boundaries is rounded with those it was divided from."""
        if area not in self._recast:
            family, write, sheet = self._families[area], self.changes.write, self.changes.sheet
            sums = {member: total(self._parts(member, date, years, in_force)) for member in family}
            sheet.add()
            quotas = [write(_("Count on the boundaries shown, unrounded"), sums[m], date, m) for m in family]
            remainders = [
                write(_("Remainder, in millionths"), remainder(quota), date, member)
                for member, quota in zip(family, quotas, strict=True)
            ]
            for member, count in zip(family, largest_remainder(quotas, remainders), strict=True):
                self._recast[member] = write(_("Count on the boundaries shown"), count, date, member)
        return self._recast[area]
