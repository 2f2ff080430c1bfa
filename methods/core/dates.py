"""Dates as years, regular runs of dates, and dates known only in part."""

import calendar
import datetime as dt
from collections.abc import Callable, Sequence
from itertools import pairwise


def _actual(date: dt.date) -> float:
    return date.year + (date - dt.date(date.year, 1, 1)).days / (365 + calendar.isleap(date.year))


def _century_month(date: dt.date) -> float:
    return date.year + (date.month - 1 + date.day / _month_length(date.year, date.month)) / 12


def _months(date: dt.date) -> float:
    return date.year + date.month / 12


def _celade(date: dt.date) -> float:
    return date.year + (date.month - 1) / 12 + date.day / 365


#: Each day count turns a date into years. Under `century-month`, month ends are equally spaced.
DAY_COUNTS: dict[str, Callable[[dt.date], float]] = {
    "actual": _actual,
    "century-month": _century_month,
    "months": _months,
    "celade": _celade,
}

PERIOD_MONTHS = {"month": 1, "quarter": 3, "half": 6, "year": 12}


def regular_dates(first: dt.date, last: dt.date, every: str, at: str = "end") -> list[dt.date]:
    """The start, middle or end of each calendar period, where it falls from `first` to `last` inclusive.

    The middle of a month is the 15th, of a quarter the 15th of its second month, of a half-year 1 April or
    1 October, and of a year 1 July.
    """
    length = PERIOD_MONTHS[every]
    offset = {"start": 0, "mid": length // 2, "end": length - 1}[at]
    dates = []
    for start in range(first.year * 12, (last.year + 1) * 12, length):
        year, month = (start + offset) // 12, (start + offset) % 12 + 1
        day = _month_length(year, month) if at == "end" else 15 if at == "mid" and length % 2 else 1
        dates.append(dt.date(year, month, day))
    return [date for date in dates if first <= date <= last]


def check_increasing(dates: Sequence[dt.date]) -> None:
    if not dates or any(earlier >= later for earlier, later in pairwise(dates)):
        raise ValueError("dates: give at least one, in increasing order")


def middle_of(text: str) -> dt.date:
    """The day that stands for an ISO date known to the year (1 July), the month (the 15th) or the day."""
    return dt.date.fromisoformat(text + {len("2002"): "-07-01", len("2002-02"): "-15"}.get(len(text), ""))


def _month_length(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]
