"""Curves fitted by least squares to all of an area's counts (Granados 1987, I.A.3 and Anexo I).

A fitted curve misses the last count. So that the projection starts from that count, the miss is added back
and fades out over `FADE_YEARS`; from then on the figures are the regression's own.
"""

from functools import partial

import numpy as np
from scipy.special import exprel

from methods.core.arrays import Floats
from methods.core.declarations import gettext_noop as _
from methods.projection.curves import GOMPERTZ, LOGISTIC, Scale, check_asymptote
from methods.projection.method import EVERY_CENSUS, GRANADOS, Curve, Family, Method, Outcome, on_people

FADE_YEARS = 5
#: Starting values for ln b, where b is how many times the slope grows from the first count to the last.
_LN_B = np.linspace(-12, 12, 13)
_ITERATIONS = 25
_DIFFERENCE = 1e-6


def polynomial(degree: int) -> Curve:
    """P(t) = a + bt + ct² + ... (I.A.3.a and c)."""

    def curve(times: Floats, P: Floats, t: Floats) -> Outcome:
        return Outcome(_from_last_count(_polynomial(times, P, np.append(0, t), degree), P, t))

    return curve


def exponential(times: Floats, P: Floats, t: Floats) -> Outcome:
    """P(t) = a·e^(bt), fitted as ln P = ln a + bt (I.A.3.b)."""
    fitted = np.exp(_polynomial(times, np.log(np.where(P == 0, 1, P)), np.append(0, t), 1))
    return Outcome(_from_last_count(fitted, P, t)).unless_zero_in(P)


def levelling(scale: Scale) -> Curve:
    """Keyfitz: the logistic or Gompertz curve with the least squared error in people (Anexo I, 3.c, 4.c)."""

    def curve(times: Floats, P: Floats, t: Floats) -> Outcome:
        last, span = P[:, -1:], -times[0]
        relative = np.where(P == 0, 1, P / np.where(last > 0, last, 1))
        parameters = _fit(scale, times / span, relative)
        level, slope, ln_b = np.hsplit(parameters, 3)
        fitted = last * _levelling(scale, parameters, np.append(0, t) / span)
        next_step = last * _levelling(scale, parameters, -times[-2:-1] / span)
        slowing = (ln_b < 0) | (slope == 0)
        K = scale.back(level - np.where(slope == 0, 0, slope / -np.expm1(-ln_b)))
        return check_asymptote(_from_last_count(fitted, P, t), next_step, last, slowing, K).unless_zero_in(P)

    return curve


def _from_last_count(fitted: Floats, P: Floats, t: Floats) -> Floats:
    """The first column of `fitted` is for the last census, and the others for `t`."""
    return fitted[:, 1:] + (P[:, -1:] - fitted[:, :1]) * np.maximum(1 - t / FADE_YEARS, 0)


def _polynomial(times: Floats, P: Floats, at: Floats, degree: int) -> Floats:
    """Areas with the same number of counts are fitted together."""
    fitted, counts = np.full((len(P), len(at)), np.nan), np.count_nonzero(~np.isnan(P), axis=1)
    for count in np.unique(counts[counts > degree]):
        coefficients = np.polynomial.polynomial.polyfit(times[-count:], P[counts == count, -count:].T, degree)
        fitted[counts == count] = np.polynomial.polynomial.polyval(at, coefficients)
    return fitted


def _levelling(scale: Scale, parameters: Floats, u: Floats) -> Floats:
    """K + a·bᵘ on the scale, written with its last value and its mean slope, which b hardly moves."""
    level, slope, ln_b = np.hsplit(parameters, 3)
    return scale.back(level + slope * _shape(u, ln_b))


def _shape(u: Floats, ln_b: Floats) -> Floats:
    """(bᵘ - 1)/(1 - 1/b), or u if b = 1. Like the time u, it is -1 at the first count and 0 at the last."""
    return u * exprel(ln_b * u) / exprel(-ln_b)


