"""Tables by sex and five-year age group. Their last two axes are the sexes and the groups, the last open."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from methods.ages.tables import CELLS, closed_at, scaled_to
from methods.controls.raking import nearest_fit
from methods.controls.rounding import controlled_round
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.tree import Tree
from methods.projection.detailed.evidence import WIDTH, Known
from methods.projection.detailed.model import Lacking
from methods.projection.errors import Reason
from methods.projection.terms import DECADE


def summed_up(tree: Tree, table: Floats) -> Floats:
    """An area with no table of its own has the sum of those within it that have one."""
    flat = table.reshape(len(tree), -1).copy()
    for parents, children in reversed(tree.families):
        sums = np.where(children @ ~np.isnan(flat), children @ np.nan_to_num(flat), np.nan)
        flat[parents] = np.where(np.isnan(flat[parents]), sums, flat[parents])
    return flat.reshape(table.shape)


def added_up(tree: Tree, table: np.ndarray) -> np.ndarray:
    """The lowest areas' tables, and their sums."""
    flat = table.reshape(len(tree), -1).copy()
    flat[tree.parent[tree.parent >= 0]] = 0
    return tree.add_up(flat).reshape(table.shape)


class Pyramids(NamedTuple):
    """The base's areas at a census. Each table adds up to the area's total, and to its parent's table."""

    people: Floats
    #: The areas whose structure is taken from a larger one.
    borrowed: Booleans
    #: Years after the last census.
    time: float = 0


def last_pyramids(known: Known, oldest: int, groups: int | None = None) -> Pyramids:
    """`oldest` is the least age at which the open group may start."""
    return _filled(known, _counted(known, known.censuses.dates[-1], oldest, groups), -1)


def earlier_census(known: Known) -> dt.date:
    """Of those with ages, the nearest to a decade before the last."""
    dates = (date for date in known.censuses.dates[:-1] if date in known.evidence.ages)
    return min(dates, key=lambda date: abs(known.years_after(date) + DECADE))


def two_pyramids(known: Known, oldest: int) -> tuple[Pyramids, Pyramids]:
    """Of the `earlier_census`, and of the last."""
    dates, ages, earlier = list(known.censuses.dates), known.evidence.ages, earlier_census(known)
    groups = min(ages[date].shape[-1] for date in (earlier, dates[-1]))
    now = last_pyramids(known, oldest, groups)
    return _filled(known, _counted(known, earlier, oldest, groups), dates.index(earlier), now.people), now


def _counted(known: Known, date: dt.date, oldest: int, groups: int | None) -> Pyramids:
    """NaN for an area with no table."""
    table = known.evidence.ages[date]
    groups = groups or table.shape[-1]
    if WIDTH * (groups - 1) < oldest:
        raise Lacking(Reason.OPEN_GROUP_TOO_YOUNG, needed=oldest, found=WIDTH * (groups - 1))
    tree, census = known.censuses.tree, known.censuses.dates.index(date)
    table, shared = known.recasting.tables(summed_up(tree, closed_at(table, groups)), census)
    return Pyramids(summed_up(tree, table)[known.rows], shared[known.rows])


def _filled(known: Known, counted: Pyramids, census: int, later: Floats | None = None) -> Pyramids:
    """An area with no table takes its parent's structure, or its own `later` one changed likewise."""
    tree, totals, table = known.base.tree, known.base.people[:, census], counted.people
    missing = ~(table.sum(axis=CELLS) > 0)
    for rows in tree.levels[1:]:
        rows = rows[missing[rows]]
        table[rows] = table[tree.parent[rows]]
        if later is not None:
            moved = np.nan_to_num(later[rows] * ratio(table[rows], later[tree.parent[rows]]))
            table[rows] = np.where(moved.any(axis=CELLS, keepdims=True), moved, table[rows])
    people = added_up(tree, np.nan_to_num(scaled_to(table, totals)))
    return Pyramids(people, (missing | counted.borrowed) & (totals > 0), float(known.base.times[census]))


def fitted(tree: Tree, seeds: Floats, totals: Integers) -> Integers:
    """Whole numbers for one date, that add up to each area's total and to its parent's cells.

    From the top down, each family is raked to its areas' totals and its parent's table. A larger area whose
    seed is NaN starts from the sum of those within it.
    """
    tables = summed_up(tree, scaled_to(seeds, totals)).reshape(len(tree), -1)
    cells = np.arange(size := tables.shape[1])
    tables[tree.levels[0]] = np.nan_to_num(tables[tree.levels[0]], nan=1)
    tables[tree.levels[0]] *= totals[tree.levels[0]] / tables[tree.levels[0]].sum().clip(1e-300)
    for rows in tree.levels[1:]:
        parent = tree.parent[rows]
        seed = np.where(np.isnan(tables[rows]), tables[parent], tables[rows])
        column = (parent[:, None] * size + cells).ravel()
        raked = nearest_fit(seed.ravel(), rows.repeat(size), column, totals.astype(float), tables.ravel())
        tables[rows] = raked.reshape(-1, size)

    lowest, above = larger_areas(tree)
    levels = [(areas[:, None] * size + cells).ravel() for areas in above]
    whole = np.zeros(tables.shape, dtype=np.int64)
    whole[lowest] = controlled_round(tables[lowest].ravel(), lowest.repeat(size), levels).reshape(-1, size)
    return tree.add_up(whole).reshape(seeds.shape)


def larger_areas(tree: Tree) -> tuple[Integers, list[Integers]]:
    """The lowest areas, and the area that holds each at every level, from the smallest to the largest."""
    lowest = np.setdiff1d(np.arange(len(tree)), tree.parent)
    above, levels = lowest, []
    for depth in reversed(range(max(len(tree.levels) - 1, 1))):
        above = np.where(tree.depth[above] > depth, tree.parent[above], above)
        levels.append(above)
    return lowest, levels
