"""The line or the exponential through two counts, in one form, so that one array can hold both:

N(t) = (level + slope * t) * exp(rate * t)        with either `slope` or `rate` zero
"""

import math
from typing import Any

import numpy as np

from methods.boundaries.totals import FillGap
from methods.core.arrays import Floats
from methods.interpolation import exponential, linear


def people_at(level: Any, slope: Any, rate: Any, years: Any) -> Any:
    return exponential.population(linear.population(level, slope, years), rate, years)


def through(start: Floats, end: Floats, years: float, straight: bool) -> tuple[Floats, Floats]:
    """The slope and rate from `start` to `end`. No exponential reaches zero, so a zero end gets a line."""
    line = straight | (start == 0) | (end == 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        slope, rate = linear.yearly_change(start, end, years), exponential.mean_rate(start, end, years)
    return np.where(line, slope, 0.0), np.where(line, 0.0, rate)


def through_one(start: float, end: float, years: float, straight: bool) -> tuple[float, float]:
    """`through` for a single pair of counts, without the cost of an array call."""
    if straight or start == 0 or end == 0:
        return linear.yearly_change(start, end, years), 0.0
    return 0.0, math.log(end / start) / years


def gap_filler(times: Floats, straight: bool = False) -> FillGap:
    """For `census_totals`, with the censuses at these `times`."""

    def fill(start: float, end: float, before: int, after: int) -> Floats:
        slope, rate = through_one(start, end, times[after] - times[before], straight)
        return people_at(start, slope, rate, times[before + 1 : after] - times[before])

    return fill
