"""From the pieces of a segment to the figures of areas, before they are added up."""

from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers
from methods.interpolation.division import Division
from methods.interpolation.pieces import Pieces
from methods.interpolation.ratios import Ratio
from methods.interpolation.two_counts import people_at


class AreaFigures(NamedTuple):
    """Areas x dates."""

    people: Floats
    #: People a year.
    change: Floats
    #: The people whose growth is known; None if that is all of them.
    rated: Floats | None
    exists: Booleans
    #: Where a line has passed zero; None if nowhere.
    floored: Booleans | None


class DividedPieces(NamedTuple):
    pieces: Pieces
    division: Division

    def figures(self, days: Integers, times: Floats, ratio: Ratio | None) -> AreaFigures:
        pieces, share_out = self.pieces, self.division.share_out
        people, change, in_force = pieces.evaluate(days, times)
        if ratio:
            factor, growth = ratio
            change += people * (growth if pieces.has_rate.all() else growth * pieces.has_rate[:, None])
            change *= factor
            people *= factor
        floored = None
        if pieces.slope.any() and (people < 0).any():
            floored = self.division.reach(people < -1e-6)
            change[people < 0] = people[people < 0] = 0
        if pieces.others is not None:
            rows, left = pieces.unassigned, people[pieces.unassigned] - pieces.others @ people
            change[rows] = np.where(left > 0, change[rows] - pieces.others @ change, 0.0)
            people[rows] = np.maximum(left, 0)
        rated = None if pieces.has_rate.all() else share_out(people * pieces.has_rate[:, None])
        people = share_out(people)
        change = share_out(change)
        return AreaFigures(people, change, rated, self.division.reach(in_force), floored)

    def like_for_like(self, days: Integers, time: float) -> Floats:
        """Areas x days: the people at `time` within each area's boundaries of that day."""
        pieces = self.pieces
        people = (
            pieces.in_force(days)
            * people_at(pieces.level, pieces.slope, pieces.rate, time - pieces.origin)[:, None]
        )
        if pieces.others is not None:
            people[pieces.unassigned] -= pieces.others @ people
        return self.division.share_out(people)


def each_alone(pieces: Pieces) -> DividedPieces:
    """With a row of figures for each piece."""
    return DividedPieces(pieces, Division(np.arange(len(pieces.area)), len(pieces.area)))
