"""Shapefiles, GeoPackages and projected files."""

import json
import math
import struct

import numpy as np
import pyproj
import pytest
import shapely

from popweb.lib.errors import Refusal
from popweb.maps import limits
from popweb.maps.shapes import is_map, read_shapes
from tests.imports.files import zipped
from tests.maps.files import feature, geopackage, shapefile_parts, square, squares

PARTS = shapefile_parts({"1": [square(0)[::-1]], "2": [square(1)[::-1]]})
BOX = shapely.box(0, 0, 1, 1).wkb


def mercator(ring):
    """EPSG:3857, by its formula."""
    return [
        [6378137 * math.radians(x), 6378137 * math.log(math.tan(math.radians(45 + y / 2)))] for x, y in ring
    ]


def projected(kind, ring):
    if kind == "shapefile":
        prj = pyproj.CRS(3857).to_wkt("WKT1_ESRI")
        return zipped(shapefile_parts({"1": [ring[::-1]]}, "map/A") | {"map/A.PRJ": prj})
    if kind == "geopackage":
        return geopackage({"1": shapely.Polygon(ring).wkb}, 3857)
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    return json.dumps(feature(ring, code=1) | {"crs": system}).encode()


@pytest.mark.parametrize("kind", ["shapefile", "geopackage", "geojson"])
def test_a_projected_file_comes_out_in_degrees(kind):
    content = projected(kind, mercator(square(-74, 4)))
    [shape] = read_shapes(content)
    assert is_map("file", content)
    assert shape.properties["code"] == "1"
    assert {*map(tuple, shape.polygons[0][0])} == {*map(tuple, square(-74, 4))}


def test_a_shapefile_keeps_its_holes_and_islands():
    rings = [square(0, 0, 3)[::-1], square(9)[::-1], square(1, 1)]
    [shape] = read_shapes(zipped(shapefile_parts({"1": rings})))
    assert [shapely.Polygon(outer, holes).area for outer, *holes in shape.polygons] == [8, 1]


@pytest.mark.parametrize(
    ("encoding", "cpg"), [("utf-8", ""), ("latin-1", ""), ("cp850", "OEM 850"), ("latin-1", "88591")]
)
def test_a_shapefile_is_read_in_its_own_encoding(encoding, cpg):
    parts = shapefile_parts({"Pará": [square(0)[::-1]]}, encoding=encoding) | {"areas.cpg": cpg}
    assert read_shapes(zipped(parts))[0].properties == {"code": "Pará"}


def test_each_map_in_a_zip_is_a_layer():
    content = zipped(
        PARTS | {"__MACOSX/._areas.shp": "x", "b.gpkg": geopackage({"3": BOX}), "c.geojson": squares(4)}
    )
    assert [shape.layer for shape in read_shapes(content)] == ["areas", "areas", "b my areas", "c"]
    assert not is_map("tables.zip", zipped({"counts.csv": "code"}))


@pytest.mark.parametrize("options", [{"flavor": "iso"}, {"flavor": "extended", "byte_order": 0}])
def test_a_geopackage_may_have_heights_and_either_order_of_bytes(options):
    both = shapely.force_3d(shapely.MultiPolygon([shapely.box(0, 0, 1, 1), shapely.box(2, 0, 4, 1)]), 900)
    [shape] = read_shapes(geopackage({"1": shapely.to_wkb(both, **options)}))
    assert [shapely.Polygon(rings[0]).area for rings in shape.polygons] == [1, 2]


def binary(kind, *parts):
    """Well-known binary. A part is a point or another geometry."""
    packed = (part if isinstance(part, bytes) else struct.pack("<2d", *part) for part in parts)
    return struct.pack("<BII", 1, kind, len(parts)) + b"".join(packed)


@pytest.mark.parametrize(
    ("ring", "area"),
    [
        (binary(2, *square(0)), 1),
        (binary(8, (0, 0), (2, 0), (0, 0)), math.pi),
        (binary(9, binary(8, (0, 0), (1, 1), (2, 0)), binary(2, (2, 0), (0, 0))), math.pi / 2),
        (binary(9, binary(8, (1, 0), (-1, 0), (0, -1)), binary(2, (0, -1), (0, 0), (1, 0))), math.pi * 0.75),
        (binary(9, binary(8, (0, 0), (1, 0), (2, 0)), binary(2, (2, 0), (2, 1), (0, 0))), 1),
    ],
    ids=["square", "circle", "clockwise half", "three quarters", "straight arc"],
)
def test_a_geopackage_may_have_arcs(ring, area):
    [shape] = read_shapes(geopackage({"1": binary(12, binary(10, ring))}))
    assert shapely.Polygon(shape.polygons[0][0]).area == pytest.approx(area, rel=0.03)


def test_a_view_that_needs_spatial_functions_is_passed_over():
    view = """CREATE VIEW sizes AS SELECT geom, ST_Area(geom) FROM "my areas";
        INSERT INTO gpkg_geometry_columns VALUES ('sizes', 'geom', 'MULTIPOLYGON', 1);"""
    assert [shape.layer for shape in read_shapes(geopackage({"1": BOX}, script=view))] == ["my areas"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PARTS["areas.shp"], "Zip the .shp"),
        (zipped({"a.zip": zipped(PARTS)}), "zip inside it is not opened"),
        (zipped(PARTS)[:-30], "zip is damaged"),
        (zipped(PARTS | {"areas.dbf": b""}), "has no .dbf"),
        (zipped(PARTS | {"areas.shp": PARTS["areas.shp"][:200]}), "areas.shp” is damaged"),
        (zipped(PARTS | {"areas.dbf": PARTS["areas.dbf"][:70]}), "damaged"),
        (zipped(PARTS | {"areas.prj": "Local grid"}), "“Local grid” is not known"),
        (zipped(shapefile_parts({"1": [square(5e5, 4e6)[::-1]]})), "Add the shapefile's .prj"),
        (geopackage({"1": BOX})[:5000], "not a GeoPackage"),
        (geopackage({"1": BOX, "2": BOX[:40]}), "Shape 2 is damaged"),
        (geopackage({"1": b"\1\7\0\0\0\1\0\0\0" * 9 + BOX}), "Shape 1 is damaged"),
        (geopackage({"1": b"\1\x0a\0\0\0\1\0\0\0" + BOX}), "Shape 1 is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_in_plain_words(content, message):
    with pytest.raises(Refusal, match=message):
        read_shapes(content)


@pytest.mark.parametrize("limit", ["MOST_UNPACKED_BYTES", "MOST_LAYERS", "MOST_SHAPES"])
def test_what_a_file_declares_is_refused_before_any_shape_is_read(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0)
    for name, damaged in (("areas.prj", "Local grid"), ("a.gpkg", geopackage({"1": BOX[:40]}))):
        with pytest.raises(Refusal, match="Simplify"):
            read_shapes(zipped(PARTS | {name: damaged}))


def test_the_states_of_brazil_cover_its_area_without_overlapping(real_data):
    shapes = read_shapes((real_data / "data/brazil_states_shapefile.zip").read_bytes())
    assert len(shapes) == 27
    assert any("São Paulo" in shape.properties.values() for shape in shapes)
    states = shapely.make_valid([shapely.MultiPolygon([(p[0], p[1:]) for p in s.polygons]) for s in shapes])
    assert shapely.union_all(states).area == pytest.approx(np.sum(shapely.area(states)), rel=1e-4)
    sizes = [abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(state)[0]) for state in states]
    assert sum(sizes) / 1e6 == pytest.approx(8_510_000, rel=0.01)
