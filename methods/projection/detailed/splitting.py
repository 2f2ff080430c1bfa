"""Projected totals split by sex and age group, for a projection and for a backtest."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.tables import CELLS, closed_at, scaled_to
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.errors import OutsideSource
from methods.core.tree import Tree
from methods.projection.base import Base, united
from methods.projection.detailed.age_counts import DIMENSIONS, dimension_meant
from methods.projection.detailed.ages import fitted, summed_up
from methods.projection.detailed.cohorts import CohortModel
from methods.projection.detailed.evidence import Known
from methods.projection.detailed.model import between


class Split(NamedTuple):
    #: The base's areas x dates x sexes x age groups.
    population: Integers
    #: Areas x sexes x age groups, at the last census.
    counted: Floats
    #: The larger areas whose structure is the official source's.
    official: Booleans
    #: Areas x dates: where empty cells left no way to meet that structure.
    missed: Booleans


def split(
    known: Known,
    model: CohortModel,
    totals: Integers,
    dates: Sequence[dt.date],
    *,
    top_down: bool,
    official: Mapping[dt.date, Floats],
) -> Split:
    """`totals` are the base's areas x `dates`. `official` has a source's tables, as `Evidence.ages` does."""
    tree, ahead = known.base.tree, np.array([known.years_after(date) for date in dates]).clip(0)
    later = {date: table for date, table in sorted(official.items()) if known.years_after(date) > 0}
    given = ~known.base.lowest & bool(later)
    for table in later.values():
        given &= table[known.rows].sum(axis=CELLS) > 0
    seeds = model.tables(np.append(0, ahead))
    if given.any():
        if dates[-1] > max(later):
            raise OutsideSource(dates[-1], min(official), max(later))
        groups = min(table.shape[-1] for table in (seeds, *later.values()))
        seeds = closed_at(seeds, groups)
    counted, seeds = seeds[:, 0], seeds[:, 1:].copy()
    if not (top_down and model.has_parents):
        seeds[~known.base.lowest] = np.nan
    if given.any():
        knots = [counted[given], *(closed_at(table[known.rows[given]], groups) for table in later.values())]
        seeds[tree.above(given)] = np.nan
        seeds[given] = between(np.array([0, *map(known.years_after, later)]), np.stack(knots, axis=1), ahead)
    whole = np.stack([fitted(tree, seeds[:, on], totals[:, on]) for on in range(len(dates))], axis=1)
    missed = given[:, None] & (np.abs(whole - scaled_to(seeds, totals)) > 1.001).any(axis=CELLS)
    return Split(whole, counted, given, missed)


class AgeScore(NamedTuple):
    """A backtest by sex and age. Arrays are areas x sexes x age groups."""

    projected: Integers
    #: The same totals, with the structure of the base census.
    constant: Integers
    #: NaN where the held-out census has no table.
    actual: Floats


def score_ages(
    model: CohortModel,
    base: Base,
    members: Sequence[Sequence[int]],
    totals: Integers,
    horizon: float,
    top_down: bool,
    actual: Floats,
) -> AgeScore:
    """`base` is the model's, regrouped by `members`; `totals` and `actual` are for its rows."""
    start, seeds = united(model.tables(np.array([0, horizon])), members).swapaxes(0, 1)
    if not (top_down and model.has_parents):
        seeds[~base.lowest] = np.nan
    start[~base.lowest] = np.nan
    groups = min(seeds.shape[-1], actual.shape[-1])
    tables = (fitted(base.tree, seeds, totals), fitted(base.tree, start, totals), actual)
    return AgeScore(*(closed_at(table, groups) for table in tables))


def held_out_ages(tree: Tree, table: Floats, members: Sequence[Sequence[int]], totals: Floats) -> Floats:
    """A census's tables for unions of areas; NaN where they are over 1% from the unions' `totals`."""
    whole = united(np.nan_to_num(summed_up(tree, table)), members)
    whole[np.abs(whole.sum(axis=CELLS) - totals) > 0.01 * totals] = np.nan
    return whole


def age_categories(
    by: Sequence[str], sexes: Sequence[str], groups: AgeGroups
) -> tuple[list[tuple[str, ...]], Integers]:
    """The total, each dimension's own categories and then their cross, with a label for each of `by`.

    Also gives a matrix that adds the cells of a flat table up to each.
    """
    by = list(map(dimension_meant, by))
    cells = [dict(zip(DIMENSIONS, cell, strict=True)) for cell in product(sexes, groups.labels)]
    splits = dict.fromkeys([(), *zip(by), tuple(by)])
    belongs = [
        [tuple(cell[name] if name in kept else "" for name in by) for cell in cells] for kept in splits
    ]
    labels = list(dict.fromkeys(label for sums in belongs for label in sums))
    return labels, np.array(
        [[label in sums for label in labels] for sums in zip(*belongs, strict=True)], dtype=np.int64
    )
