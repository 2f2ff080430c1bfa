"""GeoJSON (RFC 7946) and TopoJSON."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from popweb.lib.errors import Refusal
from popweb.maps import limits
from popweb.maps.formats.feature import Feature, points_of


def read_json(content: bytes) -> Iterator[Feature]:
    document = _parse(content)
    # Before RFC 7946 a file could name its coordinate system, and QGIS still writes that.
    named = re.search(r"EPSG\D{1,3}(\d{4,6})\b", str(document.get("crs")))
    system = int(named[1]) if named else ""
    for layer, feature, geometry, points in _features(document):
        properties = {"id": feature.get("id"), **(feature.get("properties") or {})}
        yield Feature(layer, properties, [map(points, part) for part in _polygons(geometry) if part], system)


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
        raise Refusal(
            _(
                "This is not GeoJSON, TopoJSON, a GeoPackage or a zipped shapefile. "
                "Convert it first, with QGIS or mapshaper."
            )
        )
    return document


def _features(document: dict[str, Any]) -> Iterator[tuple[str, Any, Any, Callable[[Any], Floats]]]:
    """Each with its layer, its geometry, and what turns one of its rings into points."""
    if document["type"] != "Topology":
        for feature in document.get("features", [document]):
            yield "", feature, feature.get("geometry"), points_of
        return
    limits.check(layers=len(document["objects"]))
    arcs = list(map(points_of, document["arcs"]))
    if transform := document.get("transform"):
        scale, shift = points_of([transform["scale"], transform["translate"]])
        with np.errstate(all="ignore"):
            arcs = [arc.cumsum(axis=0) * scale + shift for arc in arcs]

    def joined(ring: list[int]) -> Floats:
        parts = [arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring]
        limits.check(points=sum(map(len, parts)))
        return np.vstack([np.empty((0, 2)), *parts])

    for layer, collection in document["objects"].items():
        for geometry in collection.get("geometries", [collection]):
            yield layer, geometry, geometry, joined


def _polygons(geometry: Any, depth: int = 0) -> list[Any]:
    kind = geometry and geometry.get("type")
    if kind == "GeometryCollection":
        if depth == limits.MOST_NESTING:
            raise ValueError
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part, depth + 1)]
    if kind not in ("Polygon", "MultiPolygon"):
        return []
    rings = geometry["arcs" if "arcs" in geometry else "coordinates"]
    return [rings] if kind == "Polygon" else rings
