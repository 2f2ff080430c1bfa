"""Warnings, for doubts that have no row to flag."""

import inspect
import warnings


def warn(message: str) -> None:
    """At the line that called the library."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("methods."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
