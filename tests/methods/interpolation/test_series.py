import csv
import datetime as dt
import math
from pathlib import Path

import numpy as np
import pytest

from methods.core import errors
from methods.core.dates import regular_dates
from methods.interpolation.options import RECONCILIATIONS
from methods.interpolation.series import estimate_series
from tests.methods.small import day, estimate, territory

#: Sadinle's segregation cases run from 2000 to 2012 here, and are checked on each 1 January.
YEARS = range(2000, 2013)
T = 12


def test_sadinles_half_years():
    with (Path(__file__).parents[3] / "fixtures/colombia_half_years.csv").open() as file:
        rows = list(csv.DictReader(file))
    dates, people = [row["date"] for row in rows], [int(row["population"]) for row in rows]
    colombia = territory([dates[0], dates[-1]], [[people[0], people[-1]]])
    assert len(people) == 41
    assert estimate(colombia, dates, day_count="century-month").population[0].tolist() == people


@pytest.mark.parametrize("method", ["exponential", "geometric"])
def test_sadinles_quarters_for_bogota(method):
    bogota = territory(["2006-06-30", "2007-06-30"], [[6_944_398, 7_050_133]])
    quarters = regular_dates(*bogota.dates, "quarter")
    series = estimate_series(bogota, quarters, method=method, day_count="century-month")
    assert series.population[0].tolist() == [6_944_398, 6_970_682, 6_997_066, 7_023_549, 7_050_133]
    growth = 7_050_133 / 6_944_398
    assert series.growth_rate == pytest.approx(
        100 * (growth - 1 if method == "geometric" else math.log(growth))
    )


def assert_follows(country, rate, formulas):
    for reconcile in RECONCILIATIONS:
        series = estimate(country, YEARS, reconcile=reconcile)
        expected = np.array([formulas(t) for t in range(T + 1)]).T
        assert series.unrounded[1:] == pytest.approx(expected, abs=1e-8 if reconcile == "bottom-up" else 0.5)
        assert (series.exists[1:] == (expected > 0)).all()
        assert series.growth_rate[series.exists] == pytest.approx(100 * rate)
        assert not series.flags.any()


def test_sadinles_one_area_from_one():
    r = math.log((27_000 + 11_000) / 30_000) / T

    def formulas(t):
        back = math.exp(-r * (T - t))
        return [30_000 * math.exp(r * t), 0] if t < 9 else [27_000 * back, 11_000 * back]

    events = [("segregation", 1, 2, "2009-01-01")]
    assert_follows(territory([2000, 2012], [[30_000, 27_000], [None, 11_000]], events), r, formulas)


def test_sadinles_one_area_from_two():
    r = math.log((45_000 + 21_000 + 9_000) / (40_000 + 22_000)) / T

    def formulas(t):
        if t < 7:
            return [40_000 * math.exp(r * t), 22_000 * math.exp(r * t), 0]
        return [end * math.exp(-r * (T - t)) for end in (45_000, 21_000, 9_000)]

    counts = [[40_000, 45_000], [22_000, 21_000], [None, 9_000]]
    events = [("segregation", origin, 3, "2007-01-01") for origin in (1, 2)]
    assert_follows(territory([2000, 2012], counts, events), r, formulas)


def test_sadinles_three_areas_from_one():
    a, b, c, d = 112_000, 7_500, 21_000, 7_900
    r = math.log((a + b + c + d) / 120_000) / T

    def formulas(t):
        if t < 4:
            return [120_000 * math.exp(r * t), 0, 0, 0]
        ends = [a + d + c, b, 0, 0] if t < 6 else [a + d, b, c, 0] if t < 10 else [a, b, c, d]
        return [end * math.exp(-r * (T - t)) for end in ends]

    events = [
        ("segregation", 1, target, f"{year}-01-01") for target, year in ((2, 2004), (3, 2006), (4, 2010))
    ]
    counts = [[120_000, a], [None, b], [None, c], [None, d]]
    assert_follows(territory([2000, 2012], counts, events), r, formulas)


SPLIT = territory([2000, 2010], [[1000, 968], [None, 242]], [("segregation", 1, 2, "2005-01-01")])


def test_a_segregation_takes_its_share_on_the_day():
    assert estimate(SPLIT, ["2004-12-31", 2005]).population.tolist() == [[1100, 1100], [1100, 880], [0, 220]]


def test_linear_draws_its_line_through_the_group():
    assert estimate(SPLIT, [2004, 2005], method="linear").population[1:].tolist() == [[1084, 884], [0, 221]]


