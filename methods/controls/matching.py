"""Which control total each of a survey's records counts towards."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Protocol

import numpy as np

from methods.ages.labels import NotAnAge, group_of, is_age_dimension, read_ages
from methods.boundaries.places import Places
from methods.boundaries.territory import ENDING_KINDS
from methods.controls.labelled import REST_LABEL
from methods.core.arrays import Booleans
from methods.core.errors import CannotEstimate
from methods.core.labels import OLDEST, Range, looks_like_ages, meaning_of
from methods.core.tree import Tree

#: A record's code, and then its label in each dimension.
Key = tuple[str, ...]


class ControlRow(Protocol):
    @property
    def code(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def members(self) -> Sequence[int]: ...
    @property
    def level(self) -> int: ...
    @property
    def categories(self) -> tuple[str, ...]: ...


class NestedAreas(CannotEstimate):
    def __init__(self, outer: int, inner: int) -> None:
        super().__init__("survey: it has records of an area and of another inside it")
        self.outer, self.inner = outer, inner


def areas_by_code(places: Places, shown: Booleans, day: int) -> dict[str, int]:
    """The area that the records of each code count towards, where the `shown` areas are those of `day`.

    An old code goes to the one area that took over all its people, and a new code to the one that they all
    came from. One that no event explains goes to the nearest row "not yet assigned", if that is shown.
    """
    tree, later, earlier = places.tree, defaultdict(set), defaultdict(set)
    ended = {event.origin for event in places.events if event.kind in ENDING_KINDS}
    last_day = {event.origin: event.date for event in places.events}
    first_day = {event.target: event.date for event in reversed(places.events)}
    for event in places.events:
        if event.origin in ended and event.date == last_day[event.origin]:
            later[event.origin].add(event.target)
        if event.date == first_day[event.target]:
            earlier[event.target].add(event.origin)
    linked, levels = last_day.keys() | first_day.keys(), set(tree.depth[shown].tolist())
    directions = ((later, places.until <= day), (earlier, places.since > day))

    def area_for(code: str) -> int:
        rows = places.rows_with(code)
        found_row = next((row for row in rows if shown[row]), None)
        if found_row is not None:
            return found_row
        found_row = places.row_on(code, dt.date.fromordinal(min(day, dt.date.max.toordinal())))
        # The counts may place an event on the other side of the day from its date.
        for links, is_beyond in [each for each in directions if each[1][found_row]] or directions:
            row, seen = found_row, {found_row}
            # Below the levels shown, only the dates tell which areas are on the map.
            while (
                len(links[row]) == 1
                and links[row].isdisjoint(seen)
                and (not shown[row] if tree.depth[row] in levels else is_beyond[row])
            ):
                seen.add(row := min(links[row]))
            if shown[row] or (is_beyond[found_row] and not is_beyond[row] and tree.depth[row] not in levels):
                return row
        spare = int(places.unassigned[tree.parent[found_row]])
        return spare if spare >= 0 and shown[spare] and found_row not in linked else found_row

    return {code: area_for(code) for code in places.row_of}


def area_finder(area_of: Mapping[str, int]) -> Callable[[str], int]:
    """It gives the area of a survey's code, or -1.

    Spreadsheets and statistical packages drop the zeros of a code. They are restored where that is safe.
    A column of numbers may also be written with decimals: 5.0 or 5,00.
    """
    bare = Counter(code.lstrip("0") for code in area_of)
    unpadded = {
        code.lstrip("0"): area
        for code, area in area_of.items()
        if code.isdigit() and bare[code.lstrip("0")] == 1
    }

    def find(code: str) -> int:
        digits = re.sub(r"[.,]00?$", "", code)
        area = area_of.get(code, area_of.get(digits, -1))
        return unpadded.get(digits.lstrip("0"), -1) if area < 0 and digits else area

    return find


def categories_of(dimension: str, texts: Sequence[str], labels: Sequence[str]) -> tuple[list[str], bool]:
    """For each of a survey's texts, the one of the controls' `labels` that it means, or nothing.

    Also whether any was an exact age, or a narrower group, that had to be put in a group of theirs.
    """
    label_of = {meaning_of(dimension, label): label for label in labels}
    found = [label_of.get(meaning_of(dimension, text or REST_LABEL), "") for text in texts]
    groups = _ages(labels) if is_age_dimension(dimension) or looks_like_ages(dimension, labels) else {}
    if all(found) or not any(groups.values()):
        return found, False
    ages, names = _ages(texts), list(groups)
    # Ages that are not stated are NaN, and texts that are no age are negative.
    ends = np.array([ages.get(text, (-1, -1)) or (np.nan, np.nan) for text in texts], dtype=np.float64)
    first, last = group_of(ends[:, 0], names), group_of(ends[:, 1].clip(max=OLDEST), names)
    grouped = [at for at in np.flatnonzero((first >= 0) & (first == last)).tolist() if not found[at]]
    for at in grouped:
        found[at] = names[first[at]]
    return found, any(ages[texts[at]] not in (None, groups[found[at]]) for at in grouped)


def _ages(texts: Iterable[str]) -> dict[str, Range | None]:
    """Of those that are ages. 34.7 is 34 completed years, and a blank is an age not stated."""
    whole = {
        text: re.sub(r"^([0-9]*)[.,][0-9]+$", lambda age: age[1] or "0", text) or "not stated"
        for text in texts
    }
    readable: list[str] = []
    for text in set(whole.values()):
        with suppress(NotAnAge):
            readable += read_ages([text])
    ranges = read_ages(readable)
    return {text: ranges[label] for text, label in whole.items() if label in ranges}


def match_records(
    rows: Sequence[ControlRow], tree: Tree, keys: Iterable[tuple[int, tuple[str, ...]]], climb: bool
) -> list[int]:
    """The row of the controls for each area and its labels, or -1. With `climb`, a larger area's will do."""
    row_of = {
        (area, row.categories): index
        for index, row in enumerate(rows)
        if all(row.categories)
        for area in row.members
    }

    @cache
    def candidates(area: int) -> Sequence[int]:
        return tree.lineage(area) if climb and area >= 0 else [area]

    return [
        next((row_of[each, labels] for each in candidates(area) if (each, labels) in row_of), -1)
        for area, labels in keys
    ]


def cells_to_cover(rows: Sequence[ControlRow], tree: Tree, matched: set[int]) -> list[int]:
    """The rows that the survey should cover: those it has, and their peers that do not overlap them."""
    used = np.zeros(len(tree), dtype=bool)
    used[[area for row in matched for area in rows[row].members]] = True
    for area in np.flatnonzero(used & tree.below(used)).tolist():
        raise NestedAreas(next(above for above in tree.lineage(area)[1:] if used[above]), area)
    levels = {rows[row].level for row in matched}
    peers = np.zeros_like(used)
    peers[[area for row in rows if row.level in levels for area in row.members]] = True
    peers &= ~tree.above(used) & ~tree.below(used)
    peers &= ~tree.below(peers)
    return [
        i for i, row in enumerate(rows) if i in matched or (all(row.categories) and peers[row.members[0]])
    ]
