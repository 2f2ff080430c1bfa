"""A dataset's own past as a series of trials, and how estimates from them are pooled."""

from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats
from methods.projection.base import Base
from methods.projection.terms import DECADE, census_before

#: A trial has this part of the influence of the next one.
RECENCY = 0.8
MOST_TRIALS = 6


class Trial(NamedTuple):
    """A projection from one census to a later one, whose answer is known."""

    base: Base
    #: The indices of the two censuses.
    origin: int
    target: int
    #: The years between them, as an array of one.
    ahead: Floats
    #: For each area.
    actual: Floats
    #: The lowest areas that had people at both, counted on the same territory.
    scored: Booleans
    #: 1 for the latest trial, and less for each before it.
    influence: float


def trials_in(base: Base, counts: int = 2) -> list[Trial]:
    """End to end and the latest first, each with `counts` censuses to start from.

    They last about a decade, or a third of a short series.
    """
    years = min(DECADE, -base.times[0] / 3)
    trials: list[Trial] = []
    target = len(base.times) - 1
    while target >= counts and len(trials) < MOST_TRIALS:
        origin = max(census_before(base.times, target, years), counts - 1)
        ends = [origin, target]
        usable = (base.observed[:, ends] & (base.people[:, ends] > 0)).all(axis=1)
        usable &= base.counted[:, origin - 1] & base.lowest
        ahead, actual, influence = np.diff(base.times[ends]), base.people[:, target], RECENCY ** len(trials)
        trials.append(Trial(base.until(origin), origin, target, ahead, actual, usable, influence))
        target = origin
    return trials


def robust_mean(estimates: Floats, influence: Floats, tolerance: float) -> float:
    """A mean that one outlier hardly moves.

    Each value between the estimates is weighed by the product of 1/(1 + (distance/tolerance)²) over them,
    each to the power of its influence: Pitman's estimate for Cauchy errors.
    """
    values = np.linspace(estimates.min(), estimates.max(), 201)
    likelihood = np.exp(-influence @ np.log1p(((values - estimates[:, None]) / tolerance) ** 2))
    return float(np.average(values, weights=likelihood))
