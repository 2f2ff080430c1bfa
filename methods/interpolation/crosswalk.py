"""The share of each area's people on one date that lives in each area of another date's map."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import DAY_COUNTS, ordinals
from methods.core.declarations import gettext_noop as _
from methods.core.flag_bits import Flags
from methods.core.flags import EVENT_DATE_FLAGS, Flag, FurtherFlags
from methods.core.rounding import largest_remainder
from methods.core.segments import census_in, interval_in, segments_of
from methods.core.tree import Tree
from methods.interpolation.build import build_history
from methods.interpolation.division import Division
from methods.interpolation.history import History
from methods.interpolation.recast import through_steps
from methods.interpolation.view import View, view_of

#: Of a share. They are enough to divide a thousand million people to the person.
DECIMALS = 10
#: An area with nobody still has shares.
_FEW = 1e-9
#: The flags of a series that put a share in doubt.
_OF_A_CHANGE = (
    Flag.UNEXPLAINED_WITHIN
    | Flag.EVENT_NOT_APPLIED
    | Flag.NEGATIVE_TRANSFER
    | Flag.SPLIT_ASSUMED
    | Flag.SHARE_ADJUSTED
    | Flag.STATED_NOT_USED
    | Flag.ASSUMED_DISSOLVED
    | Flag.INFERRED_CHANGE
)

#: An area of each map, and the people whom they have in common.
_Overlaps = Iterable[tuple[int, int, float]]


class CrosswalkFlag(FurtherFlags):
    SHARE_ESTIMATED = (
        "share_estimated",
        _("Estimated share"),
        _(
            "The area is divided as its people were, by the counts or as the change states. "
            "Births, votes or crimes may have been spread otherwise."
        ),
    )
    NO_COUNTERPART = (
        "no_counterpart",
        _("No recorded change"),
        _(
            "The area has no figure on the other date, and no recorded boundary change says where its people "
            "are. It keeps its own code."
        ),
    )


class Crosswalk(NamedTuple):
    """Arrays have a line for each pair of areas, the first areas in outline order."""

    #: Rows of the territory.
    origin: Integers
    target: Integers
    #: Written to `DECIMALS`, those of each origin add up to exactly 1.
    share: Floats
    flags: Flags
    #: The areas in each row: one each, unless several are shown together.
    members: list[tuple[int, ...]]
    #: The areas that appear or vanish between the two dates with no event.
    unexplained: Booleans
    history: History


def crosswalk(
    territory: Territory, first: dt.date, second: dt.date, level: int | None = None, day_count: str = "actual"
) -> Crosswalk:
    """For the areas of `first` at that level, or else its lowest, in either direction of time.

    It divides each area as a series on the boundaries of `second` does on the date `first`. An area that is
    gone by `second` with no event keeps its own row, as it does there.
    """
    history = build_history(territory, day_count, map_date=second)
    tree, day, other = territory.tree, first.toordinal(), history.map_day or second.toordinal()
    view = view_of(history, other)
    is_unassigned = np.isin(
        np.arange(len(tree)), [] if territory.unassigned is None else territory.unassigned
    )
    people: dict[tuple[int, int], float] = defaultdict(float)
    at_level = tree.outermost(tree.depth == level) if level is not None else np.arange(len(tree))
    dated = view_of(view.history, None)
    on_map, hosts = _existing(dated, other), _hosts(history, day)
    holder = at_level[_holders(tree, on_map)]
    for part, destination, count in _overlaps(view, dated, first, other):
        area = int(at_level[hosts.get(part, part)])
        if level in (None, tree.depth[area]) and not is_unassigned[area]:
            people[area, int(holder[destination])] += count
    members, doubts = list(view.members), _doubts(view, day, other)
    people = _told_apart(people, members, view.history, day)
    on_map[[area for row in np.flatnonzero(on_map).tolist() for area in view.members[row]]] = True
    origin, target, share = _shares(people, np.argsort(tree.outline()))

    # An area that goes whole to another does so whatever else that other receives.
    is_divided = share < 1
    flags = (doubts[origin] | doubts[target] * is_divided).astype(CrosswalkFlag.dtype())
    flags[is_divided] |= CrosswalkFlag.SHARE_ESTIMATED
    flags[~on_map[target]] |= CrosswalkFlag.NO_COUNTERPART
    is_union = np.array([len(areas) > 1 for areas in members])
    flags[is_union[origin] | is_union[target]] |= Flag.SHOWN_TOGETHER
    intervals = [interval_in(segment, len(history.times)) for segment in _segments(history, day, other)]
    unexplained = np.logical_or.reduce(
        history.unexplained[:, [k for k in intervals if k is not None]], axis=1
    )
    return Crosswalk(origin, target, share, flags, members, unexplained, history)


def _holders(tree: Tree, on_map: Booleans) -> Integers:
    """For each area, itself or else the one above it that the map has only as a whole."""
    return tree.outermost(on_map & ~tree.above(on_map))


def _hosts(history: History, day: int) -> dict[int, int]:
    """A view carries on an area that was merged and later restored. On `day` it was part of another."""
    merged = [each for each in history.restorations if each.spans(day)]
    if not merged:
        return {}
    exists = _existing(view_of(history, None), day)
    # Its later hosts may exist already, so the first is the one.
    return {each.merger.event.origin: host for each in merged for host in each.hosts[::-1] if exists[host]}


def _told_apart(
    people: dict[tuple[int, int], float], members: list[tuple[int, ...]], history: History, day: int
) -> dict[tuple[int, int], float]:
    """Areas that a series shows together need no shares to go whole to one area, or each to itself."""
    apart: dict[int, tuple[int, ...]] = {}
    lines = Counter(origin for origin, _target in people)
    for outside in (history.before, history.after):
        # Until all of its changes have passed, some of a union's areas are not in force.
        to_come = [p.event for p in outside.applied if not outside.has_passed(p.day, day)]
        changing = {area for event in to_come for area in (event.origin, event.target)}
        apart |= {
            row: areas
            for row, areas in outside.together.items()
            if lines[row] == 1 and changing.isdisjoint(areas)
        }
    found: dict[tuple[int, int], float] = defaultdict(float)
    for (origin, target), count in people.items():
        for area in apart.get(origin, (origin,)):
            found[area, area if target == origin else target] += count
    for row in apart:
        members[row] = (row,)
    return found


def _shares(people: dict[tuple[int, int], float], rank: Integers) -> tuple[Integers, Integers, Floats]:
    """Each line's origin, target and rounded share, in the order of `rank`."""
    origin, target = np.array(list(people), dtype=np.int64).reshape(-1, 2).T
    counts = np.array(list(people.values()))
    order = np.lexsort((rank[target], rank[origin]))
    origin, target, counts = origin[order], target[order], counts[order]
    quotas = counts / np.bincount(origin, counts)[origin] * 10**DECIMALS
    parts = largest_remainder(quotas[:, None], origin)[:, 0]
    return origin[parts > 0], target[parts > 0], parts[parts > 0] / 10**DECIMALS


def _segments(history: History, day: int, other: int) -> range:
    """From that of one day to that of the other; none if it is the same day."""
    first, last = segments_of(np.sort([day, other]), ordinals(history.territory.dates).tolist()).tolist()
    return range(first, last + 1) if day != other else range(0)


def _doubts(view: View, day: int, other: int) -> Flags:
    """For each area, the flags of its changes between the two days."""
    history = view.history
    segments = _segments(history, day, other)
    between = [segment for segment in segments if census_in(segment) is None]
    flags = np.bitwise_or.reduce(history.flags[:, between], axis=1, initial=0) & _OF_A_CHANGE
    # An unsure date matters only in an interval that one of the days cuts.
    for segment in {*segments[:1], *segments[-1:]}.intersection(between):
        flags |= history.flags[:, segment] & EVENT_DATE_FLAGS
    for outside in (history.before, history.after):
        for placement, bits in outside.applied.items():
            if outside.has_passed(placement.day, day) != outside.has_passed(placement.day, other):
                bits = bits & (_OF_A_CHANGE | EVENT_DATE_FLAGS) | Flag.CHANGE_OUTSIDE_COUNTS
                flags[sorted(view.crossed(placement))] |= bits
    return flags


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
