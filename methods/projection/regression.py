"""Curves fitted by least squares to all of an area's counts (Granados 1987, chapter I.A and Anexo I).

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
#: Starting values for the bend: the logarithm of how much the slope grows from the first count to the last.
_BENDS = np.linspace(-12, 12, 13)
_ITERATIONS = 25
_NUDGE = 1e-6


def polynomial(degree: int) -> Curve:
    def curve(times: Floats, y: Floats, ahead: Floats) -> Outcome:
        return Outcome(_from_last_count(_polynomial(times, y, np.append(0, ahead), degree), y, ahead))

    return curve


def exponential(times: Floats, y: Floats, ahead: Floats) -> Outcome:
    """A straight line through the logarithms."""
    fitted = np.exp(_polynomial(times, np.log(np.where(y == 0, 1, y)), np.append(0, ahead), 1))
    return Outcome(_from_last_count(fitted, y, ahead)).unless_zero_in(y)


def levelling(scale: Scale) -> Curve:
    """The Gompertz or logistic curve with the least squared error in people, as Keyfitz proposed."""

    def curve(times: Floats, y: Floats, ahead: Floats) -> Outcome:
        last, span = y[:, -1:], -times[0]
        relative = np.where(y == 0, 1, y / np.where(last > 0, last, 1))
        parameters = _fit(scale, times / span, relative)
        level, slope, bend = np.hsplit(parameters, 3)
        fitted = last * _levelling(scale, parameters, np.append(0, ahead) / span)
        next_step = last * _levelling(scale, parameters, -times[-2:-1] / span)
        slowing = (bend < 0) | (slope == 0)
        limit = scale.back(level - np.where(slope == 0, 0, slope / -np.expm1(-bend)))
        return check_asymptote(
            _from_last_count(fitted, y, ahead), next_step, last, slowing, limit
        ).unless_zero_in(y)

    return curve


def _from_last_count(fitted: Floats, y: Floats, ahead: Floats) -> Floats:
    """The first column of `fitted` is for the last census, and the others for `ahead`."""
    return fitted[:, 1:] + (y[:, -1:] - fitted[:, :1]) * np.maximum(1 - ahead / FADE_YEARS, 0)


def _polynomial(times: Floats, y: Floats, at: Floats, degree: int) -> Floats:
    """Areas with the same number of counts are fitted together."""
    fitted, counts = np.full((len(y), len(at)), np.nan), np.count_nonzero(~np.isnan(y), axis=1)
    for count in np.unique(counts[counts > degree]):
        coefficients = np.polynomial.polynomial.polyfit(times[-count:], y[counts == count, -count:].T, degree)
        fitted[counts == count] = np.polynomial.polynomial.polyval(at, coefficients)
    return fitted


def _levelling(scale: Scale, parameters: Floats, t: Floats) -> Floats:
    """K + a·bᵗ on the scale, written with its last value and its mean slope, which the bend hardly moves."""
    level, slope, bend = np.hsplit(parameters, 3)
    return scale.back(level + slope * _bent(t, bend))


def _bent(t: Floats, bend: Floats) -> Floats:
    """(e^(bend·t) - 1)/(1 - e^-bend): -1 at the first count, 0 at the last, and t itself with no bend."""
    return t * exprel(bend * t) / exprel(-bend)


def _fit(scale: Scale, t: Floats, y: Floats) -> Floats:
    """Areas x (level, slope, bend): Levenberg-Marquardt on all areas at once, from the best of a grid."""
    weight, y = (~np.isnan(y)).astype(np.float64), np.nan_to_num(y, nan=1.0)

    def steepness(people: Floats) -> Floats:
        """The change in people for a unit change on the scale."""
        return weight * (people if scale is GOMPERTZ else -(people**2))

    best = np.zeros((len(y), 3))
    best[:, 0] = scale.to(np.ones(1))
    least = np.sum(weight * (y - 1) ** 2, axis=1)

    def try_out(parameters: Floats) -> None:
        error = np.sum(weight * (y - _levelling(scale, parameters, t)) ** 2, axis=1)
        better = error < least
        best[better], least[better] = parameters[better], error[better]

    w, z = steepness(y) ** 2, scale.to(y)
    w /= w.sum(axis=1, keepdims=True)
    for bend in _BENDS:
        x = _bent(t, bend)
        mean_x, mean_z = np.sum(w * x, axis=1), np.sum(w * z, axis=1)
        centred = x - mean_x[:, None]
        slope = np.sum(w * centred * z, axis=1) / np.sum(w * centred**2, axis=1)
        try_out(np.column_stack([mean_z - slope * mean_x, slope, np.full(len(y), bend)]))

    damping = np.full(len(y), 1e-3)
    for _iteration in range(_ITERATIONS):
        slope, bend, fitted = best[:, 1:2], best[:, 2:], _levelling(scale, best, t)
        x = _bent(t, bend)
        by_bend = slope * (_bent(t, bend + _NUDGE) - x) / _NUDGE
        jacobian = np.nan_to_num(np.stack([np.ones_like(x), x, by_bend], axis=1) * steepness(fitted)[:, None])
        # A bend that presses against its limit stays there, so that the other two can still be fitted.
        pull = np.sum(jacobian[:, 2] * (y - fitted), axis=1)
        jacobian[(np.abs(best[:, 2]) == _BENDS[-1]) & (pull * best[:, 2] > 0), 2] = 0
        normal = jacobian @ jacobian.transpose(0, 2, 1)
        normal += np.eye(3) * (normal * damping[:, None, None] + 1e-30)
        step = np.linalg.solve(normal, jacobian @ (y - fitted)[:, :, None])[:, :, 0]
        trial = best + step
        trial[:, 2] = np.clip(trial[:, 2], _BENDS[0], _BENDS[-1])
        # A step that gains much less than was foreseen has overshot, even if it gains something.
        foreseen = np.sum(weight * (y - fitted - (step[:, None] @ jacobian)[:, 0]) ** 2, axis=1)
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
