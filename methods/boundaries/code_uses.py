"""When each code was in use. A code that ends and is given out again stands for another place.

All the events of one day apply together: they leave the codes of the day before, and reach those of the day.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS, Event
from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER, middle_of
from methods.core.tree import components

#: A census is taken to be on the boundaries of another day if that explains this many more of its codes.
_LEAST_EVIDENCE = 3


@dataclass(eq=False)
class Use:
    """Of one code, from its first day up to but not including its last. Days are ordinals."""

    area: int
    since: int = 0
    until: int = NEVER


class CodeUses:
    def __init__(self, events: Sequence[Event], census_days: Integers, counted: Booleans) -> None:
        """`counted` is codes x censuses."""
        self.events, self._counted = events, counted
        dated = [middle_of(event.date).toordinal() if event.date else 0 for event in events]
        undated = iter(self._undated_days([event for event in events if not event.date], census_days))
        #: Of each event. Those of one interval that have no date are taken to share one.
        self.days = [day or next(undated) for day in dated]
        self.leaving: dict[int, list[int]] = defaultdict(list)
        self.arriving: dict[int, list[int]] = defaultdict(list)
        for index in sorted(range(len(events)), key=self.days.__getitem__):
            if events[index].kind != "move":
                self.leaving[events[index].origin].append(index)
                self.arriving[events[index].target].append(index)
        #: For each census, the day whose boundaries it is on.
        self.map_days = map_days(events, census_days, counted)
        ended = {event.origin for event in events if event.kind in ENDING_KINDS}
        self._uses = {area: self._uses_of(area) for area in ended}

    @property
    def ended(self) -> list[int]:
        return list(self._uses)

    def of(self, area: int) -> list[Use]:
        if area not in self._uses:
            self._uses[area] = [Use(area)]
        return self._uses[area]

    def begun_by(self, area: int, day: int) -> Use:
        uses = self.of(area)
        return uses[bisect_right([use.since for use in uses], day) - 1]

    def nearest(self, area: int, day: int) -> Use:
        return min(self.of(area), key=lambda use: max(use.since - day, day + 1 - use.until))

    def is_counted(self, use: Use) -> bool:
        return any(
            self.nearest(use.area, day) is use for day in self.map_days[self._counted[use.area]].tolist()
        )

    def first_day(self, use: Use) -> int:
        """The day of the event that made it; 0 if none did."""
        made = [i for i in self.arriving.get(use.area, ()) if self.events[i].kind in STARTING_KINDS]
        if not made and not self._counted[use.area, :1].all():
            made = [i for i in self.arriving.get(use.area, ()) if self.events[i].kind == "merger"]
        return use.since or next((self.days[i] for i in made if self.days[i] < use.until), 0)

    def successors(self, use: Use) -> set[Use]:
        last = [index for index in self.leaving.get(use.area, ()) if self.days[index] == use.until]
        return {self.begun_by(self.events[index].target, use.until) for index in last}

    def _undated_days(self, events: list[Event], census_days: Integers) -> list[int]:
        """The middle of the interval in which each one's first code goes, or its second comes.

        Where neither does, as in a swap, it is that in which most codes of the linked events come or go, or
        failing that most codes of all the undated events.
        """
        if len(census_days) < 2 or not events:
            return [int(census_days[0]) + 1 if len(census_days) else 1] * len(events)
        origins, targets = [event.origin for event in events], [event.target for event in events]
        before, after = (np.diff(self._counted[areas].astype(int), axis=1) for areas in (origins, targets))
        changes, label = (
            np.abs(before) + np.abs(after),
            components(len(self._counted), origins, targets)[origins],
        )
        linked = np.zeros((len(self._counted), changes.shape[1]), dtype=int)
        np.add.at(linked, label, changes)
        ends, starts = (
            np.isin([event.kind for event in events], kinds)[:, None]
            for kinds in (ENDING_KINDS, STARTING_KINDS)
        )
        # The last key decides first, and of equals the latest interval is taken.
        keys = np.broadcast_arrays(
            changes.sum(axis=0), linked[label], starts & (after > 0), ends & (before < 0)
        )
        interval = np.lexsort(keys)[:, -1]
        return [int(day) for day in (census_days[interval] + 1 + census_days[interval + 1]) // 2]

    def _uses_of(self, area: int) -> list[Use]:
        ends = [index for index in self.leaving[area] if self.events[index].kind in ENDING_KINDS]
        arrivals = self.arriving.get(area, [])
        uses = [Use(area)]
        for day in sorted({self.days[index] for index in (*ends, *arrivals)}):
            ending = [index for index in ends if self.days[index] == day]
            starting = [self.events[index] for index in arrivals if self.days[index] == day]
            if ending:
                uses[-1].until, last_end = day, self.events[ending[0]]
            is_after = starting and uses[-1].until <= day and bool(last_end.date) == bool(starting[0].date)
            if is_after and self._is_new(uses[-1], day, starting):
                uses.append(Use(area, day))
        return uses

    def _is_new(self, ended: Use, day: int, arrivals: list[Event]) -> bool:
        """Whether people who reach a code that has ended begin a new use of it."""
        kinds, counted = {event.kind for event in arrivals}, self.map_days[self._counted[ended.area]]
        is_made = not kinds.isdisjoint(STARTING_KINDS)
        if ended.until < day:
            return is_made or ("merger" in kinds and not ((ended.until <= counted) & (counted < day)).any())
        # On the day that it ends, a code that was not in use before, or is not after, is only passed through.
        days = [self.days[i] for i in (*self.leaving[ended.area], *self.arriving[ended.area])]
        earlier = [other for other in (*days, *counted) if ended.since <= other < day]
        was_used = bool(earlier) or not (self.map_days < day).any()
        is_unseen = not (self.map_days >= day).any() and (is_made or len(arrivals) > 1)
        return was_used and (is_unseen or max(days) > day or bool((counted >= day).any()))


def map_days(events: Sequence[Event], census_days: Integers, counted: Booleans) -> Integers:
    """For each census, the day whose boundaries its codes fit best. It is often a year or two later."""
    ends = {event.origin: event.date for event in events if event.kind in ENDING_KINDS}
    starts = {event.target: event.date for event in events if event.kind in STARTING_KINDS}
    # Each code that only ends or only starts says of each census whether its event has happened.
    dated = (ends | starts).items()
    witnesses = sorted(
        (middle_of(date).toordinal(), area)
        for area, date in dated
        if date and (area in ends) != (area in starts)
    )
    days, areas = np.array(witnesses, dtype=np.int64).reshape(-1, 2).T
    votes = np.where(counted[areas] == np.isin(areas, list(starts))[:, None], 1, -1)
    votes *= counted[areas].any(axis=1, keepdims=True)
    candidates = np.union1d(days, census_days)
    scores = np.pad(votes.cumsum(axis=0), ((1, 0), (0, 0)))[np.searchsorted(days, candidates, "right")]
    found = census_days.copy()
    for census, (day, score) in enumerate(zip(census_days.tolist(), scores.T, strict=True)):
        if score.max() >= score[np.searchsorted(candidates, day)] + _LEAST_EVIDENCE:
            best = candidates[score == score.max()]
            found[census] = best[np.abs(best - day).argmin()]
    return found
