"""A second dimension, such as cities, on one date: Mera (2012), section 4.5, which is step 9.

Each area i has a table of the first dimension's categories j by the second's c. It is raked until

    Σ_c P(i,j,c) = P(i,j), the first dimension's figure, and Σ_j P(i,j,c) = P(i,c) = P(i) p(i,c)
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from methods.controls.census import HALF
from methods.controls.errors import Category, ImpossibleTable
from methods.controls.first_dimension import MISSED, rounding_groups
from methods.controls.flags import ControlFlag
from methods.controls.leaves import Day, LeafCells, Moment
from methods.controls.raking import nearest_fit
from methods.controls.recast import share_out
from methods.controls.rounding import controlled_round
from methods.controls.sparse_cells import Cells, crossed, distinct, keyed, sums
from methods.controls.trends import Trend
from methods.core.arrays import Booleans, Floats, Integers

#: How many times leaves that share a count of the cross are raked in turn to their margins and to it.
_ROUNDS = 8


class _Fit(NamedTuple):
    seed: Floats
    #: Where the seed assumes that the dimensions are independent.
    assumed: Booleans
    #: The second dimension's shares, applied to the totals.
    targets: Floats
    raked: Floats


class SecondDimension:
    """In each leaf's table the rows are the cells of `first`, and the columns those of `second`."""

    def __init__(self, day: Day, first: LeafCells, second: Trend, cross: Trend | None) -> None:
        self.day, self.first, self.second, self.cross = day, first, second, cross
        self.row, self.column = second.start.of_owners(first.unraked.owner)
        self.leaf = first.unraked.owner[self.row]
        self.label = crossed(first.unraked.label[self.row], second.start.label[self.column])
        self.key = keyed(self.leaf, self.label)

    def split(self, category: Callable[[int], Category]) -> tuple[LeafCells, LeafCells]:
        """The second dimension's margin, and the cross."""
        day, first, second, columns = self.day, self.first, self.second, self.second.start
        fit, shifted = self._fit(day.now, first.raked), self._fit(day.shifted, first.shifted).raked
        unrounded, whole = self._round(fit)
        reached, areas = sums(self.column, fit.raked), day.leaves.area[columns.owner]
        margin = LeafCells(
            unraked=Cells(columns.key, fit.targets),
            raked=reached,
            shifted=sums(self.column, shifted),
            unrounded=sums(self.column, unrounded),
            whole=np.bincount(self.column, whole).astype(np.int64),
            flags=second.flags | (np.abs(reached - fit.targets) >= MISSED) * ControlFlag.TARGET_MISSED,
            counted_depth=second.counted_depth,
            missed=[
                ImpossibleTable(
                    areas.item(i),
                    day.date,
                    category(int(columns.label[i])),
                    fit.targets.item(i),
                    reached.item(i),
                )
                for i in np.flatnonzero(fit.targets - reached >= MISSED).tolist()
            ],
        )

        # In a leaf with people in only one category of either dimension, the margins settle every cell.
        free = np.bincount(first.unraked.owner, first.raked > 0)[self.leaf] > 1
        free &= np.bincount(columns.owner, fit.targets > 0)[self.leaf] > 1
        assumed = np.isin(self.leaf, self.leaf[fit.assumed])
        flags = (
            first.flags[self.row] | margin.flags[self.column] | (free & assumed) * ControlFlag.CROSS_ASSUMED
        )
        depth = np.minimum(first.counted_depth, second.counted_depth)
        if self.cross:
            flags |= (free & ~assumed) * self.cross.leaf_flags[self.leaf]
            depth = np.minimum(depth, self.cross.counted_depth)
        seed = Cells(self.key, fit.seed)
        return margin, LeafCells(seed, fit.raked, shifted, unrounded, whole, flags, depth, [])

    def _fit(self, moment: Moment, row_totals: Floats) -> _Fit:
        """The seed is the cross's own trend, with independence in any row or column that it leaves empty."""
        row, column, targets = self.row, self.column, self.second.apply_shares(*moment)
        people = np.where(moment.people > 0, moment.people, 1)[self.leaf]
        independent, seed = row_totals[row] * targets[column] / people, np.zeros(len(row))
        if self.cross:
            counted = Cells(self.cross.start.key, self.cross.apply_shares(*moment))
            seed = counted.at(self.key) * (independent > 0)
        assumed = (independent > 0) & ((sums(row, seed) == 0)[row] | (sums(column, seed) == 0)[column])
        seed[assumed] = independent[assumed]
        return _Fit(seed, assumed, targets, nearest_fit(seed, row, column, row_totals, targets))

    def _round(self, fit: _Fit) -> tuple[Floats, Integers]:
        """The cross raked to the first dimension's whole numbers, and then rounded to them.

        Rounding can keep the sums along two directions of a table, but not three. So the second margin is
        kept at every level, and a parent's cross is the sum of its leaves'. The exception is a census that
        counted the cross for several leaves together: on its day that count is kept, not their own margins.
        """
        leaf, rows = self.leaf, self.first.whole.astype(np.float64)
        groups = [np.arange(len(self.day.leaves)), *rounding_groups(self.day.leaves, self.second)]
        columns = self.second.start
        levels = [distinct(keyed(group[columns.owner], columns.label))[1][self.column] for group in groups]
        cells = nearest_fit(fit.raked, self.row, self.column, rows, fit.targets)
        if self.cross and (blocks := self.cross.today) and self.second.today:
            people = sums(blocks.block, self.day.now.people, len(blocks.totals))
            alike = ~np.isin(blocks.block, blocks.block[blocks.size != self.second.today.size])
            kept = ((blocks.size > 1) & (np.abs(people - blocks.totals) < HALF)[blocks.block] & alike)[leaf]
            row, block, shared = self.row[kept], blocks.block[leaf[kept]], cells[kept]
            keys, count = distinct(keyed(block, self.label[kept]))
            for _ in range(_ROUNDS):
                shared = nearest_fit(shared, row, self.column[kept], rows, fit.targets)
                shared = share_out(shared, row, count, rows, blocks.counts.at(keys), block)
            cells[kept] = shared
            for index, level in enumerate(levels):
                # The first two levels are leaves and blocks; the others' depths count down to the root's.
                inside = index < 2 or len(levels) - 1 - index > blocks.depth[leaf[kept]]
                level[kept] = np.where(inside, -1 - count, level[kept])
        return cells, controlled_round(cells, self.row, levels)
