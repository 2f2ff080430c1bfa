"""Growth from `start` people to `end` people in `years`. Rates are fractions a year.

Arguments are numbers or arrays. A measure that does not exist, such as a rate from nobody, is NaN.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import numpy as np

from methods.core.arrays import Floats


def or_nan(formula: Callable[..., Any]) -> Callable[..., Floats]:
    """Lets a formula be written as in the book: what it cannot give becomes NaN."""

    @wraps(formula)
    def guarded(*arguments: Any) -> Floats:
        with np.errstate(all="ignore"):
            value = formula(*(np.asarray(argument, dtype=np.float64) for argument in arguments))
        return np.where(np.isfinite(value), value, np.nan)

    return guarded


@or_nan
def relative_change(start: Floats, end: Floats) -> Floats:
    return (end - start) / start


@or_nan
def annual_change(start: Floats, end: Floats, years: Floats) -> Floats:
    return (end - start) / years


@or_nan
def arithmetic_rate(start: Floats, end: Floats, years: Floats) -> Floats:
    return (end - start) / (years * start)


@or_nan
def geometric_rate(start: Floats, end: Floats, years: Floats) -> Floats:
    return (end / start) ** (1 / years) - 1


@or_nan
def exponential_rate(start: Floats, end: Floats, years: Floats) -> Floats:
    return np.log(end / start) / years


@or_nan
def arithmetic_population(start: Floats, rate: Floats, years: Floats) -> Floats:
    people = start * (1 + rate * years)
    return np.where(people >= 0, people, np.nan)


@or_nan
def geometric_population(start: Floats, rate: Floats, years: Floats) -> Floats:
    return start * (1 + rate) ** years


@or_nan
def exponential_population(start: Floats, rate: Floats, years: Floats) -> Floats:
    return start * np.exp(rate * years)


@or_nan
def arithmetic_time(multiple: Floats, rate: Floats) -> Floats:
    """Years until there are `multiple` times as many people; negative if that lies in the past."""
    return (multiple - 1) / rate


@or_nan
def geometric_time(multiple: Floats, rate: Floats) -> Floats:
    return np.log(multiple) / np.log(1 + rate)


@or_nan
def exponential_time(multiple: Floats, rate: Floats) -> Floats:
    return np.log(multiple) / rate


@or_nan
def time_ahead(multiple: Floats, rate: Floats) -> Floats:
    """`exponential_time`, where it lies in the future: a shrinking population has no doubling time."""
    years = exponential_time(multiple, rate)
    return np.where(years > 0, years, np.nan)


@or_nan
def mean_person_years(start: Floats, end: Floats, years: Floats) -> Floats:
    """From the mean of the two populations. It is exact if growth is linear."""
    return (start + end) / 2 * years


@or_nan
def mid_period_person_years(start: Floats, end: Floats, years: Floats) -> Floats:
    """From the population halfway along the exponential."""
    return np.sqrt(start * end) * years


@or_nan
def exact_person_years(start: Floats, end: Floats, years: Floats) -> Floats:
    """The area under the exponential."""
    return np.where(start == end, start * years, (end - start) / exponential_rate(start, end, years))


def counted_person_years(present: Sequence[float], years: float) -> float:
    """From the people present during each of several equal parts of the period."""
    return sum(present) * years / len(present)
