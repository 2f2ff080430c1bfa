"""Notes, citations and default dates depend on the day, so both sides are given the same one."""

import datetime as dt
import itertools

from django.utils import timezone

_START = dt.datetime(2026, 1, 15, 12, tzinfo=dt.UTC)


def set_clock(days_later: int) -> None:
    """It moves just enough to keep things in order. Call it before any model is imported."""
    ticks = itertools.count()

    def now() -> dt.datetime:
        return _START + dt.timedelta(days=days_later, microseconds=next(ticks))

    timezone.now = now
