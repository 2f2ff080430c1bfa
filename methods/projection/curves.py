"""Curves through an area's last counts or shares (Granados 1987, I.A.2 and Anexo I). Each is a `Curve`.

P0, P1 and P2 are successive counts, T years apart. Granados counts t from the first of them. Here it is
counted from the last, so that each curve starts exactly from the last census.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit, exprel, logit

from methods.core.arrays import Booleans, Floats
from methods.core.declarations import gettext_noop as _
from methods.projection.flags import ProjectionFlag
from methods.projection.method import GRANADOS, Curve, Family, Method, Outcome, on_people

#: Murphy's asymptote is the population after so many years at the last rate.
MURPHY_YEARS = 60
#: A curve that should level off, and instead multiplies an area by this, has exploded.
EXPLOSION = 10


class Scale(NamedTuple):
    """A curve that levels off is K + a·bᵗ on some scale."""

    to: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]


#: P(t) = K + a·bᵗ (I.A.2.e).
MODIFIED_EXPONENTIAL = Scale(np.positive, np.positive)
#: P(t) = K·a^(bᵗ), or ln P(t) = ln K + (ln a)·bᵗ (I.A.2.d).
GOMPERTZ = Scale(np.log, np.exp)
#: P(t) = K / (1 + e^(a + bt)), or 1/P(t) = 1/K + (eᵃ/K)·(eᵇ)ᵗ (I.A.2.c.i).
LOGISTIC = Scale(np.reciprocal, lambda z: np.where(z > 0, 1 / z, np.inf))


def polynomial(n: int) -> Curve:
    """P(t) = a + bt + ct² + ... + Ktⁿ through the last n + 1 points (I.A.2.a and f), in Lagrange's form."""

    def curve(times: Floats, P: Floats, t: Floats) -> Outcome:
        knots, values = times[-n - 1 :], np.zeros((len(P), len(t)))
        for t_i, P_i in zip(knots, P.T[-n - 1 :], strict=True):
            t_j = knots[knots != t_i, None]
            values += P_i[:, None] * np.prod((t - t_j) / (t_i - t_j), axis=0)
        return Outcome(values)

    return curve


def exponential(times: Floats, P: Floats, t: Floats) -> Outcome:
    """P(t) = P1·e^(rt) with r = ln(P1/P0)/T. It is also the geometric P1·(1 + r)ᵗ (I.A.2.b)."""
    P0, P1, T = P[:, -2:-1], P[:, -1:], -times[-2]
    return Outcome(P1 * (P1 / P0) ** (t / T)).unless_zero_in(P[:, -2:])


def lin_exp(times: Floats, P: Floats, t: Floats) -> Outcome:
    """Linear if growing, exponential if declining: it neither explodes nor goes below zero."""
    P0, P1, T = P[:, -2:-1], P[:, -1:], -times[-2]
    return Outcome(np.where(P1 < P0, P1 * (P1 / P0) ** (t / T), P1 + (P1 - P0) * (t / T)))


def murphy(times: Floats, P: Floats, t: Floats) -> Outcome:
    """The logistic through two counts whose asymptote is K = P0·R^(60/T), with R = P1/P0 (I.A.2.c.iii)."""
    P1, R, T = P[:, -1:], P[:, -1:] / P[:, -2:-1], -times[-2]
    P1_over_K = R ** (1 - MURPHY_YEARS / T)
    bT = np.where(R == 1, 0, np.log1p((1 - R) / (R - P1_over_K)))
    return Outcome(P1 / (1 + (1 - P1_over_K) * np.expm1(bT * t / T))).unless_zero_in(P[:, -2:])


def pearl_reed(times: Floats, P: Floats, t: Floats, bounds: tuple[float, float] | None) -> Outcome:
    """P(t) = K1 + K2 / (1 + e^(a + bt)) through two points, between K1 and K1 + K2 (I.A.2.c.ii)."""
    K1, upper = bounds or (0.0, 1.0)
    K2, T = upper - K1, -times[-2]
    exponents = -logit((P[:, -2:] - K1) / K2)
    a, bT = exponents[:, 1:], np.diff(exponents)
    outside = ~np.isfinite(exponents).all(axis=1, keepdims=True)
    return Outcome(K1 + K2 * expit(-(a + bT * t / T))).unless(outside, ProjectionFlag.OUTSIDE_BOUNDS)


