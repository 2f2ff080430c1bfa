"""The categories of a series that goes on as a projection.

Sexes and age groups are the projection's own, where the counts allow it to move cohorts. Any other categories
keep to their trends, and are applied to the projected totals.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.options import AgeOptions, BadAges, BeyondOpenGroup
from methods.controls.adding_up import EMPTY_CELL, CategorySeries
from methods.controls.labelled import Labelled
from methods.controls.sparse_cells import ALL, distinct_entries
from methods.controls.split import Controls, split_series
from methods.core.arrays import Floats, Integers
from methods.core.labels import meaning_of
from methods.interpolation.series import Series
from methods.projection.continuation import FIGURES, Continuation
from methods.projection.detailed.age_counts import can_split_by, dimension_meant
from methods.projection.errors import MethodUnavailable


def project_ages(
    later: Continuation, labelled: Labelled, sexes: Sequence[str], official: Mapping[dt.date, Floats]
) -> None:
    """Give `later` its ages, if the projection has the very categories that are counted."""
    by, options = labelled.dimensions, AgeOptions()
    if counted := labelled.counts.ages:
        options = AgeOptions(
            ages=",".join(map(str, counted.asked.starts)), age_split=counted.options.age_split
        )
    if later.projections and can_split_by(by):
        with suppress(MethodUnavailable, BadAges, BeyondOpenGroup):
            ages = later.split_by_age(by, sexes, official, options)
            later.ages = ages if all(_numbered(each.labels, labelled) is not None for each in ages) else []


def split_continued(
    series: Series, labelled: Labelled, later: Continuation | None, **options: Any
) -> Controls:
    """`split_series`, for a series that `later` may have continued."""
    if not (later and later.ages):
        return split_series(series, labelled.counts, **options)
    earlier = len(series.dates) - len(later.dates)
    # With no earlier date, the first one is split only to learn which censuses count the categories.
    kept = slice(max(earlier, 1))
    past = replace(
        series, dates=series.dates[kept], **{name: getattr(series, name)[:, kept] for name in FIGURES}
    )
    controls = split_series(past, labelled.counts, **options)

    def continued(table: CategorySeries, dimensions: list[bool]) -> CategorySeries:
        tables = [_columns(table, slice(earlier))] * bool(earlier)
        return _side_by_side([*tables, *_projected(series, labelled, later, dimensions)], series)

    each_alone = np.eye(len(labelled.dimensions), dtype=bool).tolist()
    return replace(
        controls,
        margins=list(map(continued, controls.margins, each_alone)),
        cross=controls.cross and continued(controls.cross, [True, True]),
        warnings=controls.warnings if earlier else [],
    )


def _numbered(labels: Sequence[tuple[str, ...]], labelled: Labelled) -> Integers | None:
    """Labels x dimensions, as `labelled` numbers them; None unless it has them all."""
    columns, known = [], list(labelled.labels)
    if ages := labelled.counts.ages:
        # A projection's last group is open, even if the censuses' is not.
        known[ages.place] = AgeGroups(ages.asked.starts).labels
    for dimension, counted, projected in zip(
        labelled.dimensions, known, zip(*labels, strict=True), strict=True
    ):
        meaning = partial(meaning_of, dimension_meant(dimension))
        number = {meaning(label): index for index, label in enumerate(counted)}
        columns.append([number.get(meaning(label)) if label else ALL for label in projected])
    return None if any(None in column for column in columns) else np.array(columns).T


def _columns(table: CategorySeries, columns: slice) -> CategorySeries:
    return replace(table, **{name: getattr(table, name)[:, columns] for name in EMPTY_CELL})


def _projected(
    series: Series, labelled: Labelled, later: Continuation, dimensions: list[bool]
) -> list[CategorySeries]:
    """For each projection, the cells that are split by just these dimensions, on the series' rows."""
    tables = []
    row, area = np.array([(row, area) for row, areas in enumerate(later.rows_of(series)) for area in areas]).T
    for projection, ages in zip(later.projections, later.ages, strict=True):
        # A place's earlier codes lead to its cells too, and a union would have them twice.
        place = np.where(projection.exists[area].any(axis=1), projection.known.place[area], -1)
        categories = _numbered(ages.labels, labelled)
        assert categories is not None
        labels = np.flatnonzero(((categories != ALL) == dimensions).all(axis=1))
        lines = (place[place >= 0, None] * len(categories) + labels).ravel()
        rows, kinds, cell = distinct_entries(
            row[place >= 0].repeat(len(labels)), categories[lines % len(categories)]
        )
        shape = (len(rows), len(projection.dates))
        people, flags = np.zeros(shape, np.int64), later.flag_class.zeros(shape)
        np.add.at(people, cell, ages.population[lines])
        np.bitwise_or.at(flags, cell, later.renumbered(ages.flags[lines]))
        tables.append(
            CategorySeries(
                rows, kinds, people, people.astype(np.float64), np.full(shape, np.nan), flags, np.zeros(shape)
            )
        )
    return tables


def _side_by_side(tables: list[CategorySeries], series: Series) -> CategorySeries:
    """Of successive runs of the series' dates. A cell that a run lacks has nobody then."""
    rows, categories, cell = distinct_entries(
        np.concatenate([table.row for table in tables]), np.vstack([table.categories for table in tables])
    )
    shape = (len(rows), len(series.dates))
    fields = {name: np.full(shape, empty) for name, empty in EMPTY_CELL.items()} | {
        "flags": series.flags[rows]
    }
    line, column = 0, 0
    for table in tables:
        lines, columns = table.population.shape
        for name, values in fields.items():
            values[cell[line : line + lines], column : column + columns] = getattr(table, name)
        line, column = line + lines, column + columns
    return CategorySeries(rows, categories, **fields)
