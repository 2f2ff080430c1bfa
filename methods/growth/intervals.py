"""Each area's people at both ends of each census interval, on like-for-like territory."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.segments import interval_segment
from methods.growth import measures
from methods.interpolation.history import History
from methods.interpolation.series import estimate_series

#: Events' days make no difference at the censuses, and each measure says for itself what a zero does to it.
_NOT_APPLICABLE = (
    Flag.EVENT_YEAR_ONLY
    | Flag.EVENT_MONTH_ONLY
    | Flag.EVENT_DATE_UNKNOWN
    | Flag.EVENT_DATE_MOVED
    | Flag.ZERO_COUNT
)


class IntervalEnds(NamedTuple):
    """One entry for each area. A figure is NaN where the area appears or vanishes with no event."""

    listed: Booleans
    start: Floats
    #: `start` in whole numbers that add up.
    rounded_start: Floats
    end: Floats
    flags: Flags


def intervals_between(censuses: Sequence[dt.date], first: dt.date, last: dt.date) -> list[int]:
    """Those that lie wholly from `first` to `last`."""
    return [k for k in range(len(censuses) - 1) if first <= censuses[k] and censuses[k + 1] <= last]


def interval_ends(history: History, interval: int, day_count: str = "actual") -> IntervalEnds:
    """The areas are those of the closing census. One whose boundaries changed is carried back to the opening
    one at the rate of the areas it is linked to, as in `carry_back`; the others keep their counts.
    """
    territory, totals, both = history.territory, history.totals, slice(interval, interval + 2)
    start, end = totals.reported[:, both].T.copy()
    rounded, changed = start.copy(), history.last_change[:, interval] > 0
    flags = history.flags[:, interval_segment(interval)] & ~_NOT_APPLICABLE
    if changed.any():
        events = [
            placement.event._replace(date=dt.date.fromordinal(placement.day).isoformat())
            for placement in history.applied
            if placement.interval == interval
        ]
        alone = replace(territory.during(both, events), counts=totals.given[:, both], blank=None)
        series = estimate_series(alone, alone.dates, boundaries="latest", day_count=day_count)
        start[changed], end[changed] = np.where(series.exists, series.unrounded, np.nan)[changed].T
        rounded[changed] = np.where(series.exists, series.population, np.nan)[changed, 0]
        # An area that only moved to another parent has its own count.
        flags[changed] |= series.flags[changed, 0] & Flag.CARRIED_BACK
    unexplained = history.unexplained[:, interval]
    flags[unexplained] |= Flag.UNEXPLAINED_AREA
    return IntervalEnds(~np.isnan(start + end) | unexplained, start, rounded, end, flags)


def growth_measures(start: Floats, rounded_start: Floats, end: Floats, years: Floats) -> dict[str, Floats]:
    """By the names of their columns. People are whole numbers that add up, and rates, in per cent, come
    from the figures before rounding."""
    rate, counted = measures.exponential_rate(start, end, years), end.round()
    return {
        "years": years,
        "start_population": rounded_start,
        "end_population": counted,
        "change": counted - rounded_start,
        "percent_change": 100 * measures.relative_change(start, end),
        "annual_change": measures.annual_change(rounded_start, counted, years),
        "arithmetic_rate": 100 * measures.arithmetic_rate(start, end, years),
        "geometric_rate": 100 * measures.geometric_rate(start, end, years),
        "exponential_rate": 100 * rate,
        "doubling_time": measures.time_ahead(2, rate),
        "halving_time": measures.time_ahead(1 / 2, rate),
    }
