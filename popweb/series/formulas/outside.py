"""The shares that changes outside the counts pass on, as in `methods.interpolation.outside`."""

import datetime as dt

from django.utils.translation import gettext as _

from methods.boundaries.placement import Placement
from methods.core.segments import BEFORE
from methods.interpolation.outside import Outside, Step
from popweb.lib.lists import lists_by_key
from popweb.results.expression import ONE, Formula, product, total
from popweb.series.formulas.curves import Curves
from popweb.series.formulas.shares import whole_area
from popweb.series.formulas.sheet import checked

#: A product longer than this, in characters, is given a cell.
_LONGEST_PRODUCT = 100


class OutsideShares:
    def __init__(self, curves: Curves, outside: Outside) -> None:
        self.curves, self.changes, self.outside = curves, curves.changes, outside
        self.segment = len(curves.history.segments) - 1 if outside.is_after else BEFORE
        areas = curves.history.segments[self.segment].area.tolist()
        #: For each area in being, its share of each curve.
        self.held = {area: {piece: ONE} for piece, area in enumerate(areas)}
        self.events = lists_by_key(((p.day, self._ends(p)[0]), p) for p in outside.moved)
        self._ahead = iter(outside.steps)
        self._shares: dict[tuple[int, int], dict[int, Formula]] = {}

    def of(self, day: int, area: int) -> dict[int, Formula]:
        """The share of an area's people in each area on the far side of the day."""
        while (day, area) not in self._shares and (step := next(self._ahead, None)):
            self._take(step)
        return self._shares.get((day, area), {})

    def _ends(self, placement: Placement) -> tuple[int, int]:
        event = placement.event
        return (event.origin, event.target) if self.outside.is_after else (event.target, event.origin)

    def _take(self, step: Step) -> None:
        date, used = dt.date.fromordinal(step.day), self.curves.basis.used
        found = {area: self._divide(area, step) for area in step.shares if used[area]}
        given = {area: self.held.pop(area, {}) for area in found}
        for area, shares in found.items():
            self._shares[step.day, area] = shares
            for other, share in shares.items():
                held = self.held.setdefault(other, {})
                self.changes.budget.spend(len(given[area]))
                for piece, part in given[area].items():
                    held[piece] = (
                        held[piece] + product(share, part) if piece in held else product(share, part)
                    )
                    if len(held[piece].text) > _LONGEST_PRODUCT:
                        counted = int(self.curves.history.segments[self.segment].area[piece])
                        held[piece] = self.changes.part(held[piece], date, counted, other)

    def _divide(self, area: int, step: Step) -> dict[int, Formula]:
        expected, date = step.shares[area], dt.date.fromordinal(step.day)
        if len(expected) == 1:
            return dict.fromkeys(expected, ONE)
        events = self.events[step.day, area]
        stated = {n: share for n, p in enumerate(events) if (share := self._stated(p, area, date))}
        if area not in expected:
            others = {n: self._ends(p)[1] for n, p in enumerate(events) if n not in stated}
            sizes = {n: self._people(other, date) if len(others) > 1 else ONE for n, other in others.items()}
            stated = whole_area(stated, sizes)
        by_area = lists_by_key((self._ends(events[n])[1], share) for n, share in stated.items())
        shares = {
            other: self.changes.write(
                _("Share of the area that passes to the other"),
                checked(total(by_area[other]) if other in by_area else None, share),
                date,
                area,
                other,
            )
            for other, share in expected.items()
            if other != area
        }
        if area in expected:
            left = checked(ONE - total([*shares.values()]), expected[area])
            shares[area] = self.changes.write(_("Share that stays"), left, date, area)
        return shares

    def _stated(self, placement: Placement, area: int, date: dt.date) -> Formula | None:
        event = placement.event
        if event.share is not None and self.outside.is_after:
            return self.changes.stated_share(placement)
        if event.people is not None:
            return self.changes.stated_people(placement) / self._people(area, date)
        if event.share is not None and event.share < 1 and event.origin in self.held:
            share = self.changes.stated_share(placement)
            return self._people(event.origin, date) * share / (ONE - share) / self._people(area, date)
        return None

    def _people(self, area: int, date: dt.date) -> Formula:
        years, held = self.changes.years(date), self.held.get(area, {})
        self.changes.budget.spend(len(held))
        parts = [
            product(share, self.curves.people(self.segment, piece, years)) for piece, share in held.items()
        ]
        return self.changes.write(_("People on this day, before its changes apply"), total(parts), date, area)
