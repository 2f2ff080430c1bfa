"""The figures of one dimension, or of the cross, for every row and date: the leaves' cells added up."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from methods.controls.first_dimension import Day, Figures
from methods.controls.flags import ControlFlag
from methods.controls.sparse_cells import ALL, distinct, keyed, sums, uncrossed, unkeyed
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.flag_bits import any_of
from methods.interpolation.exponential import compound_yearly
from methods.interpolation.series import Series

#: A parent's figure carries a doubt that touches more than this share of its people.
_NOTABLE_SHARE = 0.1
#: These are no doubt about a parent that holds the whole of what was counted.
_UNCOUNTED = (ControlFlag.SHARES_BORROWED, ControlFlag.SHARES_RECAST)
#: Fewer people than this are the noise of raking, and have no growth rate.
_NOBODY = 1e-3
_EMPTY = {"population": 0, "unrounded": 0.0, "growth_rate": np.nan, "flags": 0, "moved": 0.0}


@dataclass(frozen=True)
class Table:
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
    flags: Integers
    #: The people that raking added to the figure the shares gave, or took from it.
    moved: Floats


class TableBuilder:
    """Fills a table one date at a time. `dimensions` are the caller's, of the `size` that there are."""

    def __init__(self, series: Series, dimensions: list[int], size: int) -> None:
        self._series, self._dimensions, self._size = series, dimensions, size
        self._key = np.zeros(0, dtype=np.int64)
        self._fields: dict[str, NDArray[Any]] = {
            name: np.full((0, len(series.dates)), empty) for name, empty in _EMPTY.items()
        }

    def add(self, index: int, day: Day, figures: Figures, rated: Booleans) -> None:
        """Add the leaves' cells up the tree. `rated` marks the leaves whose totals have a growth rate."""
        geography, cells = day.geography, figures.unraked
        depth, cell = np.nonzero(np.arange(len(geography.lineage))[:, None] <= geography.depth[cells.owner])
        leaf = cells.owner[cell]
        key, place = distinct(keyed(geography.lineage[depth, leaf], cells.label[cell]))

        def total(values: NDArray[Any]) -> Floats:
            return sums(place, values[cell])

        known = rated[cells.owner]
        people = total(figures.raked * known)
        change = total((figures.nudged - figures.raked) * known) / (day.nudged.time - day.now.time)
        own = depth == geography.depth[leaf]
        flags = ControlFlag.zeros(len(key))
        flags[place[own]] = figures.flags[cell[own]]
        for flag in ControlFlag.within(any_of(flags) & sum(ControlFlag)):
            touched = figures.flags[cell] & flag > 0
            if flag in _UNCOUNTED:
                touched &= depth > figures.counted_depth[leaf]
            flags[sums(place, figures.raked[cell] * touched) > _NOTABLE_SHARE * total(figures.raked)] |= flag

        self._make_room(key)
        fields, column = self._fields, (np.searchsorted(self._key, key), index)
        fields["population"][column] = total(figures.whole)
        fields["unrounded"][column] = total(figures.unrounded)
        fields["growth_rate"][column] = 100 * ratio(change, np.where(people < _NOBODY, 0, people))
        fields["flags"][column] = flags
        fields["moved"][column] = total(figures.raked - cells.value)

    def _make_room(self, key: Integers) -> None:
        new = np.setdiff1d(key, self._key, assume_unique=True)
        if new.size:
            places = np.searchsorted(self._key, new)
            self._key = np.insert(self._key, places, new)
            for name, empty in _EMPTY.items():
                self._fields[name] = np.insert(self._fields[name], places, empty, axis=0)

    def finish(self, yearly: bool) -> Table:
        """`yearly` states the rates as compounded once a year."""
        row, label = unkeyed(self._key)
        categories = np.full((len(label), self._size), ALL)
        categories[:, self._dimensions] = np.column_stack(uncrossed(label)[-len(self._dimensions) :])
        order = np.lexsort((*categories.T[::-1], row))
        table = Table(
            row[order], categories[order], **{name: self._fields.pop(name)[order] for name in _EMPTY}
        )
        table.flags[:] |= self._series.flags[table.row]
        if yearly:
            compound_yearly(table.growth_rate, table.flags)
        return table
