"""A dataset's geography as it was published: codes, their names and parents on dates, and events."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Event
from methods.core.arrays import Booleans, Integers
from methods.core.text import fold

#: Shorter codes that differ by a last digit are more often two areas than one.
_SHORTEST_CHECKED_CODE = 4


class Listing(NamedTuple):
    """How a code was given on a date. An empty name, or a parent of -1, was not given."""

    area: int
    date: dt.date
    name: str
    parent: int


class Published(NamedTuple):
    """Areas are positions in `codes`, which are in order. `names` and `parents` are the latest."""

    codes: Sequence[str]
    names: Sequence[str]
    parents: Sequence[int]
    events: Sequence[Event] = ()
    listings: Sequence[Listing] = ()


def is_respelling(one: str, other: str) -> bool:
    """Whether two names differ only as spellings do: by accents, capitals, an article or a letter or two."""
    one, other = ("".join(filter(str.isalnum, fold(name))) for name in (one, other))
    if list(filter(str.isdigit, one)) != list(filter(str.isdigit, other)):
        return False
    shorter, longer = sorted((one, other), key=len)
    if longer.endswith(shorter) and len(longer) - len(shorter) <= 3 <= len(shorter):
        return True
    return one == other or SequenceMatcher(None, one, other).ratio() >= 0.85


def with_check_digits(published: Published, counted: Booleans) -> Integers:
    """For each code, the one that it is shown under. Of a code with and without a check digit, that is the
    one last counted.

    The two must be lowest areas of one parent that no census counts together and no event links. They must
    have the same name too, unless most such pairs do.
    """
    codes, names, parents = published.codes, published.names, published.parents
    position = {code: area for area, code in enumerate(codes)}
    longer = defaultdict(list)
    for area, code in enumerate(codes):
        if len(code) > _SHORTEST_CHECKED_CODE and code[-1].isdigit():
            # The shorter code may have been padded with a zero, as if it had lost one.
            short = position.get(code[:-1], position.get(f"0{code[:-1]}", area))
            if short != area:
                longer[short].append(area)
    same = np.arange(len(codes))
    if not longer:
        return same
    linked = {frozenset((event.origin, event.target)) for event in published.events}
    holders, renamed = set(parents), {}
    for short, candidates in longer.items():
        possible = [
            area
            for area in candidates
            if parents[area] == parents[short] and holders.isdisjoint((short, area))
            if frozenset((short, area)) not in linked and not (counted[short] & counted[area]).any()
        ]
        alike = [area for area in possible if is_respelling(names[short], names[area])]
        if len(alike) == 1:
            same[short] = alike[0]
        elif len(possible) == 1 and counted[short].any() and counted[possible[0]].any():
            renamed[short] = possible[0]
    if np.count_nonzero(same != np.arange(len(codes))) > len(renamed):
        same[list(renamed)] = list(renamed.values())
    last = (counted * np.arange(1, counted.shape[1] + 1)).max(axis=1, initial=0)
    later = np.flatnonzero(last > last[same])
    same[same[later]], same[later] = later, later
    return same


def exceed_whole(shares: Sequence[float]) -> bool:
    """Whether shares pass 1 by more than rounding each to two decimals would explain."""
    return round(sum(shares) - 0.005 * min(len(shares), 10), 9) > 1
