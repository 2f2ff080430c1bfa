"""Growth by a constant number of people, from a count N(0) to a count N(T), T years later."""

from typing import Any

from methods.core.declarations import gettext_noop as _
from methods.interpolation.curve import Curve


def yearly_change(n_0: Any, n_T: Any, T: float) -> Any:
    """b = (N(T) - N(0)) / T."""
    return (n_T - n_0) / T


def population(n_0: Any, b: Any, t: Any) -> Any:
    """N(t) = N(0) + bt."""
    return n_0 + b * t


LINEAR = Curve(
    "linear",
    _("Linear"),
    _("Each area gains the same number of people every year from one count to the next."),
    position=3,
    straight=True,
)
