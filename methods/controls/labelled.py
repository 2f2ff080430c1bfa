"""A source's categories as the numbered labels that the rest of this package works with."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, is_age_dimension
from methods.ages.options import AgeOptions, AgesLeftOut
from methods.boundaries.source import SourceCounts
from methods.controls.age_cells import AgeDimension, OwnAges
from methods.controls.census_ages import CensusAges
from methods.controls.census_tables import CategoryCounts
from methods.controls.sparse_cells import ALL, REST, distinct, distinct_entries, keyed, unkeyed
from methods.controls.split import Controls
from methods.core.arrays import NO_BOUND, Integers
from methods.core.labels import AGE_DIMENSIONS, OLDEST, in_order

#: The label, in every language, of the people whom no category of a dimension covers.
REST_LABEL = "(rest)"


@dataclass(frozen=True)
class Labelled:
    dimensions: Sequence[str]
    #: For each dimension, in order.
    labels: list[list[str]]
    counts: CategoryCounts
    #: If one of the dimensions is of ages.
    ages: CensusAges | None = None

    @property
    def in_result(self) -> "Labelled":
        """With the labels of the age groups asked for, which are those of the controls."""
        if not (self.ages and (ages := self.counts.ages) and ages.options.ages):
            return self
        labels = list(self.labels)
        labels[ages.place] = [*ages.asked.labels, *self.ages.unstated]
        return replace(self, labels=labels)

    def names(self, category: Sequence[int]) -> tuple[str, ...]:
        """Empty for a dimension that is added over."""
        return tuple(
            "" if label == ALL else REST_LABEL if label == REST else known[label]
            for known, label in zip(self.labels, category, strict=False)
        )


def has_dimension(source: SourceCounts, name: str) -> bool:
    """Ages answer to any of their names."""
    known = source.dimensions
    return name in known or (name in AGE_DIMENSIONS and any(map(is_age_dimension, known)))


def labelled_counts(
    source: SourceCounts, dimensions: Sequence[str], options: AgeOptions | None = None
) -> Labelled:
    """Ages are in the finest groups that all censuses share.

    If they cannot be read they are labels like any other, unless the `options` need them.
    """
    options = options or AgeOptions()
    places = [place for place, name in enumerate(dimensions) if is_age_dimension(name)]
    if len(places) != 1:
        return as_labelled(source, dimensions)
    name = dimensions[places[0]]
    try:
        ages = CensusAges(source, name, finest=bool(options.ages))
    except NotAnAge:
        if (
            options.ages
            or options.spread_unstated
            or options.age_method != AgeOptions.age_method
            or name not in source.dimensions
        ):
            raise
        return as_labelled(source, dimensions)
    if not (shared := ages.shared):
        raise AgesLeftOut
    labelled = as_labelled(ages.in_shared_groups(), dimensions, {name: [*ages.labels, *ages.unstated]})
    asked = options.groups(shared, max(ages.own.values(), key=lambda groups: groups.open_age))
    own = dict(_own_ages(ages, dimensions, places[0])) if ages.differ else {}
    is_incomplete = ages.has_gaps or not math.isinf(shared.end)
    counts = replace(
        _with_nobody_unstated(labelled.counts, places[0], len(shared)),
        ages=AgeDimension(
            places[0], shared, is_incomplete, asked, options, {} if shared.are_within(asked).all() else own
        ),
        short={census: _lacking_a_part(each, shared) for census, each in own.items()},
    )
    return replace(labelled, counts=counts, ages=ages)


def _own_ages(ages: CensusAges, dimensions: Sequence[str], place: int) -> Iterator[tuple[int, OwnAges]]:
    years = [str(age) for age in range(OLDEST + 2)]
    counts = as_labelled(
        ages.in_own_groups(), dimensions, {dimensions[place]: [*years, *ages.unstated]}
    ).counts
    age = counts.categories[:, place]
    other = counts.categories[:, 1 - place] if len(dimensions) > 1 else np.full(len(age), ALL)
    for census, groups in ages.own.items():
        given = (age != ALL) & (age < len(years)) & ~np.isnan(counts.counts[:, census])
        people = counts.counts[given, census]
        yield census, OwnAges(groups, counts.area[given], other[given], groups.holding(age[given]), people)


def _lacking_a_part(own: OwnAges, shared: AgeGroups) -> list[int]:
    """The areas with no count of a group that most have, and that is only a part of a `shared` one."""
    rows, row = distinct(keyed(own.area, own.other - ALL))
    has = np.zeros((len(rows), len(own.groups)), dtype=bool)
    has[row, own.group] = True
    usual = (2 * has.sum(axis=0) >= len(rows)) & ~own.groups.are_sums_of(shared)
    return unkeyed(rows[~has[:, usual].all(axis=1)])[0].tolist()


def _with_nobody_unstated(counts: CategoryCounts, place: int, unstated: int) -> CategoryCounts:
    """Where a census gives ages, and nobody of unstated age, there is nobody."""
    age = counts.categories[:, place]
    others = np.where(np.arange(counts.categories.shape[1]) == place, ALL, counts.categories)
    row = distinct_entries(counts.area, others)[2]
    has_ages = np.zeros((row.max() + 1, len(counts.dates)), dtype=bool)
    if (age == unstated).any():
        np.logical_or.at(has_ages, row[age != ALL], ~np.isnan(counts.counts[age != ALL]))
    is_nobody = (age == unstated)[:, None] & has_ages[row] & np.isnan(counts.counts)
    return replace(counts, counts=np.where(is_nobody, 0, counts.counts))


def as_labelled(
    source: SourceCounts, dimensions: Sequence[str], listed: Mapping[str, list[str]] | None = None
) -> Labelled:
    """Counts that have other dimensions too are added up over those. Where an area's people are split in
    several such ways, the counts made by just these dimensions are used, or else the largest sums.

    A dimension that is `listed` has those labels, in that order.
    """
    stored = source.categories
    labels = [
        (listed or {}).get(d) or sorted({given[d] for given in stored.labels if d in given}, key=in_order)
        for d in dimensions
    ]
    numbers = [{label: index for index, label in enumerate(known)} for known in labels]
    cells = np.array(
        [
            [n.get(given.get(d, ""), ALL) for d, n in zip(dimensions, numbers, strict=True)]
            for given in stored.labels
        ]
    )
    others = [tuple(sorted(given.keys() - set(dimensions))) for given in stored.labels]
    area, census = np.nonzero(~np.isnan(source.stated))
    areas, categories, entry = distinct_entries(
        np.append(stored.area, area),
        np.vstack([cells.take(stored.cell, axis=0), np.full((len(area), len(dimensions)), ALL)]),
    )
    counts = np.full((len(areas), len(source.territory.dates)), np.nan)
    for extra in sorted(set(others), reverse=True):
        within = np.array([other == extra for other in others])[stored.cell]
        places = np.ravel_multi_index((entry[: len(within)][within], stored.census[within]), counts.shape)
        sums = np.bincount(places, stored.population[within], counts.size)[places]
        counts.flat[places] = np.fmax(counts.flat[places], sums) if extra else sums
    # A sum over other dimensions alone is no total if they leave people out, as cities do.
    totals = (categories == ALL).all(axis=1)
    counts[totals] = np.where(
        counts[totals] == source.territory.counts[areas[totals]], counts[totals], np.nan
    )
    counts[entry[len(stored.area) :], census] = source.stated[area, census]
    by_label = CategoryCounts(source.territory.dates, areas, categories, counts, territory=source.territory)
    return Labelled(dimensions, labels, by_label)


class CategoryRows:
    """The rows of a result: each area's total, then its categories of each dimension, then their cross."""

    def __init__(self, controls: Controls, labelled: Labelled, shown: Integers, size: int) -> None:
        """`shown` are some of the `size` rows of the series, in the order wanted."""
        place = np.full(size, -1)
        place[shown] = np.arange(len(shown))
        tables = [*controls.margins, *filter(None, [controls.cross])]
        self._parts = [(table, place[table.row] >= 0) for table in tables]
        area = np.concatenate([place[shown], *(place[table.row[kept]] for table, kept in self._parts)])
        self._order = np.argsort(area, kind="stable")
        totals = np.full((len(shown), len(labelled.dimensions)), ALL)
        categories = np.vstack([totals, *(table.categories[kept] for table, kept in self._parts)])
        _, kinds, kind = distinct_entries(np.zeros_like(area), categories)
        #: The different categories, each as its label in every dimension.
        self.names = list(map(labelled.in_result.names, kinds.tolist()))
        #: For each row: its area's place in `shown`, and its category's in `names`.
        self.area: Integers = area[self._order]
        self.category: Integers = kind[self._order]
        #: For each row: its label in each dimension.
        self.labels = [self.names[index] for index in self.category.tolist()]

    def joined(self, field: str, of_totals: np.ndarray) -> np.ndarray:
        """Rows x dates of a field of the tables, with the totals' own values in their places."""
        return np.vstack([of_totals, *(getattr(table, field)[kept] for table, kept in self._parts)])[
            self._order
        ]

    def interval(self, of_totals: tuple[Integers, Integers]) -> tuple[Integers, Integers]:
        """Only the totals have one."""
        is_total = (self._order < len(of_totals[0]))[:, None]
        low, high = (np.where(is_total, end[self.area], NO_BOUND) for end in of_totals)
        return low, high
