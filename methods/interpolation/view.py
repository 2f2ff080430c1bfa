"""The boundaries that a series is shown on: those of each date, or the map of one day for all dates."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from methods.boundaries.placement import Placement
from methods.boundaries.restorations import Restoration, as_never_merged
from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER
from methods.core.flag_bits import Flags
from methods.core.flags import EVENT_DATE_FLAGS, Flag
from methods.core.segments import BEFORE, around_censuses, interval_segment
from methods.interpolation.division import Division
from methods.interpolation.history import History, solve_history
from methods.interpolation.outside import Outside
from methods.interpolation.recast import divide, on_map_of, through_steps


@dataclass(frozen=True)
class View:
    #: On a map that has an area which was merged for a time, that area goes on throughout.
    history: History
    #: Of the map; None for each date's own.
    day: int | None
    #: Areas x segments.
    flags: Flags
    #: For each segment. With no map, those outside the counts hold only until the first event there.
    divisions: list[Division]
    #: The mergers that `history` leaves out, since their areas are on the map.
    undone: Sequence[Restoration] = ()

    def runs(self, segment: int, days: Integers) -> Iterator[tuple[Division, slice]]:
        """The division for each run of a segment's days, which are in increasing order."""
        history = self.history
        outside = history.before if segment == BEFORE else history.after
        if self.day is not None or BEFORE < segment < len(self.divisions) - 1 or not outside.steps:
            yield self.divisions[segment], slice(0, len(days))
            return
        cuts = np.unique(
            [0, *np.searchsorted(days, [step.day for step in outside.steps]), len(days)]
        ).tolist()
        for start, stop in pairwise(cuts):
            found = through_steps(outside.steps_to(days[start]))
            yield divide(history.territory.tree, history.segments[segment], found), slice(start, stop)

    @cached_property
    def members(self) -> list[tuple[int, ...]]:
        """The areas in each row: itself, unless it stands for several that are shown together."""
        members: list[tuple[int, ...]] = list(zip(range(len(self.flags))))
        for row, areas in (self.history.before.together | self.history.after.together).items():
            members[row] = areas
        return members

    def pass_flags(self, flags: Flags) -> Flags:
        """Areas x segments, in place: an area takes on the flags of those that it is carried through."""
        return _passed_on(flags, self.divisions)

    def crossed(self, placement: Placement) -> Iterable[int]:
        """The areas whose territory an event changes."""
        event = placement.event
        areas = self.history.territory.tree.borders_between(event.origin, event.target)
        return set(areas) - {event.origin, event.target} if event.is_move else areas

    @cached_property
    def unchanged(self) -> tuple[Integers, Integers]:
        """For each area, the first day on which it has the map's territory, and the first day after."""
        since, until = np.zeros(len(self.flags), dtype=np.int64), np.full(len(self.flags), NEVER)
        if self.day is not None:
            applied = self.history.all_applied
            crossings = [(area, placement.day) for placement in applied for area in self.crossed(placement)]
            area, day = np.array(crossings, dtype=np.int64).reshape(-1, 2).T
            np.maximum.at(since, area, np.where(day <= self.day, day, 0))
            np.minimum.at(until, area, np.where(day <= self.day, NEVER, day))
        return since, until

    def changed(self, days: Integers) -> Booleans:
        """Areas x days: the area then had other boundaries than on the map."""
        since, until = self.unchanged
        return (days < since[:, None]) | (days >= until[:, None])

    def flag_changes(self, flags: Flags, exists: Booleans, days: Integers) -> None:
        """Add, in place, to the flags of areas x `days`, those that hold only on one side of an event."""
        if self.day is not None:
            since, until = self.unchanged
            if since.max() > days[0]:
                _mark(flags, Flag.CARRIED_BACK, exists & (days < since[:, None]))
            if until.min() <= days[-1]:
                _mark(flags, Flag.EARLIER_BOUNDARIES, exists & (days >= until[:, None]))
        for outside in (self.history.before, self.history.after):
            for placement, bits in outside.applied.items():
                self._flag_outside(outside, placement, bits, flags, exists, days)

    def _flag_outside(
        self,
        outside: Outside,
        placement: Placement,
        bits: int,
        flags: Flags,
        exists: Booleans,
        days: Integers,
    ) -> None:
        rows = sorted(self.crossed(placement))
        if self.day is None:
            passed, bits = (days >= placement.day) == outside.is_after, bits | Flag.CHANGE_OUTSIDE_COUNTS
        else:
            passed, bits = (
                np.full(len(days), outside.has_passed(placement.day, self.day)),
                bits & ~EVENT_DATE_FLAGS,
            )
        if bits and rows:
            flags[rows] |= (exists[rows] & passed) * np.array(bits, dtype=flags.dtype)


def _mark(flags: Flags, flag: Flag, where: Booleans) -> None:
    np.bitwise_or(flags, np.array(flag, flags.dtype), out=flags, where=where)


def view_of(history: History, day: int | None) -> View:
    tree = history.territory.tree
    if day is None:
        return View(
            history, None, history.flags, [Division(pieces.area, len(tree)) for pieces in history.segments]
        )
    flags = history.flags
    if undone := [each for each in history.restorations if not each.spans(day)]:
        estimated = np.zeros((len(tree), len(history.times)), dtype=bool)
        for each in undone:
            for census, host in each.within.items():
                estimated[list(tree.borders_between(each.merger.event.origin, host)), census] = True
        history = solve_history(
            as_never_merged(
                history.territory, history.totals, history.placements, history.people_moved, undone
            ),
            history.day_count,
            history.straight,
            trend=history.trend,
        )
        flags = history.flags | flags & (Flag.MISSING_COUNT | Flag.REPEATED_COUNT)
        is_later = day >= min(each.segregation.day for each in undone)
        flags[around_censuses(estimated)] |= Flag.CARRIED_BACK if is_later else Flag.EARLIER_BOUNDARIES
    divisions = on_map_of(history, day)
    # Events' dates no longer matter.
    flags = _passed_on(flags & ~EVENT_DATE_FLAGS, divisions)
    _flag_beyond_inferred(flags, history, day)
    return View(history, day, flags, divisions, undone)


def _flag_beyond_inferred(flags: Flags, history: History, day: int) -> None:
    """All that is recast across an inferred event rests on it, the counts included."""
    applied = [p for p in history.applied if p.event.is_inferred]
    marked = flags & Flag.INFERRED_CHANGE > 0 if applied else flags
    for interval, is_before in {(p.interval, p.day <= day) for p in applied}:
        segment = interval_segment(interval)
        flags[marked[:, segment], slice(segment) if is_before else slice(segment, None)] |= (
            Flag.INFERRED_CHANGE
        )


def _passed_on(flags: Flags, divisions: list[Division]) -> Flags:
    for segment, division in enumerate(divisions):
        if division.destinations:
            flags[:, segment] |= division.pass_flags(flags[division.area, segment])
    return flags
