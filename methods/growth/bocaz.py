"""Rates and times without logarithms: Bocaz (1972), Cálculo aproximado de la tasa de incremento anual.

`p0` people become `pt` in `t` years. The numbers in brackets are those of his formulas. He treats growth
only; the roots here take the sign of the change, so that they hold for decline too.
"""

import numpy as np

from methods.core.arrays import Floats
from methods.growth.measures import or_nan


def _v(p0: Floats, pt: Floats) -> Floats:
    """(17)"""
    return (pt + p0) / (pt - p0)


def _a(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """A (11)"""
    v = _v(p0, pt)
    return t / 2 * (3 * v - 1 / v)


@or_nan
def geometric_1(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """r_I (8)"""
    v = _v(p0, pt)
    return 2 / (2 * np.sign(v) * np.sqrt((t / 2 * v) ** 2 - (t**2 - 1) / 6) - 1)


@or_nan
def geometric_2(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """r_II (9)"""
    v = _v(p0, pt)
    return 1 / (t / 6 * (3 * v - (1 - 1 / t**2) / v) - 1 / 2)


@or_nan
def geometric_3(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """r_III (10)"""
    return 1 / (_a(p0, pt, t) / 3 - 1 / 2)


@or_nan
def geometric_4(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """r_IV (12)"""
    a = _a(p0, pt, t)
    return 3 / a * (1 + 3 / a / 2)


@or_nan
def geometric_5(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """r_V (13)"""
    return 3 / _a(p0, pt, t)


@or_nan
def geometric_6(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """r_VI (15), which he credits to Siegel."""
    return 2 / (t * _v(p0, pt))


@or_nan
def exponential_1(p0: Floats, pt: Floats, t: Floats) -> Floats:
    """(27)"""
    v = _v(p0, pt)
    return np.sign(v) / np.sqrt((t / 2 * v) ** 2 - t**2 / 6)


#: (28) is (13) written out.
exponential_2 = geometric_5


@or_nan
def time_to(multiple: Floats, rate: Floats) -> Floats:
    """(16), from the geometric rate. A multiple of 2 gives (18), and of 3 gives (20)."""
    v = (multiple + 1) / (multiple - 1)
    return (1 + 2 / rate) / (v - 1 / (3 * v))


@or_nan
def time_at_small_rate(multiple: Floats, rate: Floats) -> Floats:
    """(16) without its 1. A multiple of 2 gives (19), and of 3 gives (21)."""
    return time_to(multiple, rate) * 2 / (2 + rate)
