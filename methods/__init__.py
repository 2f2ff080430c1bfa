"""The demography: arrays in (areas x dates), arrays and flags out. It never imports Django.

The names in `__all__` work on pandas data frames, and are the only interface that is kept from release to
release (docs/reference/library.md). The modules inside the package may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from methods.frames import (
        backtest,
        balance,
        calibrate,
        check,
        crosswalk,
        interpolate,
        project,
        pyramid,
        rake,
        rates,
        suggest,
    )

__all__ = [
    "backtest",
    "balance",
    "calibrate",
    "check",
    "crosswalk",
    "interpolate",
    "project",
    "pyramid",
    "rake",
    "rates",
    "suggest",
]


def __getattr__(name: str) -> Any:
    """pandas is slow to import and the web application does without it, so it waits for the first use."""
    if name in __all__:
        return getattr(import_module("methods.frames"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
