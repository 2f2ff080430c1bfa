"""People by age between two censuses, found by following each cohort from one to the other.

The censuses P₀ and P₁ are T years apart, and t years have passed. Those now aged x were x - t at the first,
and will be x + T - t at the second. With l(x) for survival net of migration, each census gives an estimate:

    forward  = P₀(x - t) l(x) / l(x - t)
    backward = P₁(x + T - t) l(x) / l(x + T - t)
    P(x, t)  = (1 - t/T) forward + (t/T) backward

Those born since the first census have only the second estimate, and those who will be in the open group only
the first. l(x) is the smooth curve that best fits each cohort's own change:

    l(x + T) / l(x) = P₁(x + T) / P₀(x)
"""

from functools import lru_cache

import numpy as np

from methods.ages.graduation import single_years
from methods.ages.groups import AgeGroups
from methods.core.arrays import Floats

#: In years. In a wider group, the size of each cohort is little more than a guess.
WIDEST = 10
#: Both censuses must count at least so many one-year cohorts below the open group.
_LEAST_COHORTS = 10
#: The weight of log l(x)'s squared second differences against its squared errors (Whittaker's graduation).
_SMOOTHING = 100
#: Each table's cohorts are joined by so many people from the sum of all, which steadies l(x) in a small area.
_BORROWED_PEOPLE = 500


def can_follow(groups: AgeGroups, interval: float) -> bool:
    return 0 < interval <= groups.open_age - groups.starts[0] - _LEAST_COHORTS


def along_cohorts(
    first: Floats, second: Floats, groups: AgeGroups, interval: float, elapsed: float, graduation: str
) -> Floats:
    """From two censuses' tables x `groups`, those of a date between them. An open group follows a line."""
    ages, part = groups.open_age - groups.starts[0], elapsed / interval
    then, later = (single_years(people, groups, graduation) for people in (first, second))
    people = (1 - part) * then + part * later
    then, later = then[:, :ages], later[:, :ages]
    log_survival = _log_survival(then, later, groups, interval, graduation)
    estimates = weights = np.zeros(ages)
    for census, years, nearness in ((then, -elapsed, 1 - part), (later, interval - elapsed, part)):
        at, counted = _ages_after(years, ages)
        # A cohort that only the far census counts still has an estimate on the near one's day.
        weight = counted * (nearness + 1e-12)
        estimates = estimates + weight * (census @ at) * np.exp(log_survival - log_survival @ at)
        weights = weights + weight
    np.divide(estimates, weights, out=people[:, :ages], where=weights > 0)
    return groups.sums(people, groups.single)


def aged(by_age: Floats, years: float, newborn: float) -> Floats:
    """Tables x ages of something that each cohort keeps, so many years later."""
    at, is_born = _ages_after(-years, by_age.shape[1])
    return is_born * (by_age @ at) + (1 - is_born) * newborn


def _ages_after(years: float, ages: int) -> tuple[Floats, Floats]:
    """A matrix that reads a table at each age plus `years`, and the part of that year of age within it."""
    later = np.arange(ages) + years
    nearness = (1 - np.abs(np.arange(ages)[:, None] - later.clip(0, ages - 1))).clip(0)
    return nearness, np.minimum(later + 1, ages - later).clip(0, 1)


def _log_survival(then: Floats, later: Floats, groups: AgeGroups, interval: float, graduation: str) -> Floats:
    """Tables x ages, but for a constant."""
    at, fit = _fit(interval, then.shape[1])
    # The same cohorts are split in the same groups at both censuses, so that the errors of splitting cancel.
    end = groups.starts[0] + at.shape[1]
    alike = AgeGroups(tuple(start for start in groups.starts if start < end), end)
    survivors = alike.sums(np.vstack([then[:, : at.shape[1]], later @ at]), alike.single)
    both = single_years(survivors, alike, graduation).reshape(2, len(then), -1)
    pooled = both.sum(axis=1, keepdims=True) + 1e-9
    before, after = both + _BORROWED_PEOPLE * pooled / pooled.mean(axis=0).sum()
    return np.log((after + 0.5) / (before + 0.5)) @ fit


@lru_cache(maxsize=16)
def _fit(interval: float, ages: int) -> tuple[Floats, Floats]:
    """Matrices: from the second census to the cohorts in both, and from their log ratios to log l(x)."""
    at, counted = _ages_after(interval, ages)
    at, same = at[:, counted == 1], np.eye(ages)
    equations = np.vstack([at.T - same[counted == 1], np.sqrt(_SMOOTHING) * np.diff(same, 2, axis=0)])
    return at, np.linalg.pinv(equations, rcond=1e-10)[:, : at.shape[1]].T
