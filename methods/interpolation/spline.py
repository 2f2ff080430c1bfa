"""Cubic splines of g = ln N, the accumulated exponential rate of growth (Mera 2012, sections 3.5 and 4).

`cubics.py` has the polynomial of each interval. These functions choose its slopes s_i at the counts.
"""

import numpy as np

from methods.core.arrays import Floats
from methods.core.declarations import MERA
from methods.core.declarations import gettext_noop as _
from methods.interpolation.cubics import Cubics
from methods.interpolation.curve import Curve


def natural_slopes(x: Floats, g: Floats) -> Floats:
    """The second derivative is continuous at each count, and zero at the first and the last."""
    from scipy.interpolate import CubicSpline

    return np.asarray(CubicSpline(x, g, axis=1, bc_type="natural")(x, 1), dtype=np.float64)


def monotone_slopes(x: Floats, g: Floats) -> Floats:
    """A weighted harmonic mean of the chords on both sides of a count, or zero where the counts turn."""
    from scipy.interpolate import PchipInterpolator

    return np.asarray(PchipInterpolator(x, g, axis=1)(x, 1), dtype=np.float64)


SPLINE = Curve(
    "spline",
    _("Spline"),
    _("A smooth curve whose growth rate has no steps. It needs three counts, and suits annual sources."),
    MERA,
    position=4,
    ratios=Cubics(natural_slopes, fewest_counts=3, weak_ends=True).ratios,
    can_overshoot=True,
)
MONOTONE = Curve(
    "monotone",
    _("Monotone"),
    _("A smooth curve that stays between each count and the next. It needs three counts."),
    position=5,
    ratios=Cubics(monotone_slopes, fewest_counts=3, monotone=True).ratios,
    can_overshoot=True,
)
