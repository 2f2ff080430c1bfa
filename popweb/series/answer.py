"""The one function that answers a request for a series."""

import datetime as dt
from dataclasses import replace

from methods.core.basis import basis_of
from methods.interpolation.catalogue import CURVES
from popweb.inputs.corrections import corrected
from popweb.inputs.counted import counts_among, with_census_counts
from popweb.inputs.groupings import load_grouping
from popweb.inputs.loading import Inputs, load
from popweb.inputs.nearby import load_around
from popweb.registry.models import Dataset, SourceKind
from popweb.results.pyramids import with_age_structure
from popweb.results.result import Result
from popweb.series.categories import load_shares, split_by_category
from popweb.series.control import load_control, show_control
from popweb.series.grouping import series_by_group
from popweb.series.request import SeriesRequest
from popweb.series.sources import (
    SeriesResult,
    Sources,
    load_earlier_series,
    load_registers,
    show_earlier_series,
    show_registers,
)
from popweb.series.totals import interpolate_totals


def compute_series(dataset: Dataset, request: SeriesRequest, inputs: Inputs | None = None) -> Result:
    """`inputs` is the request's source, where the caller has loaded it already."""
    return series_from(dataset, load_sources(dataset, request, inputs), request)


def load_sources(dataset: Dataset, request: SeriesRequest, inputs: Inputs | None = None) -> Sources:
    """The steps before a series, each of which changes what it reads."""
    as_counted = inputs or load_for(dataset, request)
    sources = Sources(as_counted, as_counted)
    if request.follow:
        sources = load_earlier_series(sources, request)
    if request.control:
        sources = load_control(sources, request)
    if request.corrected:
        sources = replace(sources, counts=corrected(sources.counts))
    if "components" in CURVES[request.method].needs:
        sources = load_registers(sources)
    if request.by or request.shares_from:
        sources = load_shares(sources, request)
    return sources


def series_from(dataset: Dataset, sources: Sources, request: SeriesRequest) -> SeriesResult:
    """The totals, and the steps after them, each of which takes a result and returns one."""
    grouping = load_grouping(sources.counts, request.grouping, request.where) if request.grouping else None
    if grouping:
        request = replace(request, where=grouping.where)

    result = interpolate_totals(dataset, sources, request)

    if sources.control and result.control:
        result = show_control(result, sources.control, result.control, request)
    if sources.follow:
        result = show_earlier_series(result, sources.follow)
    if sources.components:
        result = show_registers(result, sources.counts)
    if sources.shares:
        result = split_by_category(result, sources.shares, request, sources.later)
    result = with_census_counts(result, sources.as_counted)
    if sources.later:
        census = dt.date.min if sources.counts.source.kind == SourceKind.PROJECTION else sources.later.census
        basis = basis_of(counts_among(result, sources.counts), result.dates, census)
        result = replace(result, basis=basis, projected_after=sources.later.census)
    if grouping:
        result = series_by_group(result, grouping, request)
    return with_age_structure(result)


def load_for(dataset: Dataset, request: SeriesRequest) -> Inputs:
    """Only the areas around those asked for, unless an option makes their figures depend on the others."""
    local = type(request)(
        when=request.when,
        where=request.where,
        source=request.source,
        method=SeriesRequest.method if CURVES[request.method].ratios else request.method,
        boundaries="latest" if request.boundaries == "latest" else "historical",
        day_count=request.day_count,
        extrapolate=request.extrapolate,
    )
    if request == local:
        return load_around(dataset, request.source, request.where.areas)
    return load(dataset, request.source)
