"""One place through time, in enough detail to draw."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from methods.interpolation.history import History
from popweb.inputs.loading import Geography, Inputs
from popweb.inputs.periods import Periods
from popweb.inputs.scope import When, Where, describe_area, no_figures
from popweb.registry.models import Dataset
from popweb.results.changes import Change
from popweb.results.result import Counted, Result
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest

_POINTS = 40
_DAY = dt.timedelta(days=1)


def changes_across(changes: Sequence[Change], history: History, place: Collection[int]) -> list[Change]:
    """Those of the place itself, and those that take people across its border."""
    tree, rows = history.territory.tree, set(place)

    def is_across(origin: int, target: int) -> bool:
        return rows.isdisjoint(tree.lineage(origin)) != rows.isdisjoint(tree.lineage(target))

    return [change for change in changes if not rows.isdisjoint(change.ends) or is_across(*change.ends)]


def profile(
    dataset: Dataset,
    inputs: Inputs,
    area: int,
    changes: Sequence[Change] = (),
    points: int = _POINTS,
    **options: Any,
) -> Result:
    """The days on both sides of each census and change are included, so that a step is drawn as a step.

    `changes` must be within the counts. The result has one row, whatever codes and parents the place had.
    """
    geography, censuses = inputs.geography, inputs.territory.dates
    evenly = np.linspace(censuses[0].toordinal(), censuses[-1].toordinal(), points).round().astype(int)
    dates = {*map(dt.date.fromordinal, evenly.tolist()), *censuses}
    dates |= {date + _DAY for date in censuses[:-1]} | {date - _DAY for date in censuses[1:]}
    dates |= {date for change in changes if change.day for date in (change.day - _DAY, change.day)}
    place = Periods(geography).place_of(area)
    request = SeriesRequest(
        when=When(tuple(sorted(dates))),
        where=where_of(geography, place),
        source=inputs.source.name,
        **options,
    )
    return as_one_row(compute_series(dataset, request, inputs), geography, place)


def where_of(geography: Geography, place: list[int]) -> Where:
    """Without the areas within it, where that can be asked for."""
    level, *other_levels = set(geography.tree.depth[place].tolist())
    return Where(level=None if other_levels else level, rows=frozenset(place))


def as_one_row(result: Result, geography: Geography, place: list[int]) -> Result:
    rows = [index for index, row in enumerate(result.rows) if set(row.members) <= set(place)]
    if not rows:
        raise no_figures()
    # No two of a place's rows exist on one date.
    cells = np.array(rows)[result.exists[rows].argmax(axis=0)][None, :], np.arange(len(result.dates))
    counted = result.counted
    return replace(
        result,
        rows=[describe_area(geography, place[-1])],
        exists=result.exists[cells],
        population=result.population[cells],
        growth_rate=result.growth_rate[cells],
        flags=result.flags[cells],
        charted=[0],
        counted=counted and Counted(counted.dates, np.fmax.reduce(counted.figures, keepdims=True)),
    )
