"""One source's counts: its totals, and the categories that they are sums of."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from methods.boundaries.incomplete_totals import lacking_a_category, of_one_sex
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
