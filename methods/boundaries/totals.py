"""Every area's figure at every census, from counts that may be given at any level or be missing."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS, Event, Territory
from methods.core.arrays import Booleans, Floats
from methods.core.dates import middle_of
from methods.core.rounding import largest_remainder
from methods.core.tree import Tree

#: From the counts of two censuses and the numbers of those censuses, the figures at the censuses between.
FillGap = Callable[[float, float, int, int], Floats]


@dataclass(frozen=True)
class Totals:
    """Arrays of areas x censuses. Figures are NaN where neither the area nor any within it has one."""

    #: The counts as given, and the figures that stand in for missing ones.
    given: Floats
    #: Where `given` stands in for a missing count.
    filled: Booleans
    present: Booleans
    #: Has a figure, while no area within it does.
    lowest: Booleans
    #: The sum of the lowest areas' figures.
    summed: Floats
    #: The area's own figure, or else the sum of its children's `reported`.
    reported: Floats
    #: The sum of the children's `reported`; NaN for a lowest area.
    of_children: Floats
    #: Areas x intervals: the areas that are interpolated, lowest at either end and inside no other such.
    units: Booleans

    @property
    def mismatch(self) -> Booleans:
        """A parent's own count differs from the sum of its children's."""
        return np.abs(self.given - self.of_children) >= 0.5

    def ends(self, interval: int) -> Floats:
        """Areas x 2: the figures that an area's own curve joins in an interval."""
        both = slice(interval, interval + 2)
        return np.where(self.units[:, interval, None], self.summed[:, both], self.reported[:, both])


def census_totals(
    territory: Territory, fill_gap: FillGap | None = None, stand_ins: Floats | None = None
) -> Totals:
    """`stand_ins` has figures for areas that were not counted, and NaN elsewhere."""
    tree = territory.tree
    given = _fill_gaps(territory, fill_gap, stand_ins) if fill_gap else territory.counts
    counted = ~np.isnan(given)
    has_children = tree.above(counted)
    present, lowest = counted | has_children, counted & ~has_children
    reported = np.nan_to_num(given)
    for parents, children in reversed(tree.families):
        reported[parents] = np.where(counted[parents], given[parents], children @ reported)
    lowest_at_an_end = lowest[:, :-1] | lowest[:, 1:]
    return Totals(
        given=given,
        filled=counted & np.isnan(territory.counts),
        present=present,
        lowest=lowest,
        summed=np.where(present, tree.add_up(np.where(lowest, given, 0.0)), np.nan),
        reported=np.where(present, reported, np.nan),
        of_children=np.where(has_children, tree.sum_children(reported), np.nan),
        units=lowest_at_an_end & ~tree.below(lowest_at_an_end),
    )


def _fill_gaps(territory: Territory, fill_gap: FillGap, stand_ins: Floats | None) -> Floats:
    """Interpolate an area that misses a census between two of its own, with no event to say why."""
    tree, given = territory.tree, territory.counts.astype(np.float64)
    if stand_ins is not None:
        given = np.where(np.isnan(given), stand_ins, given)
    elif not _gaps(~np.isnan(given)).any():
        return given
    events: dict[int, list[Event]] = {}
    for event in territory.events:
        events.setdefault(event.origin, []).append(event)
        events.setdefault(event.target, []).append(event)
    for rows in reversed(tree.levels):
        counted = ~np.isnan(given)
        present = tree.add_up(counted.copy())
        sums = tree.add_up(np.where(counted & ~tree.above(counted), given, 0.0))
        for area in rows[_gaps(present[rows]).any(axis=1)].tolist():
            for before, after in itertools.pairwise(np.flatnonzero(present[area]).tolist()):
                if after == before + 1 or not (counted[area, before] or counted[area, after]):
                    continue
                if any(_explains_gap(e, area, territory, before, after) for e in events.get(area, ())):
                    continue
                filled = fill_gap(sums[area, before], sums[area, after], before, after)
                given[area, before + 1 : after] = np.round(filled)
    _fit_to_parents(given, territory.counts, tree)
    return given


def _gaps(present: Booleans) -> Booleans:
    earlier = np.logical_or.accumulate(present, axis=1)
    later = np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1]
    return earlier & later & ~present


def _explains_gap(event: Event, area: int, territory: Territory, before: int, after: int) -> bool:
    ends_it = event.origin == area and event.kind in ENDING_KINDS
    starts_it = event.target == area and event.kind in STARTING_KINDS
    if not event.date:
        return ends_it
    return (ends_it or starts_it) and territory.dates[before] < middle_of(event.date) <= territory.dates[
        after
    ]


def _fit_to_parents(given: Floats, counts: Floats, tree: Tree) -> None:
    """Where an area above was counted, the filled figures share what its counted parts leave over."""
    counted = ~np.isnan(counts)
    filled = ~np.isnan(given) & ~counted
    for census in np.flatnonzero(filled.any(axis=0)):
        figures = given[:, census]
        by_anchor: dict[int, list[int]] = {}
        for area in np.flatnonzero(filled[:, census]).tolist():
            anchor = next((above for above in tree.lineage(area) if counted[above, census]), None)
            if anchor is not None:
                by_anchor.setdefault(anchor, []).append(area)
        for anchor, areas in by_anchor.items():
            left_over = figures[anchor] - _counted_within(anchor, counts[:, census], tree)
            if left_over > 0 and figures[areas].sum() > 0:
                quotas = figures[areas] * left_over / figures[areas].sum()
                figures[areas] = largest_remainder(quotas[:, None], np.zeros(len(areas), np.int64))[:, 0]


def _counted_within(area: int, counts: Floats, tree: Tree) -> float:
    return sum(
        _counted_within(child, counts, tree) if np.isnan(counts[child]) else counts[child]
        for child in tree.children[area]
    )
