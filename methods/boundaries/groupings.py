"""Which group each row belongs to, where a grouping lists codes and the map changes.

A list is written on the map of one day, and a code means the place that had it then. An area of another time
goes with those that it passed its people to, or took them from. If these are in several groups it straddles
them, and is put in none.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.boundaries.changes import Boundaries
from methods.boundaries.lifetimes import Lifetimes, Passage, lifetimes
from methods.boundaries.places import Places
from methods.boundaries.territory import ENDING_KINDS
from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER
from methods.core.tree import Tree

#: Stands among the groups for the territory that is in none of them.
OUTSIDE = -1
#: A list that leaves out no more than this share of the areas was meant to cover them all.
_OVERLOOKED = 0.01

Groups = frozenset[int]


class Crossing(NamedTuple):
    """An event that takes people into or out of these groups."""

    passage: Passage
    groups: Groups


class Absence(NamedTuple):
    """A row of a group has figures only from `start` up to `stop`, and is otherwise missing from it."""

    row: int
    group: int
    start: int
    stop: int


@dataclass(frozen=True)
class Membership:
    """Groups are numbered from 0."""

    tree: Tree
    size: int
    #: The last day of the map that the list was written on; `NEVER` - 1 if that is the latest.
    day: int
    #: For each row, the groups that its own people are in. Empty for one that is only the sum of others.
    groups: list[Groups]
    #: The group of each row that the list names.
    named: dict[int, int]
    crossings: list[Crossing]
    absences: list[Absence]

    @cached_property
    def is_whole(self) -> bool:
        """Whether the groups cover everybody."""
        return not any(OUTSIDE in groups for groups in self.groups)

    @property
    def nested(self) -> list[int]:
        """The named rows that lie in an area that another group names. They count in their own alone."""
        return [
            row
            for row, group in self.named.items()
            if any(self.named.get(above, group) != group for above in self.tree.lineage(row))
        ]

    def rows_for(self, wanted: Iterable[int]) -> Booleans:
        """The rows that the figures of some groups rest on."""
        chosen, within = frozenset(wanted), groups_within(self.tree, self.groups)
        pairs = zip(self.groups, within, strict=True)
        return np.array(
            [bool(chosen & (listed_in if len(inside) > 1 else inside)) for listed_in, inside in pairs]
        )


def groups_within(tree: Tree, listed_in: Sequence[Groups]) -> list[Groups]:
    """For each row, its own groups and those of all the rows below it."""
    within = list(listed_in)
    for parents, _matrix in reversed(tree.families):
        for parent in parents.tolist():
            within[parent] = within[parent].union(*(within[child] for child in tree.children[parent]))
    return within


def membership(places: Places, boundaries: Boundaries, listed: Sequence[Sequence[str]]) -> Membership:
    """`listed` has the codes of each group, and `boundaries` are those of a source on these places."""
    tree, life = places.tree, lifetimes(places, boundaries)
    day = day_of_list(tree, life, [places.rows_with(code) for codes in listed for code in codes])
    named = {row_on(places, life, code, day): group for group, codes in enumerate(listed) for code in codes}
    groups = _Placer(places, life, day, _carried(life, day, _claimed(tree, life, day, named))).place()
    has_figures = tree.add_up(life.peopled.copy()) | tree.below(life.peopled)
    return Membership(
        tree=tree,
        size=len(listed),
        day=day,
        groups=groups,
        named=named,
        crossings=[
            Crossing(passage, (groups[passage.origin] | groups[passage.target]) - {OUTSIDE})
            for passage in life.passages
            if groups[passage.origin] != groups[passage.target]
        ],
        absences=[
            *(Absence(row, group, NEVER, NEVER) for row, group in named.items() if not has_figures[row]),
            *_unexplained(tree, life, groups),
        ],
    )


def _unexplained(tree: Tree, life: Lifetimes, groups: list[Groups]) -> Iterator[Absence]:
    """The areas that appear or vanish with no event, unless their group has all of the area around them."""
    within = groups_within(tree, groups)
    for row in np.flatnonzero(life.appears | life.vanishes).tolist():
        start = int(life.start[row]) if life.appears[row] else 0
        stop = int(life.stop[row]) if life.vanishes[row] else NEVER
        first, last = life.start[row] - life.appears[row], life.stop[row] + life.vanishes[row]
        above = tree.lineage(row)
        around = next((a for a in above if life.start[a] <= first and last <= life.stop[a]), above[-1])
        if len(groups[row]) == 1 and OUTSIDE not in groups[row] and within[around] != groups[row]:
            yield Absence(row, min(groups[row]), start, stop)


def day_of_list(tree: Tree, life: Lifetimes, listed: list[list[int]]) -> int:
    """The latest day on which most of the codes are in use. Among those days, a list of the whole territory
    takes the one on which it leaves out fewest areas. `listed` has the rows of each code."""
    days = np.setdiff1d([*life.start, *life.stop, NEVER], [0]) - 1

    def in_use(rows: Booleans) -> Integers:
        rows = rows & (life.start < life.stop)
        begun, ended = (
            np.searchsorted(np.sort(ends[rows]), days, "right") for ends in (life.start, life.stop)
        )
        return begun - ended

    named = np.zeros(len(tree), dtype=bool)
    named[[row for rows in listed for row in rows]] = True
    lowest, codes = life.peopled & ~tree.above(life.peopled), in_use(named)
    best = codes == codes.max()
    left_out = in_use(lowest & ~named & ~tree.below(named))
    if (left_out <= _OVERLOOKED * in_use(lowest))[best].any():
        best &= left_out == left_out[best].min()
    return int(days[best][-1])


def row_on(places: Places, life: Lifetimes, code: str, day: int) -> int:
    """The row that has the code on that day, or else the nearest in time."""
    if rows := [row for row in places.rows_with(code) if life.start[row] < life.stop[row]]:
        return min(rows, key=lambda row: max(life.start[row] - day, day + 1 - life.stop[row]))
    return places.row_on(code, dt.date.fromordinal(min(day, dt.date.max.toordinal())))


def _claimed(tree: Tree, life: Lifetimes, day: int, named: dict[int, int]) -> dict[int, int]:
    """The groups of the named rows, and of those that are within them on that day or on their nearest."""
    namer = np.full(len(tree), -1)
    namer[list(named)] = list(named)
    for rows in tree.levels[1:]:
        namer[rows] = np.where(namer[rows] < 0, namer[tree.parent[rows]], namer[rows])
    on = np.clip(day, life.start, life.stop - 1)[namer]
    held = (namer >= 0) & (life.in_use(on) | (life.start >= life.stop) & ~life.peopled)
    return {row: named[int(namer[row])] for row in np.flatnonzero(held).tolist()} | named


def _carried(life: Lifetimes, day: int, claimed: dict[int, int]) -> dict[int, int]:
    """Also the rows that are wholly the places of listed codes of another time, as after a recode."""
    sources: dict[int, list[tuple[int, bool]]] = defaultdict(list)
    for on, origin, target, _kind in life.passages:
        if on <= day and life.start[target] == on:
            sources[target].append((origin, life.stop[origin] == on))
    for on, origin, target, _kind in reversed(life.passages):
        if on > day and life.stop[origin] == on:
            sources[origin].append((target, life.start[target] == on))
    carried = dict(claimed)
    for row, others in sources.items():
        groups = {carried.get(other, OUTSIDE) if is_whole else OUTSIDE for other, is_whole in others}
        if row not in carried and len(groups) == 1 and OUTSIDE not in groups:
            carried[row] = groups.pop()
    return carried


class _Placer:
    """Gives every row its groups, from those that the list settles."""

    def __init__(self, places: Places, life: Lifetimes, day: int, settled: dict[int, int]) -> None:
        tree = self.tree = places.tree
        on_the_map = life.in_use(day) & life.peopled
        self.is_sum = tree.above(np.ones(len(tree), dtype=bool)) & ~life.peopled
        self.groups = {row: frozenset([group]) for row, group in settled.items()}
        ended = {event.origin for event in places.events if event.kind in ENDING_KINDS}
        named_within = tree.above(
            np.isin(np.arange(len(tree)), list(settled)) & ~tree.add_up(life.peopled.copy())
        )
        pending = np.flatnonzero(on_the_map & ~tree.above(on_the_map)).tolist()
        while pending:
            row = pending.pop()
            if row not in settled and named_within[row]:
                # The list is of smaller areas than the source counts, so it must name them all.
                pending += [c for c in tree.children[row] if c not in ended and places.area[c] >= 0]
            else:
                self.groups.setdefault(row, frozenset([OUTSIDE]))
        self.around = groups_within(tree, [self.groups.get(row, frozenset()) for row in range(len(tree))])
        #: For a row of another time, those of its last or first day, on the side of the map's.
        self.nearer: dict[int, list[int]] = defaultdict(list)
        for on, origin, target, _kind in life.passages:
            if on <= day and life.stop[origin] == on:
                self.nearer[origin].append(target)
            if on > day and life.start[target] == on:
                self.nearer[target].append(origin)

    def place(self) -> list[Groups]:
        for row in self.nearer:
            self._follow(row)
        return [
            frozenset() if is_sum else self.groups.get(row) or self._of_neighbours(row)
            for row, is_sum in enumerate(self.is_sum.tolist())
        ]

    def _follow(self, first: int) -> None:
        """Without recursion, since a chain of events may be thousands long."""
        path, seen = [first], {first}
        while path:
            row = path[-1]
            others = [] if row in self.groups else self.nearer.get(row, [])
            if waiting := next(([o] for o in others if o not in self.groups and o not in seen), None):
                path += waiting
                seen.update(waiting)
                continue
            found = frozenset().union(*(self.groups.get(other, ()) for other in others))
            self.groups[path.pop()] = self.groups.get(row) or found or self._of_neighbours(row)

    def _of_neighbours(self, row: int) -> Groups:
        """No event says where its people are on the map, so they may be anywhere in the area above it."""
        for above in self.tree.lineage(row):
            children = self.tree.children[above]
            if found := self.around[above] or frozenset().union(*(self.groups.get(c, ()) for c in children)):
                return found
        return frozenset([OUTSIDE])
