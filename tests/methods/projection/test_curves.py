"""Each method against a calculation of its own."""

import numpy as np
import pytest
from scipy.optimize import least_squares

from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import project
from tests.methods.projection.territories import day, siblings, territory

CURVES = {
    "logistic": lambda t: 90_000 / (1 + np.exp(1 - 0.06 * t)),
    "gompertz": lambda t: 90_000 * 0.2 ** (0.95**t),
    "modified-exponential": lambda t: 90_000 - 60_000 * 0.96**t,
    "cubic": lambda t: 5000 + 90 * t - 4 * t**2 + 0.1 * t**3,
    "quadratic": lambda t: 5000 + 90 * t + 2 * t**2,
    "exponential": lambda t: 5000 * np.exp(-0.02 * t),
}
CURVES |= {f"regression-{name}": CURVES[name] for name in CURVES if name != "modified-exponential"}


def alone(counts, years, method, **options):
    return project(territory([-1], [counts]), [day(year) for year in years], method=method, **options)


@pytest.mark.parametrize("method", CURVES)
def test_counts_on_a_curve_are_projected_along_it(method):
    curve = CURVES[method]
    result = alone(curve(np.arange(0, 41, 10)), [2033, 2040, 2044], method)
    ahead = np.array([43, 50, 54])
    assert result.unrounded[0] == pytest.approx(curve(ahead), rel=1e-6)
    assert result.growth_rate[0] == pytest.approx(
        100 * np.log(curve(ahead + 1e-4) / curve(ahead)) / 1e-4, abs=1e-3
    )
    assert not result.flags.any()


def test_geometric_gives_the_yearly_compounded_rate():
    assert alone([1000, 2000], [2005], "geometric").growth_rate.item() == pytest.approx(100 * (2**0.1 - 1))


def test_pearl_reed_runs_between_its_asymptotes():
    def curve(t):
        return 2000 + 8000 / (1 + np.exp(1 - 0.08 * t))

    result = alone(curve(np.array([0, 10])), [2013], "pearl-reed", bounds=(2000, 10_000))
    assert result.unrounded.item() == pytest.approx(curve(23))


def test_murphy_declines_to_its_floor():
    assert alone([10_000, 9000], [2900], "murphy").unrounded.item() == pytest.approx(
        10_000 * 0.9**6, rel=1e-4
    )


@pytest.mark.parametrize(
    ("method", "curve"),
    [
        ("regression-logistic", lambda t, k, a, b: 1e4 * k / (1 + np.exp(a - b * t))),
        ("regression-gompertz", lambda t, k, a, b: 1e4 * k * np.exp(-a * np.exp(-b * t))),
    ],
)
def test_batched_fits_agree_with_scipy(method, curve):
    random, t = np.random.default_rng(0), np.arange(7.0)
    truths = random.uniform([2, 1, 0.4], [9, 2, 0.9], (12, 3))
    counts = np.array([curve(t, *truth) * random.normal(1, 0.02, 7) for truth in truths])
    result = project(siblings(*counts), [day(2060)], method=method, control="none")
    for area, (own, truth) in enumerate(zip(counts, truths, strict=True), 1):
        fit = least_squares(lambda p, own=own: curve(t, *p) - own, truth, xtol=1e-14, ftol=1e-14)
        assert result.unrounded[area, 0] == pytest.approx(curve(7, *fit.x), rel=1e-5)


def test_a_regression_uses_only_the_counts_an_area_has():
    region = siblings([900, 500, 1300, 1500], [np.nan, 300, 420, 480])
    result = project(region, [day(2030)], method="regression-linear", control="none")
    assert result.unrounded[2, 0] == pytest.approx(np.polyval(np.polyfit([1, 2, 3], [300, 420, 480], 1), 4))


def test_a_change_of_direction_has_values_at_whole_steps_and_a_line_between():
    result = alone([1000, 1400, 1200], [2015, 2020, 2030], "modified-exponential")
    assert result.population[0].tolist() == [1250, 1300, 1250]
    assert (result.flags[0] & ProjectionFlag.BROKEN_ASSUMPTION).all()
    assert (result.flags[0] & ProjectionFlag.BETWEEN_STEPS > 0).tolist() == [True, False, False]


