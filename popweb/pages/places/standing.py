"""A place among its peers."""

from collections.abc import Sequence
from typing import NamedTuple

from popweb.registry.models.areas import ROOT_CODE, ROOT_NAME


class Standing(NamedTuple):
    #: The name of the larger area.
    within: str
    #: From 1 for the most populous. Places of equal size have the same rank.
    rank: int
    peers: int
    #: Of the larger area's people; None if it has none.
    per_cent: float | None


def standing(people: float, peers: Sequence[float], total: float, within: str) -> Standing:
    """`peers` are all the places of its level in the larger area, itself included."""
    rank = 1 + sum(other > people for other in peers)
    return Standing(within, rank, len(peers), 100 * people / total if total > 0 else None)


def proper_name(code: str, name: str, territory: str) -> str:
    """“Total” names no place."""
    return territory if (code, name) == (ROOT_CODE, ROOT_NAME) else name
