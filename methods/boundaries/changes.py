"""A territory's boundary changes, set against its counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from methods.boundaries.placement import Outcome, Placement
from methods.boundaries.restorations import Restoration, restorations
from methods.boundaries.territory import Territory
from methods.boundaries.totals import Totals
from methods.core.arrays import Booleans, Integers


@dataclass(frozen=True)
class Boundaries:
    territory: Territory
    totals: Totals
    #: One for each of the territory's events.
    placements: list[Placement]
    #: Areas x intervals: counted at one end only, with no event to say why.
    unexplained: Booleans

    @cached_property
    def applied(self) -> list[Placement]:
        return [placement for placement in self.placements if placement.outcome is Outcome.APPLIED]

    @cached_property
    def last_change(self) -> Integers:
        """Areas x intervals: the day of the last event that took people across the area's border, or 0."""
        days: dict[tuple[int, int], int] = {}
        for placement in self.applied:
            for area in self.territory.tree.borders_between(placement.event.origin, placement.event.target):
                days[area, placement.interval] = max(days.get((area, placement.interval), 0), placement.day)
        last = np.zeros(self.unexplained.shape, dtype=np.int64)
        for cell, day in days.items():
            last[cell] = day
        return last

    @cached_property
    def restorations(self) -> list[Restoration]:
        return restorations(self.territory, self.totals, self.placements)
