"""The charts of the rates, the balance and the calculator."""

import datetime as dt
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from popweb.growth.calculator import Calculation, models
from popweb.growth.listing import Listing
from popweb.inputs.loading import Inputs
from popweb.inputs.outlines import load_atlas
from popweb.lib.formats import day, number
from popweb.lib.lists import lists_by_key
from popweb.maps.drawing import AreaMap, area_map
from popweb.results.charts import COLOURS, Chart, bars, dots, line, over_time

_RANKED = 10
GAIN, LOSS, TOTAL = COLOURS[0], COLOURS[1], COLOURS[8]


def rates_charts(listing: Listing) -> list[Chart]:
    """Each interval's rate is drawn level across it."""
    rates = listing.measures["exponential_rate"].values
    by_area = lists_by_key((listing.rows[index].code, index) for index in listing.featured)
    traces = []
    for colour, lines in enumerate(by_area.values()):
        dates = [date for index in lines for date in listing.periods[index]]
        traces.append(
            line(listing.rows[lines[0]].name, dates, rates[lines].repeat(2), colour) | {"mode": "lines"}
        )
    title = _("Exponential rate, per cent a year")
    if len(traces) == 1:
        title = f"{title}: {listing.rows[listing.featured[0]].name}"
    chart = over_time("rates", title, traces, 2)
    chart.figure["layout"]["yaxis"]["rangemode"] = "tozero"
    ranking = _extremes_chart(listing)
    for other in ranking:
        chart.figure["layout"]["height"] = other.figure["layout"]["height"]
    return [*ranking, chart]


def rates_map(inputs: Inputs, listing: Listing, grouping: str) -> AreaMap | None:
    """Of the last interval."""
    first, last = period = max(listing.periods)
    lines = [index for index, other in enumerate(listing.periods) if other == period]
    title = _("Exponential rate, per cent a year") + f": {day(first)} – {day(last)}"
    rates, labels = listing.measures["exponential_rate"].values[lines], cache(listing.glossary.labels)
    remarks = [labels(bits) for bits in listing.flags[lines].tolist()]
    return area_map(
        load_atlas(inputs, last, grouping), title, [listing.rows[index] for index in lines], rates, remarks
    )


def balance_charts(listing: Listing) -> list[Chart]:
    return [*_waterfall(listing), *_extremes_chart(listing)]


class Extremes(NamedTuple):
    title: str
    measure: str
    #: From the largest value to the smallest.
    names: list[str]
    values: Floats


def extremes(listing: Listing) -> Extremes | None:
    """Of the smallest areas shown, in the last period."""
    first, last = period = max(listing.periods)
    if listing.is_balance:
        key, title = "gap_percent", _("Largest gaps, per cent of the expected population")
    else:
        key, title = "exponential_rate", _("Fastest and slowest, %(first)s to %(last)s, per cent a year")
        title %= {"first": day(first), "last": day(last)}
    label, values, *_rest = listing.measures[key]
    lines = [i for i in listing.order(f"-{key}") if listing.periods[i] == period and math.isfinite(values[i])]
    parents = {listing.rows[index].parent for index in lines}
    lines = [index for index in lines if listing.rows[index].code not in parents]
    lines[_RANKED:-_RANKED] = []
    names = [f"{listing.rows[index].name} ({listing.rows[index].code})" for index in lines]
    return Extremes(title, label, names, values[lines]) if len(lines) > 1 else None


def _extremes_chart(listing: Listing) -> list[Chart]:
    if not (found := extremes(listing)):
        return []
    chart = bars("extremes", found.title, found.names, found.values, 2)
    chart.figure["data"][0]["width"] = min(0.8, len(found.names) / 8)
    chart.figure["data"][0]["marker"] = {"color": [LOSS if value < 0 else GAIN for value in found.values]}
    return [chart]


class Bar(NamedTuple):
    label: str
    #: Negative for a loss.
    people: float
    #: A population, and not a change in it.
    is_total: bool


def waterfall_bars(listing: Listing) -> list[Bar]:
    """From the first featured area's start to its count. There are none without an expected population."""
    figures = {key: float(measure.values[listing.featured[0]]) for key, measure in listing.measures.items()}
    figures["deaths"] *= -1
    return [
        Bar(listing.measures[key].label, figures[key], key in ("start_population", "expected", "counted"))
        for key in ("start_population", "births", "deaths", "net_migration", "expected", "gap", "counted")
        if not math.isnan(figures[key] + figures["expected"])
    ]


def _waterfall(listing: Listing) -> list[Chart]:
    """The bars stand on the population at the start. From zero, most would be too small to see."""
    if not (drawn := waterfall_bars(listing)):
        return []
    trace = {
        "type": "waterfall",
        "base": drawn[0].people,
        "measure": ["total" if bar.is_total else "relative" for bar in drawn],
        "x": [bar.label.replace(" ", "<br>", 1) for bar in drawn],
        "y": [0 if bar.is_total else bar.people for bar in drawn],
        "text": ["+" * (not bar.is_total and bar.people > 0) + number(bar.people) for bar in drawn],
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "outside",
        "textfont": {"size": 12},
        "hoverinfo": "text",
        "increasing": {"marker": {"color": GAIN}},
        "decreasing": {"marker": {"color": LOSS}},
        "totals": {"marker": {"color": TOTAL, "line": {"color": TOTAL, "width": 2}}},
        "connector": {"line": {"color": TOTAL, "width": 1}},
    }
    layout = {"xaxis": {"type": "category"}, "yaxis": {"tickformat": ",d"}, "height": 420}
    return [Chart("waterfall", listing.rows[listing.featured[0]].name, {"data": [trace], "layout": layout})]


def paths_chart(given: Calculation) -> Chart:
    """The curves through both populations, and on to the date asked about."""
    days = [date.toordinal() for date in (given.first, given.last, given.on) if date]
    dates = [
        dt.date.fromordinal(day)
        for day in sorted({*days, *np.linspace(min(days), max(days), 60, dtype=int).tolist()})
    ]
    years = [given.years_to(date) for date in dates]
    traces = [
        line(model.label, dates, model.population(given.start, given.rates[key], years), colour)
        for colour, (key, model) in enumerate(models().items())
        if key != "geometric"
    ]
    traces[-1]["name"] = _("Geometric or exponential")
    traces.append(dots(_("Count"), [given.first, given.last], np.array([given.start, given.end]), 6))
    return over_time("paths", _("Population"), traces, 2 if given.people_decimals else 0)
