"""Time, cut at the censuses into segments. Arrays of areas x segments have these columns, in order:

    the days before the first census, its day, the interval to the second, that one's day, ..., the days after

Censuses and intervals are both numbered from 0: interval k runs from census k to census k + 1.
"""

from collections.abc import Sequence

import numpy as np

from methods.core.arrays import Booleans, Integers

BEFORE, AFTER = 0, -1
FIRST_INTERVAL, LAST_INTERVAL = 2, -3
CENSUS_DAYS = slice(1, None, 2)
INTERVALS = slice(2, -1, 2)
#: For each census, the days that lead up to it and the days that follow it.
PRECEDING, FOLLOWING = slice(0, -1, 2), slice(2, None, 2)


def census_segment(census: int) -> int:
    return 2 * census + 1


def interval_segment(interval: int) -> int:
    return 2 * interval + 2


def census_in(segment: int) -> int | None:
    """The census whose day it is, if it is one."""
    return segment // 2 if segment % 2 else None


def interval_in(segment: int, censuses: int) -> int | None:
    """The interval that it is, if it is one."""
    return segment // 2 - 1 if segment in range(2, 2 * censuses, 2) else None


def segments_of(days: Integers, census_days: Sequence[int]) -> Integers:
    return np.searchsorted(census_days, days, "left") + np.searchsorted(census_days, days, "right")


def around_censuses(marked: Booleans) -> Booleans:
    """From areas x censuses to areas x segments: each marked census, and the days on both sides of it."""
    spread = np.zeros((len(marked), 2 * marked.shape[1] + 1), dtype=bool)
    for columns in (PRECEDING, CENSUS_DAYS, FOLLOWING):
        spread[:, columns] |= marked
    return spread
