"""How the pieces of a segment are divided among the areas of a chosen map."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from methods.boundaries.transfers import NOISE
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags
from methods.core.tree import components
from methods.interpolation.groups import Group, Stage

#: A destination that reaches more areas than this is referred to and not copied, or the copies along a chain
#: of events would take memory in proportion to its length squared.
_MOST_COPIED = 64


class Passage(NamedTuple):
    """To an area on the far side of a change outside the counts."""

    area: int


class Term(NamedTuple):
    """Part of an area's people, and where they are on the map."""

    weight: float
    destination: "Destination"
    #: What the weight is: the stage in which they stay, the index of the event that moves them, the group in
    #: which they are counted, or the share of a passage.
    basis: Stage | int | Group | Passage | None = None


@dataclass(slots=True, eq=False)
class Destination:
    """Where the people of an area are on the map: the mean of its terms' destinations, by weight."""

    area: int
    #: The share that reaches each area of the map, or each further destination.
    reaches: "dict[int | Destination, float]"
    group: Group | None = None
    day: int = 0
    terms: tuple[Term, ...] = ()
    #: How many further destinations lie between it and the map, at most.
    distance: int = 0

    @property
    def shares(self) -> dict[int, float]:
        """By area of the map alone."""
        if not self.distance:
            return cast(dict[int, float], self.reaches)
        shares: dict[Any, float] = dict(self.reaches)
        for further in _further([self]):
            held = shares.pop(further)
            for key, share in further.reaches.items():
                shares[key] = shares.get(key, 0.0) + held * share
        return shares


def itself(area: int) -> Destination:
    return Destination(area, {area: 1.0})


def blend(area: int, terms: list[Term], group: Group | None = None, day: int = 0) -> Destination:
    if len(terms) == 1 and (terms[0].destination.terms or terms[0].destination.area == area):
        return terms[0].destination
    total = sum([term.weight for term in terms])
    if total <= NOISE:
        terms, total = [Term(1.0, term.destination) for term in terms], len(terms)
    reaches: dict[int | Destination, float] = {}
    distance = 0
    for weight, destination, _basis in terms:
        onward, beyond = destination.reaches, destination.distance
        if len(onward) > _MOST_COPIED:
            onward, beyond = {destination: 1.0}, beyond + 1
        if beyond > distance:
            distance = beyond
        for key, share in onward.items():
            reaches[key] = reaches.get(key, 0.0) + share * weight / total
    return Destination(area, reaches, group, day, tuple(terms), distance)


def _further(destinations: list[Destination]) -> list[Destination]:
    """All that these refer to, each before those that it refers to."""
    found: dict[Destination, None] = {}
    pending = [destination for destination in destinations if destination.distance]
    while pending:
        for key in pending.pop().reaches:
            if isinstance(key, Destination) and key not in found:
                found[key] = None
                pending.append(key)
    return sorted(found, key=lambda destination: -destination.distance)


@dataclass(frozen=True)
class Division:
    #: The area of each piece, and the number of areas.
    area: Integers
    size: int
    #: Of each piece that does not simply belong to its own area.
    destinations: dict[int, Destination] = field(default_factory=dict)

    def share_out(self, values: Floats) -> Floats:
        """From pieces x dates to areas x dates."""
        return self._passed_on(self._shares @ values, weighted=True)

    def reach(self, marked: Booleans) -> Booleans:
        """The areas that a marked piece reaches, even with a share of zero."""
        return self._passed_on(self._links @ marked, weighted=False)

    @property
    def reached(self) -> Booleans:
        """The areas that any piece reaches."""
        reached = np.zeros(self.size + len(self._node), dtype=bool)
        reached[self._entries[0]] = True
        return self._passed_on(reached, weighted=False)

    def pass_flags(self, flags: Flags) -> Flags:
        """For each area, those of all the pieces that reach it."""
        node, piece, _share = self._entries
        passed, flagged = (
            np.zeros(self.size + len(self._node), dtype=flags.dtype),
            np.flatnonzero(flags[piece]),
        )
        np.bitwise_or.at(passed, node[flagged], flags[piece[flagged]])
        for further, nodes, _shares in self._onward:
            passed[nodes] |= passed[further]
        return passed[: self.size]

    def families(self) -> Integers:
        """A label for each area, equal for those that share in the same pieces."""
        node, piece, _share = self._entries
        one = [self.area[piece], *(np.full(len(nodes), further) for further, nodes, _shares in self._onward)]
        other = [node, *(nodes for _further, nodes, _shares in self._onward)]
        return components(self._shares.shape[0], np.concatenate(one), np.concatenate(other))[: self.size]

    def shares_of(self, piece: int) -> dict[int, float]:
        return self.destinations[piece].shares if piece in self.destinations else {int(self.area[piece]): 1.0}

    def _passed_on(self, values: NDArray[Any], weighted: bool) -> NDArray[Any]:
        for further, nodes, shares in self._onward:
            values[nodes] += np.multiply.outer(shares, values[further]) if weighted else values[further]
        return values[: self.size]

    @cached_property
    def _node(self) -> dict[Any, int]:
        """Further destinations are numbered after the areas."""
        further = _further(list(self.destinations.values()))
        return {destination: node for node, destination in enumerate(further, self.size)}

    @cached_property
    def _onward(self) -> list[tuple[int, Integers, Floats]]:
        return [
            (
                node,
                np.array([self._node.get(key, key) for key in further.reaches]),
                np.array([*further.reaches.values()]),
            )
            for further, node in self._node.items()
        ]

    @cached_property
    def _entries(self) -> tuple[Integers, Integers, Floats]:
        divided, node = self.destinations, self._node
        whole = np.delete(np.arange(len(self.area)), list(divided))
        keys = [key for destination in divided.values() for key in destination.reaches]
        nodes = [node.get(key, key) for key in keys] if node else keys
        pieces = np.repeat(list(divided), [len(destination.reaches) for destination in divided.values()])
        shares = [share for destination in divided.values() for share in destination.reaches.values()]
        return (
            np.append(self.area[whole], np.array(nodes, dtype=np.int64)),
            np.append(whole, np.array(pieces, dtype=np.int64)),
            np.append(np.ones(len(whole)), shares),
        )

    @cached_property
    def _shares(self) -> sparse.csr_array:
        node, piece, share = self._entries
        return sparse.csr_array((share, (node, piece)), (self.size + len(self._node), len(self.area)))

    @cached_property
    def _links(self) -> sparse.csr_array:
        shares = self._shares
        return sparse.csr_array(
            (np.ones(shares.nnz, dtype=bool), shares.indices, shares.indptr), shares.shape
        )
