"""Areas linked by events within one census interval (Sadinle 2008, section 2, for any web of events).

The group follows one curve from the sum of its counts at the start to the sum at the end. Each area holds a
share of the group that is constant between events, so the group's total never jumps. Where B leaves A:

    r = (1/T) ln((N_A(T) + N_B(T)) / N_A(0))
    N_A(t) = N_A(0) e^(rt)                                   before the segregation: formula 4
    N_A(t) = N_A(T) e^(-r(T-t)),  N_B(t) = N_B(T) e^(-r(T-t))    from its day on: formula 7
"""

import datetime as dt
import itertools
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from methods.boundaries.placement import Placement
from methods.boundaries.territory import ENDING_KINDS
from methods.boundaries.transfers import NOISE, solve_transfers
from methods.core.flags import Flag
from methods.interpolation.stated_moves import own_rate
from methods.interpolation.two_counts import through_one

_DAY = attrgetter("day")


@dataclass(frozen=True)
class Interval:
    """From one census to the next."""

    first_day: int
    last_day: int
    day_count: Callable[[dt.date], float]
    years: float
    straight: bool

    def years_to(self, day: int) -> float:
        start, date = dt.date.fromordinal(self.first_day), dt.date.fromordinal(day)
        return self.day_count(date) - self.day_count(start)


class Stage(NamedTuple):
    """An area from one of its events to the next, as a curve of `two_counts.py`, timed from the census."""

    area: int
    #: It lasts from the start of one of the group's periods until the start of another.
    period: int
    until: int
    #: Its share of the group; or, where the people moved are stated, its people when the stage begins.
    size: float
    level: float
    slope: float
    rate: float


@dataclass(slots=True, eq=False)
class Group:
    interval: Interval
    #: In order of day.
    placements: Sequence[Placement]
    #: The counts of the members that have one.
    start: Mapping[int, float]
    end: Mapping[int, float]
    #: The first day of each period between events, and lastly the day of the closing census.
    days: list[int] = field(default_factory=list)
    #: What each event moves: a share of the group, or people if `stated`.
    moved: list[float] = field(default_factory=list)
    stated: bool = False
    stages: list[Stage] = field(default_factory=list)
    #: The periods whose shares were changed to keep everyone above zero.
    adjusted: set[int] = field(default_factory=set)
    flags: int = 0
    #: Where stated or estimated shares divide the linked areas into several groups: all of them as one.
    linked: "Group | None" = None

    def events_on(self, period: int) -> range:
        """The indexes of the events with which a period begins."""
        if not period:
            return range(0)
        if len(self.days) == 3:
            return range(len(self.placements))
        day = self.days[period]
        return range(
            bisect_left(self.placements, day, key=_DAY), bisect_right(self.placements, day, key=_DAY)
        )

    def total_on(self, day: int) -> float:
        start, interval = sum(self.start.values()), self.interval
        slope, rate = through_one(start, sum(self.end.values()), interval.years, interval.straight)
        years = interval.years_to(day)
        return (start + slope * years) * math.exp(rate * years)

    def people_moved(self, index: int) -> float:
        return self.moved[index] * (1 if self.stated else self.total_on(self.placements[index].day))

    def size_at(self, stage: Stage, period: int) -> float:
        """A stage's `size` on the first day of a period that it begins or ends with."""
        if not self.stated or period == stage.period:
            return stage.size
        years = self.interval.years_to(self.days[period])
        return (stage.level + stage.slope * years) * math.exp(stage.rate * years)


def solve_group(
    interval: Interval, placements: Sequence[Placement], start: Mapping[int, float], end: Mapping[int, float]
) -> Group:
    group = Group(interval, placements, start, end, [interval.first_day + 1])
    #: For each area, the (period, event's index, +1 or -1) of its arrivals and departures.
    changes: dict[int, list[tuple[int, int, int]]] = {}
    stated = 0
    for index, placement in enumerate(placements):
        if not index or placement.day != group.days[-1]:
            group.days.append(placement.day)
        event, period = placement.event, len(group.days) - 1
        changes.setdefault(event.origin, []).append((period, index, -1))
        changes.setdefault(event.target, []).append((period, index, +1))
        stated += event.people is not None
    group.days.append(interval.last_day)

    for area, moves in changes.items():
        if area not in end and not any(
            sign < 0 and placements[index].event.kind in ENDING_KINDS for _, index, sign in moves
        ):
            group.flags |= Flag.ASSUMED_DISSOLVED
    if stated < len(placements) or not _with_stated_people(group, changes):
        _with_shares(group, changes)
        if stated:
            group.flags |= Flag.STATED_NOT_USED
    return group


