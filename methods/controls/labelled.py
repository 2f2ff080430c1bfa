"""A source's categories as the numbered labels that `methods.controls` works with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.controls.census_tables import CategoryCounts
from methods.controls.sparse_cells import ALL, REST
from popweb.inputs.loading import Inputs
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
            "" if label == ALL else REST_LABEL if label == REST else own[label]
            for own, label in zip(self.labels, category, strict=False)
        )


def labelled_counts(inputs: Inputs, dimensions: Sequence[str]) -> Labelled:
    """Counts that have other dimensions too are added up over those. Where an area's people are split in
    several such ways, the counts made by just these dimensions are used, or else the largest sums."""
    stored = inputs.categories
    labels = [sorted({own[d] for own in stored.labels if d in own}, key=in_order) for d in dimensions]
    numbers = [{label: index for index, label in enumerate(own)} for own in labels]
    cells = np.array(
        [
            [n.get(own.get(d, ""), ALL) for d, n in zip(dimensions, numbers, strict=True)]
            for own in stored.labels
        ]
    )
    others = [tuple(sorted(own.keys() - set(dimensions))) for own in stored.labels]
    area, census = np.nonzero(~np.isnan(inputs.stated))
    entries = np.vstack(
        [
            np.column_stack([stored.area, cells[stored.cell]]),
            np.column_stack([area, np.full((len(area), len(dimensions)), ALL)]),
        ]
    )
    keys, entry = np.unique(entries, axis=0, return_inverse=True)
    counts = np.full((len(keys), len(inputs.territory.dates)), np.nan)
    for extra in sorted(set(others), reverse=True):
        within = np.array([own == extra for own in others])[stored.cell]
        places = np.ravel_multi_index((entry[: len(within)][within], stored.census[within]), counts.shape)
        sums = np.bincount(places, stored.population[within], counts.size)[places]
        counts.flat[places] = np.fmax(counts.flat[places], sums) if extra else sums
    # A sum over other dimensions alone is no total if they leave people out, as cities do.
    totals = (keys[:, 1:] == ALL).all(axis=1)
    counts[totals] = np.where(
        counts[totals] == inputs.territory.counts[keys[totals, 0]], counts[totals], np.nan
    )
    counts[entry[len(stored.area) :], census] = inputs.stated[area, census]
    return Labelled(
        dimensions, labels, CategoryCounts(inputs.territory.dates, keys[:, 0], keys[:, 1:], counts)
    )
