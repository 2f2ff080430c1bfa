"""Names for the array types in use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

#: In an array of the ends of intervals: the figure has none.
NO_BOUND = -1


def ratio(numerator: Floats, denominator: Floats, out: Floats | None = None) -> Floats:
    """Element by element; NaN where the denominator is zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = np.divide(numerator, denominator, out=out)
    quotient[np.isinf(quotient)] = np.nan
    return quotient
