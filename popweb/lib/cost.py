"""How work says what it is about to cost, so that a server can make it wait its turn or refuse it.

Outside a web request, as in a command or a job, saying so does nothing.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: Is given the counts to be worked through and the figures of the result. It may wait, or raise.
Listener = Callable[[int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("cost", default=None)


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def expect(*, counts: int = 0, figures: int = 0) -> None:
    """Call it before the work. The largest estimate stands, so a rough one can be followed by a better."""
    if listener := _listener.get():
        listener(counts, figures)
