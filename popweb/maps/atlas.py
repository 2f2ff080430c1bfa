"""A dataset's outlines, joined to fit the areas of one day."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from methods.boundaries.land import Land, LandOnDay
from methods.boundaries.lifetimes import Lifetimes
from methods.boundaries.places import UNASSIGNED_SUFFIX, Places
from methods.core.tree import components
from popweb.lib.lists import lists_by_key
from popweb.maps.geometry import from_stored, joined, square_km
from popweb.registry.models import Dataset
from popweb.results.result import Row

#: Areas that hold the same outline are drawn as one, unless it is under this share of the land of each.
_SLIGHT = 0.05
#: A join of this many outlines, such as a state, is remembered for the next map.
_MANY = 20
#: Up to this many are asked of the database by name.
_FEW_CODES = 900


class Patch(NamedTuple):
    """What is drawn as one shape."""

    #: Positions among the rows given. There are several where no outline parts them.
    rows: list[int]
    land: Land


class Atlas:
    def __init__(
        self, dataset: Dataset, places: Places, life: Lifetimes, day: int, groups: Mapping[str, Sequence[int]]
    ) -> None:
        """`groups` has the rows of `places` that each group of a grouping covers, by its code."""
        self.dataset, self.places, self._groups = dataset, places, groups
        stored = dataset.outlines.values_list("code", "polygons")
        if len(places.row_of) < _FEW_CODES:
            stored = stored.filter(code__in=places.row_of)
        self._stored = {code: polygons for code, polygons in stored if code in places.row_of}
        self._on_day = LandOnDay(places, life, self._stored, day)

    def land(self, row: Row) -> Land:
        return self._on_day.of(row.members or self._groups.get(row.code, ()))

    def is_unassigned(self, row: Row) -> bool:
        """Such people have no land of their own, unlike those that a grouping leaves out."""
        return row.code.endswith(UNASSIGNED_SUFFIX) and row.code not in self._groups

    def parent_land(self, rows: Sequence[Row]) -> list[Land]:
        """Of each area above some of these."""
        parents = self.places.tree.parent
        above = lists_by_key(
            (row.parent, int(parents[area])) for row in rows if row.level > 1 for area in row.members
        )
        return [self._on_day.of({area for area in areas if area >= 0}) for areas in above.values()]

    def patches(self, rows: Sequence[Row]) -> list[Patch]:
        """No outline is in two of them. Rows with no outline are in none."""
        lands = list(map(self.land, rows))
        holders = lists_by_key((code, index) for index, land in enumerate(lands) for code in land.codes)
        sharing = {index for held in holders.values() if len(held) > 1 for index in held}
        sizes = {index: self.square_km(lands[index]) for index in sharing}
        links, owner = [], {}
        for code, held in holders.items():
            owner[code] = min(held, key=lambda index: sizes.get(index, 0))
            if len(held) > 1:
                links += [
                    (owner[code], i)
                    for i in held
                    if self._sizes[code] >= _SLIGHT * sizes[i] or i == owner[code]
                ]
        label = components(len(rows), [link[0] for link in links], [link[1] for link in links]).tolist()
        codes = lists_by_key((label[index], code) for code, index in owner.items())
        together = lists_by_key((label[index], index) for index in range(len(rows)))
        return [
            Patch(indices, Land(frozenset(codes[key]), all(lands[index].is_exact for index in indices)))
            for key, indices in together.items()
            if key in codes
        ]

    def shape(self, land: Land) -> BaseGeometry:
        outlines = tuple(self._stored[code] for code in sorted(land.codes))
        return (_remembered if len(outlines) >= _MANY else _join)(outlines)

    def square_km(self, land: Land) -> float:
        return sum(map(self._sizes.__getitem__, land.codes))

    @cached_property
    def _sizes(self) -> dict[str, float]:
        return dict(
            zip(self._stored, square_km(from_stored(list(self._stored.values()))).tolist(), strict=True)
        )


def _join(outlines: tuple[str, ...]) -> BaseGeometry:
    return joined(list(from_stored(outlines)))


_remembered = lru_cache(maxsize=128)(_join)
