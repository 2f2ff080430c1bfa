import json

import numpy as np
import pytest

from popweb.lib.errors import Refusal
from popweb.maps import geometry, limits
from popweb.maps.shapes import is_map, read_shapes
from tests.maps.files import collection, feature, square, squares


def area(ring):
    """Positive if anticlockwise."""
    x, y = np.array(ring).T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def topology(arcs, *rings, **more):
    geometries = [{"type": "Polygon", "arcs": [ring], "id": n} for n, ring in enumerate(rings)]
    objects = {"areas": {"type": "GeometryCollection", "geometries": geometries}}
    return json.dumps({"type": "Topology", "arcs": arcs, "objects": objects, **more}).encode()


@pytest.mark.parametrize("way", [1, -1])
def test_outer_rings_come_out_anticlockwise_and_holes_clockwise(way):
    [shape] = read_shapes(collection(feature(square(-70, 4, 3)[::way], square(-69, 5)[::way])))
    assert list(map(area, shape.polygons[0])) == [9, -1]


def test_topojson_arcs_are_shared_reversed_and_scaled():
    arcs = [[[2, 0], [0, 2]], [[2, 2], [-2, 0], [0, -2], [2, 0]], [[2, 0], [4, 0], [0, 2], [-4, 0]]]
    left, right = read_shapes(
        topology(arcs, [0, 1], [2, -1], transform={"scale": [0.5, 1], "translate": [10, 20]})
    )
    assert {*map(tuple, right.polygons[0][0])} == {(11, 20), (13, 20), (13, 22), (11, 22)}
    assert (left.layer, left.properties, area(left.polygons[0][0])) == ("areas", {"id": "0"}, 2)


def test_heights_points_empty_shapes_and_old_encodings_are_tolerated():
    others = [{"geometry": None}, {"geometry": {"type": "Point", "coordinates": [1, 2]}}, feature()]
    content = collection(*others, feature([[*point, 900] for point in square(0)], name="N", code=5.0))
    [shape] = read_shapes(content.replace(b'"N"', '"Ñu"'.encode("latin-1")))
    assert shape.properties == {"name": "Ñu", "code": "5"}


def test_a_heavy_map_is_lightened_and_keeps_borders_areas_and_tiny_shapes(monkeypatch):
    monkeypatch.setattr(geometry, "KEPT_POINTS", 1000)
    border = [[1 + 0.1 * np.sin(2 * np.pi * y), y] for y in np.linspace(0, 1, 5000)]
    rings = [[0, 0], *border, [0, 1]], [[2, 0], *border, [2, 1]], square(3, side=0.0002)
    left, right, tiny = (shape.polygons[0][0] for shape in read_shapes(collection(*map(feature, rings))))
    assert len(left) + len(right) <= 1010
    assert len({*map(tuple, left)} ^ {*map(tuple, right)}) == 4
    assert [area(left), area(right)] == pytest.approx([1, 1], abs=0.01)
    assert area(tiny) > 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (collection(feature(square(4_800_000, 2_100_000))), r"\(4800000, 2100000\).*EPSG:4326"),
        (squares("1")[:60], "cut short at line 1"),
        (b"\xff\xd8", "not GeoJSON"),
        (b'{"type": []}', "not GeoJSON"),
        (b"[" * 100_000, "not GeoJSON"),
        (collection(), "no polygons"),
        (collection(feature([[0, 0], [1, 0], [0, 0]])), "no polygons"),
        (collection(feature(square(0)), feature([[0, 0], [1]])), "Shape 2 is damaged"),
        (collection(feature(square(float("nan")))), "Shape 1 is damaged"),
        (collection("text"), "Shape 1 is damaged"),
        (topology([square(0)], [0], [7]), "Shape 2 is damaged"),
        (topology([square(0) * 1000], [0] * 1001), "5,000,000 points"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_in_plain_words(content, message):
    with pytest.raises(Refusal, match=message):
        read_shapes(content)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_SHAPES", "MOST_RINGS"])
def test_the_limits_hold(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(Refusal, match="Simplify"):
        read_shapes(squares("1", "2"))


def test_a_map_is_told_by_its_name_or_its_start():
    assert is_map("a.GeoJSON", b"")
    assert is_map("a.txt", b'\xef\xbb\xbf{\n "type"')
    assert not is_map("a.csv", b"{code},name")
