"""Codes that shift along a list, or are swapped, between two censuses. Only the names show it."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from methods.boundaries.places import Places
from methods.boundaries.published import is_respelling
from methods.boundaries.territory import Event
from methods.core.arrays import Booleans
from methods.core.dates import middle_of
from methods.core.text import key_of
from methods.interpolation.history import History

#: One reading of the counts fits clearly better than another by this much, in logarithms.
_CLEARLY = 0.1
#: Respelt names are sought among at most this many siblings.
_COMPARED = 50


def middle_date(first: dt.date, last: dt.date) -> str:
    """Halfway between two censuses: the year, unless that would stand for a day near or beyond one."""
    middle = first + (last - first + dt.timedelta(1)) / 2
    year = str(middle.year)
    return year if abs(middle_of(year) - middle) <= (last - first) / 4 else middle.isoformat()


class Renumbering:
    """Of one interval. In each of its `runs` of rows, each name passes from one code to the next.

    An area is then known by the row of its later code. The first row of a run stands for what is left over:
    a new area that took its code, or the area that lost the last code and vanished.
    """

    def __init__(self, places: Places, history: History, interval: int) -> None:
        self._places, self._totals, self.interval = places, history.totals, interval
        self.first, self.last = history.territory.dates[interval : interval + 2]
        events = [each.event for each in history.applied if each.interval == interval]
        #: For a code that passed to another parent, its earlier row.
        self._earlier = {event.target: event.origin for event in events if event.is_move}
        recorded = {row for event in events if not event.is_move for row in (event.origin, event.target)}
        unexplained = history.unexplained[:, interval]
        passed = self._passed_names(unexplained, recorded)
        self.runs = [
            run for run in _runs(passed) if self._fits_the_counts(run, unexplained, run[-1] in passed)
        ]
        #: For each row of a run, the row that holds its area's first count.
        self.before = {row: self._start(run[at - 1]) for run in self.runs for at, row in enumerate(run)}
        rows = list(self.before)
        #: Rows x the two censuses, and the rows that appear or vanish, once the areas are followed.
        self.present = history.totals.present[:, interval : interval + 2].copy()
        self.present[rows, 0] = history.totals.present[list(self.before.values()), interval]
        self.unexplained = unexplained.copy()
        self.unexplained[rows] = self.present[rows, 0] != self.present[rows, 1]

    def places(self) -> Places:
        """With the names of the areas that the rows stand for."""
        places, names = self._places, list(self._places.names)
        for row, before in self.before.items():
            names[row] = places.name_on(
                *((row, self.last.toordinal()) if self.present[row, 1] else (before, self.first.toordinal()))
            )
        former = {row: each for row, each in places.former_names.items() if row not in self.before}
        return replace(places, names=names, former_names=former) if self.runs else places

    def runs_with(self, rows: set[int]) -> list[list[int]]:
        return [run for run in self.runs if not rows.isdisjoint(run)] if rows & self.before.keys() else []

    def recoded(self, run: list[int]) -> list[int]:
        """The rows of the areas that go on under another code."""
        return [row for row in run if self.present[row].all()]

    def listed_under(self, run: list[int]) -> int:
        """The one row under which a whole run is settled: what is left over, or else its last."""
        return run[0] if self.unexplained[run[0]] else run[-1]

    def event(self, kind: str, origin: int, target: int, date: str) -> Event:
        """Between the codes of its day. One that involves a run takes place with it, on `date` if given."""
        if origin not in self.before and target not in self.before:
            return Event(kind, origin, target, date)
        date, codes = date or middle_date(self.first, self.last), self._places.codes
        before = self.before.get(origin, origin)
        if codes[before] != codes[target]:
            return Event(kind, before, target, date)
        # No event leads from a code to itself, so it comes a day after the run, or a day before.
        if kind == "segregation":
            return Event(kind, origin, target, str(middle_of(date) + dt.timedelta(1)))
        return Event(kind, before, self.before[target], str(middle_of(date) - dt.timedelta(1)))

    def _start(self, row: int) -> int:
        return self._earlier.get(row, row)

    def _passed_names(self, unexplained: Booleans, recorded: set[int]) -> dict[int, int]:
        """For each code that gives up a name, the one that takes it."""
        places, totals, k = self._places, self._totals, self.interval
        given, taken = {}, {}
        for row in sorted({*places.former_names, *np.flatnonzero(unexplained).tolist()}):
            start = self._start(row)
            if not totals.units[row, k] or recorded & {row, start}:
                continue
            old = key_of(places.name_on(start, self.first.toordinal())) * bool(totals.present[start, k])
            new = key_of(places.name_on(row, self.last.toordinal())) * bool(totals.present[row, k + 1])
            if old != new and (unexplained[row] or (old and new)):
                given[row], taken[row] = old, new
        if not any(given[row] and taken[row] for row in given):
            return {}
        by_name, by_parent, parent = defaultdict(list), defaultdict(list), places.tree.parent
        for row, name in taken.items():
            if name:
                by_name[name].append(row)
        passed: dict[int, int] = {}
        for row, name in given.items():
            if others := by_name.get(name):
                home = parent[self._start(row)]
                passed[row] = min(
                    others, key=lambda other: (parent[other] != home, self._misfit([row], [other]))
                )
                others.remove(passed[row])
        for row in (row for rows in by_name.values() for row in rows):
            by_parent[parent[row]].append(row)
        for row in sorted(given.keys() - passed.keys()):
            others = by_parent[parent[self._start(row)]]
            alike = [o for o in others[:_COMPARED] if o != row and is_respelling(given[row], taken[o])]
            if given[row] and len(alike) == 1:
                passed[row] = alike[0]
                others.remove(alike[0])
        return passed

    def _misfit(self, origins: list[int], targets: list[int]) -> float:
        """How far the growth from some codes' counts to others' is from that of the whole territory."""
        first, last = self._totals.summed.T[self.interval : self.interval + 2]
        top = self._places.tree.lineage(targets[0])[-1:]
        growth, usual = (
            (np.nansum(last[after]) + 1) / (np.nansum(first[before]) + 1)
            for before, after in ((list(map(self._start, origins)), targets), (top, top))
        )
        return abs(math.log(growth / usual))

    def _fits_the_counts(self, run: list[int], unexplained: Booleans, is_ring: bool) -> bool:
        followed = float(np.median([self._misfit([one], [other]) for one, other in pairwise(run)]))
        if len(run) == 2 and not is_ring:
            # A name may also pass in a plain recode, a merger or a segregation, which keep the pair's sum.
            return np.count_nonzero(unexplained[run]) == 1 and followed + _CLEARLY < min(
                self._misfit(run, run), 3 * _CLEARLY
            )
        return (
            followed <= float(np.median([self._misfit([row], [row]) for row in run[1:-1] or run])) + _CLEARLY
        )


def renumberings(places: Places, history: History) -> list[Renumbering]:
    """One for each interval."""
    return [Renumbering(places, history, k) for k in range(history.unexplained.shape[1])]


def _runs(passed: dict[int, int]) -> Iterator[list[int]]:
    """Chains from their first rows, and then rings."""
    left, heads = dict(passed), passed.keys() - passed.values()
    for head in [*sorted(heads), *passed]:
        run = [head]
        while run[-1] in left:
            run.append(left.pop(run[-1]))
        if len(run) > 1:
            yield run if head in heads else run[:-1]
