"""Each use of a code, cut into versions where its parent changes, so that together they make one tree."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from methods.boundaries.code_uses import CodeUses, Use
from methods.boundaries.published import Listing
from methods.boundaries.territory import STARTING_KINDS
from methods.core.arrays import Integers
from methods.core.dates import NEVER


class Move(NamedTuple):
    day: int
    parent: int
    #: As an event would state it.
    date: str = ""
    #: The event that records it, if one does.
    event: int | None = None


@dataclass(eq=False)
class Version:
    use: Use
    parent: "Version | None"
    #: What began it. None for the first of its use.
    move: Move | None = None

    @property
    def since(self) -> int:
        return self.move.day if self.move else self.use.since


class Versions:
    def __init__(
        self, parents: Sequence[int], listings: Sequence[Listing], uses: CodeUses, census_days: Integers
    ) -> None:
        self._parents, self._uses, self._census_days = parents, uses, census_days.tolist()
        map_day = dict(zip(self._census_days, uses.map_days.tolist(), strict=True))
        #: In order of date.
        self.listings: dict[Use, list[Listing]] = defaultdict(list)
        for listing in sorted(listings, key=lambda listing: listing.date):
            day = listing.date.toordinal()
            self.listings[uses.nearest(listing.area, map_day.get(day, day))].append(listing)
        self._moves: dict[Use, list[Move]] = defaultdict(list)
        for index, (event, day) in enumerate(zip(uses.events, uses.days, strict=True)):
            if event.kind == "move":
                self._moves[uses.begun_by(event.origin, day)].append(
                    Move(day, event.target, event.date, index)
                )
        self._found: dict[Use, list[Version]] = {}
        self._open: set[Use] = set()

    @property
    def unsettled(self) -> list[int]:
        """The codes that may have several versions or another parent, as may all within them."""
        return [*self._uses.ended, *self._moved, *(use.area for use in self._beside_moved)]

    @cached_property
    def _moved(self) -> set[int]:
        listed = [
            use
            for use, seen in self.listings.items()
            if any(each.parent not in (-1, self._parents[use.area]) for each in seen)
        ]
        return {use.area for use in (*self._moves, *listed)}

    @cached_property
    def _beside_moved(self) -> set[Use]:
        """Areas that no census counts, and that were put beside an origin whose parent changes."""
        uses, moved, found = self._uses, set(self._moved), set()
        for index in sorted(range(len(uses.events)), key=uses.days.__getitem__) if moved else ():
            event, day = uses.events[index], uses.days[index]
            if event.origin in moved and self._parents[event.origin] == self._parents[event.target]:
                use = uses.begun_by(event.target, day)
                if uses.first_day(use) == day and not uses.is_counted(use):
                    found.add(use)
                    moved.add(event.target)
        return found

    def of(self, use: Use) -> list[Version]:
        if use not in self._found:
            self._open.add(use)
            self._found[use] = self._versions(use) or [Version(use, self._root(use))]
            self._open.remove(use)
        return self._found[use]

    def _root(self, use: Use) -> Version | None:
        """The parent of an area whose own would put it inside itself."""
        root = self._parents.index(-1)
        return None if use.area == root else self.of(self._uses.of(root)[0])[0]

    def _versions(self, use: Use) -> list[Version]:
        if self._parents[use.area] < 0:
            return []
        seen = [
            (each.date.toordinal(), each.parent) for each in self.listings.get(use, ()) if each.parent >= 0
        ]
        born = self._uses.first_day(use)
        recorded = sorted(self._moves.get(use, ()))
        # With no listing from its first days, a new area is taken to start beside the one that it came from.
        has_moved = recorded and (
            recorded[0].day <= seen[0][0] if seen else recorded[0].parent == self._parents[use.area]
        )
        is_reused = len(self._uses.of(use.area)) > 1 and not self._uses.is_counted(use)
        is_unlisted = not seen and (is_reused or use in self._beside_moved)
        if recorded and recorded[0].day == born:
            seen = [(born, recorded[0].parent), *seen]
        elif (
            born and (has_moved or is_unlisted) and (beside := self._parent_of_origin(use, born)) is not None
        ):
            seen = [(born, beside), *seen]
        elif not seen and self._is_passed_beside(use):
            beside = self._parent_of_origin(use, use.until)
            if beside is not None:
                seen = [(use.until - 1, beside)]
        first = Move(born, seen[0][1] if seen else self._parents[use.area])
        moves = [first, *(move for move in self._moves_of(use, seen) if born < move.day <= use.until)]
        versions: list[Version] = []
        for move, stop in zip(moves, [*(move.day for move in moves[1:]), NEVER], strict=True):
            day = seen[0][0] if seen and move is first else move.day
            parent = self._uses.nearest(move.parent, day)
            for step, holder in self._under(parent, move, min(stop, max(use.until, move.day + 1))):
                if not versions or step.day <= born:
                    versions = [Version(use, holder)]
                elif holder is not versions[-1].parent:
                    versions.append(Version(use, holder, step))
        return versions

    def _is_passed_beside(self, use: Use) -> bool:
        """Whether people only pass through it, and it was put beside the area that they come from."""
        uses, parents = self._uses, self._parents
        arrivals = uses.arriving.get(use.area, [])
        return (
            bool(arrivals)
            and uses.days[arrivals[0]] == use.until
            and uses.events[arrivals[0]].kind in STARTING_KINDS
            and parents[uses.events[arrivals[0]].origin] == parents[use.area]
            and len(uses.of(use.area)) == 1
            and not uses.is_counted(use)
        )

    def _parent_of_origin(self, use: Use, day: int) -> int | None:
        uses = self._uses
        origin = next(
            uses.events[index].origin for index in uses.arriving[use.area] if uses.days[index] == day
        )
        if (earlier := uses.begun_by(origin, day - 1)) in self._open:
            return None
        first, *later = self.of(earlier)
        parent = [first, *(version for version in later if version.since < day)][-1].parent
        return parent.use.area if parent else None

    def _under(self, parent: Use, move: Move, stop: int) -> list[tuple[Move, Version]]:
        """The parent's versions from a move up to `stop`. If it ends, those of what takes its place."""
        found: list[tuple[Move, Version]] = []
        passed = set()
        while parent not in self._open and parent not in passed:
            passed.add(parent)
            versions = self.of(parent)
            begun = [version for version in versions[1:] if version.since <= move.day] or versions[:1]
            found = [*(each for each in found if each[0].day < move.day), (move, begun[-1])]
            found += [
                (v.move._replace(event=None), v) for v in versions if v.move and move.day < v.since < stop
            ]
            same_code = self._uses.begun_by(parent.area, parent.until)
            heirs = {same_code} if same_code is not parent else self._uses.successors(parent)
            if parent.until >= stop or len(heirs) != 1:
                break
            if parent.until > move.day:
                move = Move(
                    parent.until,
                    parent.area,
                    self._date_between(parent.area, None, parent.until - 1, parent.until)[1],
                )
            parent = heirs.pop()
        return found

    def _moves_of(self, use: Use, seen: list[tuple[int, int]]) -> list[Move]:
        """The recorded moves, and one for each other change of parent between two listings."""
        recorded = sorted(self._moves.get(use, ()))
        moves = []
        for (before, old), (after, new) in pairwise(seen):
            fitting = [
                move for move in recorded if move.parent == new and (move.day > before or not move.date)
            ]
            if old != new and fitting:
                move = fitting[0]
                recorded.remove(move)
                moves.append(
                    move._replace(day=min(move.day, after) if move.date else (before + 1 + after) // 2)
                )
            elif old != new:
                day, date = self._date_between(old, new, before, after)
                moves.append(Move(day, new, date))
        # What the area was in before its first listing is not known.
        return sorted(
            [*moves, *(move for move in recorded if not seen or move.day > seen[0][0])],
            key=lambda move: move.day,
        )

    def _date_between(self, old: int, new: int | None, before: int, after: int) -> tuple[int, str]:
        """An event between the two parents dates the move. Otherwise the counts are left to place it."""
        for index in self._uses.leaving.get(old, ()):
            event, day = self._uses.events[index], self._uses.days[index]
            if new in (None, event.target) and before < day <= after:
                return day, event.date
        if after > before + 1 and {before, after} <= set(self._census_days):
            return (before + 1 + after) // 2, ""
        return after, dt.date.fromordinal(after).isoformat()
