"""One area through time, in enough detail to draw."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.interpolation.history import History
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import When, Where
from popweb.registry.models import Dataset
from popweb.results.changes import Change
from popweb.results.result import Result
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest

_POINTS = 40
_DAY = dt.timedelta(days=1)


def changes_across(changes: Sequence[Change], history: History, area: int) -> list[Change]:
    """Those that take people across the area's border."""
    tree = history.territory.tree
    return [c for c in changes if area in tree.borders_between(c.origin.members[0], c.target.members[0])]


def profile(
    dataset: Dataset,
    inputs: Inputs,
    area: int,
    changes: Sequence[Change] = (),
    points: int = _POINTS,
    **options: Any,
) -> Result:
    """The days on both sides of each census and change are included, so that a step is drawn as a step."""
    censuses = inputs.territory.dates
    evenly = np.linspace(censuses[0].toordinal(), censuses[-1].toordinal(), points).round().astype(int)
    dates = {*map(dt.date.fromordinal, evenly.tolist()), *censuses}
    dates |= {date + _DAY for date in censuses[:-1]} | {date - _DAY for date in censuses[1:]}
    dates |= {date for change in changes if change.day for date in (change.day - _DAY, change.day)}
    where = Where((inputs.geography.codes[area],), int(inputs.geography.tree.depth[area]))
    request = SeriesRequest(
        when=When(tuple(sorted(dates))), where=where, source=inputs.source.name, **options
    )
    return compute_series(dataset, request, inputs)
