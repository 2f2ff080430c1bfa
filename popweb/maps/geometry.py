"""Measuring and joining outlines, making them light enough for a browser, and winding them the same way."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from methods.boundaries.neighbours import EARTH_RADIUS
from methods.core.arrays import Floats

#: Each polygon is its outer ring and then its holes. A ring is points x (longitude, latitude).
Polygons = list[list[Floats]]

#: In all, or for each shape if that is more.
KEPT_POINTS, _KEPT_FOR_EACH = 250_000, 25
#: In degrees: about a metre.
_FINEST = 1e-5
#: In steradians: under half a square metre. A ring with less has no inside to speak of.
_NO_AREA = 1e-14
#: The same in square degrees, with room for rounding.
_NO_SIZE = 1e-8
#: A hole between joined outlines is a gap, and no enclave, under this share of their median size.
_SLIVER = 0.02


def from_stored(outlines: Sequence[str]) -> NDArray[Any]:
    """A multipolygon for each `Outline.polygons`."""
    shapes = [[list(map(np.array, rings)) for rings in json.loads(text)] for text in outlines]
    polygons = [polygon for shape in shapes for polygon in shape]
    rings = [ring for polygon in polygons for ring in polygon]
    points = np.concatenate([np.empty((0, 2)), *rings])
    offsets = tuple(np.cumsum([0, *map(len, parts)]) for parts in (rings, polygons, shapes))
    return shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points, offsets)


def square_km(shapes: NDArray[Any]) -> Floats:
    """On Lambert's cylindrical projection, which keeps areas."""

    def projected(points: Floats) -> Floats:
        longitude, latitude = np.radians(points).T
        return EARTH_RADIUS * np.column_stack([longitude, np.sin(latitude)])

    return shapely.area(shapely.transform(shapes, projected))


def joined(parts: Sequence[BaseGeometry]) -> BaseGeometry:
    """One multipolygon, with no inner borders, nor the slivers left where the parts do not quite meet."""
    if len(parts) < 2:
        return parts[0] if parts else shapely.MultiPolygon()
    shapes = np.array(parts, dtype=object)
    # Simplifying can make an outline touch or cross itself.
    crossed = ~shapely.is_valid(shapes)
    shapes[crossed] = shapely.make_valid(shapes[crossed], method="structure", keep_collapsed=False)
    least = _SLIVER * np.median(shapely.area(shapes))
    polygons = [
        shapely.Polygon(
            part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area > least]
        )
        for part in shapely.get_parts(shapely.union_all(shapes))
        if isinstance(part, shapely.Polygon) and part.area > _NO_SIZE
    ]
    return shapely.orient_polygons(shapely.MultiPolygon(polygons))


def simplify(shapes: list[Polygons]) -> list[list[Any]]:
    """Points move to the finest grid that leaves about `KEPT_POINTS`, so neighbours still share borders.

    A shape smaller than the grid is put on a finer one. Outer rings come out anticlockwise, as in RFC 7946.
    """
    points = np.vstack([np.empty((0, 2)), *(ring for shape in shapes for rings in shape for ring in rings)])
    step = _FINEST
    while step < 1 and len(_snapped(points, step)) > max(KEPT_POINTS, _KEPT_FOR_EACH * len(shapes)):
        step *= 2
    return [_shape(shape, step) for shape in shapes]


def _shape(shape: Polygons, step: float) -> list[Any]:
    polygons = [
        [outer, *filter(None, (_ring(hole, step, -1) for hole in rings[1:]))]
        for rings in shape
        if (outer := _ring(rings[0], step, 1))
    ]
    return polygons if polygons or step <= _FINEST else _shape(shape, max(step / 4, _FINEST))


def _snapped(points: Floats, step: float) -> Floats:
    cells = np.rint(points / step)
    return cells[(cells != np.roll(cells, -1, axis=0)).any(axis=1)] * step


def _ring(points: Floats, step: float, sign: int) -> list[list[float]]:
    ring = _snapped(points, step).round(5)
    area = _signed_area(ring) if len(ring) > 2 else 0
    if abs(area) < _NO_AREA:
        return []
    wound = (ring if area * sign > 0 else ring[::-1]).tolist()
    return [*wound, wound[0]]


def _signed_area(ring: Floats) -> float:
    """On the unit sphere, where the map is drawn: a sliver can wind the other way on the plane.

    It adds the triangles that fan out from the first point, each from the tangent of half its solid angle.
    """
    longitude, latitude = np.radians(ring).T
    x, y, z = np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
    points = np.column_stack([x, y, z])
    a, b, c = points[0], points[1:-1], points[2:]
    return 2 * np.arctan2(np.cross(b - a, c - a) @ a, 1 + b @ a + c @ a + (b * c).sum(axis=1)).sum()
