"""Evidence is given for the areas of its own date. A projection needs it for those of its own map."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.segments import census_segment
from methods.core.tree import components
from methods.interpolation.series import Series
from methods.projection.detailed.indicators import CUSTOM, NAMED, Value


class Links(NamedTuple):
    """From the areas of a census to those of the map, as rows of the territory."""

    origin: Integers
    target: Integers
    #: Of the origin's people.
    share: Floats
    people: Floats


class Recasting:
    """`censuses` is a series of the census dates on the map."""

    def __init__(self, censuses: Series) -> None:
        self.censuses, self.view, self.original = censuses, censuses.working.view, censuses.working.original
        assert self.view.day is not None
        self.day, self.census_day = self.view.day, censuses.dates[-1].toordinal()
        self.size, self.last = len(censuses.tree), len(censuses.dates) - 1
        recodes = [event for event in self.view.history.territory.events if event.kind == "recode"]
        #: A label for each row, equal for one place under other codes or parents.
        self.same = components(self.size, [e.origin for e in recodes], [e.target for e in recodes])

    def rows_among(self, present: Booleans) -> Integers:
        """For each row, the one of the same place that is `present`, or -1."""
        found = np.full(self.size, -1)
        found[self.same[present]] = np.flatnonzero(present)
        return np.where(present, np.arange(self.size), found[self.same])

    def links_of(self, census: int) -> Links:
        segment = census_segment(census)
        pieces, division = self.view.history.segments[segment], self.view.divisions[segment]
        # An area that the map restores was counted within its host.
        counted_in = np.arange(self.size)
        for each in self.original.restorations:
            counted_in[each.merger.event.origin] = each.within.get(census, each.merger.event.origin)
        parts = [(p, *part) for p in range(len(pieces.area)) for part in division.shares_of(p).items()]
        piece, target, share = (np.array(column) for column in zip(*parts, strict=True))
        origin, people = counted_in[pieces.area[piece]], share * pieces.level[piece]
        whole = np.bincount(origin, people)[origin]
        return Links(origin, target, np.where(whole > 0, ratio(people, whole), share), people)

    @cached_property
    def links(self) -> Links:
        """Of the last census."""
        return self.links_of(self.last)

    @cached_property
    def changed(self) -> Booleans:
        """The lowest areas of the map that are not simply an area of the last census."""
        origin, target = self.links[:2]
        moved = self.same[origin] != self.same[target]
        return np.isin(np.arange(self.size), target[np.isin(origin, origin[moved]) | moved])

    def tables(self, table: Floats, census: int) -> tuple[Floats, Booleans]:
        """A census's areas x sexes x ages on the map, and the areas that have only a share of another's.

        An area with no table leaves those that it passes to with none.
        """
        links, counted_rows = self.links, self.rows_among(self.original.totals.present[:, census])
        if self.day < self.census_day:
            links = self.links_of(census)
        parts = np.where(
            counted_rows[links.origin, None, None] < 0, np.nan, table[counted_rows[links.origin]]
        )
        sums = np.zeros_like(table)
        np.add.at(sums, links.target, parts * links.share[:, None, None])
        found = np.where(counted_rows[:, None, None] < 0, np.nan, table[counted_rows])
        found[links.target] = sums[links.target]
        return found, np.isin(np.arange(self.size), links.target[links.share < 1 - 1e-9])

    def values(self, given: Sequence[Value]) -> list[Value]:
        """Those of one indicator. Counts and land are added up or shared by people, and rates averaged."""
        if not self.changed.any():
            return list(given)
        found, together = [], defaultdict(list)
        for value in given:
            if (family := self._family[value.area]) in self._links_by_family:
                together[family, value.date, value.sex, value.ages].append(value)
            else:
                found.append(value)
        for (family, *_cell), values in together.items():
            found += self._of_family(family, values)
        return found

    @cached_property
    def _events(self) -> list[tuple[int, int, int]]:
        """The day and the rows of each change of territory between the last census and the map."""
        history, (first, last) = self.original, sorted((self.day, self.census_day))
        applied = history.all_applied
        return [(p.day, *p.event[1:3]) for p in applied if first < p.day <= last and p.event.kind != "recode"]

    @cached_property
    def _family(self) -> Integers:
        """A label for each row, equal for those that the changes link."""
        pairs = np.hstack([self.links[:2], np.array(self._events, dtype=np.int64).reshape(-1, 3).T[1:]])
        return components(self.size, *self.same[pairs])[self.same]

    @cached_property
    def _links_by_family(self) -> dict[int, Links]:
        family = self._family[self.links.target]
        changed = np.unique(self._family[self.changed]).tolist()
        return {label: Links._make(column[family == label] for column in self.links) for label in changed}

    @cached_property
    def _days(self) -> dict[int, list[int]]:
        days = defaultdict(list)
        for day, origin, _target in self._events:
            days[int(self._family[origin])].append(day)
        return days

    def _of_family(self, family: int, values: list[Value]) -> list[Value]:
        """The values of one date. Their codes tell which map they are on, or failing that the date does."""
        links, day = self._links_by_family[family], values[0].date.toordinal()
        then, now = (set(self.same[rows].tolist()) for rows in links[:2])
        given = {int(self.same[value.area]): value for value in values}
        passed = [(change <= day) == (self.day > self.census_day) for change in self._days[family]]
        has_old, has_new = bool(given.keys() & (then - now)), bool(given.keys() & (now - then))
        if has_old or (not has_new and (bool(now - then) or not any(passed))):
            return list(self._recast(links, given))
        apart = all(len(self.censuses.members[row]) == 1 for row in links.target.tolist())
        return values if apart and (has_new or all(passed)) else []

    def _recast(self, links: Links, given: dict[int, Value]) -> Iterator[Value]:
        for target in np.unique(links.target).tolist():
            to = np.flatnonzero(links.target == target)
            known = [link for link in to.tolist() if self.same[links.origin[link]] in given]
            if not known:
                continue
            values = [given[self.same[links.origin[link]]] for link in known]
            largest = values[int(links.people[known].argmax())]._replace(area=target)
            if isinstance(largest.value, str):
                yield largest
                continue
            figures = np.array([value.value for value in values], dtype=np.float64)
            if not NAMED.get(largest.name, CUSTOM).adds_up:
                yield largest._replace(value=float(np.average(figures, weights=links.people[known] + 1e-9)))
            elif len(known) == len(to):
                yield largest._replace(value=float(figures @ links.share[known]))
