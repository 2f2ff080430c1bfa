"""What `auto` reads in an area's past, and how far each thing carries into the future."""

import enum

import numpy as np

from methods.core.arrays import Floats
from methods.projection.base import Level


class Term(enum.Enum):
    """Each is a yearly rate. An area's share of its parent grows at their sum, each times its weight."""

    #: The share's growth: 0.7 of the last decade's and 0.3 of the one before, each softly capped.
    TREND = "trend"
    #: From -1% a year at 1,000 people or fewer to +1% at 150,000 or more, by the logarithm.
    SIZE = "size"
    #: The trend, times from -1 for the smallest areas to +1 for the largest.
    TREND_BY_SIZE = "trend_by_size"
    #: The trend, times from -1 where the parent will not grow to +1 where it will grow 2% a year.
    TREND_BY_PARENT = "trend_by_parent"
    #: With several counts in a decade: the share's growth in the last interval, less that in the decade.
    RECENT = "recent"


DECADE = 10
#: Rates are softly capped, as cap·tanh(rate/cap): a share's trend, and any other.
SHARE_CAP, WIDE_CAP = 0.04, 0.15
#: The last decade's part in the trend. With no decade before it, that one is taken as this part of it too.
LAST_PART = 0.7
SMALL, LARGE = 1_000, 150_000
#: The years in which a rate falls to 1/e of itself: any but `Term.RECENT`, and that one.
FADING, RECENT_FADING = 30, 10
#: Added to every count, so that zeros and handfuls of people have moderate rates.
_PSEUDOCOUNT = 5


def damped_years(ahead: Floats) -> Floats:
    """The years' worth of a fading rate. It is 10 after a decade, so weights are a decade's means."""
    return DECADE * np.expm1(-ahead / FADING) / np.expm1(-DECADE / FADING)


def damped_recent_years(ahead: Floats) -> Floats:
    return -RECENT_FADING * np.expm1(-ahead / RECENT_FADING)


def census_before(times: Floats, census: int, years: float) -> int:
    """The earlier census that is nearest to so many years before this one."""
    return int(np.argmin(np.abs(times[:census] - (times[census] - years))))


def past_rates(times: Floats, logs: Floats, cap: float) -> tuple[Floats, Floats, Floats]:
    """Capped yearly changes of each row: `Term.RECENT`, the last decade's and that of the decade before."""

    def rate(start: int, end: int, cap: float = cap) -> Floats:
        return cap * np.tanh((logs[:, end] - logs[:, start]) / (times[end] - times[start]) / cap)

    last = len(times) - 1
    start = census_before(times, last, DECADE)
    decade = rate(start, last)
    before = rate(census_before(times, start, DECADE), start) if start else LAST_PART * decade
    recent = rate(last - 1, last, WIDE_CAP) - decade if start < last - 1 else np.zeros(len(logs))
    return recent, decade, before


def share_rates(level: Level, cap: float) -> tuple[Floats, Floats, Floats]:
    return past_rates(level.times, np.log((level.people + _PSEUDOCOUNT) / (level.parent + _PSEUDOCOUNT)), cap)


def size_of(people: Floats) -> Floats:
    """From -1 for a small area to +1 for a large one."""
    return 2 * np.log(np.clip(people, SMALL, LARGE) / SMALL) / np.log(LARGE / SMALL) - 1


def share_terms(level: Level, ahead: Floats, parent: Floats) -> list[Floats]:
    """For each `Term`, the change it makes in the log share at a weight of 1: areas x `ahead`."""
    recent, decade, before = (rate[:, None] for rate in share_rates(level, SHARE_CAP))
    trend, size = LAST_PART * decade + (1 - LAST_PART) * before, size_of(level.people[:, -1:])
    parent_rate = np.log((parent + _PSEUDOCOUNT) / (level.parent[:, -1:] + _PSEUDOCOUNT)) / np.maximum(
        ahead, 1e-9
    )
    years = damped_years(ahead)
    return [
        trend * years,
        size / 100 * years,
        trend * size * years,
        trend * np.clip(100 * parent_rate - 1, -1, 1) * years,
        recent * damped_recent_years(ahead),
    ]


def top_terms(top: Level, ahead: Floats) -> tuple[Floats, Floats]:
    """The changes in the top area's log population from its last decade's rate, and from `Term.RECENT`."""
    recent, decade, _ = past_rates(top.times, np.log(top.people + _PSEUDOCOUNT), WIDE_CAP)
    return decade * damped_years(ahead), recent * damped_recent_years(ahead)
