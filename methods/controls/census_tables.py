"""A source's counts by category, checked, as a table for each dimension and one for their cross."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Territory
from methods.controls.age_cells import AgeDimension
from methods.controls.census import HALF, Census, margin_keys
from methods.controls.errors import MarginsDisagree, MissingCategory, NoCategories
from methods.controls.sparse_cells import (
    ALL,
    REST,
    Cells,
    added,
    crossed,
    distinct,
    distinct_entries,
    keyed,
    sums,
    uncrossed,
)
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import check_increasing
from methods.core.tree import Tree

#: Tables leave out the ages at which an area has nobody. That is believed of a single year, or of a group of
#: the very old, in which no census finds more than a few people there.
_FEW, _VERY_OLD = 25, 80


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
    #: If one of the dimensions is of ages.
    ages: AgeDimension | None = None
    #: For each census that has any: the areas in which a count is a sum that lacks one of its usual parts.
    short: Mapping[int, Collection[int]] = field(default_factory=dict)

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
        if len(distinct_entries(self.area, self.categories)[0]) < len(self.area):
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
        entries = source.area[given], source.categories.compress(given, axis=0), counts[given]
        people = np.zeros(0) if stand_ins is None else stand_ins[:, index]
        uncounted = {area: float(people[area]) for area in np.flatnonzero(~np.isnan(people)).tolist()}
        censuses.append(Census(tree, date, *entries, uncounted))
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
    counting = [
        {i: census for i, census in enumerate(censuses) if census.margins[d].totals} for d in dimensions
    ]
    for dimension in dimensions:
        if not counting[dimension]:
            raise NoCategories(dimension)
    partial = tuple(
        source.partial or (all(c.mostly_uncovered(d) for c in counting[d].values()) for d in dimensions)
    )
    margins = [_margin(counting[d], d, partial, changed, source) for d in dimensions]
    cross = _cross(
        {i: census for i, census in enumerate(censuses) if census.cross.totals}, partial, source.ages
    )
    for census in censuses:
        census.check_parents()
    return CensusTables(partial, margins, cross)


def _ever_counted(tables: Sequence[Cells]) -> Cells:
    """The cells in which any census finds people, as zeros."""
    key = added(*(table.where(table.value > 0) for table in tables)).key
    return Cells(key, np.zeros(len(key)))


def _needed(tables: Sequence[Cells], ages: AgeDimension | None, axis: int) -> Cells:
    """The cells in which a blank could be hiding people. Any ages are the `axis` of their crossed labels."""
    ever = _ever_counted(tables)
    if not ages:
        return ever
    narrow = [
        place for place, (low, high) in enumerate(ages.shared.ranges) if low == high or low >= _VERY_OLD
    ]
    large = _ever_counted([table.where(table.value > _FEW) for table in tables])
    return ever.where(large.holds(ever.key) | ~np.isin(uncrossed(ever.label)[axis], narrow))


def _margin(
    censuses: dict[int, Census],
    dimension: int,
    partial: tuple[bool, ...],
    changed: Collection[int],
    source: CategoryCounts,
) -> list[CensusTable]:
    sums_given = [census.summed[dimension] for census in censuses.values()]
    ages = source.ages if source.ages and source.ages.place == dimension else None
    ever, needed = _ever_counted(sums_given), _needed(sums_given, ages, 1)
    table = []
    for index, census in censuses.items():
        units = list(census.units(dimension, partial[dimension]))
        blanks = _first_blanks(census, dimension, needed, partial)
        # A city that goes missing leaves no gap in a sum, so it is looked for at every level.
        for area in census.total if partial[dimension] else units:
            if not (census.children(area) and (area in changed or area in census.incomplete)):
                _check_blank(census, area, dimension, blanks.get(area), partial)
        left_over = [census.left_over(area, dimension) for area in units]
        for area, left in zip(units, left_over, strict=True):
            if left <= -HALF or (left >= HALF and not partial[dimension]):
                total = census.total[area]
                raise MarginsDisagree(area, census.date, total, total - left, dimension=dimension)
        cells = added(census.summed[dimension], ever).of(census.marked(units))
        assumed = []
        if partial[dimension]:
            rest = keyed(np.array(units), np.asarray(REST))
            cells = added(cells, Cells.summing(rest, np.maximum(left_over, 0.0)))
        else:
            short = {
                *source.short.get(index, ()),
                *(_first_blanks(census, dimension, ever, partial) if ages else ()),
            }
            lacking = sorted({*_lacking_a_usual_category(cells, units), *short.intersection(units)})
            assumed = [area for area in lacking if not _accounted_for(census, area, dimension, partial)]
        table.append(CensusTable(index, cells, assumed, [a for a in units if a in census.uncounted]))
    return table


def _lacking_a_usual_category(cells: Cells, areas: list[int]) -> list[int]:
    """A usual category is one that most of the areas have."""
    label = distinct(cells.label)[1]
    usual = 2 * np.bincount(label) > len(areas)
    held = np.bincount(cells.owner[usual[label]], minlength=max(areas) + 1)
    return np.compress(held[areas] < usual.sum(), areas).tolist()


def _first_blanks(
    census: Census, dimension: int, expected: Cells, partial: tuple[bool, ...]
) -> dict[int, int]:
    """For each area that lacks any of the `expected` cells, the label of the first."""
    counted = census.summed[dimension].holds(expected.key)
    if any(partial) and not partial[dimension]:
        # A category's people in the cities say nothing of its people outside them.
        has_cross = census.marked(census.cross.totals)[expected.owner]
        counted = np.where(has_cross, census.given[dimension].holds(expected.key), counted)
    blank = expected.where(~counted)
    areas, first = np.unique(blank.owner, return_index=True)
    return dict(zip(areas.tolist(), blank.label[first].tolist(), strict=True))


def _check_blank(
    census: Census, area: int, dimension: int, blank: int | None, partial: tuple[bool, ...]
) -> None:
    if not partial[dimension] and area not in census.summed[dimension].totals and census.total[area]:
        raise MissingCategory(area, census.date, dimension)
    if blank is not None and not _accounted_for(census, area, dimension, partial):
        raise MissingCategory(area, census.date, dimension, census.category(blank, dimension))


def _accounted_for(census: Census, area: int, dimension: int, partial: tuple[bool, ...]) -> bool:
    """A total from elsewhere shows that the dimension's counts in the area leave nobody out."""
    others = (given.totals for d, given in enumerate(census.given) if d != dimension and not partial[d])
    by_children = area in census.of_children and not any(
        child in census.summed[dimension].totals for child in census.children(area)
    )
    known = area in census.stated or by_children or any(area in given for given in others)
    by_all_children = area in census.of_children and all(
        _accounted_for(census, child, dimension, partial) for child in census.children(area)
    )
    return (known or by_all_children) and census.left_over(area, dimension) < HALF


