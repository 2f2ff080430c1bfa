"""Whole numbers in other age groups than those in which they were estimated.

A group is split into single years, which are rounded to add up to it. So every choice of groups is a sum of
the same single years, and the groups that were estimated keep their figures.
"""

from collections.abc import Sequence

import numpy as np

from methods.ages.groups import AgeGroups
from methods.controls.rounding import controlled_round
from methods.core.arrays import Floats, Integers


def regrouped(
    people: Integers,
    groups: AgeGroups,
    shares: Floats,
    years: AgeGroups,
    asked: AgeGroups,
    levels: Sequence[Integers],
) -> Integers:
    """From tables x `groups` to tables x `asked`, by the `shares` that finer `years` have in their groups.

    `levels` name the larger area of each table, the smallest first. Each one's years stay within a person of
    their unrounded sums.
    """
    whole = np.zeros(shares.shape, dtype=np.int64)
    whole[:, years.holding(groups.starts)] = people
    holder, tables = groups.holding(years.starts), np.arange(len(people))
    for group in np.flatnonzero(~groups.are_within(asked)).tolist():
        within = np.flatnonzero(holder == group)
        cells = people[:, [group]] * shares[:, within]
        sums = [(level[:, None] * len(within) + within).ravel() for level in levels]
        whole[:, within] = controlled_round(cells.ravel(), tables.repeat(len(within)), sums).reshape(
            cells.shape
        )
    return asked.sums(whole, years)
