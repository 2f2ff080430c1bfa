"""A time limit that long loops check."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

T = TypeVar("T")


class OutOfTime(BaseException):
    """The deadline of `time_limit` has passed."""


_deadline = ContextVar("deadline", default=math.inf)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Nothing interrupts the work: each loop that can be more than linear must check the deadline."""
    token = _deadline.set(monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_deadline() -> None:
    if monotonic() > _deadline.get():
        raise OutOfTime


def timed(items: Iterable[T]) -> Iterator[T]:
    """The same items, with the deadline checked before each."""
    for item in items:
        check_deadline()
        yield item
