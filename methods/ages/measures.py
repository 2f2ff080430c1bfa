"""Measures of a population's structure, and of how well its ages were reported. The last axis is the groups.

A measure is NaN where the groups cannot give it.
"""

import numpy as np

from methods.ages.groups import AgeGroups
from methods.core.arrays import Floats, ratio

#: In years. Within a wider group, people are too unevenly spread to place the median.
_WIDEST = 10


def aged_between(people: Floats, groups: AgeGroups, low: int, end: float) -> Floats:
    """Those aged `low` or over, and under `end`."""
    if not AgeGroups((low,), end).are_sums_of(groups)[0] or not groups.starts[0] <= low < groups.end:
        return np.full(people.shape[:-1], np.nan)
    starts = np.array(groups.starts)
    return people[..., (low <= starts) & (starts < end)].sum(axis=-1)


def median_age(people: Floats, groups: AgeGroups) -> Floats:
    """L + w (N/2 - F) / f, where the median's group starts at L, is w wide, has f people and F below it."""
    below = people.cumsum(axis=-1)
    half = below[..., -1:] / 2
    group = (below < half).sum(axis=-1, keepdims=True)
    widths = np.diff([*groups.starts, groups.end])
    widths = np.where((widths <= _WIDEST) & (groups.starts[0] == 0), widths, np.nan)
    within, up_to = (np.take_along_axis(each, group, axis=-1) for each in (people, below))
    return (np.take(groups.starts, group) + widths[group] * ratio(half - up_to + within, within))[..., 0]


def whipple_index(people: Floats, groups: AgeGroups) -> Floats:
    """100 (P25 + P30 + ... + P60) / ((P23 + P24 + ... + P62) / 5): from 100 with no heaping, to 500."""
    years = _single_years(people, groups, 23, 63)
    return 500 * ratio(years[..., 2::5], years.sum(axis=-1, keepdims=True)).sum(axis=-1)


def myers_shares(people: Floats, groups: AgeGroups) -> Floats:
    """The per cent of Myers's blended population whose age ends in each digit, from 10 up to 89 at most.

    Digit d counts d + 1 times in all the decades but the last, and 9 - d times in all but the first.
    """
    end = int(np.clip(groups.open_age // 10 * 10, 60, 90))
    decades = _single_years(people, groups, 10, end).reshape(*people.shape[:-1], -1, 10)
    digit = np.arange(10)
    blended = (digit + 1) * decades[..., :-1, :].sum(axis=-2) + (9 - digit) * decades[..., 1:, :].sum(axis=-2)
    return 100 * ratio(blended, blended.sum(axis=-1, keepdims=True))


def myers_index(people: Floats, groups: AgeGroups) -> Floats:
    """Half the sum of the digits' distances from 10 per cent: from 0 with no heaping, to 90."""
    return np.abs(myers_shares(people, groups) - 10).sum(axis=-1) / 2


def _single_years(people: Floats, groups: AgeGroups, low: int, end: int) -> Floats:
    if not set(range(low, end + 1)) <= {*groups.starts, groups.end}:
        return np.full((*people.shape[:-1], end - low), np.nan)
    return people[..., groups.holding(np.arange(low, end))]
