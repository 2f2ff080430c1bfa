"""The boundaries that the censuses of the categories were taken on, and those that a series is shown on."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from methods.boundaries.placement import Outcome, Placement
from methods.boundaries.territory import Territory
from methods.controls.leaves import Leaves
from methods.controls.sparse_cells import Cells, keyed
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import ordinals
from methods.core.segments import census_segment
from methods.interpolation.division import Division
from methods.interpolation.history import History
from methods.interpolation.recast import on_map_of
from methods.interpolation.series import Series


def _first_days(placements: Sequence[Placement]) -> Floats:
    """The day from which a source's areas show each event. One that it cannot place goes by its date."""
    never = [p.outcome is Outcome.LATER or not p.day for p in placements]
    always = [p.outcome is Outcome.EARLIER for p in placements]
    return np.select(
        [np.array(always, bool), np.array(never, bool)], [-np.inf, np.inf], [p.day for p in placements]
    )


def runs_of_leaves(series: Series) -> Iterator[tuple[Leaves, range]]:
    """Each run of the series' dates over which its areas stay the same."""
    original, view = series.working.original, series.working.view
    lowest = series.exists & ~series.tree.above(series.exists)
    outside = {
        p.event: day for side in (view.history.before, view.history.after) for p, day in side.days.items()
    }
    days = _first_days(original.placements)
    for index, placement in enumerate(original.placements):
        days[index] = outside.get(placement.event, days[index])
    on = np.tile(ordinals(series.dates), (len(days), 1))
    if view.day is not None:
        on[[p.outcome is Outcome.APPLIED or p.event in outside for p in original.placements]] = view.day
        for each in (each for each in original.restorations if not each.spans(view.day)):
            # The view has undone these two, wherever they lie.
            for placement in (each.merger, each.segregation):
                index = original.placements.index(placement)
                days[index], on[index] = placement.day, view.day
    happened = days[:, None] <= on
    changes = np.flatnonzero(np.diff(lowest).any(axis=0) | np.diff(happened).any(axis=0)) + 1
    for start, end in pairwise([0, *changes.tolist(), len(series.dates)]):
        day = view.day or int(days[happened[:, start]].max(initial=1))
        yield Leaves(series, lowest[:, start], happened[:, start], day), range(start, end)


class SourceHistory:
    """`series` has the totals of the categories' source, on the days of its censuses."""

    def __init__(self, series: Series) -> None:
        self.series, self.history = series, series.working.original
        days = _first_days(self.history.placements)
        #: For each census, the events that it has seen.
        self.seen = [days <= date.toordinal() for date in series.dates]
        self._divisions: tuple[int, list[Division]] = (0, [])

    def leaves_at(self, census: int) -> Leaves:
        lowest, day = self.history.totals.lowest[:, census], self.series.dates[census].toordinal()
        return Leaves(self.series, lowest, self.seen[census], day)

    def between(self, census: int, leaves: Leaves) -> Integers:
        """The events that only one of the two has seen."""
        return np.flatnonzero(self.seen[census] != leaves.happened)

    def links(self, census: int, leaves: Leaves) -> list[tuple[int, int, bool]]:
        """The pairs of areas that those events join, and whether the two are the same territory.

        An area that was merged and restored in between has nothing to do with its host.
        """
        events, between = leaves.territory.events, set(self.between(census, leaves).tolist())
        restored = []
        for merger, segregation in _restorations(leaves.history):
            if {merger, segregation} <= between:
                between -= {merger, segregation}
                restored.append((events[merger].origin, events[segregation].target, True))
        return restored + [(*events[i][1:3], events[i].kind == "recode") for i in sorted(between)]

    @cached_property
    def _has_share(self) -> Booleans:
        outside = self.history.before.applied | self.history.after.applied
        return np.array([p.event.share is not None or p in outside for p in self.history.placements], bool)

    def with_shares(self, census: int, leaves: Leaves) -> list[int]:
        """The origins of those events that pass on a fixed share of an area."""
        between = self.between(census, leaves)
        return [leaves.territory.events[index].origin for index in between[self._has_share[between]].tolist()]

    def passed_on(self, cells: Cells, census: int, leaves: Leaves) -> Cells:
        """From a census's areas to the leaves, each category in the same shares as all the people."""
        if self._divisions[0] != leaves.day:
            self._divisions = (leaves.day, on_map_of(self.history, leaves.day))
        division = self._divisions[1][census_segment(census)]
        leaf_of = np.full(division.size, -1)
        leaf_of[leaves.member] = leaves.of_member
        pieces = np.flatnonzero(np.isin(division.area, cells.owner)).tolist()
        parts = [(division.area[p], *part) for p in pieces for part in division.shares_of(p).items()]
        origin, target, share = np.array(parts).reshape(-1, 3).T
        leaf = leaf_of[target.astype(np.int64)]
        part, cell = cells.of_owners(origin[leaf >= 0].astype(np.int64))
        key = keyed(leaf[leaf >= 0][part], cells.label[cell])
        return Cells.summing(key, cells.value[cell] * share[leaf >= 0][part])


def _restorations(history: History) -> list[tuple[int, int]]:
    """The positions among the events of each merger that was undone, and of the segregation that undid it."""
    index = {p: position for position, p in enumerate(history.placements if history.restorations else ())}
    return [(index[each.merger], index[each.segregation]) for each in history.restorations]


def changed_parents(territory: Territory) -> set[int]:
    """The larger areas that people enter or leave."""
    pairs = [event[1:3] for event in territory.events]
    return {area for pair in pairs for area in territory.tree.borders_between(*pair) if area not in pair}
