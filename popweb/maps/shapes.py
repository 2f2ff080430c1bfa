"""GeoJSON (RFC 7946) or TopoJSON to layers of shapes, in longitude and latitude."""

import codecs
import json
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from popweb.lib.errors import Refusal
from popweb.lib.formats import number
from popweb.maps.geometry import Polygons, simplify

MOST_BYTES = 50 * 2**20
MOST_SHAPES = 20_000
MOST_RINGS = 100_000
MOST_POINTS = 5_000_000
_LONGEST_TEXT = 200
_DAMAGED = (AttributeError, IndexError, KeyError, OverflowError, RecursionError, TypeError, ValueError)


class Shape(NamedTuple):
    #: A TopoJSON file names its layers. A GeoJSON file has one, with no name.
    layer: str
    properties: dict[str, str]
    #: The coordinates of a GeoJSON MultiPolygon.
    polygons: list[Any]


def is_map(name: str, start: bytes) -> bool:
    """By the file's name, or its first bytes."""
    opening = re.match(rb'\s*\{\s*"', start.removeprefix(codecs.BOM_UTF8))
    return bool(opening) or name.lower().endswith((".geojson", ".topojson", ".json"))


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise _too_heavy()


def read_shapes(content: bytes) -> list[Shape]:
    """Points and lines are left out."""
    check_size(len(content))
    document, found, rings = _parse(content), list[tuple[str, dict[str, str], Polygons]](), _Rings()
    place = 1
    try:
        for layer, feature, geometry, points in _features(document):
            polygons = [list(map(rings.checked, map(points, part))) for part in _polygons(geometry) if part]
            if polygons:
                found.append((_text(layer), _properties(feature), polygons))
            if len(found) > MOST_SHAPES:
                raise _too_heavy()
            place += 1
    except _DAMAGED:
        message = _("Shape %(number)s is damaged. Export the file again, as GeoJSON or TopoJSON.")
        raise Refusal(message % {"number": place}) from None
    simple = simplify([shape[2] for shape in found])
    shapes = [Shape(*shape[:2], kept) for shape, kept in zip(found, simple, strict=True) if kept]
    if not shapes:
        raise Refusal(_("The file has no polygons. Export the areas as polygons, in GeoJSON or TopoJSON."))
    return shapes


def _parse(content: bytes) -> dict[str, Any]:
    try:
        try:
            document = json.loads(content)
        except UnicodeDecodeError:
            document = json.loads(content.decode("latin-1"))
    except json.JSONDecodeError as error:
        if error.pos:
            message = _(
                "The file is damaged or cut short at line %(line)s, column %(column)s. Export it again."
            )
            raise Refusal(message % {"line": error.lineno, "column": error.colno}) from None
        document = None
    except (RecursionError, ValueError):
        document = None
    if not isinstance(document, dict) or document.get("type") not in (
        "Topology",
        "FeatureCollection",
        "Feature",
    ):
        raise Refusal(_("This is not GeoJSON or TopoJSON. Convert it first, with QGIS or mapshaper."))
    return document


def _features(document: dict[str, Any]) -> Iterator[tuple[str, Any, Any, Callable[[Any], Floats]]]:
    """Each with its layer, its geometry, and what turns one of its rings into points."""
    if document["type"] != "Topology":
        for feature in document.get("features", [document]):
            yield "", feature, feature.get("geometry"), _points
        return
    arcs = list(map(_points, document["arcs"]))
    if transform := document.get("transform"):
        scale, shift = _points([transform["scale"], transform["translate"]])
        with np.errstate(all="ignore"):
            arcs = [arc.cumsum(axis=0) * scale + shift for arc in arcs]

    def joined(ring: list[int]) -> Floats:
        parts = [arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring]
        if sum(map(len, parts)) > MOST_POINTS:
            raise _too_heavy()
        return np.vstack([np.empty((0, 2)), *parts])

    for layer, collection in document["objects"].items():
        for geometry in collection.get("geometries", [collection]):
            yield layer, geometry, geometry, joined


def _points(positions: Any) -> Floats:
    return np.array([(x, y) for x, y, *_height in positions], dtype=float).reshape(len(positions), 2)


def _polygons(geometry: Any) -> list[Any]:
    kind = geometry and geometry.get("type")
    if kind == "GeometryCollection":
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part)]
    if kind not in ("Polygon", "MultiPolygon"):
        return []
    rings = geometry["arcs" if "arcs" in geometry else "coordinates"]
    return [rings] if kind == "Polygon" else rings


class _Rings:
    """Counts what has been read, since a small TopoJSON file can use one arc without end."""

    rings = points = 0

    def checked(self, ring: Floats) -> Floats:
        self.rings, self.points = self.rings + 1, self.points + len(ring)
        if self.rings > MOST_RINGS or self.points > MOST_POINTS:
            raise _too_heavy()
        if not np.isfinite(ring).all():
            raise ValueError
        outside = (np.abs(ring) > (360, 90.001)).any(axis=1)
        if outside.any():
            message = _(
                "The point (%(point)s) is not a longitude and a latitude, so the file is probably projected. "
                "Export it again in WGS 84 (EPSG:4326)."
            )
            raise Refusal(message % {"point": ", ".join(f"{value:.10g}" for value in ring[outside][0])})
        return ring


def _properties(feature: dict[str, Any]) -> dict[str, str]:
    given = {"id": feature.get("id"), **(feature.get("properties") or {})}
    return {
        _text(name): _text(value) for name, value in given.items() if isinstance(value, str | int | float)
    }


def _text(value: str | float) -> str:
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return "".join(filter(str.isprintable, text[:_LONGEST_TEXT])).strip()


def _too_heavy() -> Refusal:
    message = _(
        "A map may have up to %(megabytes)s MB, %(shapes)s shapes, %(rings)s rings and %(points)s points. "
        "Simplify it with QGIS or mapshaper, or divide it into several files."
    )
    limits = {
        "megabytes": MOST_BYTES / 2**20,
        "shapes": MOST_SHAPES,
        "rings": MOST_RINGS,
        "points": MOST_POINTS,
    }
    return Refusal(message % {name: number(limit) for name, limit in limits.items()})