def test_stated_people_leave_each_area_its_own_rate():
    country = territory([2000, 2010], [[1000, 880], [None, 1200]], [("segregation", 1, 2, "2005-01-01", 300)])
    series = estimate(country, [2005])
    assert series.population[1:, 0].tolist() == [800, 300]
    assert series.growth_rate[1:, 0] == pytest.approx([20 * math.log(1.1), 20 * math.log(4)])


def test_an_area_made_on_a_census_day_grows_as_its_group():
    country = territory([2000, 2010], [[1000, 968], [None, 242]], [("segregation", 1, 2, "2010-01-01", 242)])
    assert estimate(country, [2015], extrapolate=True).unrounded[2, 0] == pytest.approx(242 * 1.1)


def test_a_short_lived_area_can_merge_into_one_founded_earlier():
    events = [
        ("segregation", 1, 2, "1995-01-01"),
        ("recode", 1, 3, "2003-01-01"),
        ("merger", 3, 2, "2007-01-01"),
    ]
    counts = [[1000, 800, None], [None, 200, 1000], [None] * 3]
    series = estimate(territory([1990, 2000, 2010], counts, events), [2002, 2005, 2008])
    assert series.population[1:].tolist() == [[800, 0, 0], [200, 200, 1000], [0, 800, 0]]


def test_top_down_prorates_children_to_their_parents_own_curve():
    country = territory([2000, 2010], [[100, 400], [400, 100], [100, 100]])
    assert estimate(country, [2005]).population[:, 0].tolist() == [500, 200, 200, 100]
    assert estimate(country, [2005], reconcile="top-down").population[:, 0].tolist() == [600, 240, 240, 120]


def test_top_down_shares_equally_among_children_with_nobody():
    country = territory([2000, 2010], {0: [5, 5], 1: [0, 0], 2: [0, 0]})
    assert estimate(country, [2005], reconcile="top-down").population[:, 0].tolist() == [5, 3, 2]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("exponential", [500, 16_000]),
        ("monotone", [500, 16_000]),
        ("spline", [500, 16_000]),
        ("linear", [0, 14_000]),
    ],
)
def test_extrapolation_continues_the_nearest_interval(method, expected):
    country = territory([1990, 2000, 2020], [[1000, 2000, 8000]])
    beyond = estimate(country, [1980, 2030 if method != "linear" else 2040], method=method, extrapolate=True)
    assert beyond.population[1].tolist() == expected


def test_a_census_day_has_the_rate_of_the_interval_ending_there():
    series = estimate(territory([1990, 2000, 2010], [[1000, 2000, 2000]]), [1990, 2000, "2000-01-02"])
    assert series.growth_rate[1] == pytest.approx([10 * math.log(2), 10 * math.log(2), 0])


def test_refusals_carry_their_facts():
    with pytest.raises(errors.OutsideCounts) as outside:
        estimate(SPLIT, [2005, 2011])
    assert (outside.value.date, outside.value.first, outside.value.last) == (day(2011), day(2000), day(2010))
    with pytest.raises(errors.SingleCensus):
        estimate(territory([2000], [[10]]), [2001], extrapolate=True)
    with pytest.raises(errors.CoincidentCensuses):
        estimate(territory([2000, "2000-01-20"], [[10, 11]]), [2000], day_count="months")
    for reconcile in RECONCILIATIONS:
        with pytest.raises(errors.RunawayGrowth) as runaway:
            estimate(
                territory([2000, 2001], [[1, 1000]]),
                [2002, 2020, 9000],
                extrapolate=True,
                reconcile=reconcile,
            )
        assert runaway.value.date == day(2020)


@pytest.mark.parametrize("option", ["method", "boundaries", "reconcile", "day_count"])
def test_an_unknown_option_is_named(option):
    with pytest.raises(ValueError, match=f"^{option}: choose one of"):
        estimate(SPLIT, [2005], **{option: "other"})


@pytest.mark.parametrize("dates", [[], [dt.date(2005, 1, 1)] * 2])
def test_dates_must_increase(dates):
    with pytest.raises(ValueError, match="increasing"):
        estimate_series(SPLIT, dates)


@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
@pytest.mark.parametrize("boundaries", ["historical", "latest", "comparable"])
@pytest.mark.parametrize("method", ["exponential", "spline"])
def test_a_single_census_is_given_back_without_a_rate(method, boundaries, reconcile):
    country = territory([2000], [[10], [20]], [("segregation", 1, 2, "")])
    series = estimate(country, [2000], method=method, boundaries=boundaries, reconcile=reconcile)
    assert series.population[:, 0].tolist() == [30, 10, 20]
    assert np.isnan(series.growth_rate).all()
