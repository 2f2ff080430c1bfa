"""Any other curve, as its ratio to the exponential: N(t) = N(0) e^(rt) * ratio(t).

The ratio is 1 at every census, so the counts are kept. Areas linked by events share one ratio, that of
their sum, so that nothing jumps when people pass between them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Event, Territory
from methods.core.arrays import Booleans, Floats
from methods.core.flag_bits import Flags, any_of
from methods.core.flags import Flag
from methods.core.segments import INTERVALS, census_in, interval_in, interval_segment
from methods.interpolation import exponential, linear
from methods.interpolation.division import Division
from methods.interpolation.history import History
from methods.interpolation.pieces import Pieces
from methods.interpolation.registers import Components

#: The ratio and the derivative of its logarithm, each areas x times.
Ratio = tuple[Floats, Floats]
#: From fractions of an interval, t/T, to the ratio at each.
RatioInInterval = Callable[[Floats], Ratio]


class Basis(NamedTuple):
    """What a curve is fitted to."""

    history: History
    #: Of the territory as given, and its areas in each row of `history`, which may be unions of them.
    original: History
    members: Sequence[tuple[int, ...]]
    day_count: str
    follow: Territory | None
    components: Components | None
    #: Before the view undid any merger. Registers and earlier series are of these areas.
    published: History

    def merged_during(self, first: float, last: float) -> list[Event]:
        """The mergers that the view undid, as links to each host, if they held on any of those days."""
        return [
            Event("merger", each.merger.event.origin, host)
            for each in (self.published.restorations if self.published is not self.original else ())
            if each.merger.day <= last and first < each.segregation.day
            for host in each.hosts
        ]


@dataclass(frozen=True)
class Ratios:
    history: History
    intervals: Sequence[RatioInInterval]
    #: Areas x intervals: the flags of an area that is given a curve of its own.
    curve_flags: Flags

    def at(self, segments: Sequence[Pieces], segment: int, times: Floats) -> Ratio | None:
        """For the pieces of one segment, with the derivative per year. None outside the counts."""
        areas = segments[segment].shaped_as
        if (census := census_in(segment)) is not None:
            return np.ones((len(areas), 1)), self._on_census_day(segments, census)[areas, None]
        if (interval := interval_in(segment, len(self.history.times))) is None:
            return None
        factor, growth = self._within(interval, times)
        return factor[areas], growth[areas]

    def _within(self, interval: int, times: Floats) -> Ratio:
        start, end = self.history.times[interval : interval + 2]
        factor, growth = self.intervals[interval]((times - start) / (end - start))
        return factor, growth / (end - start)

    def _on_census_day(self, segments: Sequence[Pieces], census: int) -> Floats:
        """Taken from the same interval, or the same parent, as in `pieces.with_censuses`."""
        tree, time = self.history.territory.tree, self.history.times[census : census + 1]
        growth = np.full(len(tree), np.nan)
        for side in (census, census - 1):
            if 0 <= side < len(self.intervals):
                areas = segments[interval_segment(side)].area
                growth[areas] = self._within(side, time)[1][areas, 0]
        for rows in tree.levels[1:]:
            rows = rows[np.isnan(growth[rows])]
            growth[rows] = growth[tree.parent[rows]]
        return np.nan_to_num(growth)

    def flags(self, parents: Booleans | None) -> Flags:
        """Areas x segments. A sum takes a flag that most of its people have; `parents` are not sums."""
        tree, totals = self.history.territory.tree, self.history.totals
        counts = np.nan_to_num(totals.summed)
        people = (counts[:, :-1] + counts[:, 1:]) * totals.units
        everyone = tree.add_up(people.copy())
        curved = totals.units if parents is None else totals.units | parents
        flags = np.zeros_like(self.history.flags)
        for flag in Flag.within(any_of(self.curve_flags)):
            marked = self.curve_flags & flag > 0
            flags[:, INTERVALS][np.where(curved, marked, 2 * tree.add_up(people * marked) > everyone)] |= flag
        return flags

    def flag_postcensal(
        self,
        flags: Flags,
        exists: Booleans,
        people: Floats,
        times: Floats,
        parents: Pieces | None,
        division: Division,
    ) -> None:
        """For a curve that `reaches` past the last census: revise, in place, the flags of rows x `times`."""


def ratio_of(
    start: Floats, end: Floats, fractions: Floats, above: Floats | float = 0.0, slope: Floats | float = 0.0
) -> Ratio:
    """Of a curve that lies `above` the straight line from `start` to `end`, a gap with `slope`."""
    start, end = start[:, None], end[:, None]
    people, rate = (
        linear.population(start, end - start, fractions) + above,
        exponential.mean_rate(start, end, 1),
    )
    return people / exponential.population(start, rate, fractions), (end - start + slope) / people - rate
