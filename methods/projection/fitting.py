"""Making areas add up to their parents."""

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.rounding import round_half_up
from methods.core.tree import Tree
from methods.projection.base import Level

_PARTS = 1_000_000


def share_out(level: Level, figures: Floats, parent: Floats, held: Booleans) -> Floats:
    """Scale each family's figures (areas x dates) to its parent's. `held` areas keep theirs if there is room.

    Where the free areas' figures are all zero they share by their last counts, or failing that equally.
    """
    held = held[:, None]
    weight = np.where(held, 0.0, figures)
    for fallback in (level.people[:, -1:], 1.0):
        weight = np.where((level.total(weight) == 0) & ~held, fallback, weight)
    if not held.any():
        return weight / level.total(weight) * parent
    taken, free = level.total(np.where(held, figures, 0.0)), level.total(weight)
    room = np.where(free > 0, np.minimum(taken, parent), parent)
    equally = room / level.total(held.astype(np.float64)).clip(1)
    kept = np.where(taken > 0, figures * np.nan_to_num(ratio(room, taken)), equally)
    return np.where(held, kept, np.nan_to_num(ratio(weight, free)) * (parent - room))


def round_down_the_tree(tree: Tree, people: Floats) -> Integers:
    """Whole numbers from figures that add up: each goes to the one below or above, so a whole one stays.

    The root goes to the nearest. Each parent's people left over go to its children's largest remainders, and
    ties to the earlier row.
    """
    whole = np.floor(people + 0.5 / _PARTS).astype(np.int64)
    remainder = round_half_up(np.maximum(people - whole, 0) * _PARTS)
    floors = tree.sum_children(whole)
    whole[tree.levels[0]] = round_half_up(people[tree.levels[0]])
    for rows in tree.levels[1:]:
        parent = tree.parent[rows]
        order = np.argsort(parent[:, None] * 2 * _PARTS - remainder[rows], axis=0, kind="stable")
        in_order = np.sort(parent)
        place = np.arange(len(rows)) - np.searchsorted(in_order, in_order)
        extra = np.empty_like(order)
        np.put_along_axis(extra, order, place[:, None] < (whole - floors)[in_order], axis=0)
        whole[rows] += extra
    return whole
