"""Person-years: a step that widens a request's dates, and one that sums the result over each period."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.core.dates import FREQUENCIES
from methods.growth.person_years import Periods, span_of, turning_days
from popweb.inputs.loading import Inputs
from popweb.inputs.refusals import worded
from popweb.lib.formats import day, some_of
from popweb.results.joining import joined
from popweb.results.notes import after_method
from popweb.results.result import Note
from popweb.series.sources import SeriesResult, Sources
from popweb.timeline.request import TimelineRequest


def periods_of(sources: Sources, official: Inputs | None, request: TimelineRequest) -> Periods:
    """`official` controls the projection."""
    dates, counts, control = request.when.resolve(*sources.span), sources.counts, sources.control or official
    others = [source.territory for source in (sources.follow, sources.shares, control) if source]
    with worded(counts.geography):
        turns = turning_days(counts.territory, others, sources.components)
        limit = control.territory if control else None
        span = span_of(dates, counts.territory, limit, request.extrapolate, request.after == "project")
        return Periods(dates, request.when.every, request.day_count, turns, span)


def with_person_years(daily: SeriesResult, periods: Periods, request: TimelineRequest) -> SeriesResult:
    """`daily` is on the periods' `days`."""
    assert daily.unrounded is not None
    places: dict[object, int] = {}
    place = [places.setdefault((row.place or row.area, row.categories), len(places)) for row in daily.rows]
    lived, columns = (
        periods.lived(daily.exists, daily.unrounded, daily.flags, np.array(place)),
        periods.columns,
    )
    rule = _(
        "The years lived in each date's calendar period (%(period)s), summed along the curve from unrounded "
        "figures. People pass from one area to another on the day of a boundary change."
    )
    unknown = [
        day(date) for date, is_known in zip(periods.dates, periods.is_known, strict=True) if not is_known
    ]
    warning = _("The periods of these dates run beyond the sources, so they have no person-years: %(dates)s.")
    if not request.control:
        warning = " ".join([warning, _("Project the later dates, or allow extrapolation.")])
    result = replace(
        daily,
        dates=periods.dates,
        exists=lived.exists,
        population=daily.population[:, columns],
        growth_rate=daily.growth_rate[:, columns],
        flags=lived.flags,
        interval=daily.interval and (daily.interval[0][:, columns], daily.interval[1][:, columns]),
        basis=None if daily.basis is None else daily.basis[:, columns],
        person_years=lived.person_years,
        notes=after_method(
            daily.notes,
            Note(_("Person-years"), rule % {"period": _(FREQUENCIES[request.when.every].name).lower()}),
        ),
        warnings=[*[warning % {"dates": some_of(unknown)}] * bool(unknown), *daily.warnings],
        formulas=_("Live formulas are not written for person-years."),
    )
    return joined(
        result, [[rows[0]] for rows in result.rows_by_area.values() if result.exists[rows[0]].any()]
    )
