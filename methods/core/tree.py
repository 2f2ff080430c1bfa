"""Areas within areas, and sums over them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from methods.core.arrays import Booleans, Integers


class Tree:
    """`parent[i]` is the row of the area that contains area `i`, and -1 for the one root."""

    def __init__(self, parent: Sequence[int] | Integers) -> None:
        self.parent: Integers = np.asarray(parent, dtype=np.int64)
        size = len(self.parent)
        if np.count_nonzero(self.parent < 0) != 1 or self.parent.max() >= size:
            raise ValueError("parent: exactly one area must have -1, and the others the row of an area")
        #: The rows at each depth, the root's first.
        self.levels = [np.flatnonzero(self.parent < 0)]
        self.depth = np.full(size, -1, dtype=np.int64)
        while len(self.levels[-1]):
            self.depth[self.levels[-1]] = len(self.levels) - 1
            self.levels.append(np.flatnonzero(np.isin(self.parent, self.levels[-1])))
        self.levels.pop()
        if (self.depth < 0).any():
            raise ValueError("parent: an area cannot be inside itself")

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def families(self) -> list[tuple[Integers, sparse.csr_array]]:
        """For each depth that has children, from the root down: the parents, and a parents x areas matrix
        that adds up their children."""
        families = []
        for children in self.levels[1:]:
            parents, family = np.unique(self.parent[children], return_inverse=True)
            ones = np.ones(len(children), dtype=bool)
            families.append(
                (parents, sparse.csr_array((ones, (family, children)), (len(parents), len(self))))
            )
        return families

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in range(len(self))]
        for area, parent in enumerate(self._parents):
            if parent >= 0:
                children[parent].append(area)
        return children

    @cached_property
    def _parents(self) -> list[int]:
        return self.parent.tolist()

    def add_up(self, values: NDArray[Any]) -> NDArray[Any]:
        """Add to each row, in place, all the rows below it. For booleans, adding is "or"."""
        for parents, matrix in reversed(self.families):
            values[parents] += matrix @ values
        return values

    def sum_children(self, values: NDArray[Any]) -> NDArray[Any]:
        sums = np.zeros_like(values)
        for parents, matrix in self.families:
            sums[parents] = matrix @ values
        return sums

    def above(self, marked: Booleans) -> Booleans:
        """The areas that contain a marked one."""
        return self.sum_children(self.add_up(marked.copy()))

    def below(self, marked: Booleans) -> Booleans:
        """The areas that are inside a marked one."""
        inside = np.zeros_like(marked)
        for rows in self.levels[1:]:
            inside[rows] = inside[self.parent[rows]] | marked[self.parent[rows]]
        return inside

    def outermost(self, marked: Booleans) -> Integers:
        """For each area, the largest marked one that contains it, or else itself."""
        outer, inside = np.arange(len(self)), self.below(marked)
        for rows in self.levels[1:]:
            rows = rows[inside[rows]]
            outer[rows] = outer[self.parent[rows]]
        return outer

    def nearest(self, marked: Booleans) -> Integers:
        """For each area, the smallest marked one that is or contains it, or -1."""
        nearest = np.where(marked, np.arange(len(self)), -1)
        for rows in self.levels[1:]:
            nearest[rows] = np.where(marked[rows], rows, nearest[self.parent[rows]])
        return nearest

    def lineage(self, area: int) -> list[int]:
        """The area, its parent, and so on to the root."""
        line = []
        while area >= 0:
            line.append(area)
            area = self._parents[area]
        return line

    def borders_between(self, one: int, other: int) -> Iterable[int]:
        """The areas that people enter or leave in passing between two areas, those two included."""
        if self._parents[one] == self._parents[other]:
            return one, other
        return set(self.lineage(one)) ^ set(self.lineage(other))

    def outline(self) -> Integers:
        """All rows, each parent followed by what it contains."""
        order, pending = [], self.levels[0].tolist()
        while pending:
            order.append(pending.pop())
            pending.extend(reversed(self.children[order[-1]]))
        return np.array(order, dtype=np.int64)


def components(size: int, one: Sequence[int] | Integers, other: Sequence[int] | Integers) -> Integers:
    """A label for each of `size` things, equal for those joined by any chain of (one, other) pairs.

    The labels are those of scipy's `connected_components`, which is slow to import.
    """
    pairs = np.array([one, other], dtype=np.int64)
    first = np.arange(size)
    while (first[pairs[0]] != first[pairs[1]]).any():
        # Each set joins the earliest that it touches, and then each thing points to the first of its set.
        np.minimum.at(first, first[pairs].max(axis=0), first[pairs].min(axis=0))
        while (first[first] != first).any():
            first = first[first]
    return (np.cumsum(first == np.arange(size), dtype=np.int64) - 1)[first]


def marks(rows: Integers, columns: Integers, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape)


def with_linked(inside: sparse.csr_array, one: Sequence[int], other: Sequence[int]) -> sparse.csr_array:
    """Rows x areas: those marked `inside` a row, and all that a chain of (one, other) pairs joins to them."""
    size = inside.shape[1]
    grouped = marks(np.arange(size), components(size, one, other), (size, size))
    return sparse.csr_array(inside @ grouped @ grouped.T)
