"""What a figure rests on, in a result that runs from the censuses into a projection."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from methods.core.arrays import Booleans, Integers
from methods.core.declarations import Choice
from methods.core.declarations import gettext_noop as _

#: Releases store a figure's place in this list.
BASES = (
    Choice("counted", _("Counted")),
    Choice("interpolated", _("Interpolated")),
    Choice("projected", _("Projected")),
)
COUNTED, INTERPOLATED, PROJECTED = range(len(BASES))


def basis_of(is_count: Booleans, dates: Sequence[dt.date], last_census: dt.date) -> Integers:
    """Rows x `dates`. Any estimate up to the last census is interpolated: its flags say how it was made."""
    of_date = np.where([date > last_census for date in dates], PROJECTED, INTERPOLATED)
    return np.where(is_count, np.int8(COUNTED), of_date.astype(np.int8))
