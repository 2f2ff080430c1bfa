"""Mera's step 8: the leaves' cells of one dimension, or of the cross, added up for every row and date."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from methods.controls.flags import ControlFlag
from methods.controls.leaves import NOTABLE_SHARE, Day, LeafCells, Leaves
from methods.controls.sparse_cells import ALL, Cells, distinct, keyed, sums, uncrossed, unkeyed
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.flag_bits import Flags, any_of
from methods.interpolation.exponential import compound_yearly
from methods.interpolation.series import Series

#: These do not apply to a parent that holds the whole of what was counted.
_UNCOUNTED = (ControlFlag.SHARES_BORROWED, ControlFlag.SHARES_RECAST)
#: Fewer people than this are the noise of raking, and have no growth rate.
_NOBODY = 1e-3
#: The figures of a `CategorySeries` where there is nobody.
EMPTY_CELL = {"population": 0, "unrounded": 0.0, "growth_rate": np.nan, "flags": 0, "moved": 0.0}


@dataclass(frozen=True)
class CategorySeries:
    """Only the cells that occur are listed, in order of row and label; any other has nobody.

    The figures are cells x dates. Where a row does not exist it has 0 people, a NaN rate and no flags.
    """

    #: Each cell's row of the series.
    row: Integers
    #: Cells x dimensions: labels as given, `REST` for a remainder, `ALL` for a dimension that is added over.
    categories: Integers
    population: Integers
    unrounded: Floats
    #: Per cent a year, stated as the series states its own.
    growth_rate: Floats
    #: The row's flags, and the category's own bits of `Flag` and `ControlFlag`.
    flags: Flags
    #: The people that raking added to the figure the shares gave, or took from it.
    moved: Floats


class _Terms:
    """Which cells of the leaves add up to each cell of the series. Arrays are by term of those sums."""

    def __init__(self, leaves: Leaves, cells: Cells) -> None:
        self._made_for = leaves, cells.key
        depths = np.arange(len(leaves.lineage))[:, None]
        #: The depth of the sum's row, and the leaf's cell that is added to it.
        self.depth, self.cell = np.nonzero(depths <= leaves.depth[cells.owner])
        self.leaf = cells.owner[self.cell]
        #: The series' cells, and the place of the sum among them.
        self.key, self.place = distinct(keyed(leaves.lineage[self.depth, self.leaf], cells.label[self.cell]))
        is_leaf = self.depth == leaves.depth[self.leaf]
        #: For each cell of the leaves, its own place among the series' cells.
        self.own_place = np.empty(len(cells.key), dtype=np.int64)
        self.own_place[self.cell[is_leaf]] = self.place[is_leaf]

    def suit(self, leaves: Leaves, cells: Cells) -> bool:
        return leaves is self._made_for[0] and np.array_equal(cells.key, self._made_for[1])

    def total(self, values: NDArray[Any]) -> Floats:
        return sums(self.place, values[self.cell])


class CategorySeriesBuilder:
    """Fills the series one date at a time. `dimensions` are the caller's, of the `size` that there are."""

    def __init__(self, series: Series, dimensions: list[int], size: int) -> None:
        self._series, self._dimensions, self._size = series, dimensions, size
        self._key = np.zeros(0, dtype=np.int64)
        self._terms: _Terms | None = None
        #: The place of each of its cells in `_key`.
        self._places = self._key
        flag_type = np.promote_types(ControlFlag.dtype(), series.flags.dtype)
        self._fields: dict[str, NDArray[Any]] = {
            name: np.full((0, len(series.dates)), empty, flag_type if name == "flags" else None)
            for name, empty in EMPTY_CELL.items()
        }

    def add(self, index: int, day: Day, cells: LeafCells, rated: Booleans) -> None:
        """Add the leaves' cells up the tree. `rated` marks the leaves whose totals have a growth rate."""
        unraked = cells.unraked
        if not (self._terms and self._terms.suit(day.leaves, unraked)):
            self._terms = _Terms(day.leaves, unraked)
            self._make_room(self._terms.key)
            self._places = np.searchsorted(self._key, self._terms.key)
        terms, total = self._terms, self._terms.total

        known = rated[unraked.owner]
        raked = total(cells.raked)
        people = raked if rated.all() else total(cells.raked * known)
        change = total((cells.shifted - cells.raked) * known) / (day.shifted.time - day.now.time)
        flags = ControlFlag.zeros(len(terms.key))
        flags[terms.own_place] = cells.flags
        for flag in ControlFlag.within(any_of(flags) & sum(ControlFlag)):
            touched = (cells.raked * (cells.flags & flag > 0))[terms.cell]
            if flag in _UNCOUNTED:
                touched *= terms.depth > cells.counted_depth[terms.leaf]
            flags[sums(terms.place, touched) > NOTABLE_SHARE * raked] |= flag

        fields, column = self._fields, (self._places, index)
        fields["population"][column] = total(cells.whole)
        fields["unrounded"][column] = total(cells.unrounded)
        fields["growth_rate"][column] = 100 * ratio(change, np.where(people < _NOBODY, 0, people))
        fields["flags"][column] = flags
        fields["moved"][column] = total(cells.raked - unraked.value)

    def _make_room(self, key: Integers) -> None:
        new = np.setdiff1d(key, self._key, assume_unique=True)
        if new.size:
            before, self._key = self._key, np.insert(self._key, np.searchsorted(self._key, new), new)
            kept = np.searchsorted(self._key, before)
            for name, old in self._fields.items():
                # A date's figures are written together, so they are kept side by side.
                self._fields[name] = np.full((len(self._key), old.shape[1]), EMPTY_CELL[name], old.dtype, "F")
                self._fields[name][kept] = old

    def finish(self, yearly: bool) -> CategorySeries:
        """`yearly` states the rates as compounded once a year."""
        row, label = unkeyed(self._key)
        categories = np.full((len(label), self._size), ALL)
        categories[:, self._dimensions] = np.column_stack(uncrossed(label)[-len(self._dimensions) :])
        order = np.lexsort((*categories.T[::-1], row))
        table = CategorySeries(
            row[order],
            categories[order],
            **{name: np.ascontiguousarray(self._fields.pop(name))[order] for name in EMPTY_CELL},
        )
        table.flags[:] |= self._series.flags[table.row]
        if yearly:
            compound_yearly(table.growth_rate, table.flags)
        return table
