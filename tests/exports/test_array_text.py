import math

import numpy as np
import pytest

from popweb.exports.array_text import labels, numbers, rows_of, six_decimals, texts, whole_numbers

random = np.random.default_rng(1)
HALVES = (np.concatenate([np.arange(-2000, 2000), random.integers(-(10**14), 10**14, 2000)]) + 0.5) / 1e6
EDGES = [0.0, -0.0, 1e-7, -1e-7, 5e-324, 0.9999995, 999.9999999, 1e9 - 1e-7, 1e9, -1e15, 2.0**63, 1.7e308]
SAMPLES = {
    "halves": HALVES,
    "above halves": np.nextafter(HALVES, np.inf),
    "below halves": np.nextafter(HALVES, -np.inf),
    "exact halves": np.arange(-999, 999) / 128,
    "edges": np.array([*EDGES, math.nan, math.inf, -math.inf]),
    "all sizes": random.normal(size=5000) * 10.0 ** random.integers(-9, 18, 5000),
    "rounded": (random.normal(size=5000) * 10.0 ** random.integers(-6, 10, 5000)).round(6),
    "whole": np.array([0, -0.0, 7, -1000, 1_000_001, 8e9, 1e17, math.nan]),
    "single precision": random.normal(size=500).astype(np.float32),
    "missing": np.full(3, math.nan),
}


def written(fields, size):
    [row] = rows_of([*fields, b"\n"], np.ones((1, size), bool))
    return row.decode().splitlines()


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("point", ".,")
def test_six_decimals_are_rounded_as_python_rounds_them(name, point):
    values = SAMPLES[name]
    expected = ["" if math.isnan(value) else f"{value:z.6f}".replace(".", point) for value in values.tolist()]
    assert written(six_decimals(values, point), len(values)) == expected


@pytest.mark.parametrize("name", SAMPLES)
def test_a_number_keeps_fifteen_digits(name):
    values = SAMPLES[name]
    expected = [None if math.isnan(value) else float(f"{value:.15g}") for value in values.tolist()]
    assert [float(text) if text else None for text in written(numbers(values), len(values))] == expected


def test_a_number_has_no_zeros_to_spare():
    values = np.array([2, 2.5, -0.001, 10.0001, 0])
    assert written(numbers(values), 5) == ["2", "2.5", "-0.001", "10.0001", "0"]


def test_whole_numbers_are_written_in_full():
    values = [sign * (10**power + step) for power in range(19) for step in (-1, 0, 1) for sign in (1, -1)]
    values += [2**63 - 1, -(2**63)]
    assert written(whole_numbers(np.array(values)), len(values)) == list(map(str, values))


def test_only_the_cells_shown_are_written_and_text_keeps_every_character():
    shown = np.array([[True, False, True], [False, False, False], [True, True, True]])
    names = labels(np.array([[0, 0, 1], [1, 2, 2], [2, 1, 0]]), ["", "ÿ\0", "東京"].__getitem__)
    rows = rows_of([texts("abc"), names, b";"], shown)
    assert [row.decode() for row in rows] == ["a;cÿ\0;", "", "a東京;bÿ\0;c;"]
