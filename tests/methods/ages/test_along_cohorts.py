import numpy as np
import pytest

from methods.ages.cohorts import along_cohorts
from methods.ages.groups import AgeGroups

FIVES = AgeGroups(tuple(range(0, 90, 5)))


def census(year, births):
    """A fictional closed population with Gompertz's mortality, from tenths of a year of age."""
    ages = np.arange(0.05, 120, 0.1)
    people = births(year - ages) * np.exp(-0.0006 * np.exp(0.09 * ages))
    return np.bincount(FIVES.holding(ages), people)[None]


def boom(year):
    return 1000 + 800 * np.exp(-(((year + 12) / 6) ** 2))


@pytest.mark.parametrize(("interval", "elapsed"), [(10, 5), (6.9, 2.3), (18.9, 8.9), (1, 0.5), (30, 11)])
def test_a_boom_moves_up_the_ages(interval, elapsed):
    first, second, truth = (census(year, boom) for year in (0, interval, elapsed))
    assert along_cohorts(first, second, FIVES, interval, elapsed, "sprague") == pytest.approx(truth, rel=0.05)


def test_a_stationary_population_stays_as_it_is():
    people = census(0, lambda year: 1000)
    assert along_cohorts(people, people, FIVES, 10, 5, "sprague") == pytest.approx(people, rel=0.02)


def test_the_figures_meet_each_census():
    first, second = np.random.default_rng(1).choice([0.0, 3, 900], (2, 20, len(FIVES)))
    for elapsed, counted in ((1e-7, first), (7.3 - 1e-7, second)):
        assert along_cohorts(first, second, FIVES, 7.3, elapsed, "beers") == pytest.approx(counted, abs=0.01)


def test_with_no_deaths_a_group_that_is_counted_again_whole_keeps_its_people():
    first, truth, second = (1000.0 + 1000 * (np.arange(len(FIVES))[None] == group) for group in (2, 3, 4))
    assert along_cohorts(first, second, FIVES, 10, 5, "sprague") == pytest.approx(truth)
