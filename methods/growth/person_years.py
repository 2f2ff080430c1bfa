"""The years that a population lives in a period: L = ∫ N(t) dt.

A period is cut wherever a series may jump or turn: at counts and at boundary changes. Within a piece N is
smooth, and three figures of the series give its integral by Gauss's rule. They are taken on the whole days
nearest to his points, with the weights that are exact for a parabola through those days.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import DAY_COUNTS, NEVER, ordinals, period_of, regular_dates
from methods.core.errors import SharedPeriod
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.interpolation.build import build_history
from methods.interpolation.registers import Components

#: As parts of a piece.
_GAUSS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])
_LAST_DAY = dt.date.max.toordinal()


class Lived(NamedTuple):
    """Rows x the dates asked for."""

    #: Also where an area ended before the date, or began after it, and has years lived in its period.
    exists: Booleans
    person_years: Floats
    flags: Flags


def turning_days(counts: Territory, others: Iterable[Territory], components: Components | None) -> list[int]:
    """As ordinals. `others` are the further sources that the series reads."""
    days = {each.day for each in build_history(counts).all_applied}
    days |= {date.toordinal() for source in (counts, *others) for date in source.dates}
    return sorted(days | set(components.edges.tolist() if components else ()))


def span_of(
    dates: Sequence[dt.date], counts: Territory, control: Territory | None, extrapolate: bool, projects: bool
) -> tuple[int, int]:
    """The first and last days that a series has, as far as its sources and the dates asked of it show."""
    first, last = ordinals([counts.dates[0], counts.dates[-1]]).tolist()
    first, last = (1 if extrapolate else first), (NEVER if extrapolate or projects else last)
    last = max(last, dates[-1].toordinal())
    if control:
        starts, ends = ordinals([control.dates[0], control.dates[-1]]).tolist()
        first = first if extrapolate or (projects and dates[0] < control.dates[0]) else max(first, starts)
        is_free = control.dates[-1] <= counts.dates[-1] if projects else extrapolate
        last = last if is_free else min(last, ends)
    return min(first, dates[0].toordinal()), last


class Periods:
    """The calendar periods that hold `dates`. One not wholly within the `span` has no person-years."""

    def __init__(
        self,
        dates: Sequence[dt.date],
        every: str,
        day_count: str,
        turns: Sequence[int],
        span: tuple[int, int],
    ) -> None:
        periods, years = [period_of(date, every) for date in dates], DAY_COUNTS[day_count].years
        for index in (index for index, pair in enumerate(pairwise(periods)) if pair[0] == pair[1]):
            raise SharedPeriod(dates[index], dates[index + 1])
        self.is_known = np.array(
            [span[0] <= a.toordinal() and b.toordinal() <= min(span[1], _LAST_DAY - 1) for a, b in periods]
        )
        entries = []
        for column in np.flatnonzero(self.is_known).tolist():
            # Under the other day counts, time runs at another pace in each month.
            months = [period_of(date, "month") for date in regular_dates(*periods[column], "month")]
            for first, last in [periods[column]] if day_count == "actual" else months:
                start, stop = first.toordinal(), last.toordinal() + 1
                pace = (years(dt.date.fromordinal(stop)) - years(first)) / (stop - start)
                for a, b in pairwise(
                    sorted({start, stop, *turns[slice(*np.searchsorted(turns, [start, stop]))]})
                ):
                    entries += [(day, column, pace * (b - a) * weight) for day, weight in _rule(a, b)]
        days = np.unique([*ordinals(dates).tolist(), *(day for day, _column, _weight in entries)])
        self.dates = dates
        #: Those on which the series is needed, and the place of each of `dates` among them.
        self.days = list(map(dt.date.fromordinal, days.tolist()))
        self.columns: Integers = np.searchsorted(days, ordinals(dates))
        day, column_of, weight = np.array(entries).reshape(-1, 3).T
        cells = np.searchsorted(days, day), column_of.astype(np.int64)
        self._weights = sparse.csr_array((weight, cells), (len(days), len(dates)))

    def lived(self, exists: Booleans, people: Floats, flags: Flags, place: Integers) -> Lived:
        """The arrays are rows x `days`. `place` is equal for the rows of one place under other codes or
        parents, whose years all go to the row that it has on the date, or else to the last."""
        years, on_date = (people * exists) @ self._weights, exists[:, self.columns]
        nodes = self._weights.astype(bool).astype(np.int64)
        seen = exists.astype(np.int64) @ nodes
        for label in np.flatnonzero(np.bincount(place) > 1).tolist():
            rows = np.flatnonzero(place == label)
            rows = rows[np.argsort(-exists[rows].argmax(axis=1), kind="stable")]
            is_kept = np.arange(len(rows))[:, None] == (2 * on_date[rows] + (seen[rows] > 0)).argmax(axis=0)
            years[rows], seen[rows] = is_kept * years[rows].sum(axis=0), is_kept * seen[rows].sum(axis=0)
        shown, bits = on_date | (seen > 0), flags[:, self.columns]
        bits[shown & ((seen < nodes.sum(axis=0)) | ~on_date)] |= Flag.PART_OF_PERIOD
        return Lived(shown, np.where(self.is_known & shown, years, np.nan), bits)


def _rule(start: int, stop: int) -> list[tuple[int, float]]:
    """Days, and weights that add up to 1. The first day is avoided, since a census has figures of its own."""
    days = np.unique(np.rint(start + (stop - start) * _GAUSS).clip(start + 1, stop - 1)).astype(np.int64)
    powers = np.vander((days - start) / (stop - start), increasing=True)
    weights = np.linalg.solve(powers.T, 1 / np.arange(1, len(days) + 1))
    return list(zip(days.tolist(), weights.tolist(), strict=True))
