"""Methods that share out a parent's figure (Granados 1987, I.B, and later ones). p is an area's share."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from scipy.special import expit, logit

from methods.core.arrays import Floats
from methods.core.declarations import gettext_noop as _
from methods.projection import curves
from methods.projection.base import Level
from methods.projection.curves import GOMPERTZ, MODIFIED_EXPONENTIAL, three_point
from methods.projection.flags import ProjectionFlag
from methods.projection.method import GRANADOS, Family, Method, Outcome, on_shares

#: The Census Bureau's rates fall to zero in so many years.
BUREAU_YEARS = 50
#: A parent is flat if its net change is under this part of its areas' gains and losses, or under this rate.
FLAT_PART, FLAT_RATE = 0.05, 1e-4


def constant_share(level: Level, t: Floats, parent: Floats) -> Outcome:
    return Outcome(level.shares[:, -1:] * parent)


def census_bureau(times: Floats, p: Floats, t: Floats) -> Outcome:
    """F = Π (1 + r(1 - k/50)) over the years k. A rising share is p·F, and a falling one p·(2 - F) (I.B.1.b).

    r is the smallest rate, in size, of the spans up to the last census over which the share kept its
    direction; or half the last rate, if it has just turned.
    """
    logs, times = np.log(p[:, -4:]), times[-4:]
    rates = ((logs[:, -1:] - logs[:, :-1]) / -times[:-1])[:, ::-1]
    directions = np.sign(np.diff(logs))[:, ::-1]
    kept = np.logical_and.accumulate(directions == directions[:, :1], axis=1)
    r = np.min(np.abs(rates), axis=1, where=kept, initial=np.inf, keepdims=True)
    r = np.where(kept[:, 1:2], r, r / 2)

    def product(r: Floats) -> Floats:
        k = np.arange(1, BUREAU_YEARS + 1)
        yearly = r * (1 - k / BUREAU_YEARS)
        so_far = np.cumprod(np.column_stack([np.ones(len(p)), np.maximum(1 + yearly, 0)]), axis=1)
        whole = np.minimum(t, BUREAU_YEARS - 1).astype(np.int64)
        return so_far[:, whole] * np.maximum(1 + yearly[:, whole] * (t - whole), 0)

    F, falling = product(r), directions[:, :1] < 0
    emptied = falling & (F >= 2)
    factor = np.where(emptied, product(-r), np.where(falling, 2 - F, F))
    outcome = Outcome(p[:, -1:] * factor).flagged(emptied, ProjectionFlag.RATE_COMPOUNDED)
    return outcome.unless_zero_in(p[:, -3:])


def pickard_trend(times: Floats, p: Floats, t: Floats) -> Outcome:
    """The next change in log p is (2·last + previous)/3; in log(1 - p) where the share rose (I.B.1.c)."""
    rose = p[:, -1:] > p[:, -2:-1]
    part = np.where(rose, 1 - p, p)
    previous, last = np.hsplit(np.diff(np.log(part)), 2)
    # The recurrence solved: the change in step n is limit + (last - limit)(-1/3)ⁿ, spread evenly over it.
    limit, n = (3 * last + previous) / 4, t / -times[-2]
    whole = np.floor(n)
    powers = ((-1 / 3) ** whole - 1) / 4 + (n - whole) * (-1 / 3) ** (whole + 1)
    projected = part[:, -1:] * np.exp(limit * n + (last - limit) * powers)
    return Outcome(np.where(rose, 1 - projected, projected)).unless_zero_in(part)


def growth_differential(
    level: Level, t: Floats, parent: Floats, differentials: Mapping[int, Sequence[float]] | None = None
) -> Outcome:
    """R(t)/N(t) = 1 / (1 + (S0/R0)·e^(-dt)) (I.B.3, from the United Nations' Manual VIII).

    R is the area, S the rest of its parent N, and d the rate of R less that of S. Where a differential is
    stated for each year, dt is d(1) + d(2) + ... + d(t).
    """
    log_R_over_S = logit(level.shares[:, -2:])
    dt, stated = np.diff(log_R_over_S) / -level.times[-2] * t, differentials or {}
    for area in np.flatnonzero(np.isin(level.rows, list(stated))):
        d = np.array(stated[level.rows[area]]) / 100
        summed = np.interp(t, np.arange(len(d) + 1), np.append(0, np.cumsum(d)))
        dt[area] = summed + d[-1] * np.maximum(t - len(d), 0)
    exponent = log_R_over_S[:, 1:] + dt
    return Outcome(expit(exponent) * parent).unless(~np.isfinite(exponent), ProjectionFlag.ZERO_IN_BASE)


def apportionment(level: Level, t: Floats, parent: Floats, exclude_declining: bool) -> Outcome:
    """Pickard: each area keeps its share of the parent's growth over the last t years (I.B.2)."""
    known = -level.times[np.argmax(level.counted, axis=1), None]
    back = np.clip(t, 1e-3, -level.times[0])
    g = (level.people[:, -1:] - level.at(-back)) / back
    outcome = _share_of_growth(level, np.maximum(g, 0) if exclude_declining else g, parent)
    return outcome.flagged(t > known + 0.01, ProjectionFlag.SHORT_BASE)


def aibi(level: Level, t: Floats, parent: Floats) -> Outcome:
    """Each area keeps its share of the parent's growth between the last two censuses."""
    return _share_of_growth(level, np.diff(level.people[:, -2:]) / -level.times[-2], parent)


def _share_of_growth(level: Level, g: Floats, parent: Floats) -> Outcome:
    """P(t) = P1 + (g/Σg)·G, where g is the area's past yearly growth and G the parent's growth to come."""
    net, G = level.total(g), parent - level.parent[:, -1:]
    least = np.maximum(FLAT_PART * level.total(np.abs(g)), FLAT_RATE * level.parent[:, -1:])
    outcome = Outcome(level.people[:, -1:] + g / net * G).flagged(net * G < 0, ProjectionFlag.TREND_REVERSED)
    return outcome.unless(np.abs(net) <= least, ProjectionFlag.FLAT_PARENT)


def vsg(level: Level, t: Floats, parent: Floats) -> Outcome:
    """Each `lin-exp` gain g is multiplied by 1 + (G - Σg)/Σ|g|, and each loss by 1 - (G - Σg)/Σ|g|."""
    P1, G = level.people[:, -1:], parent - level.parent[:, -1:]
    g = curves.lin_exp(level.times, level.people, t).values - P1
    gross = level.total(np.abs(g))
    factor = 1 + np.sign(g) * (G - level.total(g)) / gross
    outcome = Outcome(P1 + g * np.maximum(factor, 0)).flagged(factor < 0, ProjectionFlag.TREND_REVERSED)
    return outcome.unless(gross == 0, ProjectionFlag.FLAT_PARENT)


def csp_vsg(level: Level, t: Floats, parent: Floats) -> Outcome:
    """The mean of `constant-share` and `vsg`, each adding up to the parent."""
    raw = vsg(level, t, parent)
    variable, constant = np.maximum(raw.values, 0), constant_share(level, t, parent).values
    total = level.total(variable)
    mean = (constant + np.where(total == 0, constant, variable * parent / total)) / 2
    return Outcome(mean, raw.flags).flagged(raw.values < 0, ProjectionFlag.STRONGLY_PRORATED)


#: The curves of `curves.py`, through the shares (I.B.1.a).
_curve = partial(Method, family=Family.SHARE_CURVE, reference=GRANADOS)
_rule = partial(Method, family=Family.SHARE_RULE)
_growth = partial(Method, family=Family.GROWTH_SHARE, counts=2)
METHODS = (
    _curve("share-linear", _("Linear share"), _("The area's share changes by the same amount each year."),
           counts=2, rule=on_shares(curves.polynomial(1))),
    _curve("share-exponential", _("Exponential share"), _("The area's share changes at its last rate."),
           counts=2, rule=on_shares(curves.exponential)),
    _curve("share-quadratic", _("Quadratic share"), _("A parabola through the area's last three shares."),
           counts=3, rule=on_shares(curves.polynomial(2))),
    _curve("share-modified-exponential", _("Modified exponential share"),
           _("Each change of share is a constant ratio of the one before."),
           counts=3, rule=on_shares(three_point(MODIFIED_EXPONENTIAL)), equally_spaced=True),
    _curve("share-gompertz", _("Gompertz share"), _("A Gompertz curve through the area's last three shares."),
           counts=3, rule=on_shares(three_point(GOMPERTZ)), equally_spaced=True),
    _curve("share-logistic", _("Logistic share"),
           _("The share follows a logistic between the bounds, by default 0 and 1."),
           counts=2, rule=on_shares(curves.pearl_reed), options=("bounds",)),
    _rule("constant-share", _("Constant share"), _("The area keeps its last share of its parent."),
          counts=1, rule=constant_share),
    _rule("census-bureau", "Census Bureau",
          _("The share's most moderate past rate fades to nothing over fifty years."), GRANADOS,
          counts=3, reads=4, rule=on_shares(census_bureau)),
    _rule("pickard-trend", "Pickard",
          _("The share's next change weighs its last one twice and the one before once."), GRANADOS,
          counts=3, rule=on_shares(pickard_trend), equally_spaced=True),
    _rule("growth-differential", _("Growth differential"),
          _("The gap between the area's rate and that of the rest of its parent continues."), GRANADOS,
          counts=2, rule=growth_differential, options=("differentials",)),
    _growth("apportionment", _("Apportionment"),
            _("The area keeps its part of the parent's growth over a past span as long as the horizon."),
            GRANADOS, reads=3, rule=apportionment, equally_spaced=True, options=("exclude_declining",)),
    _growth("aibi", "AiBi",
            _("The area keeps its part of the parent's growth between the last two censuses."), rule=aibi),
    _growth("vsg", _("Variable share of growth"),
            _("Gains and losses are scaled apart, until they add up to the parent's growth."), rule=vsg),
    _growth("csp-vsg", _("Constant and variable share"),
            _("The mean of constant share and variable share of growth."), rule=csp_vsg),
)  # fmt: skip
