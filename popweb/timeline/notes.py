"""What a series says about the projection that continues it."""

from dataclasses import replace

from django.utils.translation import gettext as _

from methods.projection.catalogue import ALL_METHODS
from methods.projection.continuation import Continuation
from methods.projection.detailed.cohorts import CHILD_WOMAN_RATIOS, COHORT_RATIO
from popweb.inputs.about import references
from popweb.inputs.loading import Inputs
from popweb.inputs.notes import source_note
from popweb.lib.formats import day
from popweb.projections.evidence import Loaded, unused_warnings
from popweb.projections.notes import learnt_table, projection_sentences
from popweb.results.notes import after_method, choice_note
from popweb.results.result import Note
from popweb.series.sources import SeriesResult, Sources
from popweb.timeline.request import TimelineRequest


def explain_projection(
    result: SeriesResult,
    later: Continuation,
    request: TimelineRequest,
    sources: Sources,
    official: Inputs | None,
    loaded: Loaded,
) -> SeriesResult:
    if not later.projections:
        return replace(
            result, warnings=[*result.warnings, *_control_warnings(result, later, sources.control, official)]
        )
    last = later.projections[-1]
    facts = {"date": day(later.census), "method": _(ALL_METHODS[request.projection_method].name)}
    notes = [choice_note(_("Method of projection"), ALL_METHODS, request.projection_method)]
    moves_cohorts = any(ages.moves_cohorts for ages in later.ages)
    if request.by:
        by_cohorts = _("The totals are split by moving cohorts, as in a projection by sex and age.")
        by_trend = _(
            "Each category keeps its last rate of growth, which gives its share of the projected total."
        )
        notes.append(Note(_("Projected categories"), by_cohorts if moves_cohorts else by_trend))
    follows_cohorts = moves_cohorts or request.projection_method == COHORT_RATIO.id
    if follows_cohorts and request.child_woman_ratio != TimelineRequest.child_woman_ratio:
        notes.append(choice_note(_("Child-woman ratio"), CHILD_WOMAN_RATIOS, request.child_woman_ratio))
    if official:
        notes.append(source_note(_("Larger areas of the projection"), official))
    return replace(
        result,
        subtitle=" ".join([result.subtitle, _("Projected after %(date)s: %(method)s.") % facts]),
        notes=after_method(result.notes, *notes),
        about=lambda: result.about().adding(
            projection_sentences(ALL_METHODS[request.projection_method], later.census, official),
            *references(official),
        ),
        warnings=[
            *result.warnings,
            *_control_warnings(result, later, sources.control, official),
            *loaded.remarks,
            *unused_warnings(sources.counts.geography, last.known),
        ],
        tables=lambda: [*result.tables(), *([learnt_table(last.learnt)] if last.learnt else [])],
        formulas=_("Live formulas are written only for dates up to the last census."),
    )


def _control_warnings(
    result: SeriesResult, later: Continuation, earlier: Inputs | None, official: Inputs | None
) -> list[str]:
    """`earlier` controls the series, and `official` the projection."""
    has_series, control = result.dates[0] <= later.census, earlier or official
    if control and has_series and not earlier:
        message = _("“%(source)s” does not reach back, so only the figures after %(date)s are fitted to it.")
    elif control and later.dates and not official:
        message = _(
            "“%(source)s” has no figure after %(date)s, so the projection starts from that census alone."
        )
    elif control and later.dates and has_series:
        message = _(
            "A projection starts from the counts, so any gap from “%(source)s” on %(date)s shows as a step. "
            "The gap closes by that source's next date."
        )
    else:
        return []
    return [message % {"source": control.source.short_label, "date": day(later.census)}]
