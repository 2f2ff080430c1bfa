"""Methods that share out a parent's figure (Granados 1987, chapter I.B, and later ones).

Each takes a level of the tree, `ahead` (years after the last census) and each area's parent's figure then
(areas x `ahead`), and gives people, not yet prorated. The caller silences floating-point warnings.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit, logit

from methods.core.arrays import Floats
from methods.projection.base import Level
from methods.projection.curves import Curve, Options, Outcome, lin_exp
from methods.projection.flags import ProjectionFlag

Rule = Callable[[Level, Floats, Floats, Options], Outcome]

#: The Census Bureau's rates fall to zero in so many years.
BUREAU_YEARS = 50
#: A parent is flat if its net change is under this part of its areas' gains and losses, or under this rate.
FLAT_PART, FLAT_RATE = 0.05, 1e-4


def on_people(curve: Curve) -> Rule:
    def rule(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
        return curve(level.times, np.where(level.counted, level.people, np.nan), ahead, options)

    return rule


def on_shares(curve: Curve) -> Rule:
    def rule(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
        shares, flags = curve(level.times, np.where(level.counted, _shares(level), np.nan), ahead, options)
        return Outcome(shares * parent, flags)

    return rule


def _shares(level: Level) -> Floats:
    return np.nan_to_num(level.people / level.parent)


def constant_share(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
    return Outcome(_shares(level)[:, -1:] * parent)


def census_bureau(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
    """The share's most cautious recent rate, falling to zero in 50 years."""
    logs, times = np.log(y[:, -4:]), times[-4:]
    rates = ((logs[:, -1:] - logs[:, :-1]) / -times[:-1])[:, ::-1]
    directions = np.sign(np.diff(logs))[:, ::-1]
    kept = np.logical_and.accumulate(directions == directions[:, :1], axis=1)
    size = np.min(np.abs(rates), axis=1, where=kept, initial=np.inf, keepdims=True)
    size = np.where(kept[:, 1:2], size, size / 2)

    def compounded(rate: Floats) -> Floats:
        years = np.arange(1, BUREAU_YEARS + 1)
        yearly = rate * (1 - years / BUREAU_YEARS)
        so_far = np.cumprod(np.column_stack([np.ones(len(y)), np.maximum(1 + yearly, 0)]), axis=1)
        whole = np.minimum(ahead, BUREAU_YEARS - 1).astype(np.int64)
        return so_far[:, whole] * np.maximum(1 + yearly[:, whole] * (ahead - whole), 0)

    factor, falling = compounded(size), directions[:, :1] < 0
    emptied = falling & (factor >= 2)
    factor = np.where(emptied, compounded(-size), np.where(falling, 2 - factor, factor))
    outcome = Outcome(y[:, -1:] * factor).flagged(emptied, ProjectionFlag.RATE_COMPOUNDED)
    return outcome.unless_zero_in(y[:, -3:])


def pickard_trend(times: Floats, y: Floats, ahead: Floats, options: Options) -> Outcome:
    """Each step changes the log share by (2 x the last change + the one before)/3; evenly within a step."""
    rose = y[:, -1:] > y[:, -2:-1]
    part = np.where(rose, 1 - y, y)
    earlier, later = np.hsplit(np.diff(np.log(part)), 2)
    # The recurrence solved: the change in step n is settled + (later - settled)(-1/3)ⁿ.
    settled, steps = (3 * later + earlier) / 4, ahead / -times[-2]
    whole = np.floor(steps)
    passing = ((-1 / 3) ** whole - 1) / 4 + (steps - whole) * (-1 / 3) ** (whole + 1)
    projected = part[:, -1:] * np.exp(settled * steps + (later - settled) * passing)
    return Outcome(np.where(rose, 1 - projected, projected)).unless_zero_in(part)


def apportionment(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
    """Pickard: each area keeps its part of the parent's growth over a past as long as the horizon."""
    known = -level.times[np.argmax(level.counted, axis=1), None]
    back = np.clip(ahead, 1e-3, -level.times[0])
    growth = (level.people[:, -1:] - level.at(-back)) / back
    outcome = _keep_parts(level, np.maximum(growth, 0) if options.exclude_declining else growth, parent)
    return outcome.flagged(ahead > known + 0.01, ProjectionFlag.SHORT_BASE)


def aibi(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
    """Each area keeps its part of the parent's growth between the last two censuses."""
    return _keep_parts(level, np.diff(level.people[:, -2:]) / -level.times[-2], parent)


def _keep_parts(level: Level, yearly_growth: Floats, parent: Floats) -> Outcome:
    net, to_come = level.total(yearly_growth), parent - level.parent[:, -1:]
    least = np.maximum(FLAT_PART * level.total(np.abs(yearly_growth)), FLAT_RATE * level.parent[:, -1:])
    outcome = Outcome(level.people[:, -1:] + yearly_growth / net * to_come)
    outcome = outcome.flagged(net * to_come < 0, ProjectionFlag.TREND_REVERSED)
    return outcome.unless(np.abs(net) <= least, ProjectionFlag.FLAT_PARENT)


def growth_differential(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
    """United Nations, Manual VIII: the area grows faster than the rest of its parent by a differential."""
    odds = logit(_shares(level)[:, -2:])
    gained = np.diff(odds) / -level.times[-2] * ahead
    for area in np.flatnonzero(np.isin(level.rows, list(options.differentials))):
        yearly = np.array(options.differentials[level.rows[area]]) / 100
        stated = np.interp(ahead, np.arange(len(yearly) + 1), np.append(0, np.cumsum(yearly)))
        gained[area] = stated + yearly[-1] * np.maximum(ahead - len(yearly), 0)
    outcome = Outcome(expit(odds[:, 1:] + gained) * parent)
    return outcome.unless(~np.isfinite(odds[:, 1:] + gained), ProjectionFlag.ZERO_IN_BASE)


def vsg(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
    """Variable share of growth: `lin-exp` gains and losses, scaled apart until they give the parent's."""
    last = level.people[:, -1:]
    growth = lin_exp(level.times, level.people, ahead, options).values - last
    gross = level.total(np.abs(growth))
    gap = parent - level.parent[:, -1:] - level.total(growth)
    factor = 1 + np.sign(growth) * gap / gross
    outcome = Outcome(last + growth * np.maximum(factor, 0)).flagged(
        factor < 0, ProjectionFlag.TREND_REVERSED
    )
    return outcome.unless(gross == 0, ProjectionFlag.FLAT_PARENT)


def csp_vsg(level: Level, ahead: Floats, parent: Floats, options: Options) -> Outcome:
    """The mean of `constant-share` and `vsg`, each adding up to the parent."""
    variable, flags = vsg(level, ahead, parent, options)
    outcome = Outcome(np.maximum(variable, 0), flags).flagged(variable < 0, ProjectionFlag.STRONGLY_PRORATED)
    constant, total = constant_share(level, ahead, parent, options).values, level.total(outcome.values)
    return Outcome(
        (constant + np.where(total == 0, constant, outcome.values * parent / total)) / 2, outcome.flags
    )
