"""The one function that answers a request for a series, with or without its projection."""

from dataclasses import replace

from methods.boundaries.coverage import without_partial
from methods.controls.labelled import labelled_counts
from methods.projection.continuation import Continuation, controlled_parts
from methods.projection.continued_categories import project_ages
from methods.projection.detailed.age_counts import age_counts, has_ages
from popweb.inputs.loading import Inputs
from popweb.projections.evidence import Loaded, load_evidence
from popweb.projections.project import check_horizon, default_end
from popweb.projections.refusals import projection_refusals
from popweb.projections.request import ProjectionRequest
from popweb.registry.models import Dataset
from popweb.results.result import Result
from popweb.series.answer import load_sources, series_from
from popweb.series.sources import Sources
from popweb.timeline.notes import explain_projection
from popweb.timeline.request import TimelineRequest


def compute_timeline(dataset: Dataset, request: TimelineRequest, inputs: Inputs | None = None) -> Result:
    """`inputs` is the request's source, where the caller has loaded it already."""
    sources = load_sources(dataset, request, inputs)
    if request.after != "project":
        return series_from(dataset, sources, request)
    census = without_partial(sources.counts.territory).dates[-1]
    when = replace(request.when, last=request.when.last or default_end(request.when, census, sources.control))
    request = replace(request, when=when)
    official, control = None, sources.control
    if control:
        of_series, of_projection = controlled_parts(sources.counts.territory, control.territory)
        sources, official = (
            replace(sources, control=control if of_series else None),
            control if of_projection else None,
        )
    later, loaded = _project(sources, request, official)
    result = series_from(dataset, replace(sources, later=later), request)
    return explain_projection(result, later, request, sources, official, loaded)


def _project(
    sources: Sources, request: TimelineRequest, official: Inputs | None
) -> tuple[Continuation, Loaded]:
    counts = sources.counts
    census = without_partial(counts.territory).dates[-1]
    dates = [date for date in request.when.resolve(*sources.span) if date > census]
    by_age = bool(request.by) and request.shares_from in ("", counts.source.name) and has_ages(counts)
    asked = ProjectionRequest(
        when=request.when, where=request.where, method=request.projection_method, by=request.by * by_age
    )
    if dates:
        check_horizon(asked, counts, dates)
    loaded = load_evidence(counts, [asked.method], asked)
    with projection_refusals(counts.geography, loaded.remarks, "projection_method"):
        later = Continuation(
            counts.territory,
            dates,
            request.boundaries,
            method=asked.method,
            control=official.territory if official else asked.control,
            day_count=request.day_count,
            evidence=loaded.evidence,
        )
        if by_age:
            project_ages(
                later,
                labelled_counts(counts, request.by, request),
                loaded.sexes,
                age_counts(official).tables if official else {},
            )
    return later, loaded
