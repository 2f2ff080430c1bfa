import numpy as np
import pytest

from methods.core.flags import Flag
from methods.interpolation.auto import AUTO
from methods.interpolation.control_gap import gap_weights
from methods.interpolation.exponential import EXPONENTIAL
from tests.methods.small import BOUNDARIES, estimate, territory

DECADES = [1980, 1990, 2000, 2010]


def test_a_case_worked_by_hand():
    """The rate falls from 2% to 1%, so b = 0.05 on both sides, and p = 2 + 1 + 1."""
    counts = 100_000 * np.exp([-0.2, 0, 0.1])
    series = estimate(territory(DECADES[:3], [counts]), [1985, 1990, 1992], method="auto")
    expected = np.exp([-0.1 + 0.05 * 0.5**5, 0, 0.02 + 0.05 * 0.2 * 0.8**4])
    assert series.unrounded[1] == pytest.approx(100_000 * expected)
    assert series.growth_rate[1, 1] == pytest.approx(1.5)


@pytest.mark.parametrize("reconcile", ["bottom-up", "top-down"])
def test_no_rate_steps_at_a_census_whatever_the_size_and_spacing(reconcile):
    counts = np.array([[100, 150, 160, 220]]) * [[1], [100], [10_000]]
    country = territory([1980, 1993, 1997, 2010], counts.tolist())
    series = estimate(country, [1993, "1993-01-02", 1997, "1997-01-02"], method="auto", reconcile=reconcile)
    assert series.growth_rate[:, ::2] == pytest.approx(series.growth_rate[:, 1::2], abs=0.02)


@pytest.mark.parametrize("counts", [[1000, 1440], [1000, 1440, 1440 * 1.44]])
def test_two_counts_or_a_constant_rate_give_the_exponential_unflagged(counts):
    series = estimate(territory(DECADES[: len(counts)], [counts]), [1985], method="auto")
    assert series.unrounded[1, 0] == pytest.approx(1200)
    assert not series.flags.any()


def test_a_recount_soon_after_a_census_cannot_swing_the_curve():
    country, years = territory([1980, 1990, "1990-03-01"], [[1e6, 1e6, 1.2e6]]), range(1980, 1991)
    assert estimate(country, years, method="auto").unrounded[1].min() > 0.98e6


@pytest.mark.parametrize("boundaries", BOUNDARIES)
def test_areas_linked_by_an_event_turn_as_their_sum(boundaries):
    counts, years = [[1000, 1500, 1200, 1650], [None, None, 400, 550]], range(1980, 2011)
    divided = territory(DECADES, counts, [("segregation", 1, 2, "1995-01-01")])
    whole = estimate(territory(DECADES, [[1000, 1500, 1600, 2200]]), years, method="auto")
    series = estimate(divided, years, method="auto", boundaries=boundaries)
    assert series.unrounded[0] == pytest.approx(whole.unrounded[0])


def test_a_zero_count_leaves_its_neighbouring_intervals_unbent():
    series = estimate(territory(DECADES[:3], [[0, 100, 144]]), [1985, 1995], method="auto")
    assert series.unrounded[1] == pytest.approx([50, 120])
    assert series.flags[1].tolist() == [Flag.ZERO_COUNT, 0]


def test_a_growing_area_takes_more_of_a_controls_gap():
    people, rates = np.full((3, 1), 1000.0), np.array([[0.0], [5.0], [np.nan]])
    family, gap = np.array([0, 0, 1]), np.array([[0.03], [0.5]])
    assert gap_weights(EXPONENTIAL, people, rates, family, gap) is people
    weights = gap_weights(AUTO, people, rates, family, gap)
    assert np.log(weights[:, 0] / 1000) == pytest.approx([0.02 - 0.03, 0.04 - 0.03, 0])
