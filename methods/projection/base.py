"""What a projection starts from: the areas of one map, each with a past on the same territory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import ordinals
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.segments import AFTER, CENSUS_DAYS, FOLLOWING
from methods.core.tree import Tree
from methods.interpolation.series import Series
from methods.interpolation.view import view_of
from methods.projection.errors import EmptyCensus
from methods.projection.flags import ProjectionFlag

#: These flags of the counts are also those of what is projected from them.
_PASSED_ON = (
    Flag.MISSING_COUNT
    | Flag.PARENT_MISMATCH
    | Flag.UNEXPLAINED_AREA
    | Flag.UNEXPLAINED_WITHIN
    | Flag.EVENT_NOT_APPLIED
    | Flag.IMPLAUSIBLE_GROWTH
    | Flag.SHOWN_TOGETHER
    | Flag.REPEATED_COUNT
    | Flag.INFERRED_CHANGE
)


@dataclass(frozen=True)
class Level:
    """The areas at one depth of the tree. Arrays are areas x censuses."""

    #: The areas' rows in the base.
    rows: Integers
    #: In years; the last census is at 0.
    times: Floats
    people: Floats
    #: Where `people` is the area's own figure. These are always its last ones.
    counted: Booleans
    #: A number from 0 up, equal for siblings.
    family: Integers
    is_top: bool

    @cached_property
    def _families(self) -> sparse.csr_array:
        size = len(self.family)
        return sparse.csr_array((np.ones(size), (self.family, np.arange(size))))

    def total(self, values: Floats) -> Floats:
        """For each area, the sum over it and its siblings."""
        return (self._families @ values)[self.family]

    @cached_property
    def parent(self) -> Floats:
        return self.total(self.people)

    @property
    def shares(self) -> Floats:
        return np.nan_to_num(self.people / self.parent)

    @cached_property
    def only_child(self) -> Booleans:
        return np.bincount(self.family)[self.family] == 1

    def at(self, times: Floats) -> Floats:
        """The areas moved to other times: exponentially, then prorated to their parent moved likewise."""
        moved = interpolate(self.times, self.people, times)
        return moved * np.nan_to_num(ratio(interpolate(self.times, self.parent, times), self.total(moved)))

    def equally_spaced(self) -> "Level":
        """The last three censuses, with the middle one moved to half-way between the others."""
        times = np.linspace(self.times[-3], 0, 3)
        return replace(self, times=times, people=self.at(times), counted=self.counted[:, -3:])


@dataclass(frozen=True)
class Base:
    """Arrays are areas x censuses, and children add up to their parent at every census."""

    tree: Tree
    #: In years; the last census is at 0.
    times: Floats
    #: Before its first count an area is given its siblings' growth, so that its parent's past has no step.
    people: Floats
    counted: Booleans
    #: The flags of each census and of the interval after it.
    flags: Flags
    #: Where the figure was counted on the same territory as at the last census, so that growth is known.
    observed: Booleans

    @cached_property
    def lowest(self) -> Booleans:
        return ~np.isin(np.arange(len(self.tree)), self.tree.parent)

    @cached_property
    def levels(self) -> list[Level]:
        return [
            Level(
                rows,
                self.times,
                self.people[rows],
                self.counted[rows],
                np.unique(self.tree.parent[rows], return_inverse=True)[1],
                is_top=not depth,
            )
            for depth, rows in enumerate(self.tree.levels)
        ]

    @cached_property
    def flags_since(self) -> Flags:
        """Those of each census and of all after it."""
        return np.bitwise_or.accumulate(self.flags[:, ::-1], axis=1)[:, ::-1]

    def until(self, census: int) -> "Base":
        """The same areas, as if that census were the last."""
        kept = slice(census + 1)
        times = self.times[kept] - self.times[census]
        return Base(
            self.tree,
            times,
            self.people[:, kept],
            self.counted[:, kept],
            self.flags[:, kept],
            self.observed[:, kept],
        )

    def regrouped(self, tree: Tree, members: Sequence[Sequence[int]]) -> "Base":
        """A base on another tree, whose rows are unions of these. Its parents are summed afresh."""
        people = united(self.people, members)
        people[tree.parent[tree.parent >= 0]] = 0
        counted = united(self.counted, members, np.logical_and)
        flags, observed = (
            united(self.flags, members, np.bitwise_or),
            united(self.observed, members, np.logical_and),
        )
        return Base(tree, self.times, tree.add_up(people), counted, flags, observed)


def united(values: np.ndarray, members: Sequence[Sequence[int]], join: np.ufunc = np.add) -> np.ndarray:
    """A row for each union of rows."""
    starts = np.cumsum([0, *map(len, members[:-1])])
    return join.reduceat(values[[area for union in members for area in union]], starts)


def base_of(censuses: Series) -> tuple[Base, Integers]:
    """From a series of the census dates on one map. Also gives the series' row of each area."""
    history = censuses.working.history
    rows = np.flatnonzero(censuses.exists[:, -1])
    if not len(rows):
        raise EmptyCensus(censuses.dates[-1])
    tree, exists = subtree(censuses.tree, rows), censuses.exists[rows]
    flags = ((censuses.flags & ~censuses.working.of_rate | history.flags[:, FOLLOWING]) & _PASSED_ON).astype(
        ProjectionFlag.dtype()
    )
    flags[censuses.flags & Flag.CARRIED_BACK > 0] |= ProjectionFlag.BASE_CARRIED_BACK
    flags |= censuses.flags & Flag.EARLIER_BOUNDARIES
    flags[:, -1] |= censuses.flags[:, -1] & (Flag.SPLIT_ASSUMED | Flag.STATED_NOT_USED)
    flags[:, -1] &= ~Flag.IMPLAUSIBLE_GROWTH
    counted = np.logical_and.accumulate(exists[:, ::-1], axis=1)[:, ::-1]
    people = _like_for_like(tree, censuses.unrounded[rows], exists)
    observed = counted & ~_estimated(censuses)[rows]
    return Base(tree, history.times - history.times[-1], people, counted, flags[rows], observed), rows


