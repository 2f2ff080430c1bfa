"""The areas of a proposed change, with it and without it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.territory import Event
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from methods.interpolation.series import estimate_series
from popweb.inputs.loading import Geography
from popweb.results.charts import Chart, dots, line, over_time

_POINTS = 9


def change_chart(geography: Geography, history: History, events: Sequence[Event], interval: int) -> Chart:
    """It spans the intervals on either side too, which show each area's trend."""
    territory = history.territory
    shown = slice(max(interval - 1, 0), interval + 3)
    censuses = territory.dates[shown]
    changed = replace(territory, events=[*territory.events, *events])
    days = set(
        np.linspace(censuses[0].toordinal(), censuses[-1].toordinal(), _POINTS).round().astype(int).tolist()
    )
    days |= {date.toordinal() for date in censuses}
    rows = list(dict.fromkeys(row for event in events for row in (event.origin, event.target)))
    for placement in build_history(changed).applied:
        if {placement.event.origin, placement.event.target} & set(rows):
            days |= {placement.day - 1, placement.day}
    dates = [date for date in map(dt.date.fromordinal, sorted(days)) if censuses[0] <= date <= censuses[-1]]
    with_it, without = (
        np.where(series.exists[rows], series.population[rows], np.nan)
        for series in (estimate_series(each, dates) for each in (changed, territory))
    )
    traces = []
    for colour, row in enumerate(rows):
        name = geography.names[row]
        dashed = line(_("%(area)s, without the change") % {"area": name}, dates, without[colour], colour)
        dashed["line"] |= {"dash": "dot", "width": 1.5}
        traces += [
            line(name, dates, with_it[colour], colour) | {"mode": "lines"},
            dashed | {"mode": "lines", "showlegend": False},
            dots(_("Count"), censuses, history.totals.summed[row, shown], colour)
            | {"showlegend": False, "hoverinfo": "skip"},
        ]
    chart = over_time("change", _("With and without the change"), traces)
    chart.figure["layout"]["yaxis"]["rangemode"] = "tozero"
    return chart
