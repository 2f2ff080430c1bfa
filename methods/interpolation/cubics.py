"""Curves whose growth rate has no step at a census (Mera 2012, sections 3.4 and 3.5).

In each interval the curve is the cubic through the two values g_i, g_(i+1) with the slopes s_i, s_(i+1):

    P(y) = g_i q1 + g_(i+1) q2 + s_i Δx q3 - s_(i+1) Δx q4
    y = (x - x_i) / Δx,  q3 = y(1-y)²,  q4 = y²(1-y)

Mera prints a plus before the last term, which does not meet her condition 2. Here it is worked as the chord
plus `_departure`. The curves differ in how they choose the slopes, and in whether g is N or its logarithm.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from methods.boundaries.comparable import comparable_unions
from methods.boundaries.totals import census_totals
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.errors import TooFewCounts, UnequalSpacing
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.interpolation.history import History
from methods.interpolation.ratios import Basis, Ratio, Ratios, ratio_of

#: Intervals within this fraction of their mean are equal. It allows for leap years and calendar quarters.
SPACING_TOLERANCE = 0.02
#: From this many counts on, the first and last intervals are flagged as less sure than the others.
LONG_SERIES = 5
#: A curve is given up where it would pass this many times the larger count, or this part of the smaller.
WIDEST_SWING = 10


class Cubics(NamedTuple):
    #: From times and rows x times of values, the slope at each.
    slopes: Callable[[Floats, Floats], Floats]
    fewest_counts: int
    in_logs: bool = True
    equal_steps: bool = False
    weak_ends: bool = False
    monotone: bool = False

    def ratios(self, basis: Basis) -> Ratios:
        """Each area takes the ratio of the smallest comparable union that it is in."""
        history, times = basis.history, basis.history.times
        if self.equal_steps:
            _check_spacing(history, self.fewest_counts)
            times = np.arange(len(times), dtype=np.float64)
        counts, rows = _union_counts(history)
        fitted, flags = _fit(times, counts, self)
        of_areas = [fitted[:, rows[:, interval], interval] for interval in range(rows.shape[1])]
        for interval, cubics in enumerate(of_areas if self.monotone else ()):
            _keep_monotone(history, interval, cubics)
        ratio = _of_logs if self.in_logs else _of_people
        return Ratios(
            history, [partial(ratio, cubics) for cubics in of_areas], np.take_along_axis(flags, rows, 0)
        )


def _check_spacing(history: History, fewest: int) -> None:
    dates, steps = history.territory.dates, np.diff(history.times)
    if len(dates) < fewest:
        raise TooFewCounts(len(dates), fewest)
    if np.abs(steps / steps.mean() - 1).max() > SPACING_TOLERANCE:
        short, long = int(steps.argmin()), int(steps.argmax())
        raise UnequalSpacing((dates[short], dates[short + 1]), (dates[long], dates[long + 1]))


def _union_counts(history: History) -> tuple[Floats, Integers]:
    """The runs of counts to fit, and the one that each area takes in each interval.

    The lowest areas go through the sums of their parts, and parents through their own counts.
    """
    tree, totals = history.territory.tree, history.totals
    union_of = np.arange(len(tree))
    if history.applied:
        unions = comparable_unions(history)
        tree, totals = (unions.territory.tree, census_totals(unions.territory))
        union_of[:] = 0
        for union in np.concatenate(tree.levels).tolist():
            for area in unions.members[union]:
                union_of[area] = union
    # A union inside one that is interpolated whole has no counts of its own to go by.
    rows = len(tree) * tree.above(totals.units)
    for interval, units in enumerate(totals.units.T):
        rows[:, interval] += tree.outermost(units)
    return np.vstack([totals.summed, totals.reported]), rows[union_of]


def _keep_monotone(history: History, interval: int, cubics: Floats) -> None:
    """A union's ratio can be too much for a member that grows differently, so limit it, group by group.

    A cubic is monotone if its end slopes are from 0 to 3 times its chord's (Fritsch and Carlson).
    """
    ends = history.linked_ends(interval)
    rise = np.diff(np.log(np.where((ends > 0).all(axis=1, keepdims=True), ends, 1.0)))[:, 0]
    cubics[2:] = cubics[2:].clip(np.minimum(-rise, 2 * rise), np.maximum(-rise, 2 * rise))


def _fit(times: Floats, counts: Floats, curve: Cubics) -> tuple[Floats, Flags]:
    """For rows x intervals: four arrays (start, end, and `_departure`'s two slopes), and the flags.

    A zero or absent count ends a run. An interval left to the exponential gets a flat cubic.
    """
    positive = counts > 0
    values = np.where(positive, counts, 1.0)
    values = np.log(values) if curve.in_logs else values
    cubics = np.zeros((4, len(counts), len(times) - 1))
    flags = Flag.zeros(cubics.shape[1:])
    for rows, first, last in _runs(positive):
        if last - first + 1 < curve.fewest_counts:
            flags[rows, first:last] = Flag.TOO_FEW_COUNTS
            continue
        run, knots = values[rows, first : last + 1], times[first : last + 1]
        slopes, rise, steps = curve.slopes(knots, run), np.diff(run), np.diff(knots)
        opening, closing = slopes[:, :-1] * steps - rise, slopes[:, 1:] * steps - rise
        cubics[:, rows, first:last] = run[:, :-1], run[:, 1:], opening, closing
        if curve.weak_ends and len(knots) >= LONG_SERIES:
            flags[rows[:, None], [first, last - 1]] = Flag.END_INTERVAL
    wild = _swings_wildly(cubics, curve.in_logs)
    flags[wild], cubics[:, wild] = Flag.CURVE_UNSTABLE, 0.0
    if not curve.in_logs:
        cubics[:2, cubics[0] == 0] = 1.0
    return cubics, flags


def _runs(positive: Booleans) -> list[tuple[Integers, int, int]]:
    """The rows that share each unbroken run of counts, with its first and last census."""
    edges = np.diff(np.pad(positive, ((0, 0), (1, 1))).astype(np.int8))
    (rows, first), after = np.nonzero(edges == 1), np.nonzero(edges == -1)[1]
    spans = set(zip(first.tolist(), after.tolist(), strict=True))
    return [(rows[(first == a) & (after == b)], a, b - 1) for a, b in spans]


def _departure(opening: Floats, closing: Floats, y: Floats) -> tuple[Floats, Floats]:
    """A cubic's height above its chord at fraction `y`, and its slope: Mera's q3 and q4.

    `opening` and `closing` are how much the cubic's slope exceeds the chord's at the two ends.
    """
    height = opening * (y * (1 - y) ** 2) - closing * (y**2 * (1 - y))
    return height, opening * ((1 - y) * (1 - 3 * y)) + closing * (y * (3 * y - 2))


def _swings_wildly(cubics: Floats, in_logs: bool) -> Booleans:
    start, end, opening, closing = cubics
    # The turning points solve a s^2 + b s + c = 0, here in the form that also holds when a is 0.
    a, b, c = 3 * (opening + closing), -4 * opening - 2 * closing, opening + end - start
    with np.errstate(divide="ignore", invalid="ignore"):
        q = -(b + np.copysign(np.sqrt(b**2 - 4 * a * c), b)) / 2
        turns = np.nan_to_num([q / a, c / q]).clip(0, 1)
    peaks = start + (end - start) * turns + _departure(opening, closing, turns)[0]
    low, high = np.minimum(start, end), np.maximum(start, end)
    if in_logs:
        low, high = low - np.log(WIDEST_SWING), high + np.log(WIDEST_SWING)
    else:
        low, high = low / WIDEST_SWING, high * WIDEST_SWING
    return ((peaks < low) | (peaks > high)).any(axis=0)


def _of_logs(cubics: Floats, fractions: Floats) -> Ratio:
    """In logarithms the chord is the exponential itself."""
    height, slope = _departure(cubics[2, :, None], cubics[3, :, None], fractions)
    return np.exp(height), slope


def _of_people(cubics: Floats, fractions: Floats) -> Ratio:
    height, slope = _departure(cubics[2, :, None], cubics[3, :, None], fractions)
    return ratio_of(cubics[0], cubics[1], fractions, height, slope)