def _with_shares(group: Group, changes: Mapping[int, list[tuple[int, int, int]]]) -> None:
    start, end = sum(group.start.values()), sum(group.end.values())
    opening, closing = _shares(group.start, start), _shares(group.end, end)
    pairs = [(p.event.origin, p.event.target) for p in group.placements]
    group.moved = solve_transfers(pairs, {a: closing.get(a, 0.0) - opening.get(a, 0.0) for a in changes})
    slope, rate = through_one(start, end, group.interval.years, group.interval.straight)
    periods = len(group.days) - 1
    if min(group.moved) < -NOISE:
        group.flags |= Flag.NEGATIVE_TRANSFER
    if len(pairs) >= len(changes) and periods > 2:
        group.flags |= Flag.SPLIT_ASSUMED

    #: (area, period, until, share)
    held = []
    emptied = False
    for area, moves in changes.items():
        share = opening.get(area, 0.0)
        since = 0 if area in opening else moves[0][0]
        for period, index, sign in moves:
            if period != since:
                held.append((area, since, period, share))
                emptied |= since > 0 and share <= NOISE
                since = period
            share += sign * group.moved[index]
        if area in closing:
            held.append((area, since, periods, closing[area]))
    if emptied:
        held = _keep_above_zero(group, held, opening, closing)
    group.stages = [Stage(a, p, until, s, s * start, s * slope, rate) for a, p, until, s in held]


def _shares(counts: Mapping[int, float], total: float) -> dict[int, float]:
    return {area: count / total if total else 1 / len(counts) for area, count in counts.items()}


def _keep_above_zero(
    group: Group,
    held: list[tuple[int, int, int, float]],
    opening: Mapping[int, float],
    closing: Mapping[int, float],
) -> list[tuple[int, int, int, float]]:
    """While the amounts would leave an area with nobody, give it its counted share and prorate the group."""
    periods = len(group.days) - 1
    shares: list[dict[int, float]] = [{} for _ in range(periods)]
    for area, since, until, share in held:
        for period in range(since, until):
            shares[period][area] = share
    for period in range(1, periods - 1):
        floor = {a: closing.get(a, opening.get(a, 0.0)) for a, s in shares[period].items() if s <= NOISE}
        if any(share > 0 or shares[period][area] < -NOISE for area, share in floor.items()):
            group.adjusted.add(period)
        mended = shares[period] | floor
        shares[period] = _shares(mended, sum(mended.values())) if period in group.adjusted else mended
    if group.adjusted:
        group.flags |= Flag.SHARE_ADJUSTED
    breaks = group.adjusted | {period + 1 for period in group.adjusted}
    split = []
    for area, since, until, _ in held:
        edges = [since, *sorted(b for b in breaks if since < b < until), until]
        split += [(area, a, b, shares[a][area]) for a, b in itertools.pairwise(edges)]
    return split


def _with_stated_people(group: Group, changes: Mapping[int, list[tuple[int, int, int]]]) -> bool:
    """Give each area its own constant rate. False if the stated people cannot be squared with the counts."""
    interval = group.interval
    moved = [float(placement.event.people or 0) for placement in group.placements]
    years = [0.0, *(interval.years_to(day) for day in group.days[1:])]
    usual = through_one(sum(group.start.values()), sum(group.end.values()), interval.years, False)[1]
    stages = []
    for area, moves in changes.items():
        net = {0: group.start[area]} if area in group.start else {}
        for period, index, sign in moves:
            net[period] = net.get(period, 0.0) + sign * moved[index]
        if area in group.end:
            net[len(years) - 1] = -group.end[area]
        periods = list(net)
        solution = own_rate([years[period] for period in periods], list(net.values()), usual)
        if solution is None:
            return False
        rate, sizes = solution
        for since, until, size in zip(periods[:-1], periods[1:], sizes, strict=True):
            span = years[until] - years[since]
            if interval.straight:
                slope = size * (math.expm1(rate * span) / span if span else rate)
                stages.append(Stage(area, since, until, size, size - slope * years[since], slope, 0.0))
            else:
                stages.append(
                    Stage(area, since, until, size, size * math.exp(-rate * years[since]), 0.0, rate)
                )
    group.stated, group.moved, group.stages = True, moved, stages
    return True
