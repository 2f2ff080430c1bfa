"""How much the exponential's growth rate steps at each census, on like-for-like territory."""

from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats, ratio
from methods.core.segments import interval_segment
from methods.core.tree import components
from methods.interpolation.exponential import mean_rate
from methods.interpolation.history import History
from methods.interpolation.pieces import rates_at


class Steps(NamedTuple):
    """Areas x censuses. Areas that events link on either side of one have the figures of their sum."""

    #: The yearly rate after the census, less that before it.
    step: Floats
    #: The people whose rate is known on both sides. Where there are none, the step is 0.
    people: Floats


def rate_steps(history: History) -> Steps:
    totals = history.totals
    step, people = np.zeros((2, *totals.summed.shape))
    for census in range(1, len(history.times) - 1):
        own = _rates(history, census, closing=False) - _rates(history, census - 1, closing=True)
        known = np.where(np.isnan(own), 0.0, np.nan_to_num(totals.reported[:, census]))
        events = [p.event for p in history.applied if p.interval in (census - 1, census)]
        label = components(len(own), [event.origin for event in events], [event.target for event in events])
        together = np.bincount(label, known).astype(np.float64)
        mean = ratio(np.bincount(label, known * np.nan_to_num(own)).astype(np.float64), together)
        step[:, census], people[:, census] = np.nan_to_num(mean)[label], together[label]
    return Steps(step, people)


def _rates(history: History, interval: int, closing: bool) -> Floats:
    """At one end of an interval. NaN next to a zero count, and for a parent whose border changes in it."""
    ends, times = history.totals.ends(interval), history.times[interval : interval + 2]
    steady = (ends > 0).all(axis=1) & (history.last_change[:, interval] == 0)
    rates = np.full(len(ends), np.nan)
    if history.groups[interval]:
        pieces = history.segments[interval_segment(interval)]
        rates, straight = rates_at(pieces, times[int(closing)], closing, len(ends))
        rates[straight & (not history.straight)] = np.nan
    rates[steady] = mean_rate(ends[steady, 0], ends[steady, 1], times[1] - times[0])
    return rates
