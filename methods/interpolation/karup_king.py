"""Karup and King's osculatory formula (Mera 2012, section 3.4), for equally spaced counts N1, N2, N3, N4.

At the fraction y of the way from N2 to N3, with z = 1 - y,

    N(y) = -y z²/2 N1 + (z + y z² - y² z/2) N2 + (y + y² z - y z²/2) N3 - y² z/2 N4

which gives the multipliers of her Cuadro 1. It is the cubic of `cubics.py` with the slopes below.
"""

import numpy as np

from methods.core.arrays import Floats
from methods.core.declarations import MERA
from methods.core.declarations import gettext_noop as _
from methods.interpolation.cubics import Cubics
from methods.interpolation.curve import Curve


def central_differences(x: Floats, n: Floats) -> Floats:
    """s_i = (N_(i+1) - N_(i-1)) / 2, with a count beyond each end from the cubic through the nearest four."""
    beyond = [4, -6, 4, -1]
    padded = np.column_stack([n[:, :4] @ beyond, n, n[:, :-5:-1] @ beyond])
    return (padded[:, 2:] - padded[:, :-2]) / 2


KARUP_KING = Curve(
    "karup-king",
    "Karup-King",
    _("A classical smooth curve. It needs four or more equally spaced counts."),
    MERA,
    position=6,
    ratios=Cubics(
        central_differences, fewest_counts=4, in_logs=False, equal_steps=True, weak_ends=True
    ).ratios,
    can_overshoot=True,
)
