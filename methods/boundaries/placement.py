"""The interval and the day on which each event takes effect. The counts decide; the date refines.

Interval k runs from the day after census k to the day of census k + 1, since an event holds from its own
date on. Days are ordinals, as `datetime.date.toordinal` gives them.
"""

import enum
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from methods.boundaries.territory import ENDING_KINDS, Event, Territory
from methods.boundaries.totals import Totals
from methods.core.dates import middle_of
from methods.core.flags import Flag


class Outcome(enum.Enum):
    APPLIED = enum.auto()
    #: The source is on the new boundaries from its first date.
    EARLIER = enum.auto()
    #: The source ends on the old boundaries.
    LATER = enum.auto()
    #: It links areas above or below the lowest ones that the source counts.
    OTHER_LEVEL = enum.auto()
    #: A transfer with no date, which could belong to several intervals.
    UNDATED = enum.auto()
    #: An area is counted when the event says it cannot be, or the reverse.
    CONTRADICTED = enum.auto()


@dataclass(slots=True, eq=False)
class Placement:
    event: Event
    outcome: Outcome = Outcome.APPLIED
    #: -1 unless the event is applied.
    interval: int = -1
    #: The day it takes effect; otherwise the day it states, or 0.
    day: int = 0
    #: How the day was assumed.
    flags: int = 0


def place_events(territory: Territory, totals: Totals) -> list[Placement]:
    """One placement for each of the territory's events, in the same order."""
    placer = _Placer(territory, totals)
    placements = [
        Placement(event, Outcome.APPLIED, -1, *_stated_day(event.date)) for event in territory.events
    ]
    placer.choose_intervals(placements)
    by_interval = defaultdict(list)
    for placement in placements:
        if placement.outcome is Outcome.APPLIED:
            by_interval[placement.interval].append(placement)
    for interval, candidates in by_interval.items():
        placer.choose_days(interval, placer.drop_unusable(interval, candidates))
    placer.put_after_last_census([p for p in placements if p.outcome is Outcome.CONTRADICTED])
    for placement in (p for p in placements if p.event.is_inferred):
        placement.flags |= Flag.INFERRED_CHANGE
    return placements


def place_map(placements: list[Placement], census_days: list[int], day: int) -> int:
    """The day whose areas, among the events as placed, are those of `day` by the events' own dates.

    A census on later boundaries draws their events back to its own day. Those that are due by `day` are
    moved a day earlier, in place, so that the others can be undone. A census's own day keeps its areas.
    """
    applied = [p for p in placements if p.outcome is Outcome.APPLIED and p.event.date]
    early = [p for p in applied if p.day <= day < _stated_day(p.event.date)[0]]
    if not early or day in census_days:
        return day
    interval, cut = early[0].interval, min(p.day for p in early) - 1
    due = [p for p in placements if p.event.date and p.day > cut and _stated_day(p.event.date)[0] <= day]
    due = [p for p in due if p.outcome in (Outcome.APPLIED, Outcome.LATER)]
    if cut <= census_days[interval] or any(p.interval != interval for p in (*early, *due)):
        return day
    for placement in due:
        placement.day = cut
    return cut


@lru_cache(maxsize=4096)
def _stated_day(date: str) -> tuple[int, int]:
    if not date:
        return 0, int(Flag.EVENT_DATE_UNKNOWN)
    vagueness = {len("2002"): Flag.EVENT_YEAR_ONLY, len("2002-02"): Flag.EVENT_MONTH_ONLY}
    return middle_of(date).toordinal(), int(vagueness.get(len(date), 0))


