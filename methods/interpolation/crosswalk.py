"""The share of each area's people on one date that lives in each area of another date's map."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans
from methods.core.dates import DAY_COUNTS, ordinals
from methods.core.segments import census_in, interval_in, segments_of
from methods.interpolation.build import build_history
from methods.interpolation.division import Division
from methods.interpolation.history import History
from methods.interpolation.recast import through_steps
from methods.interpolation.view import View, view_of

#: An area with nobody still has shares.
_FEW = 1e-9

#: An area of each map, and the people whom they have in common.
_Overlaps = Iterable[tuple[int, int, float]]


class Crosswalk(NamedTuple):
    #: The rows of the two maps and the share, in order. The shares of each first row add up to 1.
    links: list[tuple[int, int, float]]
    #: The areas in each row.
    members: list[tuple[int, ...]]
    history: History


def crosswalk(territory: Territory, first: dt.date, second: dt.date, day_count: str = "actual") -> Crosswalk:
    """For the lowest areas of `first`, in either direction of time.

    An area that is gone by `second` with no event goes to the row "not yet assigned" of its parent.
    """
    history = build_history(territory, day_count, map_date=second)
    day, other = first.toordinal(), history.map_day or second.toordinal()
    view = view_of(history, other, day)
    dated = view_of(view.history, None)
    on_map = _existing(dated, other)
    tree, unassigned = territory.tree, territory.unassigned
    people: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for origin, target, count in _overlaps(view, dated, first, other):
        if unassigned is not None and origin in unassigned[tree.parent[origin]][None]:
            continue
        holder = next((area for area in tree.lineage(target) if on_map[area]), target)
        if holder != target and unassigned is not None and on_map[tree.children[holder]].any():
            holder = int(unassigned[holder])
        people[origin][holder] += count
    links = [
        (origin, target, count / sum(parts.values()))
        for origin, parts in sorted(people.items())
        for target, count in sorted(parts.items())
        if count > 1e-12 * sum(parts.values())
    ]
    return Crosswalk(links, view.members, history)


def _division(dated: View, day: int) -> tuple[int, Division]:
    days = np.array([day])
    segment = int(segments_of(days, ordinals(dated.history.territory.dates).tolist())[0])
    return segment, next(dated.runs(segment, days))[0]


def _existing(dated: View, day: int) -> Booleans:
    segment, division = _division(dated, day)
    in_force = dated.history.segments[segment].in_force(np.array([day]))
    return dated.history.territory.tree.add_up(division.reach(in_force))[:, 0]


def _overlaps(view: View, dated: View, date: dt.date, other: int) -> _Overlaps:
    history, day = view.history, date.toordinal()
    (segment, division), (far_segment, far_division) = _division(dated, day), _division(dated, other)
    pieces, time = history.segments[segment], DAY_COUNTS[history.day_count].years(date)
    is_outside = census_in(segment) is None and interval_in(segment, len(history.times)) is None
    # Far from the counts a curve may overflow, and the census's own figures are weights enough.
    values, _change, in_force = pieces.evaluate(
        np.array([day]), np.array([pieces.origin if is_outside else time])
    )
    people = np.maximum(values[:, 0], _FEW) * in_force[:, 0]
    if not (is_outside and segment == far_segment):
        for piece in np.flatnonzero(in_force[:, 0]).tolist():
            for origin, part in division.shares_of(piece).items():
                for target, share in view.divisions[segment].shares_of(piece).items():
                    yield origin, target, people[piece] * max(part, _FEW) * share
        return
    # Both maps are on one side of the counts, so the events between them lead from the nearer to the farther.
    outside = history.after if segment else history.before
    steps = sorted([outside.steps_to(day), outside.steps_to(other)], key=len)
    is_nearer = len(outside.steps_to(day)) == len(steps[0])
    nearer, onward = division if is_nearer else far_division, through_steps(steps[1][len(steps[0]) :])
    held = nearer.share_out(people)
    for area in np.flatnonzero(nearer.reach(in_force[:, 0])).tolist():
        for farther, share in (onward[area].shares if area in onward else {area: 1.0}).items():
            ends = (area, farther) if is_nearer else (farther, area)
            yield *ends, max(held[area], _FEW) * max(share, _FEW * (not is_nearer))
