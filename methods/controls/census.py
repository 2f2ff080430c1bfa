"""What one census says about categories, at whatever levels and in whatever form it was given."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from methods.controls.errors import Category, MarginsDisagree
from methods.controls.sparse_cells import ALL
from methods.core.tree import Tree

#: People by category, for the areas that have any.
Counts = dict[int, dict[Category, float]]

#: Sums differ when they are this many people apart.
HALF = 0.5
#: The areas within a parent stand for it unless they leave out more than this share of its people.
_LEFT_OUT = 0.01


def within(category: Category, dimension: int) -> Category:
    """The category of one dimension that a cell belongs to."""
    return tuple(label if index == dimension else ALL for index, label in enumerate(category))


def margin_of(cross: Mapping[Category, float], dimension: int) -> dict[Category, float]:
    margin: dict[Category, float] = defaultdict(float)
    for category, people in cross.items():
        margin[within(category, dimension)] += people
    return dict(margin)


class Census:
    def __init__(
        self,
        tree: Tree,
        date: dt.date,
        dimensions: int,
        entries: Iterable[tuple[int, Category, float]],
        uncounted: Mapping[int, float],
    ) -> None:
        """`uncounted` has the totals that stand in for those of the areas that it left out."""
        self.tree, self.date, self.uncounted = tree, date, uncounted
        self.stated: dict[int, float] = {}
        #: For each dimension, the margins given as such.
        self.given: list[Counts] = [{} for _ in range(dimensions)]
        self.cross: Counts = {}
        for area, category, people in entries:
            named = [dimension for dimension, label in enumerate(category) if label != ALL]
            if named:
                table = self.given[named[0]] if len(named) == 1 else self.cross
                table.setdefault(area, {})[category] = people
            else:
                self.stated[area] = people
        #: The larger areas that hold one that it left out.
        self.incomplete = {above for area in uncounted for above in tree.lineage(area)[1:]}
        for table in (*self.given, self.cross):
            self._share_remainders(table, uncounted)
        #: The same, completed from the cross.
        self.margins = [
            given | {a: margin_of(cells, dimension) | given.get(a, {}) for a, cells in self.cross.items()}
            for dimension, given in enumerate(self.given)
        ]
        #: Every area with a count in it, each after the areas within it. Failing a stated total, it has the
        #: largest sum of its parts.
        self.total: dict[int, float] = {}
        self.of_children: dict[int, float] = {}
        for area in tree.outline()[::-1].tolist():
            parts = [sum(margin[area].values()) for margin in self.margins if area in margin]
            if children := self.children(area):
                self.of_children[area] = sum(self.total[child] for child in children)
                parts.append(self.of_children[area])
            if parts or area in self.stated:
                self.total[area] = self.stated[area] if area in self.stated else max(parts)
        #: Each dimension's margin for every area that has one, or contains an area that does.
        self.summed = [self._add_up(margin) for margin in self.margins]

    def _share_remainders(self, counts: Counts, uncounted: Mapping[int, float]) -> None:
        """In place: what a larger area has beyond its counted parts is in those that were left out."""
        for parent in sorted(self.incomplete & counts.keys(), key=lambda area: -self.tree.depth[area]):
            left, waiting, is_divided = Counter(counts[parent]), {}, False
            pending = list(self.tree.children[parent])
            while pending:
                if (area := pending.pop()) in counts:
                    left.subtract(counts[area])
                    is_divided = True
                elif uncounted.get(area):
                    waiting[area] = uncounted[area]
                else:
                    pending += self.tree.children[area]
            if is_divided and min(left.values()) >= 0:
                whole = sum(waiting.values())
                for area, people in waiting.items():
                    counts[area] = {category: rest * people / whole for category, rest in left.items()}

    def children(self, area: int) -> list[int]:
        return [child for child in self.tree.children[area] if child in self.total]

    def _add_up(self, counts: Counts) -> Counts:
        summed: Counts = {}
        for area in self.total:
            cells: Counter[Category] = Counter()
            for child in self.tree.children[area]:
                cells.update(summed.get(child, {}))
            if cells or area in counts:
                summed[area] = dict(cells) or counts[area]
        return summed

    def check_parents(self) -> None:
        for counts in (*self.margins, self.cross):
            summed = self._add_up(counts)
            for area, cells in counts.items():
                for category, people in cells.items():
                    found = summed[area].get(category, 0.0)
                    if abs(people - found) >= HALF:
                        raise MarginsDisagree(
                            area, self.date, people, found, parts="areas", category=category
                        )

    def units(self, dimension: int, partial: bool) -> Iterator[int]:
        """The smallest areas that have, or ought to have, the dimension's categories."""
        summed, pending = self.summed[dimension], self.tree.levels[0].tolist()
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
        return self.total[area] - sum(self.summed[dimension].get(area, {}).values())

    def mostly_uncovered(self, dimension: int) -> bool:
        short = [self.left_over(area, dimension) >= HALF for area in self.units(dimension, partial=True)]
        return 2 * sum(short) > len(short)
