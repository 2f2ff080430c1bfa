import numpy as np
import pytest

from methods.ages.groups import AgeGroups
from methods.ages.measures import median_age, myers_index, whipple_index

YEARS, AGES = AgeGroups(tuple(range(101))), np.arange(101)


def test_the_median_is_interpolated_within_its_group():
    groups = AgeGroups((0, 5, 15, 40, 65))
    people = np.array([[40, 40, 10, 5, 5], [10, 10, 60, 10, 10], [1, 1, 1, 1, 96], [0] * 5], dtype=float)
    assert median_age(people, groups) == pytest.approx([7.5, np.nan, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("people", "whipple", "myers"),
    [
        (np.ones(101), 100, 0),
        (1.0 * (AGES % 10 == 0), 500, 90),
        (1.0 * (AGES % 5 == 0), 500, 80),
        (1.0 * (AGES % 10 == 7), 0, 90),
    ],
)
def test_the_ends_of_the_scales(people, whipple, myers):
    assert (whipple_index(people, YEARS), myers_index(people, YEARS)) == pytest.approx((whipple, myers))


def test_blending_takes_away_the_advantage_of_low_digits_in_a_falling_population():
    assert myers_index(1000.0 - 9 * AGES, YEARS) == pytest.approx(0, abs=1e-9)


def test_the_indices_need_single_years():
    fives = AgeGroups(tuple(range(0, 90, 5)))
    assert np.isnan([whipple_index(np.ones(18), fives), myers_index(np.ones(18), fives)]).all()
