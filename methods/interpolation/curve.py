"""Curves through two counts, in the one form that covers them all:

    N(t) = (level + slope * t) * exp(rate * t)        t in years from the first count

with either `slope` or `rate` zero. Sadinle (2008), formulas 3 and 4, is the case slope = 0.
"""

import math
from dataclasses import dataclass

import numpy as np

from methods.core.arrays import Floats


@dataclass(frozen=True)
class Curve:
    #: The same number of people is added each year, rather than the same proportion.
    straight: bool = False
    #: Rates are stated as compounded once a year, exp(r) - 1, rather than continuously.
    compounded_yearly: bool = False
    #: The pieces give the exponential path only, which `ratios.py` then multiplies by a factor.
    bent: bool = False
    #: It revises an earlier series.
    follows: bool = False


CURVES = {
    "exponential": Curve(),
    "geometric": Curve(compounded_yearly=True),
    "linear": Curve(straight=True),
    "spline": Curve(bent=True),
    "monotone": Curve(bent=True),
    "karup-king": Curve(bent=True),
    "das-gupta": Curve(bent=True, follows=True),
}


def through(start: Floats, end: Floats, years: float, straight: bool) -> tuple[Floats, Floats]:
    """The slope and rate from `start` to `end`. No exponential reaches zero, so a zero end gets a line."""
    line = straight | (start == 0) | (end == 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(line, (end - start) / years, 0.0), np.where(line, 0.0, np.log(end / start) / years)


def through_one(start: float, end: float, years: float, straight: bool) -> tuple[float, float]:
    """`through` for a single pair of counts, without the cost of an array call."""
    if straight or start == 0 or end == 0:
        return (end - start) / years, 0.0
    return 0.0, math.log(end / start) / years
