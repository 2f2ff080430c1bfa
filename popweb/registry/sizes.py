"""When two figures for the same thing are too far apart to pass without a warning."""

import math

#: What two counts of one day may differ by, and what each year between them may add, as logarithms.
_AT_ONCE, _A_YEAR = 0.3, 0.05


def is_far(ratio: float, years: float = 0) -> bool:
    return ratio <= 0 or abs(math.log(ratio)) > _AT_ONCE + _A_YEAR * years
