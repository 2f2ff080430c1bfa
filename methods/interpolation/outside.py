"""Events after the last census, or before the first. No count shows what they moved.

Each area of the nearest census goes on at its own rate, and the events pass on fixed shares of it. An area
that ends passes on everybody. Otherwise the people or the share must be stated, or the areas are shown
together. Before the first census the same is done backwards, from each event's target to its origin.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from methods.boundaries.changes import Boundaries
from methods.boundaries.placement import Outcome, Placement
from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS
from methods.core.flags import Flag
from methods.core.tree import components
from methods.interpolation.pieces import Pieces
from methods.interpolation.two_counts import people_at


class Step(NamedTuple):
    """Events that apply together."""

    day: int
    #: For each area that gives up people, the share of them in each area on the far side of the day.
    shares: dict[int, dict[int, float]]


@dataclass
class Outside:
    is_after: bool
    #: Away from the census.
    steps: list[Step] = field(default_factory=list)
    #: The events that they stand for, each with its flags.
    applied: dict[Placement, int] = field(default_factory=dict)
    #: The people that each moves on its day, where that is known.
    moved: dict[Placement, float] = field(default_factory=dict)
    #: A new area's row that stands for several areas shown together, and those areas.
    together: dict[int, tuple[int, ...]] = field(default_factory=dict)
    #: The larger areas whose borders the events cross.
    crossed: set[int] = field(default_factory=set)

    def has_passed(self, event_day: int, day: int) -> bool:
        """Whether an event lies between the census and that day."""
        return event_day <= day if self.is_after else event_day > day

    @property
    def days(self) -> dict[Placement, int]:
        """On which each applied event takes effect. Those of areas shown together all do so at once."""
        days = {placement: placement.day for placement in self.applied}
        if joined := [p for p, flags in self.applied.items() if flags & Flag.SHOWN_TOGETHER]:
            origins, targets = [p.event.origin for p in joined], [p.event.target for p in joined]
            label = components(max(origins + targets) + 1, origins, targets)
            first: dict[int, int] = {}
            for placement in sorted(joined, key=lambda p: p.day, reverse=not self.is_after):
                days[placement] = first.setdefault(label[placement.event.origin], placement.day)
        return days

    def steps_to(self, day: int) -> list[Step]:
        return [step for step in self.steps if self.has_passed(step.day, day)]


def outside_events(
    boundaries: Boundaries, pieces: Pieces, years: Callable[[dt.date], float], is_after: bool
) -> Outside:
    """`pieces` are the areas' curves beyond the census."""
    first = boundaries.territory.dates[0].toordinal()
    placements = [
        p
        for p in boundaries.placements
        if (p.outcome is Outcome.LATER if is_after else p.outcome is Outcome.EARLIER and 0 < p.day <= first)
    ]
    if not placements:
        return Outside(is_after)
    return _Follower(boundaries, pieces, years, Outside(is_after), placements).follow()


