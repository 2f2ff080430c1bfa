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
from methods.core.tree import Tree
from methods.interpolation.groups import Group, Stage
from methods.interpolation.history import History
from methods.interpolation.pieces import Pieces, census_epoch, interval_epoch


class Term(NamedTuple):
    """Part of an area's people, and where they end up."""

    weight: float
    fate: "Fate"
    #: What the weight is: the stage in which they stay, the index of the event that moves them, or neither.
    basis: Stage | int | None


@dataclass(slots=True, eq=False)
class Fate:
    """Where the people of an area are at the last census: the mean of its terms' fates, by weight."""

    area: int
    shares: dict[int, float]
    group: Group | None = None
    day: int = 0
    terms: tuple[Term, ...] = ()


class Division(NamedTuple):
    """How the pieces of an epoch are divided: `share` of `piece` belongs to `area`."""

    piece: Integers
    area: Integers
    share: Floats
    #: The fate of each piece that does not simply belong to its own area.
    fates: dict[int, Fate]


def undivided(pieces: Pieces) -> Division:
    return Division(np.arange(len(pieces.area)), pieces.area, np.ones(len(pieces.area)), {})


def carry_back(history: History) -> list[Division]:
    """A division for each epoch. An area that vanishes with no event keeps its own people."""
    tree, totals = history.territory.tree, history.totals
    divisions = [undivided(pieces) for pieces in history.epochs]
    #: Of the areas that later events touch.
    fates: dict[int, Fate] = {}
    for interval in reversed(range(len(history.groups))):
        pieces, census = history.epochs[interval_epoch(interval)], history.epochs[census_epoch(interval)]
        unit_of = tree.outermost(totals.units[:, interval])
        fates = _of_wholes(fates, unit_of, totals.given[:, interval + 1], totals.lowest[:, interval + 1])
        steady = set(pieces.area[: pieces.whole].tolist())
        earlier = {area: fate for area, fate in fates.items() if area in steady}
        of_stages = []
        for group in history.groups[interval]:
            by_stage = _follow(group, fates)
            of_stages += [by_stage[stage.area, stage.period] for stage in group.stages]
            earlier |= {area: by_stage[area, 0] for area in group.start}
        divisions[interval_epoch(interval)] = _divide(tree, pieces, earlier, of_stages)
        fates = _of_parts(earlier, unit_of, census.area)
        divisions[census_epoch(interval)] = _divide(tree, census, fates, [])
    divisions[0] = divisions[1]
    return divisions


def _of_wholes(
    fates: dict[int, Fate], unit_of: Integers, counts: Floats, counted: Booleans
) -> dict[int, Fate]:
    """An area that was interpolated whole, and then counted by parts, goes where those parts go."""
    parts = defaultdict(list)
    for part in np.flatnonzero(counted & (unit_of != np.arange(len(unit_of)))).tolist():
        parts[int(unit_of[part])].append(part)
    return fates | {
        unit: _blend(unit, [Term(float(counts[part]), fates.get(part) or _own(part), None) for part in own])
        for unit, own in parts.items()
        if any(part in fates for part in own)
    }


def _of_parts(fates: dict[int, Fate], unit_of: Integers, counted: Integers) -> dict[int, Fate]:
    """The areas of a census go where the areas go that are interpolated from it: themselves, or one above."""
    units = zip(counted.tolist(), unit_of[counted].tolist(), strict=True)
    return {
        area: fates[area] if area == unit else _blend(area, [Term(1.0, fates[unit], None)])
        for area, unit in units
        if unit in fates
    }


def _own(area: int) -> Fate:
    return Fate(area, {area: 1.0})


