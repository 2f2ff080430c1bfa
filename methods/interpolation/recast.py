"""Today's areas, carried back.

On every date, each area of that date is divided among the areas of the last census in the shares in which
its people were later passed on. So an area goes back at its group's rate within the interval of its event,
and before it with the areas it came from; every union keeps its count; and once an area's last event has
passed, its figure is the historical one.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from methods.boundaries.transfers import NOISE
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.segments import BEFORE, census_segment, interval_segment
from methods.core.tree import Tree
from methods.core.tree import components as linked_labels
from methods.interpolation.groups import Group, Stage
from methods.interpolation.history import History
from methods.interpolation.pieces import Pieces


class Term(NamedTuple):
    """Part of an area's people, and where they end up."""

    weight: float
    destination: "Destination"
    #: What the weight is: the stage in which they stay, the index of the event that moves them, or neither.
    basis: Stage | int | None


@dataclass(slots=True, eq=False)
class Destination:
    """Where the people of an area are at the last census: the mean of its terms' destinations, by weight."""

    area: int
    shares: dict[int, float]
    group: Group | None = None
    day: int = 0
    terms: tuple[Term, ...] = ()


class Division(NamedTuple):
    """How the pieces of a segment are divided: `share` of `piece` belongs to `area`."""

    piece: Integers
    area: Integers
    share: Floats
    #: The destination of each piece that does not simply belong to its own area.
    destinations: dict[int, Destination]


def undivided(pieces: Pieces) -> Division:
    return Division(np.arange(len(pieces.area)), pieces.area, np.ones(len(pieces.area)), {})


def carry_back(history: History) -> list[Division]:
    """A division for each segment. An area that vanishes with no event keeps its own people."""
    tree, totals = history.territory.tree, history.totals
    divisions = [undivided(pieces) for pieces in history.segments]
    #: Of the areas that later events touch.
    destinations: dict[int, Destination] = {}
    for interval in reversed(range(len(history.groups))):
        pieces, census = (
            history.segments[interval_segment(interval)],
            history.segments[census_segment(interval)],
        )
        unit_of = tree.outermost(totals.units[:, interval])
        destinations = _of_wholes(
            destinations, unit_of, totals.given[:, interval + 1], totals.lowest[:, interval + 1]
        )
        steady = set(pieces.area[: pieces.whole].tolist())
        earlier = {area: destination for area, destination in destinations.items() if area in steady}
        of_stages = []
        for group in history.groups[interval]:
            by_stage = _follow(group, destinations)
            of_stages += [by_stage[stage.area, stage.period] for stage in group.stages]
            earlier |= {area: by_stage[area, 0] for area in group.start}
        divisions[interval_segment(interval)] = _divide(tree, pieces, earlier, of_stages)
        destinations = _of_parts(earlier, unit_of, census.area)
        divisions[census_segment(interval)] = _divide(tree, census, destinations, [])
    divisions[BEFORE] = divisions[census_segment(0)]
    return divisions


def _of_wholes(
    destinations: dict[int, Destination], unit_of: Integers, counts: Floats, counted: Booleans
) -> dict[int, Destination]:
    """An area that was interpolated whole, and then counted by parts, goes where those parts go."""
    parts = defaultdict(list)
    for part in np.flatnonzero(counted & (unit_of != np.arange(len(unit_of)))).tolist():
        parts[int(unit_of[part])].append(part)
    return destinations | {
        unit: _blend(
            unit,
            [Term(float(counts[part]), destinations.get(part) or _itself(part), None) for part in within],
        )
        for unit, within in parts.items()
        if any(part in destinations for part in within)
    }


def _of_parts(
    destinations: dict[int, Destination], unit_of: Integers, counted: Integers
) -> dict[int, Destination]:
    """The areas of a census go where the areas go that are interpolated from it: themselves, or one above."""
    units = zip(counted.tolist(), unit_of[counted].tolist(), strict=True)
    return {
        area: destinations[area] if area == unit else _blend(area, [Term(1.0, destinations[unit], None)])
        for area, unit in units
        if unit in destinations
    }


def _itself(area: int) -> Destination:
    return Destination(area, {area: 1.0})


def _divide(
    tree: Tree, pieces: Pieces, by_area: dict[int, Destination], of_stages: list[Destination]
) -> Division:
    whole = pieces.area[: pieces.whole].tolist()
    destinations = {piece: by_area[area] for piece, area in enumerate(whole) if area in by_area}
    destinations |= dict(enumerate(of_stages, pieces.whole))
    division = _division(
        pieces, {piece: destination for piece, destination in destinations.items() if destination.terms}
    )
    # The parts of an area that has people of its own would not add up to it, so it stands for them.
    peopled = np.zeros(len(tree), dtype=bool)
    peopled[pieces.area] = peopled[division.area] = True
    shown_as = tree.outermost(peopled)
    hidden = np.unique(division.piece[shown_as[division.area] != division.area]).tolist()
    if not hidden:
        return division
    for piece in hidden:
        area = int(pieces.area[piece])
        shares = destinations.get(piece, _itself(area)).shares
        destinations[piece] = _blend(
            area, [Term(s, _itself(int(shown_as[a])), None) for a, s in shares.items()]
        )
    return _division(pieces, {p: destination for p, destination in destinations.items() if destination.terms})


