"""A small map that shows where a place is among the others of its parent. It is SVG, so it prints."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from methods.core.arrays import Floats
from popweb.maps.atlas import Atlas
from popweb.results.result import Row

#: The longer side, in the whole units that paths are drawn in.
_SIDE = 800
#: A shape narrower than this gets a ring round it.
_HARD_TO_SEE = 40


class Locator(NamedTuple):
    """Releases store these fields, in this order."""

    width: int
    height: int
    #: Of each shape: the codes drawn as it, its path, and its bounds.
    shapes: list[tuple[list[str], str, list[int]]]

    def marking(self, code: str) -> dict[str, Any] | None:
        """For `pages/places/locator.html`. None if the place is not drawn."""
        for codes, path, (left, top, right, bottom) in self.shapes:
            if code in codes:
                is_small = max(right - left, bottom - top) < _HARD_TO_SEE
                return {
                    "box": f"-40 -40 {self.width + 80} {self.height + 80}",
                    "others": "".join(shape[1] for shape in self.shapes),
                    "path": path,
                    "ring": [str((left + right) // 2), str((top + bottom) // 2)] * is_small,
                    "drawn_with": [other for other in codes if other != code],
                }
        return None


def locator(atlas: Atlas, rows: Sequence[Row]) -> Locator | None:
    patches = atlas.patches(rows)
    shapes = np.array([atlas.shape(patch.land) for patch in patches], dtype=object)
    points = shapely.get_coordinates(shapes)
    if not len(points):
        return None
    meridian, squeeze = points[0, 0], math.cos(math.radians(points[:, 1].mean()))

    def flat(points: Floats) -> Floats:
        """Measured from a point of the map itself, so that it may cross the date line."""
        return np.column_stack([((points[:, 0] - meridian + 180) % 360 - 180) * squeeze, -points[:, 1]])

    corner, size = flat(points).min(axis=0), np.ptp(flat(points), axis=0)
    scale = _SIDE / size.max()
    drawn = shapely.transform(shapes, lambda points: (flat(points) - corner) * scale)
    bounds = np.nan_to_num(shapely.bounds(drawn)).round().astype(int).tolist()
    codes = [[rows[index].code for index in patch.rows] for patch in patches]
    width, height = np.rint(size * scale).astype(int).tolist()
    return Locator(width, height, list(zip(codes, map(_path, drawn), bounds, strict=True)))


def _path(shape: BaseGeometry) -> str:
    pieces = []
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        points = shapely.get_coordinates(ring).round().astype(int)
        steps = np.diff(points[:-1], axis=0)
        if moves := " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())):
            pieces.append(f"M{points[0, 0]} {points[0, 1]}l{moves}z")
    return "".join(pieces)
