"""Each unexplained area's possible counterparts, and what the map, names, codes and notes say of them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from methods.boundaries.places import Places
from methods.core.arrays import Booleans, Floats, Integers
from methods.suggestions.interval import FEW_AREAS, Interval, Trend
from methods.suggestions.words import Mention, Names

if TYPE_CHECKING:
    from methods.boundaries.neighbours import Neighbours

#: Of an area's siblings, at most this many of each kind are weighed: the nearest in code, those short by the
#: nearest to its size, and the shortest. So the work grows in line with the areas.
_OF_EACH_KIND = 100
#: The same, of those with no outline, for an area that has one.
_OF_EACH_KIND_OFF_MAP = 25
#: On the map, this many of the nearest are weighed besides those that border it.
_NEAREST = 10


class Location(NamedTuple):
    """What the map says of a counterpart."""

    borders: float
    #: Of the unexplained area's perimeter.
    border_share: float
    #: They are joined only by an area that was not yet, or no longer, in being.
    borders_through: float
    log_distance: float
    log_extent: float


class Likeness(NamedTuple):
    """What else makes a counterpart likely, before the counts are compared."""

    log_size: float
    other_parent: float
    #: Of how far apart they are in the order of codes.
    log_code_gap: float
    shares_a_word: float
    #: The name of one passes to the other.
    namesake: float
    noted: float


@dataclass(frozen=True)
class Candidates:
    """A line for each pair of an unexplained area and a counterpart, in order of the first."""

    #: A position among the interval's unexplained areas.
    area: Integers
    row: Integers
    #: Lines x the fields of `Location` and of `Likeness`.
    location: Floats
    likeness: Floats
    #: Both are on the map.
    located: Booleans
    km: Floats
    #: The row of the area that joins them, or -1.
    through: Integers
    #: For each unexplained area: whether it is on the map, its possible counterparts among its siblings, and
    #: how many of those have no line.
    mapped: Booleans
    siblings: Integers
    left_out: Integers


class _Family:
    """The possible counterparts under one parent."""

    def __init__(self, rows: Integers, shortfall: Floats, of_each_kind: int) -> None:
        self.rows, self._each = rows, of_each_kind
        self._by_shortfall = rows[np.argsort(shortfall[rows], kind="stable")]
        self._shortfalls = shortfall[self._by_shortfall]

    def likeliest(self, row: int, people: float) -> Integers:
        if len(self.rows) <= 3 * self._each:
            return self.rows

        def around(rows: Integers, at: int) -> Integers:
            start = min(max(at - self._each // 2, 0), len(rows) - self._each)
            return rows[start : start + self._each]

        by_code = around(self.rows, int(np.searchsorted(self.rows, row)))
        by_size = around(self._by_shortfall, int(np.searchsorted(self._shortfalls, people)))
        return np.unique(np.concatenate([by_code, by_size, self._by_shortfall[-self._each :]]))


class _Map:
    """The map around the unexplained areas of one side."""

    def __init__(
        self, neighbours: "Neighbours", places: Places, eligible: Booleans, in_being: Booleans
    ) -> None:
        from scipy.spatial import KDTree

        self.neighbours, self.codes = neighbours, places.codes
        self.row_of = {
            self.codes[row]: row for row in np.flatnonzero(eligible).tolist() if self.codes[row] in neighbours
        }
        self.rows = np.array(list(self.row_of.values()), dtype=np.int64)
        self._any_row = places.row_of
        self._in_being = {self.codes[row] for row in np.flatnonzero(in_being).tolist()}
        self._tree = KDTree(np.array([self._point(code) for code in self.row_of]).reshape(-1, 3))

    def _point(self, code: str) -> tuple[float, float, float]:
        east, north = map(math.radians, self.neighbours.centroids[code])
        return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)

    def around(self, code: str) -> dict[int, int]:
        """Each counterpart nearby, with the area that joins them: -1 for none, its own row if they border."""
        nearest = np.atleast_1d(self._tree.query(self._point(code), min(_NEAREST, len(self.rows)))[1])
        found, bordering = dict.fromkeys(self.rows[nearest].tolist(), -1), self.neighbours.of(code)
        absent = [other for other in bordering if other not in self._in_being and other in self._any_row]
        for between in sorted(absent, key=lambda other: -self.neighbours.distance(code, other)):
            beyond = (self.row_of[other] for other in self.neighbours.of(between) if other in self.row_of)
            found |= dict.fromkeys(beyond, self._any_row[between])
        return found | {self.row_of[other]: self.row_of[other] for other in bordering if other in self.row_of}

    def location(self, code: str, row: int, through: int) -> tuple[Location, float]:
        neighbours, other, borders = self.neighbours, self.codes[row], through == row
        km = neighbours.distance(code, other)
        location = Location(
            borders,
            neighbours.border_share(code, other) if borders else 0,
            through not in (-1, row),
            math.log(km + math.sqrt(neighbours.square_km[code]) / 4 + 0.001),
            math.log(neighbours.square_km[other] + 1e-6),
        )
        return location, km


class CandidateFinder:
    def __init__(
        self,
        places: Places,
        interval: Interval,
        trend: Trend,
        neighbours: "Neighbours | None",
        names: Names,
        mentions: Mapping[int, Mention],
    ) -> None:
        self.places, self.interval, self.names, self.mentions = places, interval, names, mentions
        self.shortfall = trend.expected(interval) - interval.people
        self.is_unexplained = np.isin(np.arange(len(interval.parent)), interval.unexplained)
        self.maps = {
            side: _Map(neighbours, places, interval.eligible[:, side], interval.own[:, 1 - side] > 0)
            for side in set(interval.side.tolist())
            if neighbours
        }
        self.on_map = np.zeros_like(interval.eligible)
        for side, drawn in self.maps.items():
            self.on_map[drawn.rows, side] = True
        self._within: dict[tuple[int, int], list[int]] = defaultdict(list)
        for row, side in np.argwhere(interval.eligible).tolist():
            for above in places.tree.lineage(row)[1:]:
                self._within[above, side].append(row)
        #: For each side, all the possible counterparts, if there are few.
        self.few = [np.flatnonzero(each & (each.sum() <= FEW_AREAS)) for each in interval.eligible.T]
        self._families: dict[tuple[int, int, bool], _Family] = {}

    def family(self, row: int, side: int, off_map: bool = False) -> _Family:
        """Those within its parent or, if there are none, within the nearest area above that has some."""
        above = next((above for above in self.places.tree.lineage(row) if (above, side) in self._within), -1)
        if (above, side, off_map) not in self._families:
            rows = np.array(self._within.get((above, side), ()), dtype=np.int64)
            rows = rows[~self.on_map[rows, side]] if off_map else rows
            many = _OF_EACH_KIND_OFF_MAP if off_map else _OF_EACH_KIND
            self._families[above, side, off_map] = _Family(rows, self.shortfall[:, side], many)
        return self._families[above, side, off_map]

    def _may_pass_name(self, row: int, other: int) -> bool:
        """A namesake that goes on under one name is another place. One that is renamed may not be."""
        is_sibling = self.interval.parent[row] == self.interval.parent[other]
        return bool(self.is_unexplained[other] or (is_sibling and other in self.places.former_names))

    def find(self) -> Candidates:
        each = [vars(lines).values() for lines in self._lines()]
        return Candidates(*map(np.concatenate, zip(*each, strict=True)))

    def _lines(self) -> Iterator[Candidates]:
        """Those of each unexplained area."""
        interval = self.interval
        for position, (row, side) in enumerate(
            zip(interval.unexplained.tolist(), interval.side.tolist(), strict=True)
        ):
            code, drawn = self.places.codes[row], self.maps.get(side)
            around = drawn.around(code) if drawn and len(drawn.rows) and code in drawn.neighbours else {}
            family = self.family(row, side, off_map=bool(around))
            siblings = family.likeliest(row, interval.own[row, side])
            if not around and len(self.few[side]):
                siblings = np.union1d(siblings, self.few[side])
            namesakes = [other for other in self.names.namesakes(row) if self._may_pass_name(row, other)]
            respelt = self.names.respellings(row, siblings[self.is_unexplained[siblings]].tolist())
            noted = list(self.mentions[row].others) if row in self.mentions else []
            rows = np.unique(np.append(siblings, np.array([*around, *namesakes, *noted], dtype=np.int64)))
            rows = rows[interval.eligible[rows, side]]

            located = self.on_map[rows, side] & bool(around)
            location, km = np.zeros((len(rows), len(Location._fields))), np.full(len(rows), np.nan)
            through = np.full(len(rows), -1)
            for line in np.flatnonzero(located).tolist():
                assert drawn
                through[line] = around.get(int(rows[line]), -1)
                location[line], km[line] = drawn.location(code, int(rows[line]), int(through[line]))
            everyone = self.family(row, side).rows
            gap = np.abs(np.searchsorted(everyone, rows) + (rows > row) - np.searchsorted(everyone, row))
            is_sibling = np.searchsorted(everyone, rows, "right") > np.searchsorted(everyone, rows)
            likeness: dict[str, Floats | Booleans] = {
                "log_size": np.log1p(interval.own[rows].max(axis=1)),
                "other_parent": ~is_sibling,
                "log_code_gap": np.log1p(np.where(is_sibling, gap, len(everyone))),
                "shares_a_word": _among(rows, self.names.sharing_a_word(row) | respelt),
                "namesake": _among(rows, namesakes),
                "noted": _among(rows, noted),
            }
            yield Candidates(
                np.full(len(rows), position),
                rows,
                location,
                np.column_stack([likeness[name] for name in Likeness._fields]),
                located,
                km,
                np.where(through == rows, -1, through),
                np.array([bool(around)]),
                np.array([len(everyone)]),
                np.array([max(len(family.rows) - len(siblings), 0)]),
            )


def _among(rows: Integers, others: Collection[int]) -> Booleans:
    return np.isin(rows, list(others)) if others else np.zeros(len(rows), dtype=bool)
