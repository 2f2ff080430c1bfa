"""What an area's page needs the whole territory for. The page asks for it once it is shown."""

import datetime as dt
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from methods.interpolation.history import History
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import When
from popweb.lib.errors import Refusal
from popweb.results.charts import line
from popweb.series.profile import as_one_row, where_of
from popweb.timeline.answer import compute_timeline
from popweb.timeline.request import TimelineRequest

_YEARS = 10
#: Counts that are older than this say too little about today.
_MOST_YEARS = 25


def outlook(inputs: Inputs, history: History, place: list[int], counted_on: dt.date) -> dict[str, Any]:
    """The explorer's default projection at each mid-year, and this year's figure. Empty if there is none."""
    this_year, last = timezone.localdate().year, counted_on.year + _YEARS
    is_latest = history.totals.present[place, -1].any()
    if not is_latest or inputs.source.is_projected_on(inputs.territory.dates[-1]):
        return {}
    if this_year <= counted_on.year + _MOST_YEARS:
        last = max(last, this_year)
    dates = (counted_on, *(dt.date(year, 6, 30) for year in range(counted_on.year + 1, last + 1)))
    where = where_of(inputs.geography, place)
    request = TimelineRequest(when=When(dates), where=where, source=inputs.source.name, after="project")
    try:
        result = as_one_row(compute_timeline(inputs.store.dataset, request, inputs), inputs.geography, place)
    except Refusal:
        return {}
    projected = [k for k, date in enumerate(dates) if result.exists[0, k] and result.is_projected(date)]
    if not projected:
        return {}
    column = min(projected, key=lambda k: abs(dates[k].year - this_year))
    trace = line(_("Projection"), dates, np.where(result.exists[0], result.population[0], np.nan), 0)
    return {
        "trace": trace | {"mode": "lines", "legendgroup": "later", "line": trace["line"] | {"dash": "dash"}},
        "projected_on": dates[column],
        "projected": result.population[0, column].item(),
        "flags": result.glossary.within(result.flags[0, column].item()),
    }
