"""The analyst's own figures, and the refitting of the other areas around them."""

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats
from methods.projection.base import Base
from methods.projection.fitting import share_out
from methods.projection.flags import ProjectionFlag
from methods.projection.method import Outcome


class Fixed(NamedTuple):
    """The area in that row of the territory has so many people on that date."""

    area: int
    date: dt.date
    population: int


def refit(
    base: Base,
    figures: Outcome,
    ahead: Floats,
    fixed: Mapping[int, Mapping[float, int]],
    given: Booleans,
    parents_stay: bool,
) -> Outcome:
    """`fixed` gives people by area and horizon, each of which must be in `ahead` (increasing).

    If `parents_stay`, siblings make room for a fixed area, unless there are none with people. Otherwise its
    ancestors change with it. The `given` areas never move unless they are fixed themselves.
    """
    tree, people = base.tree, figures.values.copy()
    is_fixed = np.isin(np.arange(len(tree)), list(fixed))
    for area, knots in fixed.items():
        people[area] = _path_through(people[area], ahead, knots)
    held = is_fixed | given
    for parents, children in reversed(tree.families):
        no_room = (children @ held) & (children @ np.where(held, 0, base.people[:, -1]) == 0)
        follows = ~held[parents] & (no_room | (not parents_stay))
        people[parents[follows]] = (children @ people)[follows]
        held[parents] |= no_room
    for level in base.levels[1:]:
        rows = level.rows
        people[rows] = share_out(level, people[rows], people[tree.parent[rows]], held[rows])
    refitted = Outcome(people, figures.flags).flagged(
        np.abs(people - figures.values) >= 0.5, ProjectionFlag.REFITTED
    )
    refitted.flags[is_fixed] = int(ProjectionFlag.FIXED)
    return refitted


def _path_through(path: Floats, ahead: Floats, knots: Mapping[float, int]) -> Floats:
    """The method's path, with a correction that grows evenly to each fixed figure and stays after the last.

    People are added by number and taken away in proportion, so the path neither explodes nor goes negative.
    """
    times = np.array([0, *sorted(knots)])
    projected = np.append(1.0, path[np.searchsorted(ahead, times[1:])])
    wanted = np.array([1.0, *(knots[time] for time in times[1:])])
    kept = np.divide(wanted, projected, out=np.ones(len(projected)), where=wanted < projected)
    return path * np.interp(ahead, times, kept) + np.interp(ahead, times, np.maximum(wanted - projected, 0))
