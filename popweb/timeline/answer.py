"""The one function that answers a request for a series, with or without its projection."""

from dataclasses import replace

from django.utils.translation import gettext as _

from methods.boundaries.coverage import without_partial
from methods.controls.labelled import labelled_counts
from methods.projection.continuation import Continuation, controlled_parts
from methods.projection.continued_categories import project_ages
from methods.projection.detailed.age_counts import age_counts, has_ages
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import When
from popweb.inputs.span_ends import with_span_warnings
from popweb.projections.evidence import Loaded, load_evidence
from popweb.projections.project import check_horizon, default_end
from popweb.projections.refusals import projection_refusals
from popweb.projections.request import ProjectionRequest
from popweb.registry.models import Dataset
from popweb.results.result import Result
from popweb.series.answer import load_sources, series_from
from popweb.series.sources import Sources
from popweb.timeline.notes import explain_projection
from popweb.timeline.person_years import periods_of, with_person_years
from popweb.timeline.request import TimelineRequest


def compute_timeline(dataset: Dataset, request: TimelineRequest, inputs: Inputs | None = None) -> Result:
    """`inputs` is the request's source, where the caller has loaded it already."""
    sources, official, asked = load_sources(dataset, request, inputs), None, request.when
    if request.after == "project":
        census = without_partial(sources.counts.territory).dates[-1]
        request = replace(
            request, when=replace(asked, last=asked.last or default_end(asked, census, sources.control))
        )
        sources, official = _with_controls_apart(sources)
    periods = periods_of(sources, official, request) if request.person_years else None
    if periods:
        request = replace(request, when=When(tuple(periods.days)))

    if request.after == "project":
        later, loaded = _project(sources, request, official)
        result = series_from(dataset, replace(sources, later=later), request)
        result = explain_projection(result, later, request, sources, official, loaded)
    else:
        result = series_from(dataset, sources, request)

    if periods:
        result = with_person_years(result, periods, replace(request, when=asked))
    if request.projection_method != TimelineRequest.projection_method and not result.is_projected(
        request.when.resolve(*sources.span)[-1]
    ):
        unused = _("No date is projected, so the method of projection is not used.")
        result = replace(result, warnings=[unused, *result.warnings])
    return with_span_warnings(result, asked)


def _with_controls_apart(sources: Sources) -> tuple[Sources, Inputs | None]:
    """With the control of the series, and then that of the projection."""
    if not sources.control:
        return sources, None
    of_series, of_projection = controlled_parts(sources.counts.territory, sources.control.territory)
    official = sources.control if of_projection else None
    return (sources if of_series else replace(sources, control=None)), official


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
            edition=request.edition,
            control=official.territory if official else asked.control,
            day_count=request.day_count,
            evidence=loaded.evidence,
            child_woman_ratio=request.child_woman_ratio,
        )
        if by_age:
            project_ages(
                later,
                labelled_counts(counts, request.by, request),
                loaded.sexes,
                age_counts(official).tables if official else {},
            )
    return later, loaded
