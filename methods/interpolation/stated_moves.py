"""An area's own constant rate, when the people who joined and left it are known."""

import math
from collections.abc import Sequence

#: Beyond this yearly rate the stated people are taken to contradict the counts.
_MAX_RATE = 2.0


def own_rate(
    years: Sequence[float], arrivals: Sequence[float], usual: float
) -> tuple[float, list[float]] | None:
    """The rate r with sum(arrivals[i] * exp(r * (years[-1] - years[i]))) = 0, and the people after each step.

    The opening count is the first arrival, and the closing count the last, negative, one. None if no rate
    balances them while leaving somebody in the area throughout. One that lasts no time has the
    `usual` rate.
    """
    from scipy.optimize import brentq

    def follow(rate: float) -> list[float]:
        # A shortfall is carried at its face value, which keeps the last figure rising with the rate.
        people = [arrivals[0]]
        for before, after, arrival in zip(years[:-1], years[1:], arrivals[1:], strict=True):
            people.append(people[-1] * (math.exp(rate * (after - before)) if people[-1] > 0 else 1) + arrival)
        return people

    limit = min(_MAX_RATE, 300 / max(years[-1], 1))
    if abs(follow(0.0)[-1]) < 1e-6:
        rate = usual if years[0] == years[-1] else 0.0
    elif follow(-limit)[-1] < 0 < follow(limit)[-1]:
        rate = float(brentq(lambda r: follow(r)[-1], -limit, limit, xtol=1e-15))
    else:
        return None
    sizes = follow(rate)[:-1]
    return (rate, sizes) if all(size > 0 for size in sizes) else None
