"""The exponential, with the step in its growth rate at each census rounded off.

It is a spline of variable degree through ln N. At a census between intervals of T1 and T2 years, where the
exponential's rate steps by d, the curve has the rate of the parabola through the three counts. So its slope
over each whole interval differs there from the exponential's by

    b = d T1² / (T1 + T2) before the census,    b = -d T2² / (T1 + T2) after it

At the fraction y of an interval from the census, that adds ±b y (1 - y)^p to ln N. With p = 2 this is the
cubic of `cubics.py`, and a higher p keeps the turn closer to the census. That suits small areas and large
steps, which come more from chance, single happenings and errors of the count than from a lasting trend.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats
from methods.core.declarations import gettext_noop as _
from methods.core.flags import Flag
from methods.interpolation.curve import Curve
from methods.interpolation.ratios import Basis, Ratio, Ratios
from methods.interpolation.steps import Steps, rate_steps

#: p = 2 + sqrt(STEADY_SIZE / N) + |b| / LARGE_STEP, the root being at most `MOST_FOR_SIZE`.
STEADY_SIZE, MOST_FOR_SIZE, LARGE_STEP = 100_000, 6, 0.05
#: An area that grows or shrinks at this yearly rate takes twice the part of a control's gap that a still one
#: of its size does, and none takes more.
LIVELY_RATE = 0.05


class _Turn(NamedTuple):
    """At one end of an interval, for each area: b, with the sign that it has away from the census, and p."""

    slope: Floats
    degree: Floats

    def at(self, y: Floats) -> tuple[Floats, Floats]:
        """b y (1 - y)^p and its derivative, areas x fractions."""
        fading = np.multiply.outer(self.degree - 1, np.log(np.maximum(1 - y, 1e-9)))
        np.exp(fading, out=fading)
        fading *= self.slope[:, None]
        derivative = np.multiply.outer(self.degree + 1, -y)
        derivative += 1
        derivative *= fading
        fading *= y * (1 - y)
        return fading, derivative


def _turn(steps: Steps, census: int, years: Floats, interval: int) -> _Turn | None:
    if not 0 < census < len(years):
        return None
    slope = -steps.step[:, census] * years[interval] ** 2 / (years[census - 1] + years[census])
    for_size = np.minimum(np.sqrt(STEADY_SIZE / np.maximum(steps.people[:, census], 1)), MOST_FOR_SIZE)
    return _Turn(slope, 2 + for_size + np.abs(slope) / LARGE_STEP)


def _ratio(areas: int, opening: _Turn | None, closing: _Turn | None, fractions: Floats) -> Ratio:
    shape = areas, len(fractions)
    height, growth = opening.at(fractions) if opening else (np.zeros(shape), np.zeros(shape))
    if closing:
        more, backwards = closing.at(1 - fractions)
        height += more
        growth -= backwards
    return np.exp(height, out=height), growth


def _ratios(basis: Basis) -> Ratios:
    history = basis.history
    steps, years = rate_steps(history), np.diff(history.times)
    areas = len(steps.step)
    intervals = [
        partial(_ratio, areas, _turn(steps, k, years, k), _turn(steps, k + 1, years, k))
        for k in range(len(years))
    ]
    return Ratios(history, intervals, Flag.zeros((areas, len(years))))


def _sensitivity(rate: Floats) -> Floats:
    """When a region grows faster or slower for a time, most of the difference is where people are moving."""
    return 1 + np.minimum(np.abs(rate) / LIVELY_RATE, 1)


AUTO = Curve(
    "auto",
    _("Automatic"),
    _(
        "The growth rate changes gradually, and the curve stays near the exponential where counts are "
        "unsteady."
    ),
    position=4,
    ratios=_ratios,
    can_overshoot=True,
    sensitivity=_sensitivity,
)
