"""The growth of every area in every census interval."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from methods.groupings.growth import group_rates
from methods.growth.intervals import growth_measures, interval_ends, intervals_between
from methods.interpolation.build import build_history
from popweb.growth.grouping import listing_by_group
from popweb.growth.listing import Listing, Measure
from popweb.growth.request import GrowthRequest
from popweb.inputs.corrections import corrected, correction_warnings
from popweb.inputs.groupings import load_grouping
from popweb.inputs.loading import Inputs
from popweb.inputs.refusals import worded
from popweb.inputs.scope import describe_rows, no_figures
from popweb.inputs.tables import areas_behind, counts_table, events_table
from popweb.inputs.warnings import geography_warnings
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, some_of
from popweb.registry.models import Dataset
from popweb.results.flags import SERIES_FLAGS
from popweb.results.result import Note


def compute_rates(dataset: Dataset, request: GrowthRequest, inputs: Inputs) -> Listing:
    inputs = corrected(inputs) if request.corrected else inputs
    geography, dates, intervals = inputs.geography, inputs.territory.dates, _intervals(inputs, request)
    grouping = load_grouping(inputs, request.grouping, request.where) if request.grouping else None
    if grouping:
        request = replace(request, where=grouping.where)
    with worded(inputs.geography):
        history = build_history(inputs.territory, request.day_count)
        ends = [interval_ends(history, interval, request.day_count) for interval in intervals]
    members = list(zip(range(len(geography.codes))))
    selected = request.where.select(geography, geography.tree, members)
    listed, start, rounded, end, flags = (np.array(values).T[selected] for values in zip(*ends, strict=True))
    if not listed.any():
        raise no_figures()
    shown = np.flatnonzero(listed.any(axis=1))
    areas = describe_rows(geography, geography.tree, members, selected[shown])
    featured = request.where.charted(geography, areas, np.nan_to_num(end[shown]))
    area, column = np.nonzero(listed[shown])
    interval, used = np.array(intervals)[column], areas_behind(history, areas)
    listing = Listing(
        title=_("%(dataset)s: growth rates") % {"dataset": dataset.name},
        subtitle=request.subtitle(inputs),
        rows=[areas[index] for index in area.tolist()],
        periods=[(dates[k], dates[k + 1]) for k in interval.tolist()],
        measures=_measures(
            growth_measures(start[listed], rounded[listed], end[listed], np.diff(history.times)[interval])
        ),
        flags=flags[listed],
        glossary=SERIES_FLAGS,
        notes=request.notes(dataset, inputs, *_notes()),
        warnings=[
            *geography_warnings(
                geography, history, used, areas, (dates[intervals[0]], dates[intervals[-1] + 1]), flags[shown]
            ),
            *correction_warnings(inputs, used, (dates[intervals[0]], dates[intervals[-1] + 1])),
        ],
        featured=[line for index in featured for line in np.flatnonzero(area == index).tolist()],
        tables=lambda: [counts_table(inputs, history, used, noted=True), events_table(inputs, history, used)],
    )
    if not grouping:
        return listing
    found = group_rates(grouping.membership, history, intervals, ends)
    return listing_by_group(listing, grouping, found, [(dates[k], dates[k + 1]) for k in intervals])


def _intervals(inputs: Inputs, request: GrowthRequest) -> list[int]:
    dates = inputs.territory.dates
    if len(dates) < 2:
        message = _("The only counts are those of %(date)s. Upload a second census to measure growth.")
        raise Refusal(message % {"date": day(dates[0])})
    first, last = request.first or dates[0], request.last or dates[-1]
    intervals = intervals_between(dates, first, last)
    if not intervals:
        message = _("No whole interval lies between these dates. The counts are of: %(dates)s.")
        raise BadOption("from", message % {"dates": some_of(list(map(day, dates)))})
    return intervals


def _measures(figures: dict[str, Floats]) -> dict[str, Measure]:
    return {
        "years": Measure(_("Years"), figures["years"], 2, on_page=False),
        "start_population": Measure(_("Population at the start"), figures["start_population"]),
        "end_population": Measure(_("Population at the end"), figures["end_population"]),
        "change": Measure(_("Absolute change"), figures["change"]),
        "percent_change": Measure(_("Change, per cent"), figures["percent_change"], 2),
        "annual_change": Measure(_("Mean annual change"), figures["annual_change"], 1),
        "arithmetic_rate": Measure(_("Arithmetic rate"), figures["arithmetic_rate"], 2),
        "geometric_rate": Measure(_("Geometric rate"), figures["geometric_rate"], 2),
        "exponential_rate": Measure(_("Exponential rate"), figures["exponential_rate"], 2),
        "doubling_time": Measure(_("Years to double"), figures["doubling_time"], 1),
        "halving_time": Measure(_("Years to halve"), figures["halving_time"], 1),
    }


def _notes() -> list[Note]:
    territory = _(
        "Each interval has the areas of the count that closes it. An area whose boundaries changed is "
        "carried back to the opening count at the common rate of the areas it exchanged people with, and is "
        "flagged."
    )
    rates = _(
        "Per cent a year, for P₀ people who become P₁ in t years. Arithmetic: (P₁ − P₀) / (t × P₀). "
        "Geometric: (P₁ / P₀)^(1/t) − 1. Exponential: r = ln(P₁ / P₀) / t. Doubling or halving takes ln(2) "
        "/ |r| years. A measure that a count of zero leaves undefined is empty."
    )
    return [Note(_("Like-for-like territory"), territory), Note(_("Growth rates"), rates)]
