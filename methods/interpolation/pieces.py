"""Populations through time, as pieces of curve in each segment of `methods.core.segments`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.tree import Tree
from methods.interpolation.groups import Group, Stage
from methods.interpolation.two_counts import through


@dataclass(frozen=True)
class Pieces:
    """The pieces of one segment, each an area's curve (see `two_counts.py`) in years from `origin`."""

    origin: float
    area: Integers
    level: Floats
    slope: Floats
    rate: Floats
    #: False where one count is all there is, so that growth is unknown and the level is held.
    has_rate: Booleans
    #: The last pieces are these stages of groups. The others last the whole segment.
    stages: Sequence[tuple[Group, Stage]] = field(default=())
    #: The parents with a row "not yet assigned". Its piece is the parent's own curve, from which the pieces
    #: that `others` marks for it are to be taken.
    holders: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    others: sparse.csr_array | None = None

    @property
    def unassigned(self) -> slice:
        """The pieces of `holders`."""
        return slice(self.whole - len(self.holders), self.whole)

    @cached_property
    def shaped_as(self) -> Integers:
        """For each piece, the area whose ratio to the exponential it takes."""
        areas = self.area.copy()
        areas[self.unassigned] = self.holders
        return areas

    @property
    def whole(self) -> int:
        """How many pieces last the whole segment."""
        return len(self.area) - len(self.stages)

    def evaluate(self, days: Integers, times: Floats) -> tuple[Floats, Floats, Booleans]:
        """People, their change per year, and whether the piece is in force: each pieces x dates.

        This is `two_counts.people_at`, worked in place. A line that has passed zero is left negative.
        """
        years = times - self.origin
        with np.errstate(over="ignore", invalid="ignore"):
            people = np.multiply.outer(self.rate, years)
            np.exp(people, out=people)
            people *= self.level[:, None]
            change = people * self.rate[:, None]
        lines = np.flatnonzero(self.slope)
        people[lines] += np.multiply.outer(self.slope[lines], years)
        change[lines] = self.slope[lines, None]
        in_force = self.in_force(days)
        people[self.whole :] *= in_force[self.whole :]
        change[self.whole :] *= in_force[self.whole :]
        return people, change, in_force

    def in_force(self, days: Integers) -> Booleans:
        in_force = np.ones((len(self.area), len(days)), dtype=bool)
        in_force[self.whole :] = (self._stage_days[:, :1] <= days) & (days < self._stage_days[:, 1:])
        return in_force

    @cached_property
    def _stage_days(self) -> Integers:
        days = [(group.days[stage.period], group.days[stage.until]) for group, stage in self.stages]
        return np.array(days, dtype=np.int64).reshape(-1, 2)


def between(
    counts: Floats, areas: Booleans, times: Floats, straight: bool, groups: Sequence[Group] = ()
) -> Pieces:
    """The pieces of an interval: `areas` between the two columns of `counts`, then the groups' stages."""
    rows = np.flatnonzero(areas)
    start, end = counts[rows].T
    slope, rate = through(start, end, times[1] - times[0], straight)
    stages = [(group, stage) for group in groups for stage in group.stages]
    area, _, _, _, levels, slopes, rates = zip(*(s for _, s in stages), strict=True) if stages else [()] * 7
    return Pieces(
        origin=times[0],
        area=np.append(rows, np.array(area, dtype=np.int64)),
        level=np.append(start, levels),
        slope=np.append(slope, slopes),
        rate=np.append(rate, rates),
        has_rate=np.ones(len(rows) + len(stages), dtype=bool),
        stages=stages,
    )


def with_censuses(
    intervals: Sequence[Pieces], counts: Floats, areas: Booleans, times: Floats, tree: Tree | None
) -> list[Pieces]:
    """The pieces of every segment, from the intervals. `areas` marks whose count to use at each census.

    On a census day an area has the growth of the interval that ends there, and at the first census of the one
    that begins. Outside the counts that growth continues. With `tree`, an area that has none takes that of
    the interval that begins, or failing that borrows the growth of the area it is in.
    """
    segments = []
    for census, time in enumerate(times):
        growth = np.full(len(counts), np.nan)
        straight = np.zeros(len(counts), dtype=bool)
        for side, closing in ((census, False), (census - 1, True)):
            if 0 <= side < len(intervals) and (closing or not census or tree):
                _note_growth(intervals[side], time, closing, growth, straight)
        for rows in tree.levels[1:] if tree else ():
            assert tree is not None
            rows = rows[np.isnan(growth[rows]) & (counts[rows, census] > 0)]
            growth[rows], straight[rows] = growth[tree.parent[rows]], straight[tree.parent[rows]]
        rows = np.flatnonzero(areas[:, census])
        level, known, line = counts[rows, census], np.nan_to_num(growth[rows]), straight[rows]
        has_rate = ~np.isnan(growth[rows]) | (level == 0)
        point = Pieces(
            time, rows, level, np.where(line, known * level, 0), np.where(line, 0, known), has_rate
        )
        segments += [intervals[census - 1] if census else point, point]
    return [*segments, segments[-1]]


def _note_growth(pieces: Pieces, time: float, closing: bool, growth: Floats, straight: Booleans) -> None:
    """Write the growth, at one end of their interval, of the pieces that reach that end."""
    reaches = np.ones(len(pieces.area), dtype=bool)
    reaches[pieces.whole :] = [
        stage.until == len(group.days) - 1 if closing else stage.period == 0 for group, stage in pieces.stages
    ]
    area, level, slope = pieces.area[reaches], pieces.level[reaches], pieces.slope[reaches]
    people = level + slope * (time - pieces.origin)
    relative = ratio(slope, np.where(people > 1e-6, people, 0.0))
    growth[area] = rate = np.where(slope == 0, pieces.rate[reaches], relative)
    straight[area] = slope != 0
    if not closing and np.bincount(area).max(initial=0) > 1:
        # An area that stated shares divide grows as the sum of its parts.
        change, whole = (
            np.bincount(area, each, len(growth)).astype(float)
            for each in (level * np.nan_to_num(rate), level)
        )
        divided = np.bincount(area, minlength=len(growth)) > 1
        growth[divided] = ratio(change, whole)[divided]
        straight[divided] = (2 * np.bincount(area, level * (slope != 0), len(growth)) > whole)[divided]


def rates_at(pieces: Pieces, time: float, closing: bool, areas: int) -> tuple[Floats, Booleans]:
    """At one end of an interval: each area's growth, NaN if it has none, and whether it is on a line."""
    growth, straight = np.full(areas, np.nan), np.zeros(areas, dtype=bool)
    _note_growth(pieces, time, closing, growth, straight)
    return growth, straight
