"""The lowest areas of a series, its leaves, and their figures on one date. All other rows are their sums."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.controls.errors import ImpossibleTable
from methods.controls.sparse_cells import Cells
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags
from methods.interpolation.series import Series

#: A sum of cells carries a flag that touches more than this share of its people.
NOTABLE_SHARE = 0.1


class Leaves:
    """The lowest rows that a series has on a date, and the events that have shaped them."""

    def __init__(self, series: Series, lowest: Booleans, happened: Booleans, day: int) -> None:
        self.history, self.territory = series.working.original, series.working.original.territory
        #: The events, and a day whose map has them.
        self.happened, self.day = happened, day
        #: The series' row for each leaf.
        self.rows = np.flatnonzero(lowest)
        members = [series.members[row] for row in self.rows.tolist()]
        #: The territory's row for each leaf: for a union, its first member's.
        self.area = np.array([areas[0] for areas in members], dtype=np.int64)
        self.member = np.array([area for areas in members for area in areas], dtype=np.int64)
        #: The leaf of each member.
        self.of_member = np.repeat(np.arange(len(members)), [len(areas) for areas in members])
        spare = self.territory.unassigned
        #: For each leaf: it is a row "not yet assigned".
        self.unassigned = np.isin(self.area, [] if spare is None else spare)
        self.depth = series.tree.depth[self.rows]
        #: Depths x leaves: the series' row that holds the leaf at each depth, or the leaf's own below that.
        self.lineage = np.tile(self.rows, (len(series.tree.levels), 1))
        for depth in reversed(range(len(self.lineage) - 1)):
            lower = self.lineage[depth + 1]
            self.lineage[depth] = np.where(self.depth > depth, series.tree.parent[lower], lower)

    def __len__(self) -> int:
        return len(self.rows)


class Moment(NamedTuple):
    #: In years.
    time: float
    #: Of each leaf.
    people: Floats


@dataclass(frozen=True)
class Day:
    date: dt.date
    leaves: Leaves
    now: Moment
    #: An instant away, on the same boundaries. The whole procedure is repeated there to find growth rates.
    shifted: Moment


@dataclass(frozen=True)
class LeafCells:
    """The cells of the leaves on one date."""

    #: The shares applied to the totals.
    unraked: Cells
    #: Raked with no regard to the rounding of categories, now and an instant away.
    raked: Floats
    shifted: Floats
    unrounded: Floats
    whole: Integers
    flags: Flags
    #: For each leaf.
    counted_depth: Integers
    missed: list[ImpossibleTable]
