"""Whether a yearly series is smooth, as official estimates are and registers are not.

In a register, much of a year's growth is chance, and `auto` damps it. A smooth series has been cleared of
chance already, and its trend goes on.
"""

import numpy as np

from methods.core.arrays import Floats
from methods.projection.base import Base
from methods.projection.terms import DECADE, census_before

#: A series is wholly smooth up to the first roughness, and not at all from the second. Official estimates
#: have 0.03 to 0.15, the registers of municipalities over 0.5, and those of counties over 0.2.
SMOOTH, ROUGH = 0.1, 0.2
#: In the last decade. Censuses never have so many.
LEAST_INTERVALS = 4


def smoothness(base: Base) -> float:
    """From 0 to 1. The last interval is the one that is continued, so it must be as steady as the decade."""
    last = len(base.times) - 1
    start = census_before(base.times, last, DECADE) if last else 0
    if last - start < LEAST_INTERVALS:
        return 0.0
    rates = _rates(base, start)
    roughness = max(_roughness(rates), _roughness(rates[:, -2:]))
    return float(np.interp(roughness, [SMOOTH, ROUGH], [1, 0]))


def _rates(base: Base, start: int) -> Floats:
    """Of the lowest areas' shares in each interval. An area with no others has those of its population."""
    people = base.people[:, start:]
    parent = people[base.tree.parent] if base.lowest.sum() > 1 else np.ones_like(people)
    usable = base.lowest & (base.counted[:, start:] & (people > 0) & (people != parent)).all(axis=1)
    return np.diff(np.log(people[usable] / parent[usable])) / np.diff(base.times[start:])


def _roughness(rates: Floats) -> float:
    """The median change in a rate from one interval to the next, over the median size of a rate."""
    size = np.median(np.abs(rates)) if rates.size else 0.0
    return float(np.median(np.abs(np.diff(rates))) / size) if size else np.inf
