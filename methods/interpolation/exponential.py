"""Growth at a constant rate (Sadinle 2008, section 1), from a count N(0) to a count N(T), T years later."""

from typing import Any

import numpy as np

from methods.core.arrays import Floats
from methods.core.declarations import SADINLE
from methods.core.declarations import gettext_noop as _
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.interpolation.curve import Curve


def mean_rate(n_0: Any, n_T: Any, T: float) -> Any:
    """r = (1/T) ln(N(T) / N(0)): formula 3."""
    return np.log(n_T / n_0) / T


def population(n_0: Any, r: Any, t: Any) -> Any:
    """N(t) = N(0) e^(rt): formula 4."""
    return n_0 * np.exp(r * t)


def compound_yearly(per_cent: Floats, flags: Flags) -> None:
    """Restate each rate r, in place, as the g for which N(0) (1 + g)^t is the same curve: g = e^r - 1."""
    # Next to a zero count the path is a line, whose instantaneous rate has no yearly equivalent.
    compounds = (flags & Flag.ZERO_COUNT == 0) & (np.abs(per_cent) < 1000)
    per_cent[compounds] = 100 * np.expm1(per_cent[compounds] / 100)


def continuous_rates(per_cent: Floats, flags: Flags, yearly: bool) -> Floats:
    """A series' rates as fractions, with `compound_yearly` undone if they are `yearly`."""
    rate = per_cent / 100
    if yearly:
        compounded = (flags & Flag.ZERO_COUNT == 0) & (rate > -1)
        rate[compounded] = np.log1p(rate[compounded])
    return rate


EXPONENTIAL = Curve(
    "exponential",
    _("Exponential"),
    _("Each area grows at a constant rate from one count to the next."),
    SADINLE,
    position=1,
)
GEOMETRIC = Curve(
    "geometric",
    _("Geometric"),
    _("The same figures as exponential, with the rate stated as compounded once a year."),
    SADINLE,
    position=2,
    compounded_yearly=True,
)
