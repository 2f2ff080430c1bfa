"""A limit on the time that checking a file may take, whatever its shape."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.tabular import limits


class _OutOfTime(BaseException):
    """Not an `Exception`, so that nothing on the way out can swallow it."""


@contextmanager
def patience(cells: int) -> Iterator[None]:
    """Refuse a file that takes too long. Use it only round work that writes nothing.

    Signals reach only the main thread, and requests run in others, so the interpreter is asked to raise.
    """
    thread = ctypes.c_ulong(threading.get_ident())
    seconds = limits.CHECK_SECONDS + limits.CHECK_SECONDS_PER_MILLION * cells / 1e6
    timer = threading.Timer(
        seconds, ctypes.pythonapi.PyThreadState_SetAsyncExc, (thread, ctypes.py_object(_OutOfTime))
    )
    try:
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
    except _OutOfTime:
        raise Refusal(
            _("The file takes too long to check. Keep only the rows and columns you need, or split it.")
        ) from None
