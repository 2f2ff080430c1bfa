"""The areas of every date, recast on the map of one day.

Each area of an earlier date is divided among the areas of the map in the shares in which its people were
later passed on, and each of a later date in the shares in which its people came from them. So an area goes
back or forward at its group's rate within the interval of its event, and beyond it with the areas that it was
part of; every union keeps its count; and where no event lies between a date and the map, the figure is the
historical one.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from methods.boundaries.transfers import NOISE
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import ordinals
from methods.core.segments import census_in, census_segment, interval_in, interval_segment, segments_of
from methods.core.tree import Tree
from methods.interpolation.division import Destination, Division, Passage, Term, blend, itself
from methods.interpolation.groups import Group, Stage
from methods.interpolation.history import History
from methods.interpolation.outside import Step
from methods.interpolation.pieces import Pieces

#: Of the areas that events touch. Any other is on the map as itself.
ByArea = dict[int, Destination]
ByStage = dict[tuple[int, int], Destination]


def on_map_of(history: History, day: int) -> list[Division]:
    """A division for each segment. An area that appears or vanishes with no event keeps its own people."""
    tree, censuses = history.territory.tree, len(history.times)
    segment = int(segments_of(np.array([day]), ordinals(history.territory.dates).tolist())[0])
    found: dict[int, Division] = {}
    at_census: dict[int, ByArea] = {}

    def cross(interval: int, known: int | None) -> None:
        """From one of the interval's censuses, or from the day within it, to its other end or ends."""
        totals, unit_of = history.totals, tree.outermost(history.totals.units[:, interval])
        given: ByArea = {}
        if known is not None:
            given = _of_wholes(at_census[known], unit_of, totals.given[:, known], totals.lowest[:, known])
        pieces, groups = history.segments[interval_segment(interval)], history.groups[interval]
        steady = set(pieces.area[: pieces.whole].tolist())
        of_steady = {area: destination for area, destination in given.items() if area in steady}
        followed = [_follow(group, _period(group, day, known, interval), given) for group in groups]
        of_stages = [
            by_stage[s.area, s.period] for g, by_stage in zip(groups, followed, strict=True) for s in g.stages
        ]
        found[interval_segment(interval)] = divide(tree, pieces, of_steady, of_stages)
        for census in {interval, interval + 1} - {known}:
            of_units = of_steady | _at_end(groups, followed, closing=census > interval)
            at_census[census] = _of_parts(of_units, unit_of, history.segments[census_segment(census)].area)

    if (interval := interval_in(segment, censuses)) is not None:
        cross(interval, None)
    elif (census := census_in(segment)) is not None:
        at_census[census] = {}
    else:
        outside = history.after if segment else history.before
        at_census[censuses - 1 if segment else 0] = through_steps(outside.steps_to(day))
    for interval in reversed(range(min(at_census))):
        cross(interval, interval + 1)
    for interval in range(max(at_census), censuses - 1):
        cross(interval, interval)
    for census, by_area in at_census.items():
        found[census_segment(census)] = divide(tree, history.segments[census_segment(census)], by_area)
    within = [found[segment] for segment in sorted(found)]
    return [within[0], *within, within[-1]]


def through_steps(steps: Sequence[Step]) -> ByArea:
    """Where the areas before the first of these steps are after the last."""
    found: ByArea = {}
    for day, shares in reversed(steps):
        found |= {
            area: blend(
                area,
                [
                    Term(share, found.get(other) or itself(other), Passage(other))
                    for other, share in parts.items()
                ],
                None,
                day,
            )
            for area, parts in shares.items()
        }
    return found


def _period(group: Group, day: int, known: int | None, interval: int) -> int:
    """The group's period whose areas' destinations are known."""
    last = len(group.days) - 2
    return min(bisect_right(group.days, day) - 1, last) if known is None else last * (known > interval)


def _at_end(groups: Sequence[Group], followed: Sequence[ByStage], closing: bool) -> ByArea:
    """Of the areas counted at one end of an interval. Stated shares put an area in several groups."""
    found, parts = {}, defaultdict(list)
    for group, by_stage in zip(groups, followed, strict=True):
        periods = {stage.area: stage.period for stage in group.stages} if closing else {}
        for area, count in (group.end if closing else group.start).items():
            found[area] = by_stage[area, periods.get(area, 0)]
            if group.linked:
                parts[area].append(Term(count, found[area], group))
    return found | {area: blend(area, terms) for area, terms in parts.items()}


def _of_wholes(known: ByArea, unit_of: Integers, counts: Floats, counted: Booleans) -> ByArea:
    """An area that is interpolated whole, and counted by parts at one end, goes where those parts go."""
    parts = defaultdict(list)
    for part in np.flatnonzero(counted & (unit_of != np.arange(len(unit_of)))).tolist():
        parts[int(unit_of[part])].append(part)
    return known | {
        unit: blend(unit, [Term(float(counts[part]), known.get(part) or itself(part)) for part in within])
        for unit, within in parts.items()
        if any(part in known for part in within)
    }


