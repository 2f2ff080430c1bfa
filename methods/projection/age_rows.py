"""A projection's rows by sex and age group: each area's total, and then its categories."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats, Integers
from methods.core.flag_bits import Flags
from methods.projection.detailed.cohorts import CohortModel
from methods.projection.detailed.splitting import Split, age_categories
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import Projection


class AgeRows(NamedTuple):
    """Arrays are rows x dates, with a row for each of `labels` within each area."""

    labels: list[tuple[str, ...]]
    population: Integers
    #: Only a total has one.
    growth_rate: Floats
    flags: Flags


def age_rows(
    projection: Projection,
    model: CohortModel,
    parts: Split,
    shown: Integers,
    by: Sequence[str],
    sexes: Sequence[str],
) -> AgeRows:
    """For the projection's rows that are `shown`."""
    areas = projection.known.place[shown]
    labels, sums = age_categories(by, sexes, parts.counted.shape[-1])
    population = parts.population[areas].reshape(len(areas), len(projection.dates), -1) @ sums
    part_flags = ProjectionFlag.zeros(parts.missed.shape)
    part_flags[model.borrowed] |= ProjectionFlag.AGES_BORROWED
    part_flags[parts.missed] |= ProjectionFlag.SOURCE_DISAGREES
    flags = projection.flags[shown].repeat(len(labels), axis=0)
    is_part = np.arange(len(flags)) % len(labels) > 0
    flags[is_part] |= part_flags[areas].repeat(len(labels) - 1, axis=0)
    rates = np.where(is_part[:, None], np.nan, projection.growth_rate[shown].repeat(len(labels), axis=0))
    return AgeRows(labels, population.swapaxes(1, 2).reshape(len(flags), -1), rates, flags)
