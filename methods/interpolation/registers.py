"""Births, deaths and migration by area and period, and what they come to between any two days.

Days are ordinals. A period runs from `start` up to, but not including, `stop`.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.boundaries.placement import Outcome
from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import NEVER, ordinals
from methods.core.errors import OverlappingPeriods
from methods.core.tree import marks
from methods.interpolation.history import History

#: In days.
YEAR = 366


class Registered(NamedTuple):
    """From `first` to `last`, both included. None is not known, which is not zero."""

    area: int
    first: dt.date
    last: dt.date
    births: float | None = None
    deaths: float | None = None
    immigrants: float | None = None
    emigrants: float | None = None
    net_migration: float | None = None


class Span(NamedTuple):
    """Some days for each area."""

    start: Integers
    stop: Integers


class Periods(NamedTuple):
    """Those of one component, in order of area and day. An area's periods do not overlap."""

    area: Integers
    start: Integers
    stop: Integers
    people: Floats
    #: Not registered, but made by `bridged`.
    assumed: Booleans

    def extent(self, size: int) -> Span:
        """From each area's first registered day to its last."""
        start, stop = np.full(size, NEVER), np.zeros(size, dtype=np.int64)
        np.minimum.at(start, self.area, self.start)
        np.maximum.at(stop, self.area, self.stop)
        return Span(start, stop)

    def bridged(self, within: Span) -> "Periods":
        """With each period continued at its daily figure, by up to a year each way, into the missing days."""
        same = self.area[1:] == self.area[:-1]
        later = np.minimum(self.stop + YEAR, within.stop[self.area])
        later[:-1][same] = np.minimum(later[:-1], self.start[1:])[same]
        earlier = np.maximum(self.start - YEAR, within.start[self.area])
        earlier[1:][same] = np.maximum(earlier[1:], np.maximum(later, self.stop)[:-1])[same]
        start = np.column_stack([earlier, self.start, self.stop])
        stop = np.column_stack([self.start, self.stop, later])
        period, part = np.nonzero(stop > start)
        people = self.people[:, None] * ((stop - start) / (self.stop - self.start)[:, None])
        return Periods(
            self.area[period], start[period, part], stop[period, part], people[period, part], part != 1
        )


@dataclass(frozen=True)
class Components:
    births: Periods
    deaths: Periods
    immigrants: Periods
    emigrants: Periods
    net_migration: Periods

    @classmethod
    def of(cls, rows: Iterable[Registered]) -> "Components":
        listed = sorted((row[0], row[1].toordinal(), row[2].toordinal() + 1, *_figures(row)) for row in rows)
        table = np.array(listed, dtype=np.float64).reshape(-1, 8)
        immigrants, emigrants, net = table[:, 5:].T
        table[:, 7] = np.where(np.isnan(net), immigrants - emigrants, net)
        return cls(*(_periods(table[:, :3].astype(np.int64), people) for people in table[:, 3:].T))

    @cached_property
    def edges(self) -> Integers:
        """Every day on which a period starts or stops."""
        kinds = (self.births, self.deaths, self.net_migration)
        return np.unique(
            np.concatenate([days for periods in kinds for days in (periods.start, periods.stop)])
        )

    def snap(self, days: Integers) -> Integers:
        """A population dated on a period's last day, or on the first of the next, stands between the two."""
        return days + (np.isin(days + 1, self.edges) & ~np.isin(days, self.edges))

    def cuts(self, first: int, last: int, *more: Integers) -> Integers:
        """`first`, `last` and the days between them on which anything starts or stops."""
        return np.unique(np.concatenate([[first, last], self.edges, *more]).clip(first, last))

    def needed(self, periods: Periods, history: History) -> Span:
        """The days for which an area should have figures: those on which it exists.

        A register may follow a boundary change early, or up to a year late.
        """
        totals, days = history.totals, ordinals(history.territory.dates)
        alive = totals.present | history.territory.tree.below(totals.lowest)
        start = np.where(alive[:, 0], 0, np.where(alive, days, NEVER).min(axis=1))
        stop = np.where(alive[:, -1], NEVER, np.where(alive, days, 0).max(axis=1))
        registered, counted = periods.extent(len(alive)), totals.present
        first_count = np.where(counted, days, NEVER).min(axis=1)
        last_count = np.where(counted, days, 0).max(axis=1)
        placements = sorted((p for p in history.placements if p.day), key=lambda p: p.day)
        made: set[int] = set()
        for placement in placements:
            (kind, origin, target, *_), day = placement.event, placement.day
            is_new = not (counted if kind in STARTING_KINDS else alive)[target, 0]
            if is_new and target not in made:
                made.add(target)
                begins = registered.start[target] if registered.start[target] <= day + YEAR else day
                if placement.event.is_move:
                    # The code is the same, so a period may run across the move by any length.
                    begins = min(registered.start[target], max(day, registered.stop[origin]))
                start[target] = min(begins, first_count[target])
                stop[target] = stop[target] or NEVER
            goes_on = counted[origin, -1] and placement.outcome is not Outcome.LATER
            if (kind in ENDING_KINDS and not goes_on) or (counted[origin].any() > alive[origin, -1]):
                ends = registered.stop[origin] if registered.stop[origin] >= day - YEAR else day
                stop[origin] = max(start[target] if is_new else ends, last_count[origin])
        return Span(self.snap(start), self.snap(stop))


