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
    #: Whether a smooth series is continued without damping.
    follows_smooth: bool = True
    #: What `auto`'s intervals multiply the errors of shares and of the top area by. They are set from the
    #: coverage that `python -m benchmarks.accuracy` prints.
    share_factor: float = 0.88
    top_factor: float = 1.5


#: As `python -m benchmarks.auto_defaults` prints them.
DEFAULTS = Defaults(
    weights=(0.55, 0.389, 0.091, 0.112, 0.5),
    spreads=(0.21, 0.651, 0.222, 0.087, 0.5),
    top_weight=0.758,
    top_spread=0.202,
    error_coefficients=(2.063, -0.097, 0.347),
    top_error=0.023,
)

#: Every edition of the rules. A release is verified by the edition that made it, so a change to any figure of
#: a projection adds one here, and the earlier ones keep their values.
EDITIONS = {
    1: DEFAULTS._replace(follows_smooth=False, share_factor=1.0, top_factor=1.0),
    2: DEFAULTS,
}
LATEST_EDITION = max(EDITIONS)