def _of_parts(known: ByArea, unit_of: Integers, counted: Integers) -> ByArea:
    """The areas of a census go where the areas go that are interpolated from it: themselves, or one above."""
    counted = counted[np.isin(unit_of[counted], list(known))]
    units = zip(counted.tolist(), unit_of[counted].tolist(), strict=True)
    return {
        area: known[area] if area == unit else blend(area, [Term(1.0, known[unit])]) for area, unit in units
    }


def divide(tree: Tree, pieces: Pieces, by_area: ByArea, of_stages: Sequence[Destination] = ()) -> Division:
    whole = pieces.area[: pieces.whole].tolist() if by_area else []
    found = {piece: by_area[area] for piece, area in enumerate(whole) if area in by_area}
    found |= dict(enumerate(of_stages, pieces.whole))
    division = Division(pieces.area, len(tree), {piece: each for piece, each in found.items() if each.terms})
    if not division.destinations:
        return division
    # The parts of an area that has people of its own would not add up to it, so it stands for them.
    reached = division.reached
    peopled = reached.copy()
    peopled[pieces.area] = True
    shown_as = tree.outermost(peopled)
    hidden = set(np.flatnonzero(reached & (shown_as != np.arange(len(tree)))).tolist())
    if not hidden:
        return division
    for piece, area in enumerate(pieces.area.tolist()):
        if not hidden.isdisjoint(shares := division.shares_of(piece)):
            found[piece] = blend(area, [Term(share, itself(int(shown_as[a]))) for a, share in shares.items()])
    return Division(pieces.area, len(tree), {piece: each for piece, each in found.items() if each.terms})


def _follow(group: Group, known: int, given: ByArea) -> ByStage:
    """The destination of each stage, by area and period, working away from the period `known`."""
    opened: dict[int, dict[int, Stage]] = defaultdict(dict)
    closed: dict[int, dict[int, Stage]] = defaultdict(dict)
    found: ByStage = {}
    for stage in group.stages:
        opened[stage.period][stage.area] = closed[stage.until][stage.area] = stage
        if stage.period <= known < stage.until:
            found[stage.area, stage.period] = given.get(stage.area) or itself(stage.area)
    for period in (*range(known, 0, -1), *range(known + 1, len(group.days) - 1)):
        backwards = period <= known
        near, far = (opened[period], closed[period]) if backwards else (closed[period], opened[period])
        staying = {area: Term(group.size_at(s, period), found[area, s.period], s) for area, s in near.items()}
        repaired = group.adjusted & {period - 1, period}
        now = (not repaired and _along_events(group, period, staying, backwards)) or _pooled(
            group, period, far, staying
        )
        found |= {(area, stage.period): now[area] for area, stage in far.items()}
    return found


def _along_events(group: Group, period: int, staying: dict[int, Term], backwards: bool) -> ByArea | None:
    """Each area's people stay or follow its events. None if the day's events give no such account."""
    leaving: dict[int, list[tuple[int, int]]] = {}
    for index in group.events_on(period):
        event = group.placements[index].event
        # A negative amount is people going the other way.
        far, near = (event.origin, event.target)[:: -1 if (group.moved[index] < -NOISE) == backwards else 1]
        leaving.setdefault(far, []).append((near, index))
        leaving.setdefault(near, [])
    order = sorted(leaving, key=lambda area: len(leaving[area]))
    if any(leaving[near] for moves in leaving.values() for near, _index in moves):
        try:
            order = list(TopologicalSorter({a: [n for n, _ in m] for a, m in leaving.items()}).static_order())
        except CycleError:
            return None
    found: ByArea = {}
    for area in order:
        terms = [staying[area]] if area in staying else []
        terms += [Term(abs(group.moved[index]), found[near], index) for near, index in leaving[area]]
        if not terms:
            return None
        found[area] = blend(area, terms, group, group.days[period])
    return found


def _pooled(group: Group, period: int, far: dict[int, Stage], staying: dict[int, Term]) -> ByArea:
    """Each area keeps what it can, and what the losers give up is shared among the gainers."""
    held = {area: group.size_at(stage, period) for area, stage in far.items()}
    gains = {
        area: gain
        for area, term in staying.items()
        if (gain := term.weight - held.get(area, 0.0)) > NOISE or area not in held
    }
    gained = sum(gains.values())
    gains = gains or dict.fromkeys(staying, 0.0)
    found = {}
    for area, size in held.items():
        kept = min(size, staying[area].weight) if area in staying else 0.0
        terms = [Term(kept, staying[area].destination)] if area in staying else []
        if size > kept + NOISE or not gained or not terms:
            for other, gain in gains.items():
                part = gain / gained if gained else 1 / len(gains)
                terms.append(Term((size - kept) * part, staying[other].destination))
        found[area] = blend(area, terms, group, group.days[period])
    return found
