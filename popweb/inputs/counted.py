"""Which figures of a result are counts."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from methods.boundaries.places import UNASSIGNED_SUFFIX
from methods.controls.counted import Lines, are_counts
from methods.core.arrays import Booleans
from popweb.inputs.loading import Inputs
from popweb.results.result import CensusCounts, Result

R = TypeVar("R", bound=Result)


def counts_among(result: Result, inputs: Inputs) -> Booleans:
    """Rows x dates."""
    places = [() if row.code.endswith(UNASSIGNED_SUFFIX) else row.place for row in result.rows]
    lines = Lines(places, result.dimensions, [row.categories for row in result.rows])
    found = are_counts(
        inputs, inputs.geography.identity, lines, result.dates, result.population, result.flags
    )
    return found & result.exists & inputs.source.holds_counts


def with_census_counts(result: R, inputs: Inputs, censuses: Sequence[dt.date] | None = None) -> R:
    """`inputs` are as counted, with no correction. Only its `censuses` are looked at, if they are given."""

    def find() -> CensusCounts:
        dates = sorted(set(censuses or inputs.territory.dates) & set(result.dates))
        return result.figures_where(
            dates, counts_among(result, inputs)[:, list(map(result.dates.index, dates))]
        )

    source = inputs.source
    return replace(result, census_counts=find, source_kind="" if source.holds_counts else source.kind)