def _cross(
    censuses: dict[int, Census], partial: tuple[bool, ...], ages: AgeDimension | None
) -> list[CensusTable]:
    """An area may lack the cross, which only says how to share out its margins."""
    if not censuses:
        return []
    crosses = [census.cross for census in censuses.values()]
    ever, needed = _ever_counted(crosses), _needed(crosses, ages, ages.place if ages else 0)
    table = []
    for index, census in censuses.items():
        has_cross = census.marked(census.cross.totals)
        above, below = census.tree.above(has_cross), census.tree.below(has_cross)
        areas = has_cross & ~above
        blank = ever.where(areas[ever.owner] & ~census.cross.holds(ever.key))
        blank = blank.where(~_have_no_room(census, blank, partial))
        for cell in np.flatnonzero(needed.holds(blank.key)):
            category = census.category(blank.label[cell], None)
            raise MissingCategory(blank.owner.item(cell), census.date, 1, category)
        for dimension in (d for d in (0, 1) if partial[d]):
            for area in census.units(dimension, partial=True):
                is_uncrossed = not (above[area] or below[area] or area in census.summed[dimension].totals)
                if is_uncrossed and (all(partial) or area in census.summed[1 - dimension].totals):
                    areas[area] = True
        table.append(CensusTable(index, _with_remainders(census, areas, partial), list(blank.totals)))
    return table


def _have_no_room(census: Census, blank: Cells, partial: tuple[bool, ...]) -> Booleans:
    """For each blank cell of the cross: its area's other cells use up one of its margins, or the total."""
    stated, counted = census.stated, census.cross.totals
    full = census.marked(a for a in blank.totals if stated.get(a, np.inf) - counted[a] < HALF)[blank.owner]
    for dimension in (0, 1):
        part = margin_keys(blank, dimension)
        full |= census.given[dimension].at(part, np.inf) - census.of_cross[dimension].at(part) < HALF
        accounted = census.marked(a for a in blank.totals if _accounted_for(census, a, dimension, partial))
        full |= ~census.summed[dimension].holds(part) & accounted[blank.owner]
    return full


def _with_remainders(census: Census, areas: Booleans, partial: tuple[bool, ...]) -> Cells:
    """The cross of `areas`. What a margin has beyond it lies in the other dimension's remainder, if any."""
    parts, rest = [census.cross.of(areas)], np.asarray(REST)
    for dimension in (0, 1):
        margin, other = census.summed[dimension].of(areas), 1 - dimension
        found = census.of_cross[dimension].at(margin.key)
        beyond = margin.value - found
        for cell in np.flatnonzero((beyond <= -HALF) | ((beyond >= HALF) & (not partial[other]))):
            raise MarginsDisagree(
                margin.owner.item(cell),
                census.date,
                margin.value.item(cell),
                found.item(cell),
                dimension=other,
                category=census.category(margin.label[cell], dimension),
            )
        if partial[other]:
            label = crossed(rest, margin.label) if dimension else crossed(margin.label, rest)
            parts.append(Cells(keyed(margin.owner, label), np.maximum(beyond, 0.0)))
    if all(partial):
        owner, rows = np.concatenate([part.owner for part in parts]), np.flatnonzero(areas)
        found = sums(owner, np.concatenate([part.value for part in parts]), len(areas))[rows]
        total = np.array([census.total[area] for area in rows.tolist()])
        for row in np.flatnonzero(total - found <= -HALF):
            raise MarginsDisagree(rows.item(row), census.date, total.item(row), found.item(row), dimension=1)
        parts.append(Cells(keyed(rows, crossed(rest, rest)), np.maximum(total - found, 0.0)))
    return added(*parts) if any(partial) else parts[0]
