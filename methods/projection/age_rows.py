"""A projection's rows by sex and age group: each area's total, and then its categories."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.ages.groups import AgeGroups
from methods.ages.labels import is_age_dimension
from methods.ages.options import AgeOptions
from methods.core.arrays import Floats, Integers
from methods.core.flag_bits import Flags
from methods.projection.catalogue import cohorts_of
from methods.projection.detailed.asked_ages import in_asked_groups
from methods.projection.detailed.cohorts import CohortModel
from methods.projection.detailed.splitting import Split, age_categories, split
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import Projection


class AgeRows(NamedTuple):
    """Arrays are rows x dates, with a row for each of `labels` within each area."""

    labels: list[tuple[str, ...]]
    population: Integers
    #: Only a total has one.
    growth_rate: Floats
    flags: Flags
    groups: AgeGroups
    moves_cohorts: bool


def split_projection(
    projection: Projection, official: Mapping[dt.date, Floats], on: slice = slice(None)
) -> tuple[CohortModel, Split]:
    """On some of its dates. `official` has the tables of the larger areas' source."""
    known, is_fitted = projection.known, projection.fitted
    model, totals = cohorts_of(projection.model, known), projection.population[known.rows, on]
    tables = official if is_fitted else {}
    return model, split(known, model, totals, projection.dates[on], top_down=is_fitted, official=tables)


def age_rows(
    projection: Projection,
    model: CohortModel,
    parts: Split,
    shown: Integers,
    by: Sequence[str],
    sexes: Sequence[str],
    options: AgeOptions,
) -> AgeRows:
    """For the projection's rows that are `shown`."""
    areas = projection.known.place[shown]
    groups, cells, is_split = in_asked_groups(projection.known, parts.population, projection.dates, options)
    labels, sums = age_categories(by, sexes, groups)
    population = np.asarray(cells[areas].reshape(-1, len(sums)) @ sparse.csr_array(sums))
    population = population.reshape(len(areas), len(projection.dates), -1)
    part_flags = ProjectionFlag.zeros(parts.missed.shape)
    part_flags[model.borrowed] |= ProjectionFlag.AGES_BORROWED
    part_flags[parts.missed] |= ProjectionFlag.SOURCE_DISAGREES
    flags = projection.flags[shown].repeat(len(labels), axis=0)
    is_part = np.arange(len(flags)) % len(labels) > 0
    flags[is_part] |= part_flags[areas].repeat(len(labels) - 1, axis=0)
    has_split = np.tile(is_split, 2) @ sums > 0
    has_split &= [any(compress(cell, map(is_age_dimension, by))) for cell in labels]
    flags[np.tile(has_split.T, (len(areas), 1))] |= ProjectionFlag.AGES_SPLIT
    rates = np.where(is_part[:, None], np.nan, projection.growth_rate[shown].repeat(len(labels), axis=0))
    return AgeRows(
        labels, population.swapaxes(1, 2).reshape(len(flags), -1), rates, flags, groups, bool(model.step)
    )
