"""A source's counts by category, checked, as a table for each dimension and one for their cross."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Territory
from methods.controls.census import HALF, Census, Counts, margin_of, within
from methods.controls.errors import Category, MarginsDisagree, MissingCategory, NoCategories
from methods.controls.sparse_cells import ALL, REST, Cells, crossed, keyed
from methods.core.arrays import Floats, Integers
from methods.core.dates import check_increasing
from methods.core.tree import Tree


@dataclass(frozen=True)
class CategoryCounts:
    """The counts of the shares' source, as entries: each is one area's count of one category."""

    dates: Sequence[dt.date]
    #: For each entry, a row of the tree of the totals' territory.
    area: Integers
    #: Entries x dimensions (one or two): labels numbered from 0, or `ALL`. An entry with `ALL` in every
    #: dimension is a total; give only those known otherwise than by adding these same entries.
    categories: Integers
    #: Entries x dates, NaN where blank.
    counts: Floats
    #: For each dimension, whether its categories leave a remainder, as cities do. By default they do if they
    #: fall short of most areas' totals in every census.
    partial: Sequence[bool] | None = None
    #: The source's totals, if they are known apart from these entries, with its blanks.
    territory: Territory | None = None

    def __post_init__(self) -> None:
        check_increasing(self.dates)
        if self.categories.shape not in ((len(self.area), 1), (len(self.area), 2)):
            raise ValueError("categories: the shape must be entries x dimensions, of which one or two")
        if ((self.categories < ALL) | (self.categories >= REST)).any():
            raise ValueError(f"categories: a label must be ALL, or from 0 to {REST - 1}")
        if self.counts.shape != (len(self.area), len(self.dates)):
            raise ValueError("counts: the shape must be entries x dates")
        if (self.counts < 0).any() or np.isinf(self.counts).any():
            raise ValueError("counts: a count must be finite and not negative")
        if len(np.unique(np.column_stack([self.area, self.categories]), axis=0)) < len(self.area):
            raise ValueError("area: an area can have only one entry for each category")
        if self.partial is not None and len(self.partial) != self.categories.shape[1]:
            raise ValueError("partial: give one answer for each dimension")


class CensusTable(NamedTuple):
    """One census of a table. No area of `cells` is inside another."""

    #: Its place among the source's dates.
    census: int
    cells: Cells
    #: The areas in which a blank was taken for zero without proof.
    assumed: Sequence[int] = ()
    #: The areas that it did not count, whose cells are estimates.
    estimated: Sequence[int] = ()


@dataclass(frozen=True)
class CensusTables:
    partial: tuple[bool, ...]
    #: For each dimension, the censuses that count it.
    margins: list[list[CensusTable]]
    #: The censuses that count the two together, with the labels `crossed`.
    cross: list[CensusTable]


def _censuses(source: CategoryCounts, tree: Tree, stand_ins: Floats | None) -> list[Census]:
    if ((source.area < 0) | (source.area >= len(tree))).any():
        raise ValueError("area: each must be a row of the tree")
    censuses = []
    for index, (date, counts) in enumerate(zip(source.dates, source.counts.T, strict=True)):
        given = ~np.isnan(counts)
        categories = map(tuple, source.categories[given].tolist())
        entries = zip(source.area[given].tolist(), categories, counts[given].tolist(), strict=True)
        people = np.zeros(0) if stand_ins is None else stand_ins[:, index]
        uncounted = {area: float(people[area]) for area in np.flatnonzero(~np.isnan(people)).tolist()}
        censuses.append(Census(tree, date, source.categories.shape[1], entries, uncounted))
    return censuses


def totals_of(source: CategoryCounts, tree: Tree) -> Floats:
    """Areas x the source's dates; NaN where an area has no count in it."""
    totals = np.full((len(tree), len(source.dates)), np.nan)
    for index, census in enumerate(_censuses(source, tree, None)):
        totals[list(census.total), index] = list(census.total.values())
    return totals


