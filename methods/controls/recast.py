"""A census's categories, on the areas that a series has on some date.

The two may differ in level, and by the events that only one of them has seen. Areas of the series and of the
census that cover the same ground make a block. A block's count is known; where it holds several of the
series' areas, it is shared among them by raking.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.controls.census_tables import CensusTable
from methods.controls.flags import ControlFlag
from methods.controls.leaves import Leaves
from methods.controls.raking import nearest_fit
from methods.controls.source_history import SourceHistory
from methods.controls.sparse_cells import Cells, distinct, keyed, scaled, sums
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.tree import components

#: Where the areas' own shares leave no way to hold their block's count, each gets this much of its shares.
_LEAST_SEED = 1e-9
#: A count is kept if it is missed by no more people than this.
_NOISE = 1e-5


@dataclass(frozen=True)
class Blocks:
    """Arrays are by leaf."""

    leaves: Leaves
    #: A label for each block of the territory's areas.
    of_area: Integers
    #: The census's cells, by area.
    counted: CensusTable

    @cached_property
    def block(self) -> Integers:
        return self.of_area[self.leaves.area]

    @cached_property
    def size(self) -> Integers:
        """How many leaves are in the leaf's block."""
        return np.bincount(self.block)[self.block]

    @cached_property
    def counts(self) -> Cells:
        """By block."""
        cells = self.counted.cells
        return Cells.summing(keyed(self.of_area[cells.owner], cells.label), cells.value)

    @cached_property
    def totals(self) -> Floats:
        """By block."""
        return sums(self.counts.owner, self.counts.value, len(self.of_area))

    @cached_property
    def cells(self) -> Cells:
        """Each leaf with the counts of its whole block."""
        leaf, cell = self.counts.of_owners(self.block)
        return Cells(keyed(leaf, self.counts.label[cell]), self.counts.value[cell])

    @cached_property
    def depth(self) -> Integers:
        """The depth of the smallest row of the series that holds all the leaf's block."""
        lineage, a_leaf = self.leaves.lineage, np.zeros(len(self.of_area), dtype=np.int64)
        a_leaf[self.block] = np.arange(len(self.block))
        common = np.full(len(self.of_area), len(lineage))
        np.minimum.at(common, self.block, (lineage == lineage[:, a_leaf[self.block]]).sum(axis=0) - 1)
        return np.minimum(common[self.block], self.leaves.depth)


class Match(NamedTuple):
    #: With the areas that events link joined together.
    linked: Blocks
    #: As if there had been no events but recodes and moves.
    nested: Blocks


def match(leaves: Leaves, counted: CensusTable, source: SourceHistory) -> Match:
    tree = leaves.territory.tree
    marked = np.zeros(len(tree), dtype=bool)
    marked[leaves.member] = marked[counted.cells.owner] = True
    is_inside = tree.below(marked)
    inside = np.flatnonzero(is_inside)
    pairs = np.hstack([[inside, tree.parent[inside]], [leaves.member, leaves.area[leaves.of_member]]])
    links = np.array(source.links(counted.census, leaves), dtype=np.int64).reshape(-1, 3).T
    same = (links[2] > 0) & ~is_inside[links[:2]].any(axis=0)
    nested = Blocks(leaves, components(len(tree), *np.hstack([pairs, links[:2, same]])), counted)
    if same.all() and not leaves.unassigned.any():
        return Match(nested, nested)
    pairs = np.hstack([pairs, links[:2]])
    if leaves.unassigned.any():
        pairs = np.hstack([pairs, _unassigned(leaves, counted, components(len(tree), *pairs))])
    return Match(Blocks(leaves, components(len(tree), *pairs), counted), nested)


def _unassigned(leaves: Leaves, counted: CensusTable, block: Integers) -> Integers:
    """Pairs, as 2 rows: each counted area that no leaf covers, and the nearest leaf "not yet assigned"."""
    tree, is_spare = leaves.territory.tree, leaves.unassigned[leaves.of_member]
    spare = {int(tree.parent[row]): row for row in leaves.member[is_spare].tolist()}
    areas, pairs = np.unique(counted.cells.owner), []
    for area in areas[~np.isin(block[areas], block[leaves.area])].tolist():
        pairs += [(area, spare[above]) for above in tree.lineage(area) if above in spare][:1]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2).T