class _Placer:
    def __init__(self, territory: Territory, totals: Totals) -> None:
        self.days = [date.toordinal() for date in territory.dates]
        self.intervals = range(len(self.days) - 1)
        self.tree, self.totals = territory.tree, totals
        self.last_date = territory.dates[-1].isoformat()
        areas = sorted({area for event in territory.events for area in (event.origin, event.target)})
        self.present = dict(zip(areas, totals.present[areas].tolist(), strict=True))
        # An area counted at neither end can still come and go within the interval.
        absent = ~totals.present[:, :-1] & ~totals.present[:, 1:]
        usable = totals.units | (absent & ~self.tree.below(totals.units))
        self.usable = dict(zip(areas, usable[areas].tolist(), strict=True))

    def choose_intervals(self, placements: list[Placement]) -> None:
        waiting = []
        for placement in placements:
            choice = self._by_counts(placement)
            if choice is None:
                waiting.append(placement)
            else:
                self._settle(placement, choice)
        # An event of a never-counted area belongs with that area's other events, or else where its date says.
        while waiting:
            known: dict[int, int] = {}
            for placement in placements:
                for area in (placement.event.origin, placement.event.target):
                    if placement.interval >= 0 and not any(self.present[area]):
                        known[area] = min(known.get(area, placement.interval), placement.interval)
            linked = [p for p in waiting if p.event.origin in known or p.event.target in known]
            for placement in linked:
                event = placement.event
                self._settle(placement, known.get(event.origin, known.get(event.target, -1)))
            if not linked:
                linked = [p for p in waiting if p.day] or waiting
                for placement in linked:
                    self._settle(placement, self._by_date(placement))
            settled = set(linked)
            waiting = [placement for placement in waiting if placement not in settled]

    def _by_counts(self, placement: Placement) -> int | Outcome | None:
        """None where the area that would show the interval is never counted."""
        event, day = placement.event, placement.day
        if event.kind == "transfer":
            return self._by_date(placement)
        origin, target = self.present[event.origin], self.present[event.target]
        shown = [k for k in self.intervals if target[k + 1] and not target[k]]
        if event.kind == "segregation":
            if target[0] and (not shown or 0 < day <= self.days[0]):
                return Outcome.EARLIER
        elif any(origin):
            shown = [k for k in self.intervals if origin[k] and not origin[k + 1]]
            if origin[-1] and day > self.days[-1]:
                return Outcome.LATER
            if not shown:
                return Outcome.CONTRADICTED
        elif event.kind == "merger":
            # A later merger is into an area that exists already, and has nothing to do with its first count.
            shown = [k for k in shown if day <= self.days[k + 1]]
        if len(shown) > 1:
            return min(shown, key=lambda k: max(self.days[k] + 1 - day, day - self.days[k + 1]))
        return shown[0] if shown else None

    def _by_date(self, placement: Placement) -> int | Outcome:
        if placement.day:
            interval = bisect_left(self.days, placement.day) - 1
            return (
                Outcome.EARLIER if interval < 0 else interval if interval in self.intervals else Outcome.LATER
            )
        counted = [self.present[area] for area in (placement.event.origin, placement.event.target)]
        possible = [k for k in self.intervals if all(c[k] or c[k + 1] or not any(c) for c in counted)]
        if len(possible) == 1:
            return possible[0]
        return Outcome.UNDATED if placement.event.kind == "transfer" else self._why_unusable(placement)

    @staticmethod
    def _settle(placement: Placement, choice: int | Outcome) -> None:
        if isinstance(choice, Outcome):
            placement.outcome, placement.interval, placement.flags = choice, -1, 0
        else:
            placement.interval = choice

    def drop_unusable(self, interval: int, placements: list[Placement]) -> list[Placement]:
        """Keep the events that lead from an area counted at the start to one counted at the end."""
        kept = [p for p in placements if self.usable[p.event.origin][interval]]
        kept = [p for p in kept if self.usable[p.event.target][interval]]
        fed = self._reach([(p.event.origin, p.event.target) for p in kept], interval)
        drained = self._reach([(p.event.target, p.event.origin) for p in kept], interval + 1)
        kept = [p for p in kept if p.event.origin in fed and p.event.target in drained]
        for placement in set(placements).difference(kept):
            self._settle(placement, self._why_unusable(placement))
        return kept

    def _reach(self, links: list[tuple[int, int]], census: int) -> set[int]:
        """The areas counted at the census, and those that the links lead to from them."""
        onward = defaultdict(list)
        for one, other in links:
            onward[one].append(other)
        pending = [area for area in onward if self.present[area][census]]
        reached = set(pending)
        while pending:
            for area in onward.get(pending.pop(), ()):
                if area not in reached:
                    reached.add(area)
                    pending.append(area)
        return reached

    def _why_unusable(self, placement: Placement) -> Outcome:
        event = placement.event
        intervals = self.intervals if placement.interval < 0 else [placement.interval]
        if not all(self.usable[area][k] for area in (event.origin, event.target) for k in intervals):
            return Outcome.OTHER_LEVEL
        gone_before = event.kind in ENDING_KINDS and not any(self.present[event.origin])
        return Outcome.EARLIER if gone_before and self.present[event.target][0] else Outcome.CONTRADICTED

    def put_after_last_census(self, contradicted: list[Placement]) -> None:
        """An event of that census's own day, month or year, which it does not show, came just after it."""
        for placement in contradicted:
            event = placement.event
            origin, target = self.present[event.origin], self.present[event.target]
            is_unseen = origin[-1] and (event.kind == "merger" or not any(target))
            # A merger into a new area that is counted has happened, whatever else is listed.
            is_seen = target[-1] and not all(target[-2:])
            if event.date and self.last_date.startswith(event.date) and is_unseen and not is_seen:
                placement.outcome, placement.flags = Outcome.LATER, _stated_day(event.date)[1]
                _move(placement, max(placement.day, self.days[-1] + 1))

    def choose_days(self, interval: int, placements: list[Placement]) -> None:
        """Bring each day inside the interval, and after the events that it depends on."""
        first, last = self.days[interval] + 1, self.days[interval + 1]
        arrivals, departures = defaultdict(list), defaultdict(list)
        for placement in placements:
            if not placement.day:
                placement.day = min(max(self._halfway(placement.event, interval), first), last)
            elif not first <= placement.day <= last:
                _move(placement, min(max(placement.day, first), last))
            arrivals[placement.event.target].append(placement)
            departures[placement.event.origin].append(placement)
        passing = sorted(arrivals.keys() & departures.keys())
        moved = True
        while moved:  # Days only ever move later, to another event's day, so this ends.
            moved = False
            born = self._first_days(interval, departures)
            for area in passing:
                leaving = departures[area]
                early = [(p, born[area]) for p in leaving if p.day < born[area]]
                if not self.present[area][interval + 1]:
                    last_in, last_out = (max(p.day for p in side) for side in (arrivals[area], leaving))
                    early += [(p, last_in) for p in leaving if p.day == last_out < last_in]
                for placement, day in early:
                    _move(placement, max(day, placement.day))
                    moved = True

    def _halfway(self, event: Event, interval: int) -> int:
        """Between the nearest censuses that counted either area. One that left them out dates nothing."""
        areas = [event.origin, event.target]
        filled = self.totals.filled[areas]
        left_out = filled.any(axis=0) & (filled == self.totals.present[areas]).all(axis=0)
        before, after = interval, interval + 1
        while before > 0 and left_out[before]:
            before -= 1
        while after < len(self.days) - 1 and left_out[after]:
            after += 1
        return (self.days[before] + 1 + self.days[after]) // 2

    def _first_days(self, interval: int, departures: dict[int, list[Placement]]) -> dict[int, int]:
        """The first day on which each area has people: 0 if it is counted at the start."""
        born = {area: 0 for area in departures if self.present[area][interval]}
        pending = list(born)
        while pending:
            area = pending.pop()
            for placement in departures.get(area, ()):
                day, target = max(born[area], placement.day), placement.event.target
                if target not in born or day < born[target]:
                    born[target] = day
                    pending.append(target)
        return born


def _move(placement: Placement, day: int) -> None:
    placement.day = day
    if placement.event.date:
        placement.flags |= Flag.EVENT_DATE_MOVED
