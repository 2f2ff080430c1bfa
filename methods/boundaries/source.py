"""One source's counts: its totals, and the categories that they are sums of."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from methods.boundaries.incomplete_totals import lacking_a_category, of_one_sex
from methods.boundaries.places import Places
from methods.boundaries.repeated import repeated_counts, zeros_for_absence
from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.labels import is_unspecified


class CategoryEntries(NamedTuple):
    """The counts that have categories, one entry each."""

    area: Integers
    census: Integers
    #: An index into `labels`.
    cell: Integers
    population: Floats
    labels: list[dict[str, str]]

    def splits(self) -> list[Booleans]:
        """The entries of each set of dimensions that the source splits people by."""
        sets = [frozenset(labels) for labels in self.labels]
        return [np.array([dimensions == split for dimensions in sets])[self.cell] for split in set(sets)]

    @property
    def sexes(self) -> list[str]:
        """The labels that state a sex."""
        return sorted(
            {labels["sex"] for labels in self.labels if "sex" in labels and not is_unspecified(labels["sex"])}
        )


@dataclass(frozen=True)
class SourceCounts:
    territory: Territory
    categories: CategoryEntries = field(repr=False)
    #: Areas x censuses: the totals that were given as such, and are not sums of categories.
    stated: Floats = field(repr=False)

    @property
    def dimensions(self) -> list[str]:
        return sorted({dimension for labels in self.categories.labels for dimension in labels})


class Entries(NamedTuple):
    """A source's figures as published, one entry each. Areas are positions among the published codes."""

    dates: Sequence[dt.date]
    area: Integers
    census: Integers
    #: An index into `labels`, or -1 for a total.
    cell: Integers
    population: Floats
    labels: list[dict[str, str]]
    #: The area and the census of each that was listed with no figure.
    blanks: Sequence[tuple[int, int]] = ()

    def counted(self, codes: int) -> Booleans:
        """Codes x censuses."""
        counted = np.zeros((codes, len(self.dates)), dtype=bool)
        counted[self.area, self.census] = True
        return counted


def source_counts(places: Places, entries: Entries) -> SourceCounts:
    """Each figure goes to the place that its code meant at its census, and each person is counted once."""
    shape, days = (
        (len(places.tree), len(entries.dates)),
        places.map_days(entries.dates, entries.counted(len(places.shown_as))),
    )
    row = places.rows_on(entries.area, days[entries.census])
    blank = np.zeros(shape, dtype=bool)
    area, census = np.array(entries.blanks, dtype=np.int64).reshape(-1, 2).T
    blank[places.rows_on(area, days[census]), census] = True
    territory = Territory(
        places.tree,
        entries.dates,
        np.zeros(shape),
        places.events,
        blank=blank if blank.any() else None,
        unassigned=places.unassigned,
        restored=places.restored,
    )
    # Where a source has a code both with and without its check digit, the one shown is used.
    cells, is_alias = row * shape[1] + entries.census, places.shown_as[entries.area] != entries.area
    kept = ~(is_alias & np.isin(cells, cells[~is_alias])) if is_alias.any() else ~is_alias
    found = _tabulate(territory, entries, row, kept)
    absent = zeros_for_absence(found.territory)
    if absent.any():
        kept &= ~absent[row, entries.census]
        found = _tabulate(territory, entries, row, kept)
    repeated = repeated_counts(found.territory)
    if repeated.any():
        found = _tabulate(
            replace(territory, repeated=repeated), entries, row, kept & ~repeated[row, entries.census]
        )
    return found


def _tabulate(territory: Territory, entries: Entries, row: Integers, kept: Booleans) -> SourceCounts:
    part, whole = kept & (entries.cell >= 0), kept & (entries.cell < 0)
    categories = CategoryEntries(
        row[part], entries.census[part], entries.cell[part], entries.population[part], entries.labels
    )
    stated = np.full(territory.counts.shape, np.nan)
    stated[row[whole], entries.census[whole]] = entries.population[whole]
    counts, short = totals_of(categories, stated)
    return SourceCounts(replace(territory, counts=counts, short=short), categories, stated)


def totals_of(categories: CategoryEntries, stated: Floats) -> tuple[Floats, Booleans]:
    """Each area's stated total or else its categories' sum, and whether that sum lacks a category.

    A source may split the same people in several ways, one of which (cities, say) may leave some out, so the
    largest sum is the total.
    """
    totals, short = np.full(stated.shape, np.nan), np.zeros(stated.shape, dtype=bool)
    number = {label: index for index, label in enumerate(categories.sexes)}
    sex = np.array([number.get(labels.get("sex", ""), -1) for labels in categories.labels])
    # Many censuses have no category for those who did not answer, so its absence shows nothing.
    is_stated = np.array([not any(map(is_unspecified, labels.values())) for labels in categories.labels])
    for within in categories.splits():
        area, census = categories.area[within], categories.census[within]
        cell, people = categories.cell[within], categories.population[within]
        cells = np.ravel_multi_index((area, census), stated.shape)
        sums = np.full(stated.shape, np.nan)
        sums.flat[cells] = np.bincount(cells, people, sums.size)[cells]
        lacks = lacking_a_category(area, census, cell, (people > 0) & is_stated[cell], stated.shape)
        if len(number) > 1:
            lacks |= of_one_sex(area, census, sex[cell], stated.shape)
        short = np.where(sums == totals, short & lacks, np.where(np.fmax(sums, totals) == sums, lacks, short))
        totals = np.fmax(sums, totals)
    return np.where(np.isnan(stated), totals, stated), short & np.isnan(stated)
