"""When each row is in use in one source, and between which rows people pass."""

from typing import NamedTuple

import numpy as np

from methods.boundaries.changes import Boundaries
from methods.boundaries.placement import Outcome
from methods.boundaries.places import Places
from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS
from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER, ordinals


class Passage(NamedTuple):
    """An event on the day that the source's counts give it."""

    day: int
    origin: int
    target: int
    kind: str


class Lifetimes(NamedTuple):
    #: Each row is in use from the ordinal `start` up to `stop`. One that never is starts at `NEVER`.
    start: Integers
    stop: Integers
    #: It has people of its own at some time, and is not only the sum of others.
    peopled: Booleans
    #: It starts, or stops, with no event.
    appears: Booleans
    vanishes: Booleans
    #: In order of day.
    passages: list[Passage]

    def in_use(self, day: int | Integers) -> Booleans:
        return (self.start <= day) & (day < self.stop)


def lifetimes(places: Places, boundaries: Boundaries) -> Lifetimes:
    tree, days, counted = places.tree, ordinals(boundaries.territory.dates), boundaries.totals.present
    first, last = np.where(counted, days, NEVER).min(axis=1), np.where(counted, days, 0).max(axis=1)
    appears = (boundaries.unexplained & (days[1:] == first[:, None])).any(axis=1)
    vanishes = (boundaries.unexplained & (days[:-1] == last[:, None])).any(axis=1)
    start, stop = np.where(appears, first, 0), np.where(vanishes, last + 1, NEVER)

    passages, peopled = _passages(boundaries), np.logical_or.reduce(boundaries.totals.lowest, axis=1)
    earliest: dict[int, int] = {}
    latest = {}
    for passage in passages:
        for row in (passage.origin, passage.target):
            earliest.setdefault(row, passage.day)
            latest[row] = passage.day
    peopled[list(earliest)] = True
    # Between censuses the counts show an area to begin or end. Outside them only the event's kind does.
    for day, origin, target, kind in passages:
        if day == earliest[target] <= first[target] and (day > days[0] or kind in STARTING_KINDS):
            start[target] = day
        if day == latest[origin] > last[origin] and (days[0] < day <= days[-1] or kind in ENDING_KINDS):
            stop[origin] = day
    start[~peopled], stop[~peopled] = NEVER, 0
    for rows in reversed(tree.levels[1:]):
        np.minimum.at(start, tree.parent[rows], start[rows])
        np.maximum.at(stop, tree.parent[rows], stop[rows])
    start, stop = np.maximum(start, places.since), np.minimum(stop, places.until)
    return Lifetimes(start, stop, peopled, appears & peopled, vanishes & peopled, passages)


def _passages(boundaries: Boundaries) -> list[Passage]:
    """Those among the lowest areas that the source counts, with the ones before and after its censuses."""
    tree, days = boundaries.territory.tree, ordinals(boundaries.territory.dates).tolist()
    lowest = boundaries.totals.lowest[:, [0, -1]]
    other_level = tree.above(lowest) | tree.below(lowest)
    found = []
    for placement in boundaries.placements:
        event, day = placement.event, placement.day
        ends = [event.origin, event.target]
        if placement.outcome is Outcome.EARLIER and not other_level[ends, 0].any():
            day = min(day or days[0], days[0])
        elif placement.outcome is Outcome.LATER and not other_level[ends, 1].any():
            day = max(day, days[-1] + 1)
        elif placement.outcome is not Outcome.APPLIED:
            continue
        found.append(Passage(day, event.origin, event.target, event.kind))
    return sorted(found)
