import numpy as np
import pytest
from scipy.optimize import linprog

from methods.controls.calibration import calibrate
from methods.controls.errors import BadWeight, UnevenHousehold
from methods.controls.thin_cells import merged


@pytest.mark.parametrize("case", range(10))
def test_weights_sum_to_their_controls_and_keep_their_proportions(case):
    random = np.random.default_rng(case)
    cell, weights = np.append(np.arange(20), random.integers(20, size=300)), random.lognormal(4, 1, 320)
    controls = random.integers(1, 10**7, 20).astype(float)
    result = calibrate(cell, weights, controls)
    assert [result.weights[cell == c].sum() for c in range(20)] == pytest.approx(controls, rel=1e-12)
    assert result.weights == pytest.approx(weights * result.factors[cell], rel=1e-12)


def test_the_report_names_what_could_not_be_calibrated():
    controls = np.array([1000, 90, 50, 0, np.nan, 7])
    result = calibrate(np.array([0, 0, 1, 3, 4, -1, 5]), np.array([200, 600, 10, 5, 5, 5, 0.0]), controls)
    np.testing.assert_allclose(result.weights, [250, 750, 90, 0, np.nan, np.nan, 0])
    np.testing.assert_allclose(result.factors, [1.25, 9, np.nan, 0, np.nan, np.nan])
    assert result.overall == pytest.approx(1090 / 810)
    assert result.records.tolist() == [2, 1, 0, 1, 1, 1]
    assert np.flatnonzero(result.extreme).tolist() == [1]
    assert np.flatnonzero(result.empty).tolist() == [2, 5]
    assert result.unrepresented == 57
    assert np.flatnonzero(result.zero_control).tolist() == [3]
    assert np.flatnonzero(result.no_control).tolist() == [4, 5]


def test_a_survey_with_no_records_leaves_every_cell_empty():
    result = calibrate(np.zeros(0, dtype=int), np.zeros(0), np.array([5, 6]))
    assert result.unrepresented == 11
    assert np.isnan(result.overall)


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_a_bad_weight_names_its_record(weight):
    with pytest.raises(BadWeight) as caught:
        calibrate(np.array([0, 0]), np.array([1.0, weight]), np.array([10.0]))
    assert caught.value.record == 1


@pytest.mark.parametrize("case", range(40))
def test_margins_are_met_exactly_when_a_linear_programme_finds_that_they_can_be(case):
    random = np.random.default_rng(case)
    size, margin = random.choice([12, 40, 200]), np.repeat([0, 1, 2], [2, 3, 5])
    cells = np.array([random.choice(np.flatnonzero(margin == each), size) for each in range(3)])
    unit = np.sort(random.integers(size // 2, size=size)) if case % 2 else np.arange(size)
    weights, trim = random.lognormal(3, 1, size)[unit], [None, (0.5, 2), (0.8, 1.3)][case % 3]
    controls = np.bincount(cells.ravel(), np.tile(weights * random.lognormal(0, 0.4, size), 3), 10)
    result = calibrate(
        cells, weights, controls, margin=margin, trim=trim, household=unit if case % 2 else None
    )

    sums = np.zeros((10, size))
    np.add.at(sums, (cells, unit), weights)
    is_possible = linprog(np.zeros(size), A_eq=sums, b_eq=controls, bounds=trim or (0, None)).success
    assert result.missed.any() != is_possible
    assert not is_possible or np.bincount(cells.ravel(), np.tile(result.weights, 3), 10) == pytest.approx(
        controls
    )
    least, most = trim or (0, np.inf)
    assert ((result.record_factors >= least) & (result.record_factors <= most)).all()
    assert len(set(zip(unit, result.weights, strict=True))) == len(set(unit))


def test_a_margin_that_the_limits_forbid_leaves_the_other_and_the_total_met():
    """Sex, then zone. The rural 20 can only be doubled, so the urban make up the 200."""
    cells, margin = np.array([[0, 0, 1, 1], [2, 3, 2, 3]]), np.array([0, 0, 1, 1])
    controls = np.array([100, 100, 120, 80])
    result = calibrate(cells, np.array([90, 10, 90, 10]), controls, margin=margin, trim=(0.5, 2))
    assert result.weights == pytest.approx([80, 20, 80, 20])
    assert result.missed.tolist() == [False, False, True, True]


def test_a_large_area_of_households_is_met():
    random, size = np.random.default_rng(0), 30_000
    cells, household = random.integers(20, size=size), np.arange(size) // 2
    controls = random.uniform(1200, 1800, 20)
    result = calibrate(cells, np.ones(size), controls, household=household)
    assert np.bincount(cells, result.weights) == pytest.approx(controls)
    assert (result.weights[::2] == result.weights[1::2]).all()


def test_the_limits_hold_for_each_member_of_an_uneven_household():
    """Both would get 20, which is four times the first's weight."""
    arguments = np.array([0, 0]), np.array([5, 15]), np.array([40])
    assert calibrate(*arguments, household=np.array([7, 7])).weights == pytest.approx([20, 20])
    assert calibrate(*arguments, household=np.array([7, 7]), trim=(0.5, 3)).weights == pytest.approx([15, 15])
    with pytest.raises(UnevenHousehold):
        calibrate(*arguments, household=np.array([7, 7]), trim=(0.9, 1.1))


def test_thin_cells_join_their_neighbours_in_age_within_each_sex():
    categories = [(sex, age) for sex in "fm" for age in ("0-14", "15-49", "50-64", "65+")]
    assert merged(categories, [40, 50, 31, 2, 0, 60, 20, 15], 30, along=1) == [
        [0],
        [1],
        [2, 3],
        [4, 5],
        [6, 7],
    ]
    assert merged(categories, [40, 50, 31, 30, 1, 1, 1, 1], 30, along=1) == [[0, 4], [1, 5], [2, 6], [3, 7]]
