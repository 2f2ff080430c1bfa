"""`auto`: each share follows a damped form of its own trend, with weights learnt from the dataset's past.

docs/methods/projections.md states the method in full.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats
from methods.core.declarations import gettext_noop as _
from methods.projection.base import Base, Level
from methods.projection.curves import lin_exp
from methods.projection.defaults import DEFAULTS, Defaults
from methods.projection.method import Family, Method, Outcome
from methods.projection.past_trials import Trial, robust_mean, trials_in
from methods.projection.smoothness import smoothness
from methods.projection.terms import Term, share_terms, top_terms

#: Neighbours share their fortunes, so this many areas are taken as one independent observation.
AREAS_PER_OBSERVATION = 5
#: Estimates of a weight agree if they are within this part of its spread.
AGREEMENT = 0.1
#: The chance part of the top area's yearly rate, against which its own past is weighed.
TOP_NOISE = 0.002


class TrialEstimate(NamedTuple):
    """The weights that would have projected one past interval best, drawn towards the defaults."""

    #: Indices of the base's censuses.
    origin: int
    target: int
    areas: int
    weights: dict[Term, float]
    top_weight: float
    #: In the mean of the estimates, where the defaults have 1.
    influence: float


@dataclass(frozen=True)
class LearntWeights:
    weights: dict[Term, float]
    #: The part of its last decade's rate that the top area keeps in the next.
    top_weight: float
    #: The latest first. With two censuses there are none, and the weights are the defaults.
    estimates: list[TrialEstimate]
    defaults: Defaults
    #: The part of each figure that comes from `lin-exp` instead, since the series is smooth.
    smoothness: float = 0.0

    @property
    def default_weights(self) -> dict[Term, float]:
        return dict(zip(Term, self.defaults.weights, strict=True))

    def project(self, level: Level, ahead: Floats, parent: Floats) -> Outcome:
        if level.is_top:
            decade, recent = top_terms(level, ahead)
            people = level.people[:, -1:] * np.exp(
                self.top_weight * decade + self.weights[Term.RECENT] * recent
            )
        else:
            people = _shares(level, share_terms(level, ahead, parent), list(self.weights.values())) * parent
        if self.smoothness:
            continued = lin_exp(level.times, level.people, ahead).values
            people = (1 - self.smoothness) * people + self.smoothness * continued
        return Outcome(people)


#: Its rule is `LearntWeights.project`, once the weights are estimated.
AUTO = Method(
    "auto", _("Automatic"),
    _("Each area keeps part of its past trend. How much is learnt from this dataset's earlier censuses."),
    family=Family.AUTO, counts=2, reads=3, follows_parent=True,
)  # fmt: skip


def _shares(level: Level, terms: list[Floats], weights: list[float]) -> Floats:
    change = sum((weight * term for weight, term in zip(weights, terms, strict=True)), np.zeros(1))
    grown = level.people[:, -1:] * np.exp(change)
    return grown / np.maximum(level.total(grown), 1e-300)


def learn(base: Base, defaults: Defaults = DEFAULTS) -> LearntWeights:
    """Each weight is a robust mean of its default and of the estimates from past trials."""
    trials = trials_in(base)
    estimates = []
    for trial in trials:
        weights = dict(zip(Term, best_weights(trial, defaults).tolist(), strict=True))
        top = _best_top_weight(trial, weights[Term.RECENT], defaults)
        estimates.append(
            TrialEstimate(trial.origin, trial.target, int(trial.scored.sum()), weights, top, trial.influence)
        )
    influence = np.array([1, *(estimate.influence for estimate in estimates)])
    weights_by_trial = np.array(
        [defaults.weights, *(list(estimate.weights.values()) for estimate in estimates)]
    )
    top_by_trial = np.array([defaults.top_weight, *(estimate.top_weight for estimate in estimates)])
    return LearntWeights(
        weights={
            term: robust_mean(column, influence, AGREEMENT * spread)
            for term, column, spread in zip(Term, weights_by_trial.T, defaults.spreads, strict=True)
        },
        top_weight=robust_mean(top_by_trial, influence, AGREEMENT * defaults.top_spread),
        estimates=estimates,
        defaults=defaults,
        smoothness=smoothness(base) if defaults.follows_smooth else 0.0,
    )


def best_weights(trial: Trial, defaults: Defaults) -> Floats:
    """The weights with the least mean absolute percentage error, given the parents' true totals.

    Straying from a default by its spread costs as much as half an observation, so few areas move it little.
    It is solved by iteratively reweighted least squares.
    """
    prior, penalty = np.array(defaults.weights), 1 / np.array(defaults.spreads) ** 2
    levels = []
    for level in trial.base.levels[1:]:
        actual, scored = trial.actual[level.rows, None], trial.scored[level.rows] & ~level.only_child
        if scored.any():
            parent = level.total(actual)
            levels.append(
                (level, share_terms(level, trial.ahead, parent), scored, parent[scored] / actual[scored])
            )
    weights = prior
    for _iteration in range(10 if levels else 0):
        errors, slopes = [], []
        for level, terms, scored, to_ratio in levels:
            shares, x = _shares(level, terms, weights.tolist()), np.hstack(terms)
            ratios = shares[scored] * to_ratio
            errors.append(ratios[:, 0] - 1)
            slopes.append(ratios * (x - level.total(shares * x))[scored])
        error, slope = np.concatenate(errors), np.vstack(slopes)
        mean = max(np.abs(error).mean(), 1e-4)
        # Errors under 0.3 of the mean count as squares, which keeps the steps steady.
        weighted = slope.T / (AREAS_PER_OBSERVATION * mean * np.maximum(np.abs(error), 0.3 * mean))
        weights = weights + np.linalg.solve(
            weighted @ slope + np.diag(penalty), penalty * (prior - weights) - weighted @ error
        )
    return weights


def _best_top_weight(trial: Trial, recent_weight: float, defaults: Defaults) -> float:
    """The part of its rate that the top area kept, which says little if that rate was near zero."""
    top = trial.base.levels[0]
    before, after = top.people[0, -1], trial.actual[top.rows[0]]
    if not before or not after:
        return defaults.top_weight
    decade, recent = (term[0] for term in top_terms(top, trial.ahead))
    change = np.log(after / before) - recent_weight * recent
    penalty = (TOP_NOISE * trial.ahead[0] / defaults.top_spread) ** 2
    return float(np.clip((decade * change + penalty * defaults.top_weight) / (decade**2 + penalty), 0, 1.2))