def three_point(scale: Scale) -> Curve:
    """Through three equally spaced points, which are z0, z1 and z2 on the scale (Anexo I, 3.b, 4.a and 5.a).

    With b = (z2 - z1)/(z1 - z0), n intervals later z = z2 + (z2 - z1)(b + b² + ... + bⁿ), which tends to K.
    """

    def curve(times: Floats, P: Floats, t: Floats) -> Outcome:
        z, n = scale.to(P[:, -3:]), t / -times[-2]
        earlier, later = np.hsplit(np.where(np.isclose(P[:, -2:], P[:, -3:-1], 1e-12, 0), 0, np.diff(z)), 2)
        b = np.where(later == 0, 0, later / earlier)

        def after(n: Floats) -> Floats:
            """A negative b has only whole powers, which are joined by straight lines."""
            smooth = b * n * exprel(n * np.log(b)) / exprel(np.log(b))
            whole = np.floor(n)
            stepped = b * (b**whole - 1) / (b - 1) + (n - whole) * b ** (whole + 1)
            return scale.back(z[:, -1:] + later * np.where(b > 0, smooth, stepped))

        K = scale.back(z[:, -1:] + later * b / (1 - b))
        outcome = check_asymptote(after(n), after(np.ones(1)), P[:, -1:], (b >= 0) & (b < 1), K)
        between = (b < 0) & (np.abs(n - np.round(n)) > 1e-3) & np.isfinite(outcome.values)
        outcome = outcome.flagged(between, ProjectionFlag.BETWEEN_STEPS)
        return outcome if scale is MODIFIED_EXPONENTIAL else outcome.unless_zero_in(P[:, -3:])

    return curve


def check_asymptote(values: Floats, next_step: Floats, last: Floats, slowing: Booleans, K: Floats) -> Outcome:
    """Flag a curve that does not level off, and give it up where it explodes: wholly, if within one step."""
    broken = ~(slowing & (K >= 0) & np.isfinite(K))
    exploded = broken & ~(np.maximum(values, next_step) <= EXPLOSION * last)
    outcome = Outcome(values).flagged(broken, ProjectionFlag.BROKEN_ASSUMPTION)
    return outcome.unless(exploded, ProjectionFlag.NO_USABLE_CURVE)


_curve = partial(Method, family=Family.CURVE, reference=GRANADOS)
METHODS = (
    _curve("linear", _("Linear"), _("The last interval's yearly change continues."),
           counts=2, rule=on_people(polynomial(1))),
    _curve("geometric", _("Geometric"), _("The last interval's rate continues, compounded once a year."),
           counts=2, rule=on_people(exponential), compounded_yearly=True),
    _curve("exponential", _("Exponential"), _("The last interval's rate continues."),
           counts=2, rule=on_people(exponential)),
    _curve("lin-exp", _("Linear or exponential"),
           _("Linear if the area grows, and exponential if it declines."),
           counts=2, rule=on_people(lin_exp), reference=""),
    _curve("murphy", "Murphy", _("A logistic that levels off where sixty years at the last rate would lead."),
           counts=2, rule=on_people(murphy)),
    _curve("pearl-reed", "Pearl-Reed", _("A logistic between two populations, which you give as bounds."),
           counts=2, rule=on_people(pearl_reed), options=("bounds",)),
    _curve("logistic", _("Logistic"), _("An S-shaped curve through three counts."),
           counts=3, rule=on_people(three_point(LOGISTIC)), equally_spaced=True),
    _curve("gompertz", "Gompertz", _("A curve through three counts, whose rate changes by a constant ratio."),
           counts=3, rule=on_people(three_point(GOMPERTZ)), equally_spaced=True),
    _curve("modified-exponential", _("Modified exponential"),
           _("Each interval's change is a constant ratio of the one before."),
           counts=3, rule=on_people(three_point(MODIFIED_EXPONENTIAL)), equally_spaced=True),
    _curve("quadratic", _("Quadratic"), _("A parabola through three counts."),
           counts=3, rule=on_people(polynomial(2))),
    _curve("cubic", _("Cubic"), _("A cubic through four counts. It can swing wildly."),
           counts=4, rule=on_people(polynomial(3))),
)  # fmt: skip
