"""How long work says where it has got to, and notices a cancel."""

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


class Cancelled(BaseException):
    """Not an `Exception`, so that nothing on the way out can swallow it."""


@dataclass
class Progress:
    """The work writes the first two, and a watcher in another thread the last."""

    label: str = ""
    #: Of the stage, from 0 to 1, if it is known.
    fraction: float | None = None
    cancelled: bool = False

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled


_watched: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def watch(progress: Progress) -> Iterator[None]:
    token = _watched.set(progress)
    try:
        yield
    finally:
        _watched.reset(token)


def stage(label: str) -> None:
    """Begin the next part of the work."""
    if progress := _watched.get():
        progress.check()
        progress.label, progress.fraction = label, None


def track(items: Iterable[T]) -> Iterable[T]:
    """The same items. A cancel is noticed between them, and if they have a length they move the bar."""
    progress = _watched.get()
    return _tracked(items, progress) if progress else items


def counter(steps: int) -> Callable[[], object]:
    """For work that cannot be given its items: call it after each of the steps."""
    tracked = iter(track(range(steps)))
    next(tracked, None)
    return lambda: next(tracked, None)


def _tracked(items: Iterable[T], progress: Progress) -> Iterator[T]:
    total = operator.length_hint(items)
    for done, item in enumerate(items, 1):
        progress.check()
        yield item
        if total:
            progress.fraction = done / total