def _estimated(censuses: Series) -> Booleans:
    """Rows x censuses: the figures that say nothing of growth. A change after the last census passes on
    fixed shares, which leaves the growth of the past as it was."""
    view, totals, days = censuses.working.view, censuses.working.original.totals, ordinals(censuses.dates)
    assert view.day is not None
    marked = (
        totals.filled & ~np.logical_or.accumulate((totals.present & ~totals.filled)[:, ::-1], axis=1)[:, ::-1]
    )
    recast = censuses.flags & (Flag.CARRIED_BACK | Flag.EARLIER_BOUNDARIES) > 0
    if view.day >= days[-1] and view.history.after.applied:
        recast = (view_of(censuses.working.original, int(days[-1])).changed(days)) & totals.present[:, -1:]
        division = view.divisions[AFTER]
        recast = division.reach(recast[division.area]) | (view.flags[:, CENSUS_DAYS] & Flag.CARRIED_BACK > 0)
    for census, division in enumerate(view.divisions[CENSUS_DAYS]):
        recast[:, census] |= division.reach(
            marked[division.area, census] & totals.lowest[division.area, census]
        )
    return recast


def subtree(tree: Tree, rows: Integers) -> Tree:
    """The tree of some rows, given in increasing order and with all their ancestors."""
    parent = tree.parent[rows]
    return Tree(np.where(parent < 0, -1, np.searchsorted(rows, parent)))


def _like_for_like(tree: Tree, figures: Floats, exists: Booleans) -> Floats:
    """Going back a census at a time, an area with no figure moves with the nearest ancestor that has one."""
    smallest = exists & ~tree.above(exists)
    people = tree.add_up(np.where(smallest, figures, 0.0))
    for census in reversed(range(figures.shape[1] - 1)):
        known, later = smallest[:, census], people[:, census + 1]
        then = people[:, census]
        back = ratio(then, tree.add_up(np.where(known, later, 0.0)))
        back[tree.levels[0]] = np.nan_to_num(back[tree.levels[0]], nan=1.0)
        for rows in tree.levels[1:]:
            back[rows] = np.where(np.isnan(back[rows]), back[tree.parent[rows]], back[rows])
        lowest = smallest[:, -1]
        people[:, census] = tree.add_up(np.where(lowest, np.where(known, then, later * back), 0.0))
    return people


def interpolate(times: Floats, people: Floats, at: Floats) -> Floats:
    """Areas x `at`: exponential between the figures, and linear next to a zero."""
    interval = np.clip(np.searchsorted(times, at) - 1, 0, len(times) - 2)
    part = (at - times[interval]) / np.diff(times)[interval]
    start, end = people[:, interval], people[:, interval + 1]
    positive = (start > 0) & (end > 0)
    growth = np.divide(end, start, out=np.ones_like(end), where=positive)
    return np.where(positive, end * growth ** (part - 1), start + (end - start) * part)
