"""80% intervals: a default error by size, unsteadiness and horizon, scaled to the method's past errors."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats, Integers
from methods.projection.base import Base, Level
from methods.projection.defaults import Defaults
from methods.projection.engine import LARGEST, Plan, run
from methods.projection.past_trials import Trial, robust_mean, trials_in
from methods.projection.terms import DECADE, WIDE_CAP, share_rates

COVERAGE = 0.8
#: Errors grow as these powers of the horizon. A share's partly cancel; a country's build on one another.
HORIZON_POWER, TOP_HORIZON_POWER = 0.8, 1.3
#: A method other than `auto` needs so many past errors for intervals, and so many have half the influence.
ENOUGH_ERRORS = 20
#: Estimates of the scale agree if their logarithms are this close.
AGREEMENT = 0.1
#: Mean deviations of shares' yearly rates: a usual one, and the least that is believed.
USUAL_DISPERSION, LEAST_DISPERSION = 0.01, 0.001
#: A top area of fewer people than this is more like a share of a country than like a country.
REGION = 1_000_000


class DefaultErrors(NamedTuple):
    """The 80% errors of logarithms after a decade, taken as independent."""

    #: For each area: from its share, and from those of the areas above it.
    shares: Floats
    top: float

    def at(self, ahead: Floats) -> Floats:
        decades = ahead / DECADE
        return np.hypot(self.shares[:, None] * decades**HORIZON_POWER, self.top * decades**TOP_HORIZON_POWER)


@dataclass(frozen=True)
class ErrorModel:
    default: DefaultErrors
    #: What the method's past errors multiply it by.
    scale: float
    #: How many of those there were. With none, `auto` goes by the default.
    observed: int

    def around(self, whole: Integers, ahead: Floats) -> tuple[Integers, Integers]:
        """The low and high ends, equally far from the figure in logarithms."""
        width = np.minimum(self.scale * self.default.at(ahead), 10)
        low, high = (np.minimum((whole + 0.5) * np.exp(side), 100 * LARGEST) for side in (-width, width))
        return low.astype(np.int64), np.maximum(high.astype(np.int64), whole)


def error_predictors(level: Level) -> tuple[float, Floats]:
    """How much the level's shares differ in growth, and areas x (1, log size, unsteadiness beside that)."""
    _recent, decade, before = share_rates(level, WIDE_CAP)
    varied = ~level.only_child & (level.people[:, -1] > 0)
    rates = np.array([decade, before] if len(level.times) > 2 else [decade])[:, varied]
    deviations = np.abs(rates - np.median(rates, axis=1, keepdims=True)) if varied.any() else rates
    # One imagined area with a usual deviation steadies the figure for a level of a few.
    dispersion = max(
        (deviations.sum() / len(rates) + USUAL_DISPERSION) / (varied.sum() + 1), LEAST_DISPERSION
    )
    unsteady = np.log1p((np.abs(decade) + np.abs(decade - before)) / dispersion)
    size = np.log(np.clip(level.people[:, -1], 1, 1e6) / 10_000)
    return dispersion, np.column_stack([np.ones(len(size)), size, unsteady])


def default_errors(base: Base, defaults: Defaults, parents_known: bool) -> DefaultErrors:
    variance = np.zeros(len(base.tree))
    for level in base.levels:
        dispersion, factors = error_predictors(level)
        share_variance, people = (
            (dispersion * np.exp(factors @ defaults.error_coefficients)) ** 2,
            level.people[:, -1],
        )
        if level.is_top:
            variance[level.rows] = share_variance * REGION / (REGION + people)
            continue
        variance[level.rows] = share_variance * (1 - people / np.maximum(level.parent[:, -1], 1e-9))
        if not parents_known:
            variance[level.rows] += variance[base.tree.parent[level.rows]]
    return DefaultErrors(np.sqrt(variance), 0.0 if parents_known else defaults.top_error)


def error_model(base: Base, plan: Plan, defaults: Defaults, parents_known: bool = False) -> ErrorModel | None:
    """None if the method has too few past errors. `parents_known`: their true totals are given."""
    if plan.model:
        # Its inputs are those of one base, so it cannot be tried on earlier ones.
        return None
    # Differentials stated for the future say nothing of the past.
    plan = replace(
        plan, options={name: value for name, value in plan.options.items() if name != "differentials"}
    )
    log_scales, influence, count = ([0.0], [1.0], 0) if plan.learnt else ([], [], 0)
    for trial in trials_in(base, max(plan.method.counts, 2)):
        errors = _relative_errors(trial, plan, defaults, parents_known)
        if len(errors):
            log_scales.append(np.log(max(np.quantile(errors, COVERAGE, method="weibull"), 1e-3)))
            influence.append(trial.influence * len(errors) / (len(errors) + ENOUGH_ERRORS))
            count += len(errors)
    if not plan.learnt and count < ENOUGH_ERRORS:
        return None
    scale = np.exp(robust_mean(np.array(log_scales), np.array(influence), AGREEMENT))
    default = default_errors(base, defaults, parents_known)
    if plan.learnt:
        # With no past to learn from, the weights are less sure, and the shares' errors are not narrowed.
        shares = defaults.share_factor if count else 1.0
        default = DefaultErrors(shares * default.shares, defaults.top_factor * default.top)
    return ErrorModel(default, float(scale), count)


def _relative_errors(trial: Trial, plan: Plan, defaults: Defaults, parents_known: bool) -> Floats:
    """The method's errors in a trial, each over its default."""
    given = np.where(trial.base.lowest, np.nan, trial.actual)[:, None] if parents_known else None
    projected = run(trial.base, plan, trial.ahead, given).values[:, 0]
    default = default_errors(trial.base, defaults, parents_known).at(trial.ahead)[:, 0]
    scored = trial.scored & (default > 0)
    return np.abs(np.log((projected + 0.5) / (trial.actual + 0.5)))[scored] / default[scored]