def _divide(tree: Tree, pieces: Pieces, by_area: dict[int, Fate], of_stages: list[Fate]) -> Division:
    whole = pieces.area[: pieces.whole].tolist()
    fates = {piece: by_area[area] for piece, area in enumerate(whole) if area in by_area}
    fates |= dict(enumerate(of_stages, pieces.whole))
    division = _division(pieces, {piece: fate for piece, fate in fates.items() if fate.terms})
    # The parts of an area that has people of its own would not add up to it, so it stands for them.
    peopled = np.zeros(len(tree), dtype=bool)
    peopled[pieces.area] = peopled[division.area] = True
    shown_as = tree.outermost(peopled)
    hidden = np.unique(division.piece[shown_as[division.area] != division.area]).tolist()
    if not hidden:
        return division
    for piece in hidden:
        area = int(pieces.area[piece])
        shares = fates.get(piece, _own(area)).shares
        fates[piece] = _blend(area, [Term(s, _own(int(shown_as[a])), None) for a, s in shares.items()])
    return _division(pieces, {p: fate for p, fate in fates.items() if fate.terms})


def _division(pieces: Pieces, fates: dict[int, Fate]) -> Division:
    own = np.delete(np.arange(len(pieces.area)), list(fates))
    piece = [piece for piece, fate in fates.items() for _ in fate.shares]
    area = [area for fate in fates.values() for area in fate.shares]
    return Division(
        np.append(own, np.array(piece, dtype=np.int64)),
        np.append(pieces.area[own], np.array(area, dtype=np.int64)),
        np.append(np.ones(len(own)), [share for fate in fates.values() for share in fate.shares.values()]),
        fates,
    )


def _follow(group: Group, at_end: dict[int, Fate]) -> dict[tuple[int, int], Fate]:
    """The fate of each stage, by (area, period), working back through the group's events."""
    opened: dict[int, dict[int, Stage]] = defaultdict(dict)
    closed: dict[int, dict[int, Stage]] = defaultdict(dict)
    for stage in group.stages:
        opened[stage.period][stage.area] = closed[stage.until][stage.area] = stage
    last = len(group.days) - 1
    fates = {(a, s.period): at_end.get(a) or _own(a) for a, s in closed[last].items()}
    for period in reversed(range(1, last)):
        before = closed[period]
        staying = {area: Term(s.size, fates[area, period], s) for area, s in opened[period].items()}
        repaired = group.adjusted & {period - 1, period}
        now = (not repaired and _along_events(group, period, staying)) or _pooled(
            group, period, before, staying
        )
        fates |= {(area, stage.period): now[area] for area, stage in before.items()}
    return fates


def _along_events(group: Group, period: int, staying: dict[int, Term]) -> dict[int, Fate] | None:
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
    fates: dict[int, Fate] = {}
    for area in order:
        terms = [staying[area]] if area in staying else []
        terms += [Term(abs(group.moved[index]), fates[target], index) for target, index in leaving[area]]
        if not terms:
            return None
        fates[area] = _blend(area, terms, group, period)
    return fates


def _pooled(group: Group, period: int, before: dict[int, Stage], staying: dict[int, Term]) -> dict[int, Fate]:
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
    fates = {}
    for area, size in held.items():
        kept = min(size, staying[area].weight) if area in staying else 0.0
        terms = [Term(kept, staying[area].fate, None)] if area in staying else []
        if size > kept + NOISE or not gained or not terms:
            for other, gain in gains.items():
                part = gain / gained if gained else 1 / len(gains)
                terms.append(Term((size - kept) * part, staying[other].fate, None))
        fates[area] = _blend(area, terms, group, period)
    return fates


def _blend(area: int, terms: list[Term], group: Group | None = None, period: int = 0) -> Fate:
    if len(terms) == 1 and (terms[0].fate.terms or terms[0].fate.area == area):
        return terms[0].fate
    total = sum([term.weight for term in terms])
    if total <= NOISE:
        terms, total = [Term(1.0, term.fate, None) for term in terms], len(terms)
    shares: dict[int, float] = {}
    for weight, fate, _ in terms:
        for today, share in fate.shares.items():
            shares[today] = shares.get(today, 0.0) + share * weight / total
    return Fate(area, shares, group, group.days[period] if group else 0, tuple(terms))
