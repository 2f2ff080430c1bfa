import numpy as np
import pytest

from methods.controls.sparse_cells import ALL, REST, Cells, distinct, distinct_entries


@pytest.mark.parametrize("size", [0, 1, 200])
@pytest.mark.parametrize("spacing", [1, 3, 1 << 40])
def test_distinct_values_are_numpys_however_far_apart_they_lie(size, spacing):
    values = np.random.default_rng(0).integers(-30, 30, size) * spacing
    for found, expected in zip(distinct(values), np.unique(values, return_inverse=True), strict=True):
        assert found.tolist() == expected.tolist()


@pytest.mark.parametrize("dimensions", [1, 2])
def test_distinct_entries_are_in_order_of_area_and_then_of_labels(dimensions):
    random = np.random.default_rng(0)
    area, categories = random.choice([0, 7, 300_000], 90), random.choice([ALL, 0, 5, REST], (90, dimensions))
    entries = [(one, *labels) for one, labels in zip(area.tolist(), categories.tolist(), strict=True)]
    areas, labels, place = distinct_entries(area, categories)
    found = list(zip(areas.tolist(), *labels.T.tolist(), strict=True))
    assert found == sorted(set(entries))
    assert [found[index] for index in place] == entries


def test_a_counted_zero_is_held_and_an_absent_cell_is_not():
    cells = Cells(np.array([2, 5]), np.array([0.0, 4.0]))
    assert cells.holds(np.array([1, 2, 5, 6])).tolist() == [False, True, True, False]
    assert cells.at(np.array([2, 3, 5]), np.inf).tolist() == [0, np.inf, 4]