def test_unequal_intervals_are_respaced_from_the_counts():
    town = territory([-1], [[1000, 4000, 4500]])
    town = type(town)(town.tree, [day(1990), day(2006), day(2010)], town.counts)
    middle = 1000 * 4 ** (10 / 16)
    expected = 4500 + (4500 - middle) ** 2 / (middle - 1000)
    assert project(town, [day(2020)], method="modified-exponential").unrounded.item() == pytest.approx(
        expected
    )


def shares_in(region, year, method, **options):
    """The first area's share, unprorated, where the parent stays at 10,000."""
    return project(region, [day(year)], method=method, prorate=False, **options).unrounded[1, 0] / 10_000


def with_rest(*counts):
    return siblings(counts, [10_000 - count for count in counts])


def test_pickard_trend_repeats_its_step():
    logs = list(np.log([0.30, 0.25, 0.24]))
    for _ in range(3):
        logs.append(logs[-1] + (2 * (logs[-1] - logs[-2]) + logs[-2] - logs[-3]) / 3)
    assert shares_in(with_rest(3000, 2500, 2400), 2040, "pickard-trend") == pytest.approx(np.exp(logs[-1]))


@pytest.mark.parametrize(
    ("counts", "rate"),
    [
        ((1000, 1010, 1100, 1400), np.log(1.4) / 30),
        ((1390, 1010, 1100, 1400), np.log(1400 / 1010) / 20),
        ((1000, 1390, 1100, 1400), np.log(1400 / 1100) / 20),
    ],
)
def test_census_bureau_takes_the_most_cautious_rate(counts, rate):
    factor = np.prod([1 + rate * (1 - year / 50) for year in range(1, 8)])
    assert shares_in(with_rest(*counts), 2027, "census-bureau") == pytest.approx(0.14 * factor)


def test_census_bureau_compounds_a_share_that_would_vanish():
    result = project(with_rest(4000, 1000, 250), [day(2020)], method="census-bureau", prorate=False)
    factor = np.prod([1 - np.log(4) / 10 * (1 - year / 50) for year in range(1, 11)])
    assert result.unrounded[1, 0] == pytest.approx(250 * factor)
    assert result.flags[1, 0] & ProjectionFlag.RATE_COMPOUNDED


@pytest.mark.parametrize(("yearly", "gained"), [([2], 0.10), ([3, 2, 1], 0.08)])
def test_a_stated_growth_differential(yearly, gained):
    odds = 0.25 * np.exp(gained)
    share = shares_in(with_rest(3000, 2000), 2005, "growth-differential", differentials={1: yearly})
    assert share == pytest.approx(odds / (1 + odds))


def test_apportionment_can_leave_declining_areas_out():
    region = siblings([1000, 1300], [1000, 1100], [1000, 900])
    result = project(region, [day(2010)], method="apportionment", exclude_declining=True)
    assert result.population[:, 0].tolist() == [3600, 1525, 1175, 900]


def test_apportionment_looks_as_far_back_as_ahead():
    region = siblings([1000, 1000, 1200], [1000, 1600, 1800])
    result = project(region, [day(2020), day(2030), day(2040)], method="apportionment")
    assert result.population[1].tolist() == [1400, 1200 + 0.2 * 800, 1200 + 0.2 * 1200]
    assert (result.flags[1] & ProjectionFlag.SHORT_BASE > 0).tolist() == [False, False, True]


@pytest.mark.parametrize(
    "counts", [[2570, 2240, 2090, 2270, 2400, 2430, 2310, 1980], [26, 21, 22, 25, 27, 29, 33, 31]]
)
@pytest.mark.parametrize(("name", "back"), [("logistic", np.reciprocal), ("gompertz", np.exp)])
def test_a_levelling_regression_is_least_squares_where_the_curve_fits_badly(name, back, counts):
    """In the first case the best b is the most extreme that is allowed."""
    t, y = np.linspace(-1, 0, 8), np.array(counts) / counts[-1]

    def curve(p, t):
        return back(p[0] + p[1] * np.exp(p[2] * t))

    limits, tight = ([-np.inf, -np.inf, -12], [np.inf, np.inf, 12]), {"xtol": 1e-14, "ftol": 1e-14}
    starts = [[name == "logistic", 0, ln_b] for ln_b in (-4, 4)]
    fits = [least_squares(lambda p: curve(p, t) - y, start, bounds=limits, **tight) for start in starts]
    expected = counts[-1] * curve(min(fits, key=lambda fit: fit.cost).x, 1 / 7)
    assert alone(counts, [2070], f"regression-{name}").unrounded.item() == pytest.approx(expected, rel=2e-4)
