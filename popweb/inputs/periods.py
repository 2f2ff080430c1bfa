"""The codes, names and parents that a place has had, each with its dates."""

import datetime as dt
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS
from methods.core.arrays import Integers
from methods.core.dates import NEVER
from methods.core.tree import components
from popweb.inputs.loading import Geography
from popweb.inputs.scope import describe_area
from popweb.results.result import Row


class Period(NamedTuple):
    """A stretch of time under one code, name and parent."""

    area: Row
    parent: Row | None
    #: The dates of the changes that begin and end it, as events state them: empty if unknown, and None
    #: where there is no such change.
    since: str | None
    until: str | None


class Periods:
    def __init__(self, geography: Geography) -> None:
        self._geography = geography
        self._since: dict[int, str] = {}
        self._until = {e.origin: e.date for e in geography.events if e.kind in ENDING_KINDS}
        for kinds in (STARTING_KINDS, ("merger",)):
            for event in geography.events:
                if event.kind in kinds and geography.since[event.target]:
                    self._since.setdefault(event.target, event.date)

    @cached_property
    def _place(self) -> Integers:
        geography = self._geography
        links = [*((e.origin, e.target) for e in geography.events if e.kind == "recode"), *geography.restored]
        return components(len(geography.codes), [link[0] for link in links], [link[1] for link in links])

    def place_of(self, row: int) -> list[int]:
        """Its rows under every code and parent, in order of time. A restored area is the same place."""
        return self.by_place(np.flatnonzero(self._place == self._place[row]).tolist())[0]

    def by_place(self, rows: Iterable[int]) -> list[list[int]]:
        """These rows, with those of one place together and in order of time."""
        places: dict[int, list[int]] = {}
        for row in sorted(rows, key=self._geography.until.__getitem__):
            places.setdefault(self._place[row], []).append(row)
        return sorted(places.values(), key=lambda place: place[-1])

    def of(self, rows: Iterable[int]) -> list[Period]:
        """For rows in order of time. A change further up the tree does not begin a period."""
        periods: list[Period] = []
        last = None
        for row in rows:
            first, *others = self._of_row(row)
            goes_on = last is not None and self._place[last] == self._place[row]
            if goes_on and periods[-1].until == first.since and _listing(periods[-1]) == _listing(first):
                first = first._replace(since=periods.pop().since)
            periods, last = [*periods, first, *others], row
        return periods

    def _of_row(self, row: int) -> list[Period]:
        geography = self._geography
        above, end = int(geography.tree.parent[row]), int(geography.until[row])
        renamed = [day for day, _name in geography.former_names.get(row, ()) if day > geography.since[row]]
        dates = [dt.date.fromordinal(day).isoformat() for day in renamed]
        return [
            Period(
                describe_area(geography, row, day - 1),
                describe_area(geography, above, day - 1) if above >= 0 else None,
                since,
                until,
            )
            for day, since, until in zip(
                [*renamed, end],
                [self._since.get(row), *dates],
                [*dates, self._until.get(row, "") if end < NEVER else None],
                strict=True,
            )
        ]


def _listing(period: Period) -> tuple[str, str, str]:
    return period.area.code, period.area.name, period.parent.code if period.parent else ""
