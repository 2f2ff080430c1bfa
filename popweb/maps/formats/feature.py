"""What every format of map is read into."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from methods.core.arrays import Floats


class Feature(NamedTuple):
    #: Empty in a file that can have only one.
    layer: str
    properties: Mapping[str, Any]
    #: Each polygon is its outer ring and then its holes. They may be made as they are read.
    polygons: Iterable[Iterable[Floats]]
    #: The coordinate system, as an EPSG code or in well-known text. Empty for longitude and latitude.
    system: int | str = ""


def points_of(positions: Any) -> Floats:
    """Without their heights."""
    return np.array([(x, y) for x, y, *_height in positions], dtype=float).reshape(len(positions), 2)
