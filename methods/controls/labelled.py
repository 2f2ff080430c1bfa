"""A source's categories as the numbered labels that the rest of this package works with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.boundaries.source import SourceCounts
from methods.controls.census_tables import CategoryCounts
from methods.controls.sparse_cells import ALL, REST, distinct_entries
from methods.controls.split import Controls
from methods.core.arrays import NO_BOUND, Integers
from methods.core.labels import in_order

#: The label, in every language, of the people whom no category of a dimension covers.
REST_LABEL = "(rest)"


@dataclass(frozen=True)
class Labelled:
    dimensions: Sequence[str]
    #: For each dimension, in order.
    labels: list[list[str]]
    counts: CategoryCounts

    def names(self, category: Sequence[int]) -> tuple[str, ...]:
        """Empty for a dimension that is added over."""
        return tuple(
            "" if label == ALL else REST_LABEL if label == REST else known[label]
            for known, label in zip(self.labels, category, strict=False)
        )


def labelled_counts(source: SourceCounts, dimensions: Sequence[str]) -> Labelled:
    """Counts that have other dimensions too are added up over those. Where an area's people are split in
    several such ways, the counts made by just these dimensions are used, or else the largest sums."""
    stored = source.categories
    labels = [sorted({given[d] for given in stored.labels if d in given}, key=in_order) for d in dimensions]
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
        self.names = [labelled.names(category) for category in kinds.tolist()]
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
