"""Which outlines of a map make up an area on another day than the map's.

The map's smallest areas are the pieces. Going from the map's day through the events, an area that loses its
separate being hands its pieces to those that it came from or went to. A piece cannot be cut, so several
areas may hold the same one.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from methods.boundaries.groupings import day_of_list, row_on
from methods.boundaries.lifetimes import Lifetimes, Passage
from methods.boundaries.places import Places
from methods.core.dates import NEVER

#: An area may lack the outlines of this share of its pieces and still count as whole.
_OVERLOOKED = 0.05


class Land(NamedTuple):
    #: The codes of the outlines to join.
    codes: frozenset[str]
    #: False if outlines are missing, or land has crossed its border that no outline shows apart.
    is_exact: bool


class LandOnDay:
    def __init__(self, places: Places, life: Lifetimes, outlined: Collection[str], day: int) -> None:
        self._places, self._life, self._tree, day = places, life, places.tree, min(day, NEVER - 1)
        codes = sorted(code for code in outlined if code in places.row_of)
        map_day = day_of_list(self._tree, life, list(map(places.rows_with, codes)))
        self._outlines = {row_on(places, life, code, map_day): code for code in codes}
        pieces = self._smallest(map_day)
        #: The pieces of each smallest area, as rows of the map's day.
        self._held = {row: {row} for row in (*pieces, *self._outlines)}
        #: For each area, those with which it exchanged land while both went on.
        self._traded: dict[int, set[int]] = defaultdict(set)
        is_back, (first, last) = day < map_day, sorted((day, map_day))
        between = [passage for passage in life.passages if first < passage.day <= last]
        for _day, passages in groupby(between[:: -1 if is_back else 1], lambda passage: passage.day):
            self._hand_over(list(passages), is_back)

        self._on_map = self._gathered((row, {row}) for row in pieces)
        holdings = [(row, self._held.get(row, {row})) for row in self._smallest(day)]
        # A piece that no event accounts for is still within its parent.
        unclaimed = set(pieces).difference(*(held for _row, held in holdings))
        holdings += [(int(self._tree.parent[row]), {row}) for row in unclaimed if self._tree.depth[row]]
        self._pieces = self._gathered(holdings)
        self._by_place = {places.identity[row]: row for row in self._outlines if self._tree.children[row]}

    def of(self, members: Collection[int]) -> Land:
        """Of an area, a union or a group. If none of its members exists on the day, it is as it last was."""
        rows = [row for row in members if row in self._pieces] or list(members)
        lands = list(map(self._of_row, rows))
        pieces = set().union(*map(self._pieces_of, rows))
        partners = (other for piece in self._traded.keys() & pieces for other in self._traded[piece])
        return Land(
            frozenset().union(*(land.codes for land in lands)),
            sum(not land.is_exact for land in lands) <= _OVERLOOKED * len(lands)
            and pieces.issuperset(partners),
        )

    def _pieces_of(self, row: int) -> set[int]:
        return self._pieces.get(row) or self._held.get(row) or {row}

    def _of_row(self, row: int) -> Land:
        pieces = self._pieces_of(row)
        found = list(map(self._outlines_within, pieces))
        is_whole = found.count([]) <= _OVERLOOKED * len(found)
        own = self._by_place.get(self._places.identity[row])
        if own is not None and ((is_same := pieces == self._on_map.get(own)) or not is_whole):
            return Land(frozenset([self._outlines[own]]), is_same)
        return Land(frozenset(code for codes in found for code in codes), is_whole)

    def _outlines_within(self, row: int) -> list[str]:
        """The map may be of smaller areas than the source counts."""
        if row in self._outlines:
            return [self._outlines[row]]
        return [code for child in self._tree.children[row] for code in self._outlines_within(child)]

    def _smallest(self, day: int) -> list[int]:
        in_use = self._life.in_use(day) & self._life.peopled
        return np.flatnonzero(in_use & ~self._tree.above(in_use)).tolist()

    def _gathered(self, holdings: Iterable[tuple[int, set[int]]]) -> dict[int, set[int]]:
        """With each row's pieces in all the rows above it too."""
        found: dict[int, set[int]] = defaultdict(set)
        for row, pieces in holdings:
            for above in self._tree.lineage(row):
                found[above] |= pieces
        return dict(found)

    def _hand_over(self, passages: list[Passage], is_back: bool) -> None:
        """The events of one day, which may form a chain."""
        life, heirs = self._life, defaultdict(list)
        for day, origin, target, _kind in passages:
            begins, ends = life.start[target] == day, life.stop[origin] == day
            giver, taker, is_new = (target, origin, ends) if is_back else (origin, target, begins)
            if not (begins or ends):
                for piece in self._held.get(giver, ()):
                    self._traded[piece] |= self._held.get(taker, set())
                for piece in self._held.get(taker, ()):
                    self._traded[piece] |= self._held.get(giver, set())
            elif not (is_new and taker in self._outlines):
                heirs[giver].append(taker)
        waiting = list(heirs)
        while waiting:
            giver = waiting.pop()
            for taker in heirs.get(giver, ()):
                held = self._held.setdefault(taker, set())
                if not held >= (given := self._held.get(giver, set())):
                    held |= given
                    waiting.append(taker)
