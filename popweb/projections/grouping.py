"""A projection of areas, added up into the groups of a grouping."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.groupings.sums import Behind, map_days
from popweb.inputs.groupings import LoadedGrouping
from popweb.projections.ages import MOST_PYRAMIDS
from popweb.projections.request import ProjectionRequest
from popweb.projections.result import ProjectionResult
from popweb.results.result import Counted, Note
from popweb.series.grouping import by_group


def projection_by_group(
    areas: ProjectionResult, grouping: LoadedGrouping, request: ProjectionRequest
) -> ProjectionResult:
    projection, base = areas.projection, areas.projection.base
    # Every area has the same categories, and only its total has a growth rate.
    area = np.arange(len(areas.shown)).repeat(len(areas.rows) // len(areas.shown))
    rows, days = areas.shown[area], map_days(base.working, request.boundaries, areas.dates)
    behind = Behind(
        projection.tree,
        projection.members,
        rows,
        projection.unrounded[rows],
        days,
        request.chosen.compounded_yearly,
    )
    result, sums, lines = by_group(areas, grouping, behind)

    charted = sums.terms[lines[result.charted]]
    counts = np.where(abs(charted) @ base.exists[rows], charted @ base.population[rows], np.nan)
    pyramids = []
    if ages := areas.ages:
        counted, projected = (
            np.tensordot(charted[:MOST_PYRAMIDS].toarray(), cells[area], 1) for cells in ages
        )
        pyramids = [
            areas.pyramids[0]._replace(name=result.rows[row].name, counted=then, projected=later)
            for row, then, later in zip(result.charted, counted, projected, strict=False)
        ]
    no_interval = _("There are none for groups: the ends of their areas' intervals do not add up.")
    return replace(
        result,
        counted=Counted(base.dates, counts),
        pyramids=pyramids,
        notes=[
            Note(note.label, no_interval) if note.label == _("Intervals") else note for note in result.notes
        ],
    )