class Recast:
    """One census on the leaves. `matches` are that census's, then the others' by nearness."""

    def __init__(self, matches: Sequence[Match], source: SourceHistory) -> None:
        blocks, nested = matches[0]
        self.blocks = blocks
        cells = blocks.cells
        #: For each leaf.
        self.counted = np.bincount(cells.owner, minlength=len(blocks.block)) > 0
        self.flags = ControlFlag.zeros(len(self.counted))
        self.flags[nested.size > 1] |= ControlFlag.SHARES_BORROWED
        self.flags[(blocks.size > nested.size) | blocks.leaves.unassigned] |= ControlFlag.SHARES_RECAST
        assumed = np.isin(blocks.block, blocks.of_area[list(blocks.counted.assumed)])
        self.flags[assumed] |= ControlFlag.CATEGORY_ASSUMED_ZERO
        estimated = np.isin(blocks.block, blocks.of_area[list(blocks.counted.estimated)])
        self.flags[estimated] |= ControlFlag.SHARES_ESTIMATED
        self._cells = cells.of(blocks.size > 1)
        self._seed = self._seed_shares(matches, source)

    def _seed_shares(self, matches: Sequence[Match], source: SourceHistory) -> Floats:
        """From the nearest census that has the leaf alone; else the areas that passed on shares to it; else
        the nearest census with its code; else its block."""
        blocks, cells, size = self.blocks, self._cells, len(self.counted)
        seed = np.zeros(len(cells.key))

        def lacking(usable: Booleans | bool) -> Booleans:
            return (usable & (sums(cells.owner, seed, size) == 0))[cells.owner]

        for linked, _nested in matches:
            if (wanted := lacking(linked.size == 1)).any():
                seed[wanted] = linked.cells.at(cells.key[wanted])
        census = blocks.counted.census
        if (
            wanted := lacking(
                np.isin(blocks.block, blocks.of_area[source.with_shares(census, blocks.leaves)])
            )
        ).any():
            seed[wanted] = source.passed_on(blocks.counted.cells, census, blocks.leaves).at(cells.key[wanted])
        for _linked, nested in matches:
            if (wanted := lacking(True)).any():
                seed[wanted] = nested.cells.at(cells.key[wanted])
        seed = np.where(sums(cells.owner, seed, size)[cells.owner] > 0, seed, cells.value)
        return scaled(seed, cells.owner, np.ones(size))

    def counts(self, people: Floats) -> Cells:
        """The leaves of a block share its count in proportion to their `people`."""
        blocks, cells = self.blocks, self._cells
        if not cells.key.size:
            return blocks.cells
        rows = scaled(people, blocks.block, blocks.totals)
        block = blocks.block[cells.owner]
        keys, column = distinct(keyed(block, cells.label))
        shared = share_out(self._seed, cells.owner, column, rows, blocks.counts.at(keys), block)
        counts = blocks.cells.value.copy()
        counts[blocks.size[blocks.cells.owner] > 1] = shared
        return Cells(blocks.cells.key, counts)


def share_out(
    seed: Floats, row: Integers, column: Integers, row_totals: Floats, counts: Floats, block: Integers
) -> Floats:
    """Rake to counts that must be kept. The seed is only a guess, so its zeros give way where they must."""
    cells = nearest_fit(seed, row, column, row_totals, counts)
    missed = np.abs(sums(column, cells) - counts) > _NOISE
    again = np.isin(block, block[missed[column]])
    if again.any():
        opened = scaled(seed, row, row_totals) + _LEAST_SEED * scaled(counts[column], row, row_totals)
        cells[again] = nearest_fit(opened[again], row[again], column[again], row_totals, counts)
    return cells
