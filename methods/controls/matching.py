"""Which control total each of a survey's records counts towards."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Protocol

import numpy as np

from methods.controls.labelled import REST_LABEL
from methods.core.errors import CannotEstimate
from methods.core.labels import meaning_of
from methods.core.tree import Tree

#: A record's code, and then its label in each dimension.
Key = tuple[str, ...]


class ControlRow(Protocol):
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


def match_records(
    rows: Sequence[ControlRow],
    dimensions: Sequence[str],
    codes: Sequence[str],
    tree: Tree,
    keys: set[Key],
    climb: bool,
) -> dict[Key, int]:
    """The row of the controls for each key that has one. With `climb`, it may be a larger area's."""

    @cache
    def meanings(labels: tuple[str, ...]) -> tuple[object, ...]:
        return tuple(meaning_of(d, label or REST_LABEL) for d, label in zip(dimensions, labels, strict=True))

    row_of = {
        (area, meanings(row.categories)): index
        for index, row in enumerate(rows)
        if all(row.categories)
        for area in row.members
    }
    # Spreadsheets and statistical packages drop the zeros of a code. They are restored where that is safe.
    # A column of numbers may also be written with decimals: 5.0 or 5,00.
    area_of = {code: area for area, code in enumerate(codes)}
    bare = Counter(code.lstrip("0") for code in codes)
    unpadded = {
        code.lstrip("0"): area
        for code, area in area_of.items()
        if code.isdigit() and bare[code.lstrip("0")] == 1
    }
    found = {}
    for key in keys:
        digits = re.sub(r"[.,]00?$", "", key[0])
        area = area_of.get(key[0], area_of.get(digits))
        if area is None and digits:
            area = unpadded.get(digits.lstrip("0"))
        lineage = [] if area is None else tree.lineage(area)
        for candidate in lineage if climb else lineage[:1]:
            if (candidate, meanings(key[1:])) in row_of:
                found[key] = row_of[candidate, meanings(key[1:])]
                break
    return found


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
