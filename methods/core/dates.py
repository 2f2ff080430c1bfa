"""Dates as years, regular runs of dates, and dates known only in part."""

import calendar
import datetime as dt
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from methods.core.arrays import Integers
from methods.core.declarations import Choice, by_id
from methods.core.declarations import gettext_noop as _

#: An ordinal later than any day.
NEVER = 4_000_000


def _actual(date: dt.date) -> float:
    return date.year + (date - dt.date(date.year, 1, 1)).days / (365 + calendar.isleap(date.year))


def _century_month(date: dt.date) -> float:
    return date.year + (date.month - 1 + date.day / _month_length(date.year, date.month)) / 12


def _months(date: dt.date) -> float:
    return date.year + date.month / 12


def _celade(date: dt.date) -> float:
    return date.year + (date.month - 1) / 12 + date.day / 365


@dataclass(frozen=True, kw_only=True)
class DayCount(Choice):
    years: Callable[[dt.date], float]


@dataclass(frozen=True, kw_only=True)
class Frequency(Choice):
    months: int


DAY_COUNTS = by_id(
    DayCount("actual", _("Actual days"), _("Time is measured in calendar days."), years=_actual),
    DayCount(
        "century-month",
        _("Equal months"),
        _("Every month is a twelfth of a year, divided among its days."),
        years=_century_month,
    ),
    DayCount(
        "months",
        _("Whole months"),
        _("Every month is a twelfth of a year, and the day is ignored."),
        years=_months,
    ),
    DayCount(
        "celade", "CELADE", _("Each past month is a twelfth of a year, and each day is 1/365."), years=_celade
    ),
)
FREQUENCIES = by_id(
    Frequency("month", _("Month"), months=1),
    Frequency("quarter", _("Quarter"), months=3),
    Frequency("half", _("Half-year"), months=6),
    Frequency("year", _("Year"), months=12),
)
MOMENTS = by_id(
    Choice("start", _("First day")),
    Choice("mid", _("Middle (1 July)"), _("In a month or a quarter, the 15th.")),
    Choice("30-june", _("Middle (30 June)"), _("In a month or a quarter, the 15th.")),
    Choice("end", _("Last day")),
)


def regular_dates(first: dt.date, last: dt.date, every: str, at: str = "end") -> list[dt.date]:
    """The start, middle or end of each calendar period, where it falls from `first` to `last` inclusive.

    The middle of a month is the 15th, of a quarter the 15th of its second month, of a half-year 1 April or
    1 October, and of a year 1 July. With `30-june`, a middle that begins a month is the day before.
    """
    length = FREQUENCIES[every].months
    offset = {"start": 0, "mid": length // 2, "30-june": (length - 1) // 2, "end": length - 1}[at]
    dates = []
    for start in range(first.year * 12, (last.year + 1) * 12, length):
        year, month = (start + offset) // 12, (start + offset) % 12 + 1
        day = 1 if at in ("start", "mid") else _month_length(year, month)
        if length % 2 and at not in ("start", "end"):
            day = 15
        dates.append(dt.date(year, month, day))
    return [date for date in dates if first <= date <= last]


def period_of(date: dt.date, every: str) -> tuple[dt.date, dt.date]:
    """The first and last days of the calendar period that holds a date."""
    length = FREQUENCIES[every].months
    first = date.replace(month=(date.month - 1) // length * length + 1, day=1)
    month = first.month + length - 1
    return first, first.replace(month=month, day=_month_length(date.year, month))


def check_increasing(dates: Sequence[dt.date]) -> None:
    if not dates or any(earlier >= later for earlier, later in pairwise(dates)):
        raise ValueError("dates: give at least one, in increasing order")


def middle_of(text: str) -> dt.date:
    """The day that stands for an ISO date known to the year (1 July), the month (the 15th) or the day."""
    return dt.date.fromisoformat(text + {len("2002"): "-07-01", len("2002-02"): "-15"}.get(len(text), ""))


def _month_length(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


#: Far less than a day, and far more than the error of a float.
_SLACK = 1e-7


def date_of(years: float, day_count: Callable[[dt.date], float]) -> dt.date:
    """The last day that the day count does not put after `years`; at the earliest, that of the calendar."""
    days = range(1, dt.date.max.toordinal() + 1)
    found = bisect_right(days, years + _SLACK, key=lambda day: day_count(dt.date.fromordinal(day)))
    return dt.date.fromordinal(max(found, 1))


def ordinals(dates: Sequence[dt.date]) -> Integers:
    return np.array([date.toordinal() for date in dates], dtype=np.int64)
