"""Growth from N(0) people to N(T) in t years, at a rate r that is a fraction a year.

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
def relative_change(n_0: Floats, n_T: Floats) -> Floats:
    return (n_T - n_0) / n_0


@or_nan
def annual_change(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    return (n_T - n_0) / t


@or_nan
def arithmetic_rate(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    return (n_T - n_0) / (t * n_0)


@or_nan
def geometric_rate(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    return (n_T / n_0) ** (1 / t) - 1


@or_nan
def exponential_rate(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    return np.log(n_T / n_0) / t


@or_nan
def arithmetic_population(n_0: Floats, r: Floats, t: Floats) -> Floats:
    people = n_0 * (1 + r * t)
    return np.where(people >= 0, people, np.nan)


@or_nan
def geometric_population(n_0: Floats, r: Floats, t: Floats) -> Floats:
    return n_0 * (1 + r) ** t


@or_nan
def exponential_population(n_0: Floats, r: Floats, t: Floats) -> Floats:
    return n_0 * np.exp(r * t)


@or_nan
def arithmetic_time(multiple: Floats, r: Floats) -> Floats:
    """Years until there are `multiple` times as many people; negative if that lies in the past."""
    return (multiple - 1) / r


@or_nan
def geometric_time(multiple: Floats, r: Floats) -> Floats:
    return np.log(multiple) / np.log(1 + r)


@or_nan
def exponential_time(multiple: Floats, r: Floats) -> Floats:
    return np.log(multiple) / r


@or_nan
def time_ahead(multiple: Floats, r: Floats) -> Floats:
    """`exponential_time`, where it lies in the future: a shrinking population has no doubling time."""
    t = exponential_time(multiple, r)
    return np.where(t > 0, t, np.nan)


@or_nan
def mean_person_years(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    """From the mean of the two populations. It is exact if growth is linear."""
    return (n_0 + n_T) / 2 * t


@or_nan
def mid_period_person_years(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    """From the population halfway along the exponential."""
    return np.sqrt(n_0 * n_T) * t


@or_nan
def exact_person_years(n_0: Floats, n_T: Floats, t: Floats) -> Floats:
    """The area under the exponential."""
    return np.where(n_0 == n_T, n_0 * t, (n_T - n_0) / exponential_rate(n_0, n_T, t))


def counted_person_years(present: Sequence[float], years: float) -> float:
    """From the people present during each of several equal parts of the period."""
    return sum(present) * years / len(present)
