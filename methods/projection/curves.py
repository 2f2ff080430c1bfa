"""Curves through an area's last counts or shares (Granados 1987, chapter I.A and Anexo I).

Each takes `times` (years, the last at 0), `y` (areas x times, NaN before an area's first count) and `ahead`
(years after the last census), and gives areas x `ahead`. The caller silences floating-point warnings.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import expit, exprel, logit

from methods.core.arrays import Booleans, Floats, Integers
from methods.projection.flags import ProjectionFlag

#: Murphy's asymptote is the population after so many years at the last rate.
MURPHY_YEARS = 60
#: A curve that should level off, and instead multiplies an area by this, has exploded.
EXPLOSION = 10


@dataclass(frozen=True)
class Options:
    """What some methods take. `catalogue.Method.options` names those that each one reads."""

    #: The lower and upper asymptotes: people for `pearl-reed`, shares for `share-logistic`.
    bounds: tuple[float, float] | None = None
    #: Declining areas take no part of the parent's growth.
    exclude_declining: bool = False
    #: By area: its growth less that of the rest of its parent, in per cent, for each year after the last
    #: census. The last value holds from then on, and other areas keep their own past differential.
    differentials: Mapping[int, Sequence[float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.bounds and not 0 <= self.bounds[0] < self.bounds[1] < np.inf:
            raise ValueError("bounds: the lower must be at least 0 and below the upper")
        if not all(len(rates) and np.isfinite(rates).all() for rates in self.differentials.values()):
            raise ValueError("differentials: give each area at least one finite rate")


class Outcome(NamedTuple):
    #: NaN where the method does not apply.
    values: Floats
    #: Of a shape that broadcasts to the values'. Where those are NaN, the reason.
    flags: Integers | int = 0

    def flagged(self, where: Booleans, flag: int) -> "Outcome":
        return Outcome(self.values, self.flags | np.where(where, flag, 0))

    def unless(self, where: Booleans | np.bool_, reason: ProjectionFlag) -> "Outcome":
        return Outcome(np.where(where, np.nan, self.values), np.where(where, reason, self.flags))

    def unless_zero_in(self, y: Floats) -> "Outcome":
        return self.unless((y == 0).any(axis=1, keepdims=True), ProjectionFlag.ZERO_IN_BASE)


Curve = Callable[[Floats, Floats, Floats, Options], Outcome]


class Scale(NamedTuple):
    """A curve that levels off is K + a·bᵗ on some scale."""

    to: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]


MODIFIED_EXPONENTIAL = Scale(np.positive, np.positive)
GOMPERTZ = Scale(np.log, np.exp)
LOGISTIC = Scale(np.reciprocal, lambda z: np.where(z > 0, 1 / z, np.inf))


def polynomial(degree: int) -> Curve:
    """Through the last `degree` + 1 points, in Lagrange's form."""

    def curve(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
        knots = times[-degree - 1 :]
        values = np.zeros((len(y), len(ahead)))
        for knot, column in zip(knots, y.T[-degree - 1 :], strict=True):
            others = knots[knots != knot, None]
            values += column[:, None] * np.prod((ahead - others) / (knot - others), axis=0)
        return Outcome(values)

    return curve


def exponential(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
    before, last = y[:, -2:-1], y[:, -1:]
    return Outcome(last * (last / before) ** (ahead / -times[-2])).unless_zero_in(y[:, -2:])


def lin_exp(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
    """Linear if growing, exponential if declining: it neither explodes nor goes below zero."""
    before, last, steps = y[:, -2:-1], y[:, -1:], ahead / -times[-2]
    return Outcome(np.where(last < before, last * (last / before) ** steps, last + (last - before) * steps))


def murphy(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
    """The logistic through two counts whose asymptote is K = P0·(P1/P0)^(60/T)."""
    last, growth, span = y[:, -1:], y[:, -1:] / y[:, -2:-1], -times[-2]
    filled = growth ** (1 - MURPHY_YEARS / span)  # P1/K
    log_b = np.where(growth == 1, 0, np.log1p((1 - growth) / (growth - filled)))
    return Outcome(last / (1 + (1 - filled) * np.expm1(log_b * ahead / span))).unless_zero_in(y[:, -2:])


def pearl_reed(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
    """The logistic through two points between given asymptotes, 0 and 1 unless stated."""
    low, high = options.bounds or (0.0, 1.0)
    odds = logit((y[:, -2:] - low) / (high - low))
    values = low + (high - low) * expit(odds[:, 1:] + np.diff(odds) * ahead / -times[-2])
    return Outcome(values).unless(
        ~np.isfinite(odds).all(axis=1, keepdims=True), ProjectionFlag.OUTSIDE_BOUNDS
    )


def three_point(scale: Scale) -> Curve:
    """Through three equally spaced points: on the scale, each step's change is b times the one before."""

    def curve(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
        z, steps = scale.to(y[:, -3:]), ahead / -times[-2]
        earlier, later = np.hsplit(np.where(np.isclose(y[:, -2:], y[:, -3:-1], 1e-12, 0), 0, np.diff(z)), 2)
        b = np.where(later == 0, 0, later / earlier)

        def after(steps: Floats) -> Floats:
            """b + b² + ..., to so many terms."""
            smooth = b * steps * exprel(steps * np.log(b)) / exprel(np.log(b))
            whole = np.floor(steps)
            stepped = b * (b**whole - 1) / (b - 1) + (steps - whole) * b ** (whole + 1)
            return scale.back(z[:, -1:] + later * np.where(b > 0, smooth, stepped))

        limit = scale.back(z[:, -1:] + later * b / (1 - b))
        outcome = judged(after(steps), after(np.ones(1)), y[:, -1:], (b >= 0) & (b < 1), limit)
        between = (b < 0) & (np.abs(steps - np.round(steps)) > 1e-3) & np.isfinite(outcome.values)
        outcome = outcome.flagged(between, ProjectionFlag.BETWEEN_STEPS)
        return outcome if scale is MODIFIED_EXPONENTIAL else outcome.unless_zero_in(y[:, -3:])

    return curve


def judged(values: Floats, next_step: Floats, last: Floats, slowing: Booleans, limit: Floats) -> Outcome:
    """Flag a curve that does not level off, and give it up where it explodes: wholly, if within one step."""
    broken = ~(slowing & (limit >= 0) & np.isfinite(limit))
    exploded = broken & ~(np.maximum(values, next_step) <= EXPLOSION * last)
    outcome = Outcome(values).flagged(broken, ProjectionFlag.BROKEN_ASSUMPTION)
    return outcome.unless(exploded, ProjectionFlag.NO_USABLE_CURVE)
