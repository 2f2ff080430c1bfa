"""The one function that answers a request for a series."""

import datetime as dt
from collections.abc import Iterator
from functools import partial

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Integers
from methods.interpolation.series import Series, Working, estimate_series
from popweb.inputs.corrections import correction_warnings, figures_name
from popweb.inputs.loading import (
    Inputs,
    load,
)
from popweb.inputs.nearby import load_around
from popweb.inputs.notes import left_out_warnings, short_total_warnings, unexplained_warnings
from popweb.inputs.refusals import growth_worded
from popweb.inputs.scope import check_size, describe_rows, no_figures
from popweb.inputs.tables import areas_behind
from popweb.registry.models import Dataset
from popweb.results import choices
from popweb.results.result import Counted, Result
from popweb.series.categories import load_shares, split_result
from popweb.series.formulas import Audit, offer_formulas
from popweb.series.materials import Materials, gather
from popweb.series.refusals import worded
from popweb.series.request import SeriesRequest

#: The whole territory is worked out for this many figures at a time, and only the rows asked for are kept.
_AT_ONCE = 6_000_000


def compute_series(dataset: Dataset, request: SeriesRequest, inputs: Inputs | None = None) -> Result:
    """`inputs` is the request's source, where the caller has loaded it already."""
    materials = gather(dataset, request, inputs or load_for(dataset, request))
    inputs = materials.inputs
    geography, censuses = inputs.geography, inputs.territory.dates
    dates = request.when.resolve(censuses[0], censuses[-1])
    shares = load_shares(dataset, request, inputs, len(dates)) if request.by or request.shares_from else None
    parts = _estimate(materials, dates)
    first = next(parts)
    tree, members, working = first.tree, first.members, first.working
    selected = request.where.select(geography, tree, members)
    check_size(len(selected), len(tree), len(dates))

    def keep(part: Series) -> list[np.ndarray]:
        return [values[selected] for values in (part.exists, part.population, part.growth_rate, part.flags)]

    arrays = [np.hstack(pieces) for pieces in zip(keep(first), *map(keep, parts), strict=True)]
    shown = arrays[0].any(axis=1)
    if not shown.any():
        raise no_figures()
    exists, population, growth_rate, flags = (values[shown] for values in arrays)
    rows = describe_rows(geography, tree, members, selected[shown])
    history = working.original
    behind = areas_behind(history, rows)
    used = behind | (request.reconcile == "top-down")
    audit = Audit(
        inputs,
        working,
        members,
        selected[shown],
        dates,
        population,
        used,
        request.method,
        request.day_count,
        request.corrected,
    )
    charted = request.where.charted(geography, rows, population)
    result = Result(
        title=_("%(dataset)s: population") % {"dataset": dataset.name},
        subtitle=_subtitle(request, inputs),
        rows=rows,
        dates=dates,
        exists=exists,
        population=population,
        growth_rate=growth_rate,
        flags=flags,
        charted=charted,
        counted=_counted(working, request, selected[shown][charted], dates),
        notes=materials.notes(),
        warnings=[
            *left_out_warnings(geography, request.where, rows),
            *unexplained_warnings(geography, history, behind),
            *short_total_warnings(inputs, behind),
            *correction_warnings(inputs, request.corrected),
        ],
        tables=partial(materials.tables, history, used, dates),
        formulas=offer_formulas(audit),
    )
    return split_result(result, first, selected[shown], shares, request) if shares else result


def _subtitle(request: SeriesRequest, inputs: Inputs) -> str:
    subtitle = _("Source: %(source)s. Method: %(method)s. Boundaries: %(boundaries)s.") % {
        "source": inputs.source.name,
        "method": choices.CURVES[request.method].name,
        "boundaries": choices.BOUNDARIES[request.boundaries].name,
    }
    return f"{subtitle} {figures_name(True)}" if request.corrected else subtitle


def _estimate(materials: Materials, dates: list[dt.date]) -> Iterator[Series]:
    inputs, follow, request = materials.inputs, materials.follow, materials.request
    estimate = partial(
        estimate_series,
        inputs.territory,
        method=request.method,
        boundaries=request.boundaries,
        reconcile=request.reconcile,
        day_count=request.day_count,
        extrapolate=request.extrapolate,
        follow=follow.territory if follow else None,
        components=materials.components,
    )
    step = len(dates) if request.by else max(1, _AT_ONCE // len(inputs.territory.tree))
    for start in range(0, len(dates), step):
        with worded(), growth_worded(inputs.geography):
            part = estimate(dates[start : start + step])
        yield part


def _counted(working: Working, request: SeriesRequest, rows: Integers, dates: list[dt.date]) -> Counted:
    """The counts in or next to the span of the dates that are for the territory shown."""
    history = working.history
    figures = np.where(history.totals.filled[rows], np.nan, history.totals.reported[rows])
    if request.boundaries == "latest":
        changed_later = np.logical_or.accumulate(history.last_change[rows, ::-1] > 0, axis=1)[:, ::-1]
        figures[:, :-1][changed_later] = np.nan
    censuses, margin = history.territory.dates, min(366, (dates[-1] - dates[0]).days // 10)
    near = [
        index
        for index, date in enumerate(censuses)
        if (dates[0] - date).days <= margin and (date - dates[-1]).days <= margin
    ]
    return Counted([censuses[index] for index in near], figures[:, near])


_LOCAL_METHODS = ("exponential", "geometric", "linear")


def load_for(dataset: Dataset, request: SeriesRequest) -> Inputs:
    local = SeriesRequest(
        request.when,
        request.where,
        request.source,
        request.method if request.method in _LOCAL_METHODS else "",
        "latest" if request.boundaries == "latest" else "historical",
        day_count=request.day_count,
        extrapolate=request.extrapolate,
    )
    return (
        load_around(dataset, request.source, request.where.areas)
        if request == local
        else load(dataset, request.source)
    )