def _figures(row: Registered) -> list[float]:
    return [np.nan if figure is None else figure for figure in row[3:]]


def _periods(spans: Integers, people: Floats) -> Periods:
    given = ~np.isnan(people)
    area, start, stop = spans[given].T
    for index in np.flatnonzero((area[1:] == area[:-1]) & (start[1:] < stop[:-1])).tolist():
        raise OverlappingPeriods(int(area[index]), dt.date.fromordinal(start[index + 1]))
    return Periods(area, start, stop, people[given], np.zeros(len(area), dtype=bool))


class ComponentFlows:
    """One component, between cuts, within which no period starts or stops. Arrays are areas x spans."""

    def __init__(self, periods: Periods, needed: Span, history: History, cuts: Integers) -> None:
        tree = history.territory.tree
        self.tree, self.cuts = tree, cuts
        areas = np.arange(len(tree))[:, None]
        period = np.searchsorted(periods.area * NEVER + periods.start, areas * NEVER + cuts[:-1], "right") - 1
        self.registered = (np.append(periods.area, -1)[period] == areas) & (
            cuts[:-1] < np.append(periods.stop, 0)[period]
        )
        self._period = np.where(self.registered, period, -1)
        exists = (needed.start[:, None] < cuts[1:]) & (cuts[:-1] < needed.stop[:, None])
        # An area that is only the sum of its parts exists when one of them does.
        is_sum = tree.above(
            np.logical_or.reduce(history.totals.present, axis=1)
        ) & ~history.totals.lowest.any(axis=1)
        is_sum &= ~tree.above(np.logical_or.reduce(history.unexplained, axis=1))
        self.needed = np.where(is_sum[:, None], tree.add_up(exists & ~is_sum[:, None]), exists)
        #: Each area's own figure, a period's people being spread evenly over its days.
        self.given = self.each(periods.people / (periods.stop - periods.start)) * np.diff(cuts)

    def each(self, values: Floats | Booleans) -> Floats:
        """From a value for each period to the value in force; NaN where there is no period."""
        return np.append(values, np.nan)[self._period]

    @cached_property
    def known(self) -> Booleans:
        """Something is registered for the area, or within it."""
        return self.tree.add_up(self.registered.copy())

    def add_up(self, given: Floats) -> Floats:
        """An area's own figure, or else the sum of those within it. NaN if a needed one is missing."""
        sums = np.where(self.registered | self.needed, given, 0.0)
        for parents, children in reversed(self.tree.families):
            sums[parents] = np.where(
                self.known[parents] & ~self.registered[parents], children @ sums, sums[parents]
            )
        return sums

    def over(self, rows: sparse.csr_array, given: Floats) -> Floats:
        """`add_up` for rows of one or more areas. A row for which nothing is registered has NaN."""
        return np.where(rows @ self.known, rows @ self.add_up(given), np.nan)


def areas_within(history: History, members: Sequence[tuple[int, ...]]) -> sparse.csr_array:
    """Rows x areas: a row's members, and the areas made from them since the last census."""
    counted = np.logical_or.reduce(history.totals.present, axis=1)
    host = np.arange(len(counted))
    for placement in sorted(history.placements, key=lambda p: p.day):
        _, origin, target, *_ = placement.event
        if placement.outcome is Outcome.LATER and not counted[target] and host[target] == target:
            host[target] = host[origin]
    row, area = np.array([(row, area) for row, areas in enumerate(members) for area in areas]).T
    size = len(host)
    return marks(row, area, (len(members), size)) @ marks(host, np.arange(size), (size, size))
