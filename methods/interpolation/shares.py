"""Events that state the share of an area's people that they move, as official crosswalks do.

The shares divide each opening count among the areas of the closing census. Each of those then grows at its
own rate, from the sum of its parts to its count:

    N_B(t) = (s_1 N_1(0) + s_2 N_2(0) + ...) e^(rt),    s_i being the share of area i that ends in B

Before its events an area is the sum of its parts, so no total jumps. The parts of one closing area are a
group.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from methods.boundaries.transfers import NOISE
from methods.core.flags import Flag
from methods.interpolation.groups import Group, Stage
from methods.interpolation.two_counts import through_one

#: For each area, the people in it by the area that they were in at the opening census.
Held = dict[int, dict[int, float]]
_Move = dict[int, tuple[float, dict[int, tuple[float, float]]]]


def by_stated_shares(common: Group) -> list[Group]:
    """From the areas solved at their common rate, which settles the events that state no share."""
    if common.stated or all(placement.event.share is None for placement in common.placements):
        return [common]
    moves = moves_of(common)
    if moves is None:
        common.flags |= Flag.STATED_NOT_USED
        return [common]
    starts, moved = traced(common, moves)
    flags = common.flags & Flag.ASSUMED_DISSOLVED
    if any(not _is_stated(common, index) for index in range(len(common.placements))):
        flags |= common.flags & Flag.NEGATIVE_TRANSFER
    return [group_of_parts(common, end, starts[end], moved[end], flags) for end in common.end]


def traced(common: Group, moves: list[tuple[int, _Move]]) -> tuple[Held, Held]:
    """For each closing area, the opening census's people who end in it: by opening area, and by event."""
    # Going back: the part of the people in each area, and of those that each event moves, that ends in each.
    ends: dict[int, dict[int, float]] = {area: {area: 1.0} for area in common.end}
    moved: dict[int, dict[int, float]] = defaultdict(dict)
    for _period, together in reversed(moves):
        before = {}
        for origin, (kept, leaving) in together.items():
            parts = {end: kept * part for end, part in ends.get(origin, {}).items()} if kept else {}
            for index, (_share, people) in leaving.items():
                for end, part in ends.get(common.placements[index].event.target, {}).items():
                    parts[end] = parts.get(end, 0.0) + leaving[index][0] * part
                    moved[end][index] = people * part
            before[origin] = parts
        ends |= before
    starts: Held = defaultdict(dict)
    for area, count in common.start.items():
        for end, part in ends.get(area, {}).items():
            starts[end][area] = count * part
    return starts, moved


def _is_stated(group: Group, index: int) -> bool:
    event = group.placements[index].event
    return event.share is not None or event.people is not None or event.origin not in group.end


def event_shares(
    common: Group, indexes: list[int], people: float, total: float, ends: bool
) -> dict[int, float]:
    """Of one area on one day. One that `ends` gives up everybody, however its shares were rounded."""
    stated, implied = {}, {}
    for index in indexes:
        event = common.placements[index].event
        if event.share is not None:
            stated[index] = event.share
        elif event.people is not None and people:
            stated[index] = event.people / (people / total * common.total_on(common.placements[index].day))
        else:
            implied[index] = max(common.moved[index] * total / people, 0.0) if people else 0.0
    if not ends:
        return stated | implied
    rest, weight = max(1 - sum(stated.values()), 0.0), sum(implied.values())
    shares = stated | {
        i: rest * (share / weight if weight else 1 / len(implied)) for i, share in implied.items()
    }
    whole = sum(shares.values())
    return {index: share / whole if whole else 1 / len(shares) for index, share in shares.items()}


def moves_of(
    common: Group, shares_of: Callable[..., dict[int, float]] = event_shares
) -> list[tuple[int, _Move]] | None:
    """In turn, the events that apply together: for each origin, the share that it keeps, and the share and
    the opening census's people that each of its events moves. None if the shares would empty an area that
    goes on."""
    people, total = dict(common.start), sum(common.start.values())
    last_out = {p.event.origin: p.day for p in common.placements}
    last_in = {p.event.target: p.day for p in common.placements}
    moves = []
    for period in range(1, len(common.days) - 1):
        waiting: dict[int, list[int]] = defaultdict(list)
        for index in common.events_on(period):
            waiting[common.placements[index].event.origin].append(index)
        day = common.days[period]
        while waiting:
            # An area that was not there the day before only passes people on, once they have all reached it.
            fed = {common.placements[i].event.target for indexes in waiting.values() for i in indexes}
            passing = {a for a in waiting if a not in people or (a not in common.end and last_out[a] == day)}
            together: _Move = {}
            for origin in [area for area in waiting if area not in fed & passing]:
                ends = origin not in common.end and last_out[origin] == day
                shares = shares_of(common, waiting.pop(origin), people.get(origin, 0.0), total, ends)
                kept = 0.0 if ends else 1 - sum(shares.values())
                if kept < -1e-6 or (kept <= NOISE and not ends and last_in.get(origin, 0) < day):
                    return None
                held = people.get(origin, 0.0)
                together[origin] = max(kept, 0.0), {i: (share, share * held) for i, share in shares.items()}
            if not together:
                return None
            for origin, (kept, _leaving) in together.items():
                people[origin] = people.get(origin, 0.0) * kept
            for index, (_share, count) in (
                e for _kept, leaving in together.values() for e in leaving.items()
            ):
                target = common.placements[index].event.target
                people[target] = people.get(target, 0.0) + count
            moves.append((period, together))
    return moves


def group_of_parts(
    common: Group, end: int, start: dict[int, float], moved: dict[int, float], flags: int
) -> Group:
    """The people who end in one area. `moved` has those of each event, as at the opening census."""
    interval, total = common.interval, sum(start.values())
    # With nobody to start from, every part is given the same weight and the area grows from zero.
    scale = 1 / total if total else 0.0
    indexes = sorted(moved)
    placements = [common.placements[index] for index in indexes]
    days = [common.days[0], *sorted({placement.day for placement in placements}), common.days[-1]]
    amounts = [moved[index] * scale for index in indexes]
    group = replace(
        common,
        placements=placements,
        start=start,
        end={end: common.end[end]},
        days=days,
        moved=amounts,
        stages=[],
        adjusted=set(),
        flags=flags,
        linked=common,
    )
    slope, rate = through_one(total, common.end[end], interval.years, interval.straight)
    held = {area: (0, count * scale if total else float(area == end)) for area, count in start.items()}
    for period in range(1, len(days) - 1):
        change: dict[int, float] = defaultdict(float)
        for index in group.events_on(period):
            change[placements[index].event.origin] -= amounts[index]
            change[placements[index].event.target] += amounts[index]
        for area, gain in change.items():
            since, share = held.pop(area, (period, 0.0))
            if since < period:
                group.stages.append(Stage(area, since, period, share, share * total, share * slope, rate))
            goes_on = area == end or any(p.event.origin == area and p.day > days[period] for p in placements)
            if goes_on:
                held[area] = period, max(share + gain, 0.0)
    group.stages.append(Stage(end, held.get(end, (0, 1.0))[0], len(days) - 1, 1.0, total, slope, rate))
    return group
