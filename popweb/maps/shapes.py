"""A map's file to layers of shapes, in longitude and latitude."""

import codecs
import re
import struct
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from popweb.lib.errors import Refusal
from popweb.maps import limits
from popweb.maps.formats import archive, geopackage
from popweb.maps.formats.feature import Feature
from popweb.maps.formats.geojson import read_json
from popweb.maps.geometry import Polygons, simplify

_LONGEST_TEXT = 200
_DAMAGED = (AttributeError, LookupError, OverflowError, RecursionError, TypeError, ValueError, struct.error)
_SHAPEFILE = b"\0\0\x27\x0a"


class Shape(NamedTuple):
    #: Empty in a GeoJSON file, which has only one.
    layer: str
    properties: dict[str, str]
    #: The coordinates of a GeoJSON MultiPolygon.
    polygons: list[Any]


def is_map(name: str, content: bytes) -> bool:
    """By the file's name or its first bytes; or, of a zip, by the names of its members."""
    if content.startswith(archive.SIGNATURE):
        return archive.holds_a_map(content)
    opening = re.match(rb'\s*\{\s*"', content[:1000].removeprefix(codecs.BOM_UTF8))
    is_known = bool(opening) or content.startswith((geopackage.SIGNATURE, _SHAPEFILE))
    return is_known or name.lower().endswith((*archive.MAP_SUFFIXES, ".json"))


def read_shapes(content: bytes) -> list[Shape]:
    """Points and lines are left out."""
    limits.check(size=len(content))
    is_zip = content.startswith(archive.SIGNATURE)
    found, rings, place = list[tuple[str, dict[str, str], Polygons]](), _Rings(), 1
    try:
        for feature in archive.read_archive(content, _features) if is_zip else _features(content):
            parts = ([rings.in_degrees(ring, feature.system) for ring in part] for part in feature.polygons)
            if polygons := list(filter(None, parts)):
                found.append((_text(feature.layer), _properties(feature), polygons))
            limits.check(shapes=len(found))
            place += 1
    except _DAMAGED:
        raise Refusal(_("Shape %(number)s is damaged. Export the file again.") % {"number": place}) from None
    simple = simplify([shape[2] for shape in found])
    shapes = [Shape(*shape[:2], kept) for shape, kept in zip(found, simple, strict=True) if kept]
    if not shapes:
        raise Refusal(_("The file has no polygons. Export the areas as polygons."))
    return shapes


def _features(content: bytes) -> Iterator[Feature]:
    if content.startswith(_SHAPEFILE):
        raise Refusal(
            _("A shapefile is several files. Zip the .shp with its .shx, .dbf and .prj, and upload that.")
        )
    return (
        geopackage.read_geopackage(content)
        if content.startswith(geopackage.SIGNATURE)
        else read_json(content)
    )


class _Rings:
    """Counts what has been read, since a small TopoJSON file can use one arc without end."""

    def __init__(self) -> None:
        self.rings = self.points = 0
        self.projection = cache(_to_degrees)

    def in_degrees(self, ring: Floats, system: int | str) -> Floats:
        self.rings, self.points = self.rings + 1, self.points + len(ring)
        limits.check(rings=self.rings, points=self.points)
        if not np.isfinite(ring).all():
            raise ValueError
        degrees = np.column_stack(self.projection(system)(*ring.T)) if system else ring
        outside = ~(np.abs(degrees) <= (360, 90.001)).all(axis=1)
        if outside.any():
            message = _(
                "The point (%(point)s) is not a longitude and a latitude, and the file does not rightly say "
                "how it is projected. Add the shapefile's .prj, or export it again in WGS 84 (EPSG:4326)."
            )
            raise Refusal(message % {"point": ", ".join(f"{value:.10g}" for value in ring[outside][0])})
        return degrees


def _to_degrees(system: int | str) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
    import pyproj

    try:
        source = pyproj.CRS.from_epsg(system) if isinstance(system, int) else pyproj.CRS.from_wkt(system)
        return pyproj.Transformer.from_crs(source, 4326, always_xy=True).transform
    except pyproj.exceptions.ProjError:
        message = _(
            "The coordinate system “%(name)s” is not known. Export the file again in WGS 84 (EPSG:4326)."
        )
        raise Refusal(message % {"name": _text(system)[:60]}) from None


def _properties(feature: Feature) -> dict[str, str]:
    given = feature.properties.items()
    return {_text(name): _text(value) for name, value in given if isinstance(value, str | int | float)}


def _text(value: str | float) -> str:
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return "".join(filter(str.isprintable, text[:_LONGEST_TEXT])).strip()
