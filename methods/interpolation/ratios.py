"""Other curves, as a factor on the exponential path.

The factor is 1 at every census, so the counts are kept. Areas linked by events share one factor, that of
their sum, so that nothing jumps when people pass between them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from methods.core.arrays import Booleans, Flags, Floats
from methods.core.flags import flags_in
from methods.interpolation.history import History
from methods.interpolation.pieces import Pieces, interval_epoch

#: From fractions of an interval to the factor and the derivative of its logarithm, each areas x fractions.
Bend = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Bends:
    history: History
    intervals: Sequence[Bend]
    #: Areas x intervals: what is to be said of an area that is given a curve of its own.
    doubts: Flags

    def at(self, epochs: Sequence[Pieces], epoch: int, times: Floats) -> tuple[Floats, Floats] | None:
        """The factor, and the yearly growth it adds, for the pieces of one epoch. None outside the counts."""
        if not 0 < epoch < len(epochs) - 1:
            return None
        areas = epochs[epoch].area
        if epoch % 2:
            return np.ones((len(areas), 1)), self._on_census_day(epochs, epoch // 2)[areas, None]
        factor, growth = self._within(epoch // 2 - 1, times)
        return factor[areas], growth[areas]

    def _within(self, interval: int, times: Floats) -> tuple[Floats, Floats]:
        start, end = self.history.times[interval : interval + 2]
        factor, growth = self.intervals[interval]((times - start) / (end - start))
        return factor, growth / (end - start)

    def _on_census_day(self, epochs: Sequence[Pieces], census: int) -> Floats:
        """Taken from the same interval, or the same parent, as in `pieces.with_censuses`."""
        tree, time = self.history.territory.tree, self.history.times[census : census + 1]
        growth = np.full(len(tree), np.nan)
        for side in (census, census - 1):
            if 0 <= side < len(self.intervals):
                areas = epochs[interval_epoch(side)].area
                growth[areas] = self._within(side, time)[1][areas, 0]
        for rows in tree.levels[1:]:
            rows = rows[np.isnan(growth[rows])]
            growth[rows] = growth[tree.parent[rows]]
        return np.nan_to_num(growth)

    def flags(self, parents: Booleans | None) -> Flags:
        """Areas x epochs. A sum takes a flag that most of its people have; `parents` are not sums."""
        tree, totals = self.history.territory.tree, self.history.totals
        counts = np.nan_to_num(totals.summed)
        people = (counts[:, :-1] + counts[:, 1:]) * totals.units
        everyone = tree.add_up(people.copy())
        own = totals.units if parents is None else totals.units | parents
        flags = np.zeros_like(self.history.flags)
        for flag in flags_in(int(np.bitwise_or.reduce(self.doubts, axis=None))):
            marked = self.doubts & flag > 0
            flags[:, 2:-1:2][np.where(own, marked, 2 * tree.add_up(people * marked) > everyone)] |= flag
        return flags


def over_exponential(
    start: Floats, end: Floats, fractions: Floats, above: Floats | float = 0.0, slope: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """The bend of a curve that lies `above` the straight line from `start` to `end`, a gap with `slope`."""
    start, end = start[:, None], end[:, None]
    people, growth = start + (end - start) * fractions + above, np.log(end / start)
    return people / (start * np.exp(growth * fractions)), (end - start + slope) / people - growth