def census_tables(
    source: CategoryCounts, tree: Tree, stand_ins: Floats | None = None, changed: Collection[int] = ()
) -> CensusTables:
    """Refuses margins that disagree, and any blank that could be hiding people.

    `stand_ins` is areas x dates, NaN but for the areas not counted. The `changed` larger areas may gain or
    lose a city.
    """
    dimensions, censuses = range(source.categories.shape[1]), _censuses(source, tree, stand_ins)
    counting = [{i: census for i, census in enumerate(censuses) if census.margins[d]} for d in dimensions]
    for dimension in dimensions:
        if not counting[dimension]:
            raise NoCategories(dimension)
    partial = tuple(
        source.partial or (all(c.mostly_uncovered(d) for c in counting[d].values()) for d in dimensions)
    )
    margins = [_margin(counting[dimension], dimension, partial, changed) for dimension in dimensions]
    cross = _cross({i: census for i, census in enumerate(censuses) if census.cross}, partial)
    for census in censuses:
        census.check_parents()
    return CensusTables(partial, margins, cross)


def _ever_counted(tables: Sequence[Counts]) -> dict[int, set[Category]]:
    """The categories in which any census finds people in each area."""
    ever: dict[int, set[Category]] = defaultdict(set)
    for table in tables:
        for area, cells in table.items():
            ever[area].update(category for category, people in cells.items() if people)
    return ever


def _margin(
    censuses: dict[int, Census], dimension: int, partial: tuple[bool, ...], changed: Collection[int]
) -> list[CensusTable]:
    ever = _ever_counted([census.summed[dimension] for census in censuses.values()])
    rest = within((REST,) * len(partial), dimension)
    table = []
    for index, census in censuses.items():
        summed, units = census.summed[dimension], list(census.units(dimension, partial[dimension]))
        # A city that goes missing leaves no gap in a sum, so it is looked for at every level.
        for area in census.total if partial[dimension] else units:
            if not (census.children(area) and (area in changed or area in census.incomplete)):
                _check_blanks(census, area, dimension, ever[area], partial)
        counts: Counts = {}
        for area in units:
            counts[area] = dict.fromkeys(ever[area], 0.0) | summed.get(area, {})
            left_over, total = census.left_over(area, dimension), census.total[area]
            if left_over <= -HALF or (left_over >= HALF and not partial[dimension]):
                raise MarginsDisagree(area, census.date, total, total - left_over, dimension=dimension)
            if partial[dimension]:
                counts[area][rest] = max(left_over, 0.0)
        occurrences = Counter(category for cells in counts.values() for category in cells)
        usual = {category for category, areas in occurrences.items() if 2 * areas > len(units)}
        assumed = [
            area
            for area in units
            if not (partial[dimension] or usual <= counts[area].keys())
            and not _accounted_for(census, area, dimension, partial)
        ]
        cells = _cells(counts, len(partial))
        by_label = Cells.summing(keyed(cells[0], cells[1][:, dimension]), cells[2])
        table.append(CensusTable(index, by_label, assumed, [a for a in units if a in census.uncounted]))
    return table


def _check_blanks(
    census: Census, area: int, dimension: int, expected: set[Category], partial: tuple[bool, ...]
) -> None:
    counted = census.summed[dimension].get(area, {})
    if not partial[dimension]:
        if not counted and census.total[area]:
            raise MissingCategory(area, census.date, dimension)
        if any(partial) and area in census.cross:
            # A category's people in the cities say nothing of its people outside them.
            counted = census.given[dimension].get(area, {})
    blank = expected - counted.keys()
    if blank and not _accounted_for(census, area, dimension, partial):
        raise MissingCategory(area, census.date, dimension, min(blank))


