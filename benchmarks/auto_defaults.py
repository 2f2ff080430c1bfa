"""Fit the defaults of `auto` and of the intervals, from all the countries and leaving each one out.

POPWEB_REAL_DATA=... python -m benchmarks.auto_defaults
"""

from functools import cache

import numpy as np
from scipy.optimize import minimize

from benchmarks.common import read_territory
from methods.boundaries.territory import Territory
from methods.core.arrays import Floats
from methods.projection.auto import LearntWeights, best_weights
from methods.projection.backtesting import hold_out
from methods.projection.defaults import Defaults
from methods.projection.intervals import COVERAGE, HORIZON_POWER, TOP_HORIZON_POWER, error_predictors
from methods.projection.past_trials import Trial
from methods.projection.terms import DECADE, Term, top_terms

CENSUSES = {
    "Brazil": ("brazil_municipalities.csv", "brazil_events.csv"),
    "United States": ("us_counties.csv",),
    "Colombia": ("colombia_municipalities.csv", "colombia_events.csv"),
}
#: Censuses say nothing of `Term.RECENT`. Its weight and spread are set by judgement, and a series with
#: several counts in a decade soon learns its own.
RECENT = 0.5
#: A start that says next to nothing, so that no fitted default leaks into another fit.
BLANK = Defaults((0.0,) * len(Term), (3.0,) * len(Term), 0.0, 1.0, (), 0.0)


@cache
def territory(*files: str) -> Territory:
    return read_territory(*files)[0]


def skipping_to(whole: Territory, origin: int, target: int) -> Territory:
    """The dates up to the index `origin`, and then the one at `target`."""
    kept = [*range(origin + 1), target]
    return Territory(whole.tree, [whole.dates[k] for k in kept], whole.counts[:, kept], whole.events)


def trial_of(whole: Territory, origin: int, target: int) -> Trial:
    base, horizon, _, actual, *_ = hold_out(skipping_to(whole, origin, target), whole.dates[target])
    scored = base.lowest & (actual > 0) & (base.people[:, -1] > 0) & base.counted[:, -2]
    return Trial(base, origin, target, np.array([horizon]), actual, scored, 1.0)


@cache
def census_trials(country: str) -> list[Trial]:
    whole = territory(*CENSUSES[country])
    return [trial_of(whole, target - 1, target) for target in range(2, len(whole.dates))]


@cache
def fit_defaults(without: str | None = None) -> Defaults:
    trials = [trial for country in CENSUSES if country != without for trial in census_trials(country)]
    best = np.array([best_weights(trial, BLANK) for trial in trials])
    weights, spreads = best.mean(axis=0), best.std(axis=0, ddof=1)
    weights[list(Term).index(Term.RECENT)] = spreads[list(Term).index(Term.RECENT)] = RECENT

    expected, changes = np.array([_top_change(trial) for trial in trials]).T
    top_weight = np.median(changes / expected)
    top_errors = (changes - top_weight * expected) / [
        _decades(trial) ** TOP_HORIZON_POWER for trial in trials
    ]
    learnt = LearntWeights(dict(zip(Term, weights, strict=True)), top_weight, [], BLANK)
    return Defaults(
        weights=_rounded(weights),
        spreads=_rounded(spreads),
        top_weight=round(float(top_weight), 3),
        top_spread=round(float(np.std(changes / expected, ddof=1)), 3),
        error_coefficients=_rounded(_error_coefficients(trials, learnt)),
        top_error=round(float(np.quantile(np.abs(top_errors), COVERAGE, method="weibull")), 3),
    )


def _rounded(values: Floats) -> tuple[float, ...]:
    return tuple(round(float(value), 3) for value in values)


def _decades(trial: Trial) -> float:
    return trial.ahead[0] / DECADE


def _top_change(trial: Trial) -> tuple[float, float]:
    """The change in the top area's logarithm had it kept its whole rate, and the true one."""
    top = trial.base.levels[0]
    return top_terms(top, trial.ahead)[0][0], np.log(trial.actual[top.rows[0]] / top.people[0, -1])


def _error_coefficients(trials: list[Trial], learnt: LearntWeights) -> Floats:
    """Quantile regression of the logarithm of each share's error, with every trial counting equally."""
    x, y, weight = [], [], []
    for trial in trials:
        level = trial.base.levels[-1]
        actual, scored = trial.actual[level.rows, None], trial.scored[level.rows] & ~level.only_child
        projected = learnt.project(level, trial.ahead, level.total(actual)).values
        others = 1 - level.people[scored, -1] / level.parent[scored, -1]
        error = np.abs(np.log(projected[scored, 0] / actual[scored, 0])) / np.sqrt(others)
        dispersion, factors = error_predictors(level)
        x.append(factors[scored])
        y.append(np.log(error / dispersion / _decades(trial) ** HORIZON_POWER + 1e-6))
        weight.append(np.full(scored.sum(), 1 / scored.sum()))
    xs, ys, weights = np.vstack(x), np.concatenate(y), np.concatenate(weight)

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        residual = ys - xs @ coefficients
        pull = weights * (COVERAGE - (residual < 0))
        return pull @ residual, -pull @ xs

    return minimize(loss, np.zeros(xs.shape[1]), jac=True).x


if __name__ == "__main__":
    for left_out in (None, *CENSUSES):
        print(f"Without {left_out}:" if left_out else "All countries:", fit_defaults(left_out))
