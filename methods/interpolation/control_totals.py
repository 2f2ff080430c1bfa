"""The larger areas' figures on any date, from a control: another source, such as official yearly estimates.

A control is interpolated between its own dates by the series' curve. Where an area's border changes, a curve
through its figures would mix two territories. That area follows the series instead, times the ratio of the
control to the series, which changes at a constant rate from each of the control's dates to the next.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS, Territory
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import DAY_COUNTS
from methods.core.errors import OutsideSource, SourceHasNoLargerAreas, TooFewCounts, UnequalSpacing
from methods.core.tree import Tree
from methods.interpolation.catalogue import CURVES
from methods.interpolation.exponential import continuous_rates
from methods.interpolation.options import SeriesOptions
from methods.interpolation.series import Series, estimate_series

#: In years. Rates are measured over this time before a date.
INSTANT = 1e-4


class Path(NamedTuple):
    """Rows x dates."""

    people: Floats
    #: Continuous, a year.
    rate: Floats

    def just_before(self) -> Floats:
        return self.people * np.exp(-INSTANT * np.nan_to_num(self.rate))


def complete_figures(source: Territory, expected: Booleans, counted: Booleans) -> Floats:
    """An area's own figure, or the sum of its children's unless one that is `expected` is missing.

    A child that an event makes or ends is not missing: its people are in another's figure. Nor is one that
    absorbs another, unless it is `counted`.
    """
    figures, expected = source.counts.astype(np.float64), expected.copy()
    expected[[event.target for event in source.events if event.kind in STARTING_KINDS]] = False
    for event in (event for event in source.events if event.kind in ENDING_KINDS):
        expected[event.origin] = False
        expected[event.target] &= counted[event.target]
    for parents, children in reversed(source.tree.families):
        absent = np.isnan(figures)
        complete = (children @ ~absent) & ~(children @ (absent & expected[:, None]))
        figures[parents] = np.where(
            absent[parents] & complete, children @ np.nan_to_num(figures), figures[parents]
        )
    return figures


class ControlTotals:
    """For the rows of one series. `estimate` gives that series, unfitted, for dates and changed options."""

    def __init__(
        self, source: Territory, censuses: Series, options: SeriesOptions, estimate: Callable[..., Series]
    ) -> None:
        """`censuses` is the series on the days of its counts."""
        self._source, self._options, tree = source, options, censuses.tree
        self._times = np.array(list(map(DAY_COUNTS[options.day_count].years, source.dates)))
        self._stated = stated = _on_rows(source, censuses, options.boundaries)
        given = tree.above(np.logical_or.reduce(censuses.exists, axis=1)) & ~np.isnan(stated).all(axis=1)
        if not given.any():
            raise SourceHasNoLargerAreas
        self._changed = given & _crossed(censuses, source.dates[0])
        steady = given & ~self._changed
        parts = tree.sum_children(np.where(steady[:, None], np.nan_to_num(stated), 0.0))
        is_whole = tree.sum_children(steady) & ~tree.sum_children(
            np.logical_or.reduce(censuses.exists, axis=1) & ~steady
        )
        is_sum = is_whole & ((parts == stated) | np.isnan(stated)).all(axis=1)
        excess = np.where(is_whole[:, None] & (parts > 0), np.abs(parts - stated), parts - stated)
        rounding = tree.sum_children(steady.astype(np.int64))
        #: The rows within one whose own figures differ from theirs by more than rounding.
        self.at_odds = tree.below(np.logical_or.reduce(excess > rounding[:, None], axis=1))
        #: The rows with a path of their own. As in any series, others above them are their sums.
        self.rows: Booleans = given & ~(is_sum & ~self._changed & (options.reconcile == "bottom-up"))
        #: Those, and the sums.
        self.given: Booleans = given
        has = ~np.isnan(stated[steady if steady.any() else given])
        has = has if steady.any() else np.logical_or.reduce(has, keepdims=True)
        self.first = source.dates[has.argmax(axis=1).max()]
        self.last = source.dates[-1 - has[:, ::-1].argmax(axis=1).max()]
        self._log_ratios = (
            self._ratios_to(estimate) if self._changed.any() else np.zeros((0, len(self._times)))
        )

    def check(self, dates: Sequence[dt.date]) -> None:
        for date in (dates[0], dates[-1]):
            if not (
                self.first <= date <= self.last or (self._options.extrapolate and self.first < self.last)
            ):
                raise OutsideSource(date, self.first, self.last)

    def of(self, series: Series) -> Path:
        """NaN for a row that is not controlled, or does not exist."""
        path = Path(*np.full((2, *series.exists.shape), np.nan))
        steady = np.flatnonzero(self.rows & ~self._changed)
        patterns, pattern = np.unique(~np.isnan(self._stated[steady]), axis=0, return_inverse=True)
        for index, has in enumerate(patterns):
            rows = steady[pattern.ravel() == index]
            path.people[rows], path.rate[rows] = self._interpolated(rows, has, series.dates)
        times = np.array(list(map(DAY_COUNTS[self._options.day_count].years, series.dates)))
        rates = continuous_rates(
            series.growth_rate[self._changed], series.flags[self._changed], self.is_yearly
        )
        for row, log_ratio, rate in zip(np.flatnonzero(self._changed), self._log_ratios, rates, strict=True):
            if (has := np.isfinite(log_ratio)).any():
                now, before = (
                    np.interp(at, self._times[has], log_ratio[has]) for at in (times, times - INSTANT)
                )
                path.people[row] = series.unrounded[row] * np.exp(now)
                path.rate[row] = rate + (now - before) / INSTANT
        path.people[~series.exists] = np.nan
        return path

    @property
    def is_yearly(self) -> bool:
        return CURVES[self._options.method].compounded_yearly

    def _interpolated(self, rows: Integers, has: Booleans, dates: Sequence[dt.date]) -> Path:
        """Of rows that have figures on the same dates. A curve that does not suit them is the exponential."""
        if has.sum() == 1:
            # Any other date is refused, unless it is a census that is only compared.
            on_its_day = np.array([date == self._source.dates[int(has.argmax())] for date in dates])
            people = np.where(on_its_day, self._stated[rows][:, has], np.nan)
            return Path(people, np.full(people.shape, np.nan))
        counts = np.vstack([np.full(has.sum(), np.nan), self._stated[rows][:, has]])
        flat = Territory(Tree([-1, *[0] * len(rows)]), np.array(self._source.dates)[has].tolist(), counts)
        method, day_count = self._options.method, self._options.day_count
        series = None
        if not (CURVES[method].needs or self.is_yearly):
            with suppress(TooFewCounts, UnequalSpacing):
                series = estimate_series(flat, dates, method=method, day_count=day_count, extrapolate=True)
        series = series or estimate_series(flat, dates, day_count=day_count, extrapolate=True)
        return Path(series.unrounded[1:], series.growth_rate[1:] / 100)

    def _ratios_to(self, estimate: Callable[..., Series]) -> Floats:
        """The changed rows x the control's dates, as logarithms.

        A control does not say whether it has each date's boundaries or the latest. It is taken to have those
        with its areas or, where both have, those on which it departs most evenly from the series.
        """
        shown, stated = self._options.boundaries, self._stated[self.given]
        maps = [shown] if shown.startswith("comparable") else dict.fromkeys([shown, "historical", "latest"])
        fits = []
        for boundaries in maps:
            series = estimate(self._source.dates, boundaries=boundaries, extrapolate=True)
            own = np.where(series.exists, series.unrounded, np.nan)[self.given]
            with np.errstate(divide="ignore"):
                logs = np.log(ratio(stated, own))
            steps = np.diff(np.where(np.isfinite(logs), logs, np.nan), prepend=0)
            unmatched = int((np.isnan(stated) != np.isnan(own)).sum())
            fits.append(((unmatched, float(np.nansum(np.abs(steps)))), logs))
        return min(fits, key=lambda fit: fit[0])[1][self._changed[self.given]]


def _on_rows(source: Territory, censuses: Series, boundaries: str) -> Floats:
    """The series' rows x the source's dates. A union lacks a figure where an area that never changed does."""
    present = censuses.working.original.totals.present
    figures = complete_figures(source, present[:, -1], present[:, -1])
    if not boundaries.startswith("comparable"):
        return figures
    changing = {area for event in source.events for area in (event.origin, event.target)}
    found = np.full((len(censuses.tree), len(source.dates)), np.nan)
    for row in np.flatnonzero(censuses.tree.above(np.logical_or.reduce(censuses.exists, axis=1))).tolist():
        areas = list(censuses.members[row])
        lacks = np.isnan(figures[areas])
        has = ~lacks.all(axis=0) & ~lacks[[area not in changing for area in areas]].any(axis=0)
        found[row, has] = np.nansum(figures[areas], axis=0)[has]
    return found


def _crossed(censuses: Series, since: dt.date) -> Booleans:
    """The rows that people enter or leave by an event after that day, or after the day of the series' map."""
    history, start = (
        censuses.working.original,
        min(since.toordinal(), censuses.working.view.day or since.toordinal()),
    )
    row_of = {area: row for row, areas in enumerate(censuses.members) for area in areas}
    crossed = np.zeros(len(censuses.tree), dtype=bool)
    for event in (each.event for each in history.all_applied if each.day > start):
        left, entered = (
            {row_of[area] for area in history.territory.tree.lineage(end) if area in row_of}
            for end in (event.origin, event.target)
        )
        crossed[list(left ^ entered)] = True
    return crossed