def _division(pieces: Pieces, destinations: dict[int, Destination]) -> Division:
    whole = np.delete(np.arange(len(pieces.area)), list(destinations))
    piece = [piece for piece, destination in destinations.items() for _ in destination.shares]
    area = [area for destination in destinations.values() for area in destination.shares]
    return Division(
        np.append(whole, np.array(piece, dtype=np.int64)),
        np.append(pieces.area[whole], np.array(area, dtype=np.int64)),
        np.append(
            np.ones(len(whole)),
            [share for destination in destinations.values() for share in destination.shares.values()],
        ),
        destinations,
    )


def _follow(group: Group, at_end: dict[int, Destination]) -> dict[tuple[int, int], Destination]:
    """The destination of each stage, by (area, period), working back through the group's events."""
    opened: dict[int, dict[int, Stage]] = defaultdict(dict)
    closed: dict[int, dict[int, Stage]] = defaultdict(dict)
    for stage in group.stages:
        opened[stage.period][stage.area] = closed[stage.until][stage.area] = stage
    last = len(group.days) - 1
    destinations = {(a, s.period): at_end.get(a) or _itself(a) for a, s in closed[last].items()}
    for period in reversed(range(1, last)):
        before = closed[period]
        staying = {area: Term(s.size, destinations[area, period], s) for area, s in opened[period].items()}
        repaired = group.adjusted & {period - 1, period}
        now = (not repaired and _along_events(group, period, staying)) or _pooled(
            group, period, before, staying
        )
        destinations |= {(area, stage.period): now[area] for area, stage in before.items()}
    return destinations


def _along_events(group: Group, period: int, staying: dict[int, Term]) -> dict[int, Destination] | None:
    """Each area's people stay or follow its events. None if the day's events give no such account."""
    leaving: dict[int, list[tuple[int, int]]] = {}
    for index in group.events_on(period):
        event = group.placements[index].event
        # A negative amount is people going the other way.
        origin, target = (event.origin, event.target)[:: -1 if group.moved[index] < -NOISE else 1]
        leaving.setdefault(origin, []).append((target, index))
        leaving.setdefault(target, [])
    order = sorted(leaving, key=lambda area: len(leaving[area]))
    if any(leaving[target] for moves in leaving.values() for target, _ in moves):
        try:
            order = list(TopologicalSorter({a: [t for t, _ in m] for a, m in leaving.items()}).static_order())
        except CycleError:
            return None
    destinations: dict[int, Destination] = {}
    for area in order:
        terms = [staying[area]] if area in staying else []
        terms += [
            Term(abs(group.moved[index]), destinations[target], index) for target, index in leaving[area]
        ]
        if not terms:
            return None
        destinations[area] = _blend(area, terms, group, period)
    return destinations


def _pooled(
    group: Group, period: int, before: dict[int, Stage], staying: dict[int, Term]
) -> dict[int, Destination]:
    """Each area keeps what it can, and what the losers give up is shared among the gainers."""
    years = group.interval.years_to(group.days[period])
    held = {
        area: (s.level + s.slope * years) * math.exp(s.rate * years) if group.stated else s.size
        for area, s in before.items()
    }
    gains = {
        area: gain
        for area, term in staying.items()
        if (gain := term.weight - held.get(area, 0.0)) > NOISE or area not in held
    }
    gained = sum(gains.values())
    gains = gains or dict.fromkeys(staying, 0.0)
    destinations = {}
    for area, size in held.items():
        kept = min(size, staying[area].weight) if area in staying else 0.0
        terms = [Term(kept, staying[area].destination, None)] if area in staying else []
        if size > kept + NOISE or not gained or not terms:
            for other, gain in gains.items():
                part = gain / gained if gained else 1 / len(gains)
                terms.append(Term((size - kept) * part, staying[other].destination, None))
        destinations[area] = _blend(area, terms, group, period)
    return destinations


def _blend(area: int, terms: list[Term], group: Group | None = None, period: int = 0) -> Destination:
    if len(terms) == 1 and (terms[0].destination.terms or terms[0].destination.area == area):
        return terms[0].destination
    total = sum([term.weight for term in terms])
    if total <= NOISE:
        terms, total = [Term(1.0, term.destination, None) for term in terms], len(terms)
    shares: dict[int, float] = {}
    for weight, destination, _ in terms:
        for today, share in destination.shares.items():
            shares[today] = shares.get(today, 0.0) + share * weight / total
    return Destination(area, shares, group, group.days[period] if group else 0, tuple(terms))


def recast_families(pieces: Pieces, division: Division, size: int) -> Integers:
    """A label for each area, equal for those that share in the same areas of a census."""
    return linked_labels(size, pieces.area[division.piece], division.area)
