"""Sparse tables of areas by category, which hold only the cells that occur, counted zeros among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers

_BITS = 20
#: In place of a label: all the categories of the dimension together.
ALL = -1
#: The label of the people whom no category covers. It sorts after every other.
REST = (1 << _BITS) - 1


def crossed(first: Integers, second: Integers) -> Integers:
    """One label for each pair of labels."""
    return first << _BITS | second


def uncrossed(label: Integers) -> tuple[Integers, Integers]:
    return label >> _BITS, label & REST


def keyed(owner: Integers, label: Integers) -> Integers:
    """One number for each cell, which sorts by owner (an area, or a block of areas) and then by label."""
    return owner << 2 * _BITS | label


def unkeyed(key: Integers) -> tuple[Integers, Integers]:
    return key >> 2 * _BITS, key & (1 << 2 * _BITS) - 1


def distinct(values: Integers) -> tuple[Integers, Integers]:
    """The different values in order, and the place of each value among them."""
    if values.size and (span := int(values.max()) - (least := int(values.min()))) < 2 * values.size:
        # Values that lie close together are ticked off, with no sorting.
        offsets, occurs = values - least, np.zeros(span + 1, dtype=bool)
        occurs[offsets] = True
        found, place = np.flatnonzero(occurs), np.empty(span + 1, dtype=np.int64)
        place[found] = np.arange(len(found))
        return found + least, place[offsets]
    # Keys come in long increasing runs, which the stable sort only has to merge.
    order = np.argsort(values, kind="stable")
    ordered, is_first = values[order], np.ones(len(values), dtype=bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    place = np.empty_like(order)
    place[order] = np.cumsum(is_first.astype(np.int64)) - 1
    return ordered[is_first], place


def distinct_entries(area: Integers, categories: Integers) -> tuple[Integers, Integers, Integers]:
    """The different pairs of an area and a row of `categories`, in order, and each one's place among them."""
    key = area.astype(np.int64)
    for labels in categories.T:
        key = key * (labels.max(initial=ALL) - ALL + 1) + (labels - ALL)
    place = distinct(key)[1]
    an_entry = one_of_each(place)
    return area[an_entry], categories[an_entry], place


def sums(group: Integers, values: Floats, size: int = 0) -> Floats:
    return np.bincount(group, values, size).astype(np.float64, copy=False)


def scaled(values: Floats, group: Integers, totals: Floats) -> Floats:
    """Prorate each group's values to its total. A group of zeros stays so."""
    return values * factors(totals, sums(group, values, len(totals)))[group]


def factors(totals: Floats, current: Floats) -> Floats:
    """What takes each sum to its total; 0 for a sum of nobody."""
    return np.divide(totals, current, out=np.zeros(len(totals)), where=current > 0)


@dataclass(frozen=True)
class Cells:
    #: In increasing order.
    key: Integers
    value: Floats

    @classmethod
    def summing(cls, key: Integers, value: Floats) -> "Cells":
        """From keys in any order, which may repeat."""
        keys, index = distinct(key)
        return cls(keys, sums(index, value))

    @cached_property
    def owner(self) -> Integers:
        return unkeyed(self.key)[0]

    @cached_property
    def label(self) -> Integers:
        return unkeyed(self.key)[1]

    @cached_property
    def totals(self) -> dict[int, float]:
        """The sum of each owner that has cells."""
        owners, place = distinct(self.owner)
        return dict(zip(owners.tolist(), sums(place, self.value).tolist(), strict=True))

    def at(self, key: Integers, absent: float = 0.0) -> Floats:
        """The values of any cells, with `absent` for those that are not held."""
        if np.array_equal(key, self.key):
            return self.value.copy()
        index = np.searchsorted(self.key, key)
        return np.where(np.append(self.key, -1)[index] == key, np.append(self.value, 0.0)[index], absent)

    def holds(self, key: Integers) -> Booleans:
        return ~np.isnan(self.at(key, np.nan))

    def of(self, owners: Booleans) -> "Cells":
        """The cells of the marked owners."""
        return self.where(owners[self.owner])

    def where(self, cells: Booleans) -> "Cells":
        return self if cells.all() else Cells(self.key[cells], self.value[cells])

    def of_owners(self, owners: Integers) -> tuple[Integers, Integers]:
        """Every cell of each of `owners`, as its owner's place in `owners` and its own place here."""
        first, last = np.searchsorted(self.owner, [owners, owners + 1])
        which = np.repeat(np.arange(len(owners)), last - first)
        return which, np.arange(len(which)) + (last - np.cumsum(last - first))[which]


def added(*tables: Cells) -> Cells:
    return Cells.summing(np.concatenate([t.key for t in tables]), np.concatenate([t.value for t in tables]))


def united(*tables: Cells) -> Integers:
    """The keys of the cells that any of the tables holds."""
    if all(np.array_equal(table.key, tables[0].key) for table in tables[1:]):
        return tables[0].key
    key = np.sort(np.concatenate([table.key for table in tables]), kind="stable")
    return key[np.diff(key, prepend=-1) > 0]


def one_of_each(labels: Integers) -> Integers:
    """For each label from 0 to the greatest, a place where it occurs."""
    places = np.empty(labels.max(initial=-1) + 1, dtype=np.int64)
    places[labels] = np.arange(len(labels))
    return places
