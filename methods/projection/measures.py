"""How far projections fell from a census (Granados 1987, chapter II.B, and the median error)."""

from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers, ratio

#: Errors of up to so many per cent are good, and acceptable.
GOOD, ACCEPTABLE = 5, 10
#: The smallest population of each size class.
SIZE_CLASSES = (0, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 500_000)


class Measures(NamedTuple):
    """Over the areas where the census found people. All but `areas` and `chi_square` are per cent."""

    areas: int
    #: The mean of |error| (II.B.2), its median, and Σ (projected - actual)²/actual (II.B.1).
    mape: float
    medape: float
    chi_square: float
    #: The areas with |error| over 5 and over 10 (II.B.3), and with error over 0 (II.B.4).
    over_5: float
    over_10: float
    positive: float
    #: Those where the method was the best, and the worst, of those compared (II.B.5). Ties are shared.
    best: float
    worst: float
    #: Those within the 80% interval; None for a method with no intervals.
    coverage: float | None


def percentage_errors(projected: Integers, actual: Integers) -> Floats:
    """Positive where the projection was too high; NaN where the census found nobody."""
    return ratio(100 * (projected - actual).astype(np.float64), actual.astype(np.float64))


def measure(projected: Integers, actual: Integers, covered: list[Booleans | None]) -> list[Measures]:
    """`projected` is methods x areas, and `covered` says for each method where its interval held."""
    scored = actual > 0
    projected, actual = projected[:, scored], actual[scored]
    errors = percentage_errors(projected, actual)
    sizes = np.abs(errors)
    best, worst = (
        tied / tied.sum(axis=0) for tied in (sizes == sizes.min(axis=0), sizes == sizes.max(axis=0))
    )
    return [
        Measures(
            areas=len(actual),
            mape=float(sizes[index].mean()),
            medape=float(np.median(sizes[index])),
            chi_square=float(np.sum((projected[index] - actual) ** 2.0 / actual)),
            over_5=100 * float(np.mean(sizes[index] > GOOD)),
            over_10=100 * float(np.mean(sizes[index] > ACCEPTABLE)),
            positive=100 * float(np.mean(errors[index] > 0)),
            best=100 * float(best[index].mean()),
            worst=100 * float(worst[index].mean()),
            coverage=None if held is None else 100 * float(held[scored].mean()),
        )
        for index, held in enumerate(covered)
    ]
