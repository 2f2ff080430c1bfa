"""Totals that are sums of categories, and fall short because a category was left blank."""

from itertools import pairwise

import numpy as np

from methods.core.arrays import Booleans, Integers


def lacking_a_category(
    area: Integers, census: Integers, category: Integers, has_people: Booleans, shape: tuple[int, ...]
) -> Booleans:
    """Areas x censuses, from the entries of one way of splitting people.

    Marked where the area has only some of the categories that it has when it is next or last split in that
    way. Where it has others instead, as when age groups are redrawn, nothing can be told.
    """
    lacks, is_split = np.zeros((2, *shape), dtype=bool)
    is_split[area, census] = True
    turn, key = is_split.cumsum(axis=1)[area, census], area * (category.max() + 1) + category
    for pair in pairwise(np.flatnonzero(turn == number) for number in range(1, turn.max() + 1)):
        for one, other in (pair, pair[::-1]):
            lacking = other[~np.isin(key[other], key[one]) & has_people[other]]
            instead = one[~np.isin(key[one], key[other])]
            short = one[np.isin(area[one], np.setdiff1d(area[lacking], area[instead]))]
            lacks[area[short], census[short]] = True
    return lacks


def of_one_sex(area: Integers, census: Integers, sex: Integers, shape: tuple[int, ...]) -> Booleans:
    """Areas x censuses: only one sex is given. `sex` is -1 if not stated."""
    given, stated = np.zeros((*shape, sex.max() + 1), dtype=bool), sex >= 0
    given[area[stated], census[stated], sex[stated]] = True
    return given.sum(axis=-1) == 1
