"""Tables by sex and age group, which are their last two axes. The last group is open."""

import numpy as np

from methods.core.arrays import Floats, Integers, ratio

CELLS = (-2, -1)


def closed_at(table: np.ndarray, groups: int) -> np.ndarray:
    """With so many groups: the older ones join the last."""
    return np.add.reduceat(table, np.arange(groups), axis=-1)


def scaled_to(table: Floats, totals: Floats | Integers) -> Floats:
    """NaN for a table of nobody."""
    return table * ratio(totals.astype(np.float64), table.sum(axis=CELLS))[..., None, None]


def with_unstated_shared(table: Floats) -> Floats:
    """From a table with one more sex and one more group, for those not stated.

    People of unknown age are spread over their sex's ages, and those of unknown sex over their age's sexes.
    """
    stated = table[..., :2, :-1]
    by_sex = ratio(table[..., :2, -1:], stated.sum(axis=-1, keepdims=True))
    by_age = ratio(table[..., 2:, :-1], stated.sum(axis=-2, keepdims=True))
    shared = stated * (1 + np.nan_to_num(by_sex) + np.nan_to_num(by_age))
    totals = table.sum(axis=CELLS)
    return np.where(totals[..., None, None] == 0, 0, scaled_to(shared, totals))
