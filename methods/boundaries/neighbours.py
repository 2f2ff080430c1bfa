"""Which areas border each other, and how far apart they are."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from methods.core.arrays import Floats

#: The mean, in km.
EARTH_RADIUS = 6371.0088
#: Simplified outlines may not quite touch. Two border each other across a gap of up to this share of the
#: smaller one's width, taken as the square root of its area.
_GAP = 0.02


class Neighbours:
    """False if there are no outlines. `code in neighbours` tells whether an area has one.

    Borders are worked out for the areas that are asked about, so the cost is in line with their number.
    """

    def __init__(self, outlines: Mapping[str, BaseGeometry]) -> None:
        """In longitude and latitude."""
        self.codes = list(outlines)
        self._index = {code: index for index, code in enumerate(self.codes)}
        shapes = np.array(list(outlines.values()), dtype=object)
        longitudes = np.radians(shapely.bounds(shapes)[:, 0])
        self._meridian = math.atan2(np.sin(longitudes).sum(), np.cos(longitudes).sum())
        self._shapes = shapely.transform(shapes, self._to_km)
        self._tree = shapely.STRtree(self._shapes)
        sizes = shapely.area(self._shapes)
        self._gaps = _GAP * np.sqrt(sizes)
        centres = shapely.centroid(self._shapes)
        latitude = shapely.get_y(centres) / EARTH_RADIUS
        longitude = shapely.get_x(centres) / EARTH_RADIUS / np.cos(latitude) + self._meridian
        degrees = np.degrees([(longitude + math.pi) % math.tau - math.pi, latitude]).tolist()
        #: Longitude and latitude.
        self.centroids: dict[str, tuple[float, float]] = dict(
            zip(self.codes, zip(*degrees, strict=True), strict=True)
        )
        self.square_km: dict[str, float] = dict(zip(self.codes, sizes.tolist(), strict=True))
        self._bordering: dict[str, list[str]] = {}
        self._shares: dict[tuple[str, str], float] = {}
        self._along = lru_cache(maxsize=1)(self._points_along)

    def __contains__(self, code: str) -> bool:
        return code in self._index

    def __len__(self) -> int:
        return len(self.codes)

    def of(self, code: str) -> list[str]:
        """The areas that touch or overlap it. An island, or an area with no outline, has none."""
        if code not in self:
            return []
        if code not in self._bordering:
            own = self._index[code]
            shape, gap = self._shapes[own], self._gaps[own]
            near = self._tree.query(shapely.box(*np.add(shape.bounds, [-gap, -gap, gap, gap])))
            near = np.sort(near[near != own])
            touching = shapely.distance(shape, self._shapes[near]) <= np.minimum(self._gaps[near], gap)
            self._bordering[code] = [self.codes[index] for index in near[touching]]
        return list(self._bordering[code])

    def border_share(self, code: str, other: str) -> float:
        """The share of the first area's perimeter that runs along or inside the other, from 0 to 1."""
        if (code, other) not in self._shares:
            own, theirs = self._index[code], self._index[other]
            shapely.prepare(self._shapes[theirs])
            along = shapely.dwithin(self._shapes[theirs], self._along(own), self._gaps[[own, theirs]].min())
            self._shares[code, other] = float(along.mean())
        return self._shares[code, other]

    def _points_along(self, area: int) -> NDArray[Any]:
        return shapely.line_interpolate_point(
            self._shapes[area].boundary, (np.arange(100) + 0.5) / 100, normalized=True
        )

    def distance(self, code: str, other: str) -> float:
        """Between their centroids, in km along a great circle."""
        (x1, y1), (x2, y2) = (map(math.radians, self.centroids[each]) for each in (code, other))
        haversine = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
        return 2 * EARTH_RADIUS * math.asin(min(1, math.sqrt(haversine)))

    def _to_km(self, points: Floats) -> Floats:
        """The sinusoidal projection, which keeps areas, about the territory's own meridian."""
        longitude, latitude = np.radians(points).T
        east = (longitude - self._meridian + math.pi) % math.tau - math.pi
        return EARTH_RADIUS * np.column_stack([east * np.cos(latitude), latitude])
