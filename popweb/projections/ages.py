"""A projection's totals, with each area's sexes and age groups added under it, and its pyramids."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from methods.projection.age_rows import age_rows, split_projection
from methods.projection.detailed.age_counts import age_counts
from methods.projection.detailed.cohorts import CohortModel
from methods.projection.detailed.evidence import five_year_groups
from popweb.inputs.loading import Inputs
from popweb.lib.formats import day, dimension_label
from popweb.projections.request import ProjectionRequest
from popweb.projections.result import ProjectionResult, Pyramid
from popweb.results.result import Note
from popweb.series.age_notes import splitting_note

MOST_PYRAMIDS = 4


def split_by_sex_and_age(
    totals: ProjectionResult, request: ProjectionRequest, sexes: Sequence[str], official: Inputs | None
) -> ProjectionResult:
    """With nothing to split by, only the pyramids are added. `official` is the source of the larger areas."""
    projection, shown, by = totals.projection, totals.shown, request.by
    known, areas = projection.known, projection.known.place[shown]
    source = age_counts(official, _, day) if official and projection.fitted else None
    on = slice(None) if by else slice(-1, None)
    model, parts = split_projection(projection, source.tables if source else {}, on)
    groups, census = five_year_groups(parts.counted.shape[-1]), known.censuses.dates[-1]
    counted, projected = parts.counted[areas], 1.0 * parts.population[areas, -1]
    pyramids = [
        Pyramid(totals.rows[row].name, groups, census, totals.dates[-1], counted[row], projected[row])
        for row in totals.charted[:MOST_PYRAMIDS]
        if any(sexes)
    ]
    lines = [
        *_how_split(model, is_method=model is projection.model),
        _(
            "People of unstated sex or age are shared out. "
            "The cells are raked to the totals, and rounded to add up."
        ),
    ]
    if official:
        lines.append(
            _("The larger areas take their sexes and ages from their source too, where it has them.")
            if parts.official.any()
            else _("Only totals are taken from the source of the larger areas.")
        )
    result = replace(
        totals,
        pyramids=pyramids,
        ages=(counted, projected) if pyramids else None,
        notes=[*totals.notes[:-1], Note(_("Sex and age"), " ".join(lines)), totals.notes[-1]],
        warnings=[*totals.warnings, *(source.remarks if source else ())],
    )
    if not by:
        return result

    cells = age_rows(projection, model, parts, shown, by, sexes, request.age_options)
    labels = cells.labels
    splitting = splitting_note(groups, cells.groups, request.age_options)
    return replace(
        result,
        title=_("%(title)s by %(dimensions)s")
        % {"title": totals.title, "dimensions": ", ".join(map(dimension_label, by))},
        rows=[
            row._replace(categories=cell, is_total=not any(cell)) for row in totals.rows for cell in labels
        ],
        dimensions=by,
        notes=[*result.notes[:-1], *splitting, result.notes[-1]],
        exists=totals.exists.repeat(len(labels), axis=0),
        population=cells.population,
        growth_rate=cells.growth_rate,
        flags=cells.flags,
        charted=[row * len(labels) for row in totals.charted],
        interval=None,
    )


def _how_split(model: CohortModel, is_method: bool) -> list[str]:
    if not model.step:
        return [
            _("Each category keeps its last rate of growth, which gives its share of the projected total.")
        ]
    steps = _("Cohorts move in steps of %(years)s years, with a straight line between steps.")
    return [
        *[_("The totals are split by the cohort ratio method.")] * (not is_method),
        steps % {"years": model.step},
    ]
