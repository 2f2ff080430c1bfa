"""The working of changes that state a share, as in `methods.interpolation.shares`."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.interpolation.groups import Group
from methods.interpolation.shares import moves_of
from popweb.results.expression import ONE, Formula, at_least_zero, product, total, whole
from popweb.series.formulas.changes import ChangeWorking, Solved
from popweb.series.formulas.sheet import checked


def whole_area(stated: Mapping[int, Formula], weights: Mapping[int, Formula]) -> dict[int, Formula]:
    """The shares of an area that ends: what the stated ones leave goes by weight, and they add up to one."""
    shares = dict(stated)
    rest = at_least_zero(ONE - total(list(stated.values()))) if stated else ONE
    together = total(list(weights.values()))
    for key, weight in weights.items():
        shares[key] = rest if len(weights) == 1 else product(rest, weight) / together
    together = total(list(shares.values()))
    return {key: share / together for key, share in shares.items()} if stated else shares


class _Leaving(NamedTuple):
    """One origin's events of one day."""

    origin: int
    day: dt.date
    kept: Formula | None
    #: By the event's index: its share of the origin, and its people as at the opening census.
    shares: dict[int, Formula]
    people: dict[int, Formula]


class _Traced(NamedTuple):
    """By the area in which they end: the people of each opening area, and those that each event moves."""

    starts: dict[int, dict[int, Formula]]
    moved: dict[int, dict[int, Formula]]


class StatedShares:
    def __init__(self, changes: ChangeWorking) -> None:
        self.changes, self.write = changes, changes.write
        self._traced: dict[Group, _Traced] = {}
        self._solved: dict[Group, Solved] = {}

    def solve(self, group: Group) -> Solved:
        """`group` is the people who end in one of the linked areas."""
        if group not in self._solved:
            self._solved[group] = self._solve(group)
        return self._solved[group]

    def _solve(self, group: Group) -> Solved:
        changes, common, [(end, count)] = self.changes, group.linked, group.end.items()
        assert common is not None
        if common not in self._traced:
            changes.sheet.add()
            self._traced[common] = self._trace(common)
        traced, interval = self._traced[common], changes.interval[group]
        first, last = changes.history.territory.dates[interval : interval + 2]
        parts = {
            area: self.write(
                _("Part of its count that ends in the other area"),
                checked(traced.starts[end].get(area), people),
                first,
                area,
                end,
            )
            for area, people in group.start.items()
        }
        start = self.write(_("Sum of the parts that end in the area"), total([*parts.values()]), first, end)
        closing = self.write(_("Count"), changes.counts.of([end], interval + 1, count), last, end)
        people = {common.placements[index]: amount for index, amount in traced.moved[end].items()}
        moved = [
            self.write(
                _("Share of the group that is moved"),
                checked(people[placement] / start if placement in people else None, amount),
                dt.date.fromordinal(placement.day),
                placement.event.origin,
                placement.event.target,
            )
            for placement, amount in zip(group.placements, group.moved, strict=True)
        ]
        opening = {
            stage.area: self.write(
                _("Share of the group at the census"),
                checked(parts[stage.area] / start if stage.area in parts else None, stage.size),
                first,
                stage.area,
            )
            for stage in group.stages
            if not stage.period and stage.until < len(group.days) - 1
        }
        return Solved(moved, changes.stages(group, (start, closing), opening, {end: ONE}, moved), parts)

    def _trace(self, common: Group) -> _Traced:
        """Going back from the closing census: the part of the people in each area that ends in each."""
        interval = self.changes.interval[common]
        date = self.changes.history.territory.dates[interval]
        counts = {
            area: self.write(_("Count"), self.changes.counts.of([area], interval, count), date, area)
            for area, count in common.start.items()
        }
        ends = {area: {area: ONE} for area in common.end}
        moved: dict[int, dict[int, Formula]] = defaultdict(dict)
        for together in reversed(self._forward(common, counts)):
            before = {}
            for origin, day, kept, shares, people in together:
                terms: dict[int, list[Formula]] = defaultdict(list)
                for end, part in ends.get(origin, {}).items() if kept else ():
                    terms[end].append(product(kept or ONE, part))
                for index, share in shares.items():
                    for end, part in ends.get(common.placements[index].event.target, {}).items():
                        terms[end].append(product(share, part))
                        moved[end][index] = product(people[index], part)
                before[origin] = {
                    end: self.changes.part(total(parts), day, origin, end) for end, parts in terms.items()
                }
            ends |= before
        starts: dict[int, dict[int, Formula]] = defaultdict(dict)
        for area, count in counts.items():
            for end, part in ends.get(area, {}).items():
                starts[end][area] = product(count, part)
        return _Traced(starts, moved)

    def _forward(self, common: Group, counts: dict[int, Formula]) -> list[list[_Leaving]]:
        held, found = dict(counts), []
        for period, together in moves_of(common) or ():
            day, leaving = dt.date.fromordinal(common.days[period]), []
            for origin, (kept, moves) in together.items():
                people = held.get(origin, whole(0))
                expected = {index: share for index, (share, _people) in moves.items()}
                shares = self._shares(common, expected, people, ends=not kept)
                left = checked(ONE - total([*shares.values()]), kept)
                stays = self.write(_("Share that stays"), left, day, origin) if kept else None
                given = {index: product(share, people) for index, share in shares.items()}
                leaving.append(_Leaving(origin, day, stays, shares, given))
            terms = {
                each.origin: [product(each.kept, held[each.origin])]
                if each.kept and each.origin in held
                else []
                for each in leaving
            }
            for index, people in (item for each in leaving for item in each.people.items()):
                target = common.placements[index].event.target
                terms.setdefault(target, [held[target]] if target in held else []).append(people)
            for area, parts in terms.items():
                step = _("People from this day, as at the earlier census")
                held[area] = self.write(step, total(parts), day, area) if parts else whole(0)
            found.append(leaving)
        return found

    def _shares(
        self, common: Group, expected: dict[int, float], people: Formula, ends: bool
    ) -> dict[int, Formula]:
        """Of one area on one day, by the event's index."""
        if ends and len(expected) == 1:
            return dict.fromkeys(expected, ONE)
        stated, implied = {}, {}
        for index in expected:
            placement = common.placements[index]
            if placement.event.share is not None:
                stated[index] = self.changes.stated_share(placement)
                continue
            solved = self.changes.solve(common)
            group = next(iter(solved.stages.values()))
            if placement.event.people is not None:
                size = self.changes.between(group, dt.date.fromordinal(placement.day))
                stated[index] = self.changes.stated_people(placement) / (people / group.start * size)
            else:
                implied[index] = at_least_zero(solved.moved[index] * group.start / people)
        shares = whole_area(stated, implied) if ends else stated | implied
        return {
            index: self.changes.share_moved(share, expected[index], common.placements[index])
            for index, share in shares.items()
        }