class _Follower:
    def __init__(
        self,
        boundaries: Boundaries,
        pieces: Pieces,
        years: Callable[[dt.date], float],
        found: Outside,
        placements: list[Placement],
    ) -> None:
        self.tree, self.pieces, self.years, self.found = boundaries.territory.tree, pieces, years, found
        census, totals = -1 if found.is_after else 0, boundaries.totals
        self.census = len(boundaries.territory.dates) - 1
        self.undone = {restoration.segregation: restoration for restoration in boundaries.restorations}
        # A larger area follows those within it, and a smaller one is not counted.
        other_level = self.tree.above(totals.lowest[:, census]) | self.tree.below(totals.lowest[:, census])
        placements = [p for p in placements if not other_level[[p.event.origin, p.event.target]].any()]
        self.placements = sorted(placements, key=lambda p: p.day, reverse=not found.is_after)
        self.piece_of = dict(zip(pieces.area.tolist(), range(len(pieces.area)), strict=True))
        #: For each area in being that an event touches, its share of each piece.
        self.held: dict[int, dict[int, float]] = {
            area: {self.piece_of[area]: 1.0}
            for p in placements
            for area in self._ends(p)
            if area in self.piece_of
        }
        self.last_day = {self._ends(p)[0]: p.day for p in self.placements}

    def _ends(self, placement: Placement) -> tuple[int, int]:
        """The area on the census's side of the event, and the one on the far side."""
        event = placement.event
        return (event.origin, event.target) if self.found.is_after else (event.target, event.origin)

    def _people(self, held: dict[int, float], day: int) -> float:
        pieces, which = self.pieces, list(held)
        time = self.years(dt.date.fromordinal(day)) - pieces.origin
        with np.errstate(over="ignore"):
            people = people_at(pieces.level[which], pieces.slope[which], pieces.rate[which], time)
        return float(np.maximum(people, 0) @ list(held.values()))

    def follow(self) -> Outside:
        for day, of_day in groupby(self.placements, key=lambda p: p.day):
            waiting = defaultdict(list)
            for placement in of_day:
                if placement not in self.found.applied:
                    waiting[self._ends(placement)[0]].append(placement)
            while ready := self._ready(waiting):
                shares: dict[int, dict[int, float]] = {}
                for area in ready:
                    events = waiting.pop(area)
                    if events[0] not in self.found.applied:
                        shares |= self._shares(area, events, day)
                self._pass_on(Step(day, shares))
        for origin, target in map(self._ends, self.found.applied):
            self.found.crossed |= set(self.tree.borders_between(origin, target)) - {origin, target}
        return self.found

    def _ready(self, waiting: dict[int, list[Placement]]) -> list[int]:
        """An area that ends waits for the people who are only passing through it."""
        fed = {self._ends(p)[1] for area, events in waiting.items() for p in events}
        there = [area for area in waiting if area in self.held]
        return [
            area for area in there if area not in fed or not self._ends_here(area, waiting[area])
        ] or there

    def _ends_here(self, area: int, events: list[Placement]) -> bool:
        kinds = ENDING_KINDS if self.found.is_after else STARTING_KINDS
        return events[0].day == self.last_day[area] and any(p.event.kind in kinds for p in events)

    def _pass_on(self, step: Step) -> None:
        given = {area: self.held.pop(area) for area in step.shares}
        for area, shares in step.shares.items():
            for other, share in shares.items():
                held = self.held.setdefault(other, {})
                for piece, part in given[area].items():
                    held[piece] = held.get(piece, 0.0) + share * part
        if step.shares:
            self.found.steps.append(step)

    def _shares(self, area: int, events: list[Placement], day: int) -> dict[int, dict[int, float]]:
        people, ends = self._people(self.held[area], day), self._ends_here(area, events)
        shares = {p: share for p in events if (share := self._stated(p, people)) is not None}
        flags = 0
        if sum(shares.values()) > 1 + 1e-6 and not ends:
            shares, flags = {}, Flag.STATED_NOT_USED
        unknown = [p for p in events if p not in shares and (p.event.kind != "transfer" or ends)]
        if ends and (len(unknown) == 1 or all(self._ends(p)[1] in self.held for p in unknown)):
            sizes = [self._people(self.held.get(self._ends(p)[1], {}), day) or 1.0 for p in unknown]
            rest = max(1 - sum(shares.values()), 0.0)
            shares |= {p: rest * size / sum(sizes) for p, size in zip(unknown, sizes, strict=True)}
            whole = sum(shares.values())
            shares = {p: share / whole if whole else 1 / len(shares) for p, share in shares.items()}
            flags |= Flag.SPLIT_ASSUMED * (len(unknown) > 1)
        elif new := [other for p in unknown if (other := self._ends(p)[1]) not in self.held]:
            if joined := self._show_together(area, new[0], day, flags):
                return joined
            ends = False
        by_area = {} if ends else {area: max(1 - sum(shares.values()), 0.0)}
        for placement, share in shares.items():
            by_area[self._ends(placement)[1]] = by_area.get(self._ends(placement)[1], 0.0) + share
            self.found.applied[placement] = placement.flags | flags
            self.found.moved[placement] = share * people
        return {area: by_area} if shares else {}

    def _stated(self, placement: Placement, people: float) -> float | None:
        event = placement.event
        moved = event.people
        if event.share is not None and self.found.is_after:
            return event.share
        if event.share is not None and event.share < 1 and event.origin in self.held and moved is None:
            moved = self._people(self.held[event.origin], placement.day) * event.share / (1 - event.share)
        if moved is None and (restoration := self.undone.get(placement)):
            if self.census in restoration.within:
                host, within = restoration.within[self.census], restoration.people[self.census]
                held = {self.piece_of[host]: float(within / self.pieces.level[self.piece_of[host]])}
            else:
                held = {
                    self.piece_of[area]: 1.0
                    for area in [restoration.merger.event.origin]
                    if area in self.piece_of
                }
            moved = self._people(held, placement.day) if held else None
        return None if moved is None or not people else moved / people

    def _show_together(self, area: int, row: int, day: int, flags: int) -> dict[int, dict[int, float]]:
        """All that the remaining events link to the area passes to `row`. Not across parents, whose totals
        would be wrong without a word."""
        left = [
            p
            for p in self.placements
            if p not in self.found.applied and (p.day >= day if self.found.is_after else p.day <= day)
        ]
        left = [p for p in left if p.event.kind != "transfer"]
        label = components(len(self.tree), [p.event.origin for p in left], [p.event.target for p in left])
        linked = [p for p in left if label[p.event.origin] == label[area]]
        areas = {end for p in linked for end in self._ends(p)}
        if len(set(self.tree.parent[list(areas)].tolist())) > 1:
            return {}
        kinds = ENDING_KINDS if self.found.is_after else STARTING_KINDS
        ended = {self._ends(p)[0] for p in linked if p.event.kind in kinds}
        self.found.together[row] = tuple(sorted(areas - ended or areas))
        self.found.applied |= {p: p.flags | flags | Flag.SHOWN_TOGETHER for p in linked}
        return {other: {row: 1.0} for other in areas if other in self.held}