def _accounted_for(census: Census, area: int, dimension: int, partial: tuple[bool, ...]) -> bool:
    """A total from elsewhere shows that the dimension's counts in the area leave nobody out."""
    others = (given for d, given in enumerate(census.given) if d != dimension and not partial[d])
    by_children = area in census.of_children and not any(
        child in census.summed[dimension] for child in census.children(area)
    )
    known = area in census.stated or by_children or any(area in given for given in others)
    by_all_children = area in census.of_children and all(
        _accounted_for(census, child, dimension, partial) for child in census.children(area)
    )
    return (known or by_all_children) and census.left_over(area, dimension) < HALF


def _cross(censuses: dict[int, Census], partial: tuple[bool, ...]) -> list[CensusTable]:
    """An area may lack the cross, which only says how to share out its margins."""
    ever = _ever_counted([census.cross for census in censuses.values()])
    table = []
    for index, census in censuses.items():
        tree = census.tree
        crossed_areas = np.isin(np.arange(len(tree)), list(census.cross))
        above, below = tree.above(crossed_areas), tree.below(crossed_areas)
        counts = {}
        for area in np.flatnonzero(crossed_areas & ~above).tolist():
            for category in sorted(ever[area] - census.cross[area].keys()):
                if not _leaves_no_room(census, area, category, partial):
                    raise MissingCategory(area, census.date, 1, category)
            counts[area] = _with_remainders(census, area, census.cross[area], partial)
        for dimension in (d for d in (0, 1) if partial[d]):
            for area in census.units(dimension, partial=True):
                uncrossed = not (above[area] or below[area] or area in census.summed[dimension])
                if uncrossed and (all(partial) or area in census.summed[1 - dimension]):
                    counts[area] = _with_remainders(census, area, {}, partial)
        areas, labels, people = _cells(counts, 2)
        table.append(CensusTable(index, Cells.summing(keyed(areas, crossed(*labels.T)), people)))
    return table


def _leaves_no_room(census: Census, area: int, category: Category, partial: tuple[bool, ...]) -> bool:
    """The area's other cells use up a margin, or the total, that this blank cell is part of."""
    cells = census.cross[area]
    for dimension in (0, 1):
        part, margin = within(category, dimension), census.given[dimension].get(area, {})
        if margin.get(part, np.inf) - margin_of(cells, dimension).get(part, 0.0) < HALF:
            return True
        if part not in census.summed[dimension][area] and _accounted_for(census, area, dimension, partial):
            return True
    return census.stated.get(area, np.inf) - sum(cells.values()) < HALF


def _with_remainders(
    census: Census, area: int, cross: dict[Category, float], partial: tuple[bool, ...]
) -> dict[Category, float]:
    """What a margin has beyond the cross lies in the other dimension's remainder, if it has one."""
    cells = dict(cross)
    for dimension in (0, 1):
        summed, other = margin_of(cross, dimension), 1 - dimension
        for category, people in census.summed[dimension].get(area, {}).items():
            found = summed.get(category, 0.0)
            if people - found <= -HALF or (people - found >= HALF and not partial[other]):
                raise MarginsDisagree(area, census.date, people, found, dimension=other, category=category)
            if partial[other]:
                cells[tuple(REST if label == ALL else label for label in category)] = max(people - found, 0.0)
    if all(partial):
        total, found = census.total[area], sum(cells.values())
        if total - found <= -HALF:
            raise MarginsDisagree(area, census.date, total, found, dimension=1)
        cells[REST, REST] = max(total - found, 0.0)
    return cells


def _cells(counts: Counts, dimensions: int) -> tuple[Integers, Integers, Floats]:
    """The area, the labels and the people of each cell."""
    cells = [(area, *category) for area, of_area in counts.items() for category in of_area]
    index = np.array(cells, dtype=np.int64).reshape(-1, 1 + dimensions)
    return (
        index[:, 0],
        index[:, 1:],
        np.array([people for of_area in counts.values() for people in of_area.values()]),
    )
