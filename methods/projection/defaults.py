"""What `auto` and the intervals assume before they have seen a dataset's own past."""

from typing import NamedTuple


class Defaults(NamedTuple):
    #: The weight of each `terms.Term`, and how much it varies from one country and decade to another.
    weights: tuple[float, ...]
    spreads: tuple[float, ...]
    #: The part of its last decade's rate that the top area keeps in the next, and how much that varies.
    top_weight: float
    top_spread: float
    #: A share's 80% error after a decade is dispersion x exp(these · `intervals.error_predictors`).
    error_coefficients: tuple[float, ...]
    #: The top area's 80% error after a decade, in logarithms.
    top_error: float


#: As `python -m benchmarks.auto_defaults` prints them.
DEFAULTS = Defaults(
    weights=(0.55, 0.389, 0.091, 0.112, 0.5),
    spreads=(0.21, 0.651, 0.222, 0.087, 0.5),
    top_weight=0.758,
    top_spread=0.202,
    error_coefficients=(2.063, -0.097, 0.347),
    top_error=0.023,
)
