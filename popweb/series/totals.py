"""The totals of a series, as a result."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.ages.options import AgeOptions
from methods.core.arrays import Integers
from methods.core.dates import ordinals
from methods.interpolation.catalogue import CURVES
from methods.interpolation.control import Control
from methods.interpolation.options import BOUNDARIES
from methods.interpolation.series import Series, Working
from methods.projection.continuation import continued_series
from popweb.inputs.about import about, lineages
from popweb.inputs.corrections import correction_warnings, figures_name
from popweb.inputs.loading import Inputs
from popweb.inputs.notes import (
    input_notes,
    left_out_warnings,
    short_total_warnings,
)
from popweb.inputs.refusals import worded
from popweb.inputs.scope import check_size, describe_rows, expect_series, no_figures
from popweb.inputs.tables import areas_behind, counts_table, events_table
from popweb.inputs.warnings import geography_warnings
from popweb.registry.models import Dataset
from popweb.results.flags import SERIES_FLAGS, Glossary
from popweb.results.notes import choice_name, option_notes, version_note
from popweb.results.result import Counted, Note
from popweb.series.about import series_method
from popweb.series.formulas import FormulaBasis, offer_formulas
from popweb.series.request import SeriesRequest
from popweb.series.sources import SeriesResult, Sources

#: The whole territory is worked out for this many figures at a time, and only the rows asked for are kept.
_AT_ONCE = 6_000_000


def interpolate_totals(dataset: Dataset, sources: Sources, request: SeriesRequest) -> SeriesResult:
    inputs = sources.counts
    geography, dates = inputs.geography, request.when.resolve(*sources.span)
    expect_series(geography.tree, request.where, len(dates))
    keywords = request.series_options | {
        "follow": sources.follow.territory if sources.follow else None,
        "components": sources.components,
        "period": (dates[0], dates[-1]),
    }
    control = _control(sources, dates, keywords)
    parts = _estimate(
        sources, dates, keywords, control, bool(sources.shares or (request.grouping and request.intervals))
    )
    first = next(parts)
    tree, members, working = first.tree, first.members, first.working
    selected = request.where.select(geography, tree, members)
    check_size(len(selected), len(tree), len(dates))

    def keep(part: Series) -> list[np.ndarray]:
        fields = [part.exists, part.population, part.growth_rate, part.flags, *(part.interval or ())]
        return [values[selected] for values in fields + [part.unrounded] * request.needs_unrounded]

    kept = zip(keep(first), *map(keep, parts), strict=True)
    arrays = [np.hstack(pieces) if len(pieces) > 1 else pieces[0] for pieces in kept]
    shown = arrays[0].any(axis=1)
    if not shown.any():
        raise no_figures()
    exists, population, growth_rate, flags, *more = (values[shown] for values in arrays)
    rows = describe_rows(geography, tree, members, selected[shown], working.view.day)
    history = working.original
    behind = areas_behind(
        history, rows, [working.view.day] if working.view.day else ordinals([dates[0], dates[-1]]).tolist()
    )
    used = behind | (request.reconcile == "top-down" or control is not None)
    basis = FormulaBasis(
        inputs, working, members, selected[shown], dates, population, used, request.method, request.day_count
    )
    charted = request.where.charted(geography, rows, population)
    return SeriesResult(
        title=_("%(dataset)s: population") % {"dataset": dataset.name},
        subtitle=_subtitle(request, inputs),
        rows=rows,
        dates=dates,
        exists=exists,
        population=population,
        growth_rate=growth_rate,
        flags=flags,
        interval=(more[0], more[1]) if request.intervals else None,
        glossary=Glossary.of(sources.later.flag_class) if sources.later else SERIES_FLAGS,
        charted=charted,
        counted=_counted(working, request, selected[shown][charted], dates),
        notes=_notes(dataset, request, inputs),
        about=lambda: about(
            inputs,
            request.where,
            [sources.shares, sources.control, sources.follow],
            series_method(request, sources),
            lineages(
                geography, tree, members, zip(rows, selected[shown], strict=True), working.view.day, dates[0]
            ),
        ),
        warnings=[
            *left_out_warnings(geography, request.where, rows),
            *geography_warnings(geography, history, behind, rows, dates, flags),
            *short_total_warnings(inputs, behind, dates),
            *correction_warnings(inputs, behind, dates),
        ],
        tables=lambda: [
            counts_table(inputs, history, used, noted=bool(inputs.corrections)),
            events_table(inputs, history, used),
        ],
        formulas=offer_formulas(basis),
        boundaries_day=working.view.day,
        used=used,
        series=first if sources.shares or request.grouping else None,
        unrounded=more[-1] if request.needs_unrounded else None,
        shown=selected[shown],
        control=control,
    )


def _subtitle(request: SeriesRequest, inputs: Inputs) -> str:
    subtitle = _("Source: %(source)s. Method: %(method)s. Boundaries: %(boundaries)s.") % {
        "source": inputs.source.label,
        "method": _(CURVES[request.method].name),
        "boundaries": choice_name(BOUNDARIES, request.boundaries),
    }
    return f"{subtitle} {figures_name(inputs)}" if inputs.corrections else subtitle


def _notes(dataset: Dataset, request: SeriesRequest, inputs: Inputs) -> list[Note]:
    return [
        *input_notes(dataset, inputs),
        *option_notes(
            request,
            but=(
                "after",
                "projection_method",
                "child_woman_ratio",
                "extrapolate",
                "corrected",
                "intervals",
                *AgeOptions.declared(),
            ),
        ),
        *[_intervals_note()] * request.intervals,
        Note(_("Extrapolation"), _("Allowed, and flagged.") if request.extrapolate else _("Not used.")),
        Note(
            _("Growth rates"),
            _("Per cent a year on each date, from unrounded figures, on like-for-like territory."),
        ),
        version_note(),
    ]


def _intervals_note() -> Note:
    text = _(
        "The true figure is between the low and the high about four times in five, if the counts are right. "
        "The ends do not add up across areas. Categories and extrapolated figures have none."
    )
    return Note(_("80 per cent intervals"), text)


def _estimate(
    sources: Sources, dates: list[dt.date], keywords: dict[str, Any], control: Control | None, at_once: bool
) -> Iterator[Series]:
    territory, later = sources.counts.territory, sources.later
    step = len(dates) if at_once else max(1, _AT_ONCE // len(territory.tree) // (4 if control else 1))
    for run in (dates[start : start + step] for start in range(0, len(dates), step)):
        with worded(sources.counts.geography):
            part = continued_series(territory, run, control, later, **keywords)
        yield part


def _control(sources: Sources, dates: list[dt.date], keywords: dict[str, Any]) -> Control | None:
    if not sources.control or (sources.later and dates[0] > sources.later.census):
        return None
    with worded(sources.counts.geography):
        return Control(sources.counts.territory, sources.control.territory, **keywords)


def _counted(working: Working, request: SeriesRequest, rows: Integers, dates: list[dt.date]) -> Counted:
    """The counts in or next to the span of the dates that are for the territory shown."""
    history = working.history
    if request.boundaries == "comparable-period":
        return Counted([], np.zeros((len(rows), 0)))
    totals = history.totals
    # A sum that is mostly of stand-ins, as in a census of one town, is no count either.
    estimated = history.territory.tree.add_up(np.where(totals.filled & totals.lowest, totals.given, 0.0))
    is_estimate = totals.filled | (np.isnan(totals.given) & (2 * estimated > totals.summed))
    figures = np.where(is_estimate[rows], np.nan, totals.reported[rows])
    figures[working.view.changed(ordinals(history.territory.dates))[rows]] = np.nan
    censuses, margin = history.territory.dates, min(366, (dates[-1] - dates[0]).days // 10)
    near = [
        index
        for index, date in enumerate(censuses)
        if (dates[0] - date).days <= margin and (date - dates[-1]).days <= margin
    ]
    return Counted([censuses[index] for index in near], figures[:, near])
