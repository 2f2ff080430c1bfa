"""A result of areas, added up into the groups of a grouping."""

from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Integers
from methods.core.dates import ordinals
from methods.groupings.sums import Behind, GroupSums, map_days
from methods.interpolation.catalogue import CURVES
from popweb.inputs.groupings import LoadedGrouping
from popweb.results.result import CensusCounts, Result
from popweb.series.formulas.groups import group_formulas
from popweb.series.request import SeriesRequest
from popweb.series.sources import SeriesResult

R = TypeVar("R", bound=Result)


def series_by_group(areas: SeriesResult, grouping: LoadedGrouping, request: SeriesRequest) -> SeriesResult:
    series, method = areas.series, CURVES[request.method]
    assert series is not None
    assert areas.unrounded is not None
    days = map_days(series.working, request.boundaries, areas.dates)
    rows = areas.shown[np.cumsum([not row.category for row in areas.rows]) - 1]
    behind = Behind(
        series.tree,
        series.members,
        rows,
        areas.unrounded,
        days,
        method.compounded_yearly,
        areas.interval,
        series.errors,
    )
    result, sums, lines = by_group(areas, grouping, behind)
    return replace(result, unrounded=sums.add(areas.unrounded)[lines])


def by_group(areas: R, grouping: LoadedGrouping, behind: Behind) -> tuple[R, GroupSums, Integers]:
    """Also gives the sums, and their line for each row."""
    labels = [row.categories for row in areas.rows]
    sums = GroupSums(grouping.membership, behind.tree, behind.members, behind.rows, labels)
    exists, population, flags, doubts = sums.summed(
        areas.exists, areas.population, areas.flags, ordinals(areas.dates), behind.map_days
    )
    rates = sums.growth_rate(behind.unrounded, areas.growth_rate, areas.flags, behind.compounded_yearly)
    lines = grouping.lines(sums.row, np.logical_or.reduce(exists, axis=1))
    interval = behind.interval and sums.interval(behind.interval, behind.errors, population)
    rows, formulas = grouping.describe(sums, lines), areas.formulas
    if callable(formulas):
        formulas = partial(group_formulas, areas, rows, sums.terms[lines], exists[lines])

    def census_counts() -> CensusCounts:
        """A group's figure is a count if all that it adds up are."""
        counts = areas.census_counts()
        columns = list(map(areas.dates.index, counts))
        is_estimate = (areas.exists & ~areas.is_count(counts))[:, columns]
        has_estimate = abs(sums.terms[lines]) @ is_estimate.astype(np.int64) > 0
        return result.figures_where(list(counts), result.exists[:, columns] & ~has_estimate)

    result = replace(
        areas,
        subtitle=grouping.subtitle(areas.subtitle),
        rows=rows,
        exists=exists[lines],
        population=population[lines],
        growth_rate=np.where(exists, rates, np.nan)[lines],
        flags=flags[lines],
        charted=grouping.charted(sums.row[lines], population[lines].max(axis=1)),
        counted=None,
        census_counts=census_counts,
        interval=interval and (interval[0][lines], interval[1][lines]),
        basis=None if areas.basis is None else sums.basis(areas.basis, areas.exists)[lines],
        notes=grouping.noted(areas.notes),
        about=lambda: (
            areas.about()
            .adding(_("Each group is the sum of its areas."))
            ._replace(grouping=grouping.name, lineages={})
        ),
        warnings=[*grouping.warnings(doubts, sums.row[lines]), *areas.warnings],
        tables=lambda: [grouping.table(), *areas.tables()],
        formulas=formulas,
    )
    return result, sums, lines
