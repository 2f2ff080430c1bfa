"""What one census says about categories, at whatever levels and in whatever form it was given."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from methods.controls.errors import Category, MarginsDisagree
from methods.controls.sparse_cells import ALL, Cells, added, crossed, keyed, uncrossed
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.tree import Tree

#: Sums differ when they are this many people apart.
HALF = 0.5
#: The areas within a parent stand for it unless they leave out more than this share of its people.
_LEFT_OUT = 0.01


def margin_keys(cross: Cells, dimension: int) -> Integers:
    """The cell of one dimension's margin that each cell of a cross belongs to."""
    return keyed(cross.owner, uncrossed(cross.label)[dimension])


class Census:
    """Its tables are `Cells` by area: a margin has its dimension's labels, and the cross `crossed` ones."""

    def __init__(
        self,
        tree: Tree,
        date: dt.date,
        areas: Integers,
        categories: Integers,
        people: Floats,
        uncounted: Mapping[int, float],
    ) -> None:
        """The arrays are by entry. `uncounted` has the totals that stand in for the areas it left out."""
        self.tree, self.date, self.uncounted = tree, date, uncounted
        #: The larger areas that hold one that it left out.
        self.incomplete = {above for area in uncounted for above in tree.lineage(area)[1:]}

        def table(entries: Booleans, labels: Integers) -> Cells:
            return self._with_left_out(Cells.summing(keyed(areas[entries], labels[entries]), people[entries]))

        named = np.sum([labels != ALL for labels in categories.T], axis=0)
        self.stated = dict(zip(areas[named == 0].tolist(), people[named == 0].tolist(), strict=True))
        #: For each dimension, the margins given as such.
        self.given = [table((named == 1) & (labels != ALL), labels) for labels in categories.T]
        self.cross = table(named == 2, crossed(categories[:, 0], categories[:, -1]))
        #: For each dimension, the sums of the cross.
        self.of_cross = [
            Cells.summing(margin_keys(self.cross, dimension), self.cross.value)
            for dimension in range(len(self.given))
        ]
        #: The margins given, completed from the cross.
        self.margins = [
            added(given, summed.where(~given.holds(summed.key))) if given.key.size else summed
            for given, summed in zip(self.given, self.of_cross, strict=True)
        ]
        #: Every area with a count in it, each after the areas within it. Failing a stated total, it has the
        #: largest sum of its parts.
        self.total: dict[int, float] = {}
        self.of_children: dict[int, float] = {}
        for area in tree.outline()[::-1].tolist():
            parts = [margin.totals[area] for margin in self.margins if area in margin.totals]
            if children := self.children(area):
                self.of_children[area] = sum(self.total[child] for child in children)
                parts.append(self.of_children[area])
            if parts or area in self.stated:
                self.total[area] = self.stated[area] if area in self.stated else max(parts)
        #: Each dimension's margin for every area that has one, or contains an area that does.
        self.summed = [self._add_up(margin) for margin in self.margins]

    def marked(self, areas: Iterable[int]) -> Booleans:
        marked = np.zeros(len(self.tree), dtype=bool)
        marked[list(areas)] = True
        return marked

    def category(self, label: int, dimension: int | None) -> Category:
        """For a label of one dimension or, with None, of the cross."""
        if dimension is None:
            return tuple(int(part) for part in uncrossed(np.asarray(label)))
        return tuple(int(label) if other == dimension else ALL for other in range(len(self.given)))

    def children(self, area: int) -> list[int]:
        return [child for child in self.tree.children[area] if child in self.total]

    def _with_left_out(self, counts: Cells) -> Cells:
        """What a larger area has beyond its counted parts is in those that were left out."""
        parents = self.incomplete & counts.totals.keys()
        for level in reversed(self.tree.levels if parents else []):
            shared = [self._shared_remainder(counts, area) for area in parents.intersection(level.tolist())]
            counts = added(counts, *(cells for of_parent in shared for cells in of_parent))
        return counts

    def _shared_remainder(self, counts: Cells, parent: int) -> list[Cells]:
        parts, waiting, pending = [], {}, list(self.tree.children[parent])
        while pending:
            if (area := pending.pop()) in counts.totals:
                parts.append(area)
            elif self.uncounted.get(area):
                waiting[area] = self.uncounted[area]
            else:
                pending += self.tree.children[area]
        place, cell = counts.of_owners(np.array([parent, *parts]))
        left = Cells.summing(counts.label[cell], np.where(place == 0, 1, -1) * counts.value[cell])
        if not parts or left.value.min() < 0:
            return []
        whole = sum(waiting.values())
        return [
            Cells(keyed(np.asarray(area), left.key), left.value * people / whole)
            for area, people in waiting.items()
        ]

    def _add_up(self, counts: Cells) -> Cells:
        """An area's own counts stand only if no area within it has any."""
        tree = self.tree
        lowest = counts.of(~tree.above(self.marked(counts.totals)))
        levels = [lowest.of(tree.depth == len(tree.levels) - 1)]
        for depth in reversed(range(len(tree.levels) - 1)):
            below = levels[-1]
            of_children = Cells.summing(keyed(tree.parent[below.owner], below.label), below.value)
            levels.append(added(of_children, lowest.of(tree.depth == depth)))
        return added(*levels)

    def check_parents(self) -> None:
        tables: list[tuple[int | None, Cells]] = [*enumerate(self.margins), (None, self.cross)]
        for dimension, counts in tables:
            parents = counts.of(self.tree.above(self.marked(counts.totals)))
            if not parents.key.size:
                continue
            found = self._add_up(counts).at(parents.key)
            for cell in np.flatnonzero(np.abs(parents.value - found) >= HALF):
                raise MarginsDisagree(
                    parents.owner.item(cell),
                    self.date,
                    parents.value.item(cell),
                    found.item(cell),
                    parts="areas",
                    category=self.category(parents.label[cell], dimension),
                )

    def units(self, dimension: int, partial: bool) -> Iterator[int]:
        """The smallest areas that have, or ought to have, the dimension's categories."""
        summed, pending = self.summed[dimension].totals, self.tree.levels[0].tolist()
        while pending:
            area = pending.pop()
            children = self.children(area)
            divided = any(child in summed for child in children)
            if partial and children:
                # An area with no category is all remainder, and so is each area within it.
                covered = self.of_children[area] >= (1 - _LEFT_OUT) * self.total[area]
                divided = covered and (divided or area not in summed)
            if divided:
                pending += reversed(children)
            else:
                yield area

    def left_over(self, area: int, dimension: int) -> float:
        return self.total[area] - self.summed[dimension].totals.get(area, 0.0)

    def mostly_uncovered(self, dimension: int) -> bool:
        short = [self.left_over(area, dimension) >= HALF for area in self.units(dimension, partial=True)]
        return 2 * sum(short) > len(short)
