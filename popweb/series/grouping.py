"""A result of areas, added up into the groups of a grouping."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from methods.core.arrays import Floats, Integers
from methods.core.dates import ordinals
from methods.core.tree import Tree
from methods.groupings.sums import GroupSums, map_days
from methods.interpolation.catalogue import CURVES
from popweb.inputs.groupings import LoadedGrouping
from popweb.inputs.scope import Members
from popweb.results.result import Result
from popweb.series.formulas.groups import group_formulas
from popweb.series.request import SeriesRequest
from popweb.series.sources import SeriesResult

R = TypeVar("R", bound=Result)


class Behind(NamedTuple):
    """What a result does not say of its areas, and their sums need."""

    tree: Tree
    members: Members
    #: The tree's row for each area of the result.
    shown: Integers
    #: For each of the result's rows.
    unrounded: Floats
    #: For each date, the day whose boundaries its figures are for.
    map_days: Integers
    compounded_yearly: bool


def series_by_group(areas: SeriesResult, grouping: LoadedGrouping, request: SeriesRequest) -> SeriesResult:
    series, method = areas.series, CURVES[request.method]
    assert series is not None
    assert areas.unrounded is not None
    days = map_days(series.working, request.boundaries, areas.dates)
    behind = Behind(series.tree, series.members, areas.shown, areas.unrounded, days, method.compounded_yearly)
    return by_group(areas, grouping, behind)[0]


def by_group(areas: R, grouping: LoadedGrouping, behind: Behind) -> tuple[R, GroupSums, Integers]:
    """Also gives the sums, and their line for each row."""
    area = np.cumsum([not row.category for row in areas.rows]) - 1
    labels = [row.categories for row in areas.rows]
    sums = GroupSums(grouping.membership, behind.tree, behind.members, behind.shown[area], labels)
    exists, population, flags, doubts = sums.summed(
        areas.exists, areas.population, areas.flags, ordinals(areas.dates), behind.map_days
    )
    rates = sums.growth_rate(behind.unrounded, areas.growth_rate, areas.flags, behind.compounded_yearly)
    lines = grouping.lines(sums.row, np.logical_or.reduce(exists, axis=1))
    rows, formulas = grouping.describe(sums, lines), areas.formulas
    if callable(formulas):
        formulas = partial(group_formulas, areas, rows, sums.terms[lines], exists[lines])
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
        interval=None,
        notes=grouping.noted(areas.notes),
        warnings=[*grouping.warnings(doubts, sums.row[lines]), *areas.warnings],
        tables=lambda: [grouping.table(), *areas.tables()],
        formulas=formulas,
    )
    return result, sums, lines
