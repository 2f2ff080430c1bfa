import pytest
from shapely import box

from methods.boundaries.neighbours import Neighbours
from popweb.maps.neighbours import load_neighbours
from tests.maps.files import add_map, squares

#: Of a great circle.
KM_PER_DEGREE = 111.195


def test_a_narrow_gap_is_a_border_and_a_wide_one_is_not():
    found = Neighbours({"a": box(0, 0, 1, 1), "b": box(1.005, 0, 2, 1), "c": box(2.1, 0, 3, 1)})
    assert [found.of(code) for code in "abcd"] == [["b"], ["a"], [], []]
    assert found.border_share("a", "b") == pytest.approx(0.25, abs=0.02)
    assert found.border_share("a", "c") == 0


def test_distances_and_sizes_hold_across_the_date_line():
    found = Neighbours({"west": box(179, -0.5, 180, 0.5), "east": box(-180, -0.5, -179, 0.5)})
    assert found.of("west") == ["east"]
    assert found.centroids["east"] == pytest.approx((-179.5, 0), abs=1e-4)
    assert found.distance("west", "east") == pytest.approx(KM_PER_DEGREE, rel=1e-3)
    assert found.square_km["west"] == pytest.approx(KM_PER_DEGREE**2, rel=1e-3)


def test_an_area_is_no_neighbour_of_those_within_it(split):
    assert not load_neighbours(split)
    add_map(split, squares("001", "002", "S"))
    add_map(split, squares("N"))
    found = load_neighbours(split)
    assert {code: found.of(code) for code in found.codes} == {
        "001": ["002"],
        "002": ["001", "S"],
        "S": ["002"],
    }
    assert load_neighbours(split, ["N", "S", "absent"]).codes == ["N", "S"]
