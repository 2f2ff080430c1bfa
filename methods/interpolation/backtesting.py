"""The curves, ranked by their errors on figures that they were not given.

Those are each middle census, left out in turn, or the figures of another source between the counts.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from methods.boundaries.placement import Outcome
from methods.boundaries.territory import Event, Territory
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.errors import NothingToScore, TooFewCounts, UnequalSpacing
from methods.interpolation.build import build_history
from methods.interpolation.catalogue import CURVES
from methods.interpolation.control import Control, controlled_series
from methods.interpolation.control_totals import complete_figures
from methods.interpolation.history import History
from methods.interpolation.series import Series, estimate_series

#: The others read more than counts, and what they read may have been made from the figures scored.
RANKED_CURVES = {key: curve for key, curve in CURVES.items() if not curve.needs}
#: A series of more counts than this is read only so many each way from the one left out. Those beyond
#: hardly move a curve.
LONG_SERIES, REACH = 12, 5
#: Of more middle counts than this, evenly spaced ones are left out.
MOST_LEFT_OUT = 100


class Score(NamedTuple):
    """Over every area and date scored. The last three are per cent."""

    method: str
    areas: int
    #: The mean and the median of |error|.
    mape: float
    medape: float
    #: The true figures inside the 80% interval.
    coverage: float


@dataclass(frozen=True)
class Between:
    """Each array has an entry for each figure scored."""

    area: Integers
    day: Integers
    actual: Integers
    #: For each curve, three rows: its figures, and the low and high ends of their intervals.
    estimated: dict[str, Integers]
    #: The curves that cannot be drawn through these counts.
    left_out: list[str]
    #: The most counts that a curve was given. Through two, the smooth curves are the exponential.
    counts: int

    def errors(self, method: str) -> Floats:
        """Per cent of the true figure, positive if too high."""
        return 100 * (self.estimated[method][0] / self.actual - 1)

    @cached_property
    def dates(self) -> list[dt.date]:
        return list(map(dt.date.fromordinal, np.unique(self.day).tolist()))

    @cached_property
    def scores(self) -> list[Score]:
        """From the smallest mean error. Equal ones keep the order of `CURVES`."""
        found = []
        for method, (_people, low, high) in self.estimated.items():
            sizes, held = np.abs(self.errors(method)), (low <= self.actual) & (self.actual <= high)
            measures = sizes.mean(), np.median(sizes), 100 * held.mean()
            found.append(Score(method, len(np.unique(self.area)), *map(float, measures)))
        return sorted(found, key=lambda score: (score.mape, list(CURVES).index(score.method)))


def backtest_between(
    territory: Territory,
    truth: Territory | None = None,
    *,
    control: Territory | None = None,
    methods: Sequence[str] = (),
    target: dt.date | None = None,
    only: Booleans | None = None,
    day_count: str = "actual",
    track: Callable[[Sequence[Any]], Iterable[Any]] = iter,
) -> Between:
    """`truth` and `control` are on the territory's tree, and `control` may be the truth itself.

    The smallest areas that both the curve and the truth have, among those marked `only`, are scored where
    they have the same boundaries in both. Of the control, only the figures of larger areas are read.
    `target` is the one date to score. By default `methods` are all that give figures of their own.
    """
    if unknown := set(methods) - set(RANKED_CURVES):
        raise ValueError(f"methods: choose among {', '.join(RANKED_CURVES)}, not {min(unknown)!r}")
    methods = methods or [key for key, curve in RANKED_CURVES.items() if not curve.compounded_yearly]
    tree, known = territory.tree, build_history(truth or territory, day_count)
    is_true = ~tree.add_up(_in_doubt(known)) & (known.totals.reported > 0)
    is_true &= True if only is None else only[:, None]
    first, last = territory.dates[0], territory.dates[-1]
    dates = [date for date in known.territory.dates if first < date < last and target in (None, date)]
    dates = [date for date in dates if not truth or date not in territory.dates]
    if not dates:
        raise NothingToScore("target" if target else "truth" if truth else "counts")
    # The figures that the control states or gives away.
    is_given = np.zeros_like(is_true)
    if control:
        is_counted = tree.add_up(~np.isnan(territory.counts))
        both = is_true[:, list(map(known.territory.dates.index, dates))] & is_counted.any(
            axis=1, keepdims=True
        )
        smallest = np.logical_or.reduce(both & ~tree.above(both), axis=1)
        if not np.isnan(control.counts[smallest | tree.below(smallest)]).all():
            control = _above(control, smallest, np.logical_and.reduce(is_counted, axis=1))
            is_given = _is_whole_of(control, known.totals.reported)
        is_given |= ~np.isnan(control.counts).all(axis=1, keepdims=True)
        span = Control(territory, control, day_count=day_count).totals
        if not (dates := [date for date in dates if span.first <= date <= span.last]):
            raise NothingToScore("control")

    cells: list[Integers] = []
    figures: dict[str, list[Integers]] = {method: [] for method in methods}
    trials = [(territory, dates)] if truth else list(_leaving_out(territory, dates))
    for given, days in track(trials):
        columns, scored = [known.territory.dates.index(date) for date in days], None
        for method in list(figures):
            try:
                series = _estimate(given, days, control, method=method, day_count=day_count)
            except (TooFewCounts, UnequalSpacing):
                del figures[method]
                continue
            if scored is None:
                both = series.exists & is_true[:, columns]
                scored = both & ~tree.above(both) & ~is_given[:, columns] & ~_other_boundaries(series, known)
                area, column = np.nonzero(scored)
                day = np.array([date.toordinal() for date in days])[column]
                actual = known.totals.reported[:, columns][scored].round().astype(np.int64)
                cells.append(np.array([area, day, actual]))
            assert series.interval is not None
            figures[method].append(np.array([each[scored] for each in (series.population, *series.interval)]))
    if not figures:
        raise NothingToScore("methods")
    area, day, actual = np.hstack(cells)
    if not len(area):
        raise NothingToScore("areas")
    estimated = {method: np.hstack(parts) for method, parts in figures.items()}
    left_out = [method for method in methods if method not in figures]
    return Between(area, day, actual, estimated, left_out, max(len(given.dates) for given, _days in trials))


def _estimate(given: Territory, days: Sequence[dt.date], control: Territory | None, **options: Any) -> Series:
    if control:
        return controlled_series(given, days, control, intervals=True, **options)
    return estimate_series(given, days, intervals=True, **options)


def _leaving_out(territory: Territory, dates: list[dt.date]) -> Iterator[tuple[Territory, list[dt.date]]]:
    censuses = len(territory.dates)
    reach = REACH if censuses > LONG_SERIES else censuses
    for date in dates[:: -(-len(dates) // MOST_LEFT_OUT)]:
        out = territory.dates.index(date)
        near = [census for census in range(censuses) if 0 < abs(census - out) <= reach]
        yield territory.during(near, territory.events), [date]


def _in_doubt(history: History) -> Booleans:
    """Areas x censuses: a stand-in for a count, or a sum that lacks a category."""
    short = history.territory.short
    return history.totals.filled | (False if short is None else short)


def _above(control: Territory, scored: Booleans, expected: Booleans) -> Territory:
    """The control's figures for the areas above those scored. A sum that lacks an `expected` area is none."""
    tree = control.tree
    is_above = tree.above(scored) & ~scored & ~tree.below(scored)
    is_kept = is_above[:, None] & ~np.isnan(complete_figures(control, expected, expected))
    counts = np.where(is_kept, build_history(control).totals.reported, np.nan)
    if np.isnan(counts).all():
        raise NothingToScore("control")
    return Territory(tree, control.dates, counts, control.events, unassigned=control.unassigned)


def _is_whole_of(control: Territory, true: Floats) -> Booleans:
    """Areas x dates: it has all the people of a controlled area, whose figure would give its own away."""
    nearest = control.tree.nearest(np.logical_or.reduce(~np.isnan(control.counts), axis=1))
    return (nearest >= 0)[:, None] & (true == true[nearest])


def _other_boundaries(series: Series, truth: History) -> Booleans:
    """Areas x dates: an event has changed the area by then in only one of the two."""
    differs = np.zeros_like(series.exists)
    for column, date in enumerate(series.dates):
        for event in _shown(series.working.original, date) ^ _shown(truth, date):
            differs[list(series.tree.borders_between(event.origin, event.target)), column] = True
    return differs


def _shown(history: History, date: dt.date) -> set[Event]:
    day = date.toordinal()
    return {
        p.event
        for p in history.placements
        if p.outcome is Outcome.EARLIER or (p.outcome is Outcome.APPLIED and p.day <= day)
    }
