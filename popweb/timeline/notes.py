"""What a series says about the projection that continues it."""

from dataclasses import replace

from django.utils.translation import gettext as _

from methods.projection.catalogue import ALL_METHODS
from methods.projection.continuation import Continuation
from popweb.inputs.loading import Inputs
from popweb.lib.formats import day
from popweb.projections.evidence import Loaded, unused_warnings
from popweb.projections.notes import learnt_table
from popweb.results.notes import choice_note
from popweb.results.result import Note, Result
from popweb.timeline.request import TimelineRequest


def explain_projection(
    result: Result, later: Continuation, request: TimelineRequest, inputs: Inputs, loaded: Loaded
) -> Result:
    if not later.projections:
        return result
    last = later.projections[-1]
    facts = {"date": day(later.census), "method": _(ALL_METHODS[request.projection_method].name)}
    notes = [choice_note(_("Method of projection"), ALL_METHODS, request.projection_method)]
    if request.by:
        by_cohorts = _("The totals are split by moving cohorts, as in a projection by sex and age.")
        by_trend = _(
            "Each category keeps its last rate of growth, which gives its share of the projected total."
        )
        notes.append(Note(_("Projected categories"), by_cohorts if later.ages else by_trend))
    after = [note.label for note in result.notes].index(_("Method")) + 1
    return replace(
        result,
        subtitle=" ".join([result.subtitle, _("Projected after %(date)s: %(method)s.") % facts]),
        notes=[*result.notes[:after], *notes, *result.notes[after:]],
        warnings=[*result.warnings, *loaded.remarks, *unused_warnings(inputs.geography, last.known)],
        tables=lambda: [*result.tables(), *([learnt_table(last.learnt)] if last.learnt else [])],
        formulas=_("Live formulas are written only for dates up to the last census."),
    )