def _fit(scale: Scale, u: Floats, P: Floats) -> Floats:
    """Areas x (level, slope, ln b): Levenberg-Marquardt on all areas at once, from the best of a grid."""
    weight, P = (~np.isnan(P)).astype(np.float64), np.nan_to_num(P, nan=1.0)

    def steepness(people: Floats) -> Floats:
        """The change in people for a unit change on the scale."""
        return weight * (people if scale is GOMPERTZ else -(people**2))

    best = np.zeros((len(P), 3))
    best[:, 0] = scale.to(np.ones(1))
    least = np.sum(weight * (P - 1) ** 2, axis=1)

    def try_out(parameters: Floats) -> None:
        error = np.sum(weight * (P - _levelling(scale, parameters, u)) ** 2, axis=1)
        better = error < least
        best[better], least[better] = parameters[better], error[better]

    w, z = steepness(P) ** 2, scale.to(P)
    w /= w.sum(axis=1, keepdims=True)
    for ln_b in _LN_B:
        x = _shape(u, ln_b)
        mean_x, mean_z = np.sum(w * x, axis=1), np.sum(w * z, axis=1)
        centred = x - mean_x[:, None]
        slope = np.sum(w * centred * z, axis=1) / np.sum(w * centred**2, axis=1)
        try_out(np.column_stack([mean_z - slope * mean_x, slope, np.full(len(P), ln_b)]))

    damping = np.full(len(P), 1e-3)
    for _iteration in range(_ITERATIONS):
        slope, ln_b, fitted = best[:, 1:2], best[:, 2:], _levelling(scale, best, u)
        x = _shape(u, ln_b)
        by_ln_b = slope * (_shape(u, ln_b + _DIFFERENCE) - x) / _DIFFERENCE
        jacobian = np.nan_to_num(np.stack([np.ones_like(x), x, by_ln_b], axis=1) * steepness(fitted)[:, None])
        # A b that presses against its limit stays there, so that the other two can still be fitted.
        gradient = np.sum(jacobian[:, 2] * (P - fitted), axis=1)
        jacobian[(np.abs(best[:, 2]) == _LN_B[-1]) & (gradient * best[:, 2] > 0), 2] = 0
        normal = jacobian @ jacobian.transpose(0, 2, 1)
        normal += np.eye(3) * (normal * damping[:, None, None] + 1e-30)
        step = np.linalg.solve(normal, jacobian @ (P - fitted)[:, :, None])[:, :, 0]
        trial = best + step
        trial[:, 2] = np.clip(trial[:, 2], _LN_B[0], _LN_B[-1])
        # A step that gains much less than was foreseen has overshot, even if it gains something.
        foreseen = np.sum(weight * (P - fitted - (step[:, None] @ jacobian)[:, 0]) ** 2, axis=1)
        enough = (least + foreseen) / 2
        try_out(trial)
        damping = np.maximum(np.where(least < enough, damping / 10, damping * 10), 1e-10)
    return best


_regression = partial(Method, family=Family.REGRESSION, reference=GRANADOS, reads=EVERY_CENSUS)
METHODS = (
    _regression("regression-linear", _("Linear regression"), _("The line nearest to all the counts."),
                counts=2, rule=on_people(polynomial(1))),
    _regression("regression-exponential", _("Exponential regression"),
                _("The exponential nearest to all the counts."), counts=2, rule=on_people(exponential)),
    _regression("regression-quadratic", _("Quadratic regression"),
                _("The parabola nearest to all the counts."), counts=3, rule=on_people(polynomial(2))),
    _regression("regression-cubic", _("Cubic regression"), _("The cubic nearest to all the counts."),
                counts=4, rule=on_people(polynomial(3))),
    _regression("regression-logistic", _("Logistic regression"), _("The logistic nearest to all the counts."),
                counts=3, rule=on_people(levelling(LOGISTIC)), closed_form=False),
    _regression("regression-gompertz", _("Gompertz regression"),
                _("The Gompertz curve nearest to all the counts."),
                counts=3, rule=on_people(levelling(GOMPERTZ)), closed_form=False),
)  # fmt: skip
