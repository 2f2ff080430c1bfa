"""The tables and worked examples of Granados (1987)."""

import datetime as dt
from itertools import groupby

import numpy as np
import pytest

from methods.boundaries.territory import Territory
from methods.core.dates import DAY_COUNTS
from methods.projection.backtesting import backtest
from methods.projection.base import Level
from methods.projection.projecting import project
from tests.methods.projection.territories import day, fixture_rows, granados, siblings, territory

TABLES = [
    (key, [int(row["population"]) for row in rows])
    for key, rows in groupby(
        fixture_rows("projections"), lambda row: (row["input"], row["method"], row["bounds"], row["prorated"])
    )
]


def respaced(region):
    """Her Cuadros 3 and 5 unrounded: each census is moved at the growth of the interval that follows it."""
    real, dates = granados(region), granados(f"{region}_equally_spaced").dates
    times, wanted = (
        np.array([DAY_COUNTS["celade"].years(date) for date in each]) for each in (real.dates, dates)
    )
    counts = real.counts.copy()
    for k in range(3):
        pair = real.counts[1:, k : k + 2]
        level = Level(np.arange(10), times[k : k + 2], pair, pair > 0, np.zeros(10, int), is_top=False)
        counts[1:, k] = level.at(wanted[k : k + 1])[:, 0]
    return Territory(real.tree, dates, counts)


def unrounded(name):
    region = name.removesuffix("_equally_spaced")
    return granados(name) if name == region else respaced(region)


def scores(region, methods, prorate=True, bounds=None):
    result = backtest(
        region,
        region.dates[-1],
        methods=methods,
        control="census",
        prorate=prorate,
        bounds=bounds,
        day_count="celade",
    )
    return {score.method: score for score in result.scores}


@pytest.mark.parametrize("region", ["rio_negro", "merida"])
def test_her_equally_spaced_tables(region):
    printed = granados(f"{region}_equally_spaced").counts[1:]
    assert np.abs(respaced(region).counts[1:] - printed).max() < 1


def test_there_are_600_figures():
    assert sum(len(figures) for _, figures in TABLES) == 600


@pytest.mark.parametrize(("key", "printed"), TABLES, ids=["-".join(key) for key, _ in TABLES])
def test_her_projections(key, printed):
    name, method, bounds, prorated = key
    options = (prorated == "yes", tuple(map(float, bounds.split())) or None)
    tolerance = {"rel": 0.001} if method == "census-bureau" else {"abs": 2}
    assert scores(unrounded(name), [method], *options)[method].projected == pytest.approx(
        printed, **tolerance
    )
    assert scores(granados(name), [method], *options)[method].projected == pytest.approx(printed, rel=0.005)


# Chi-square, mean error, over 5%, over 10%, positive. Three cells follow her tables A1 and A3 where her
# summaries do not: for Río Negro she prints 40 and 30 positive errors for the independent modified
# exponential and Gompertz, and 70 over 5% for the prorated quadratic (one error is 5.003%).
SUMMARIES = {
    # Cuadro 8
    ("rio_negro", "linear", False): (3474.13, 9.25, 80, 30, 30),
    ("rio_negro", "murphy", False): (3050.43, 8.12, 50, 30, 40),
    ("rio_negro", "exponential", False): (2930.33, 8.09, 50, 40, 40),
    ("rio_negro", "quadratic", False): (6340.32, 11.83, 60, 30, 40),
    ("rio_negro", "modified-exponential", False): (3861.10, 9.54, 70, 40, 50),
    ("rio_negro", "gompertz", False): (5499.59, 10.87, 60, 40, 40),
    ("merida", "linear", False): (8231.85, 8.50, 70, 50, 30),
    ("merida", "murphy", False): (4523.15, 8.11, 70, 50, 40),
    ("merida", "exponential", False): (3677.95, 7.95, 60, 40, 50),
    ("merida", "quadratic", False): (4708.14, 8.92, 80, 50, 40),
    ("merida", "modified-exponential", False): (16269.05, 18.46, 90, 60, 40),
    ("merida", "gompertz", False): (49318.46, 26.88, 100, 60, 40),
    # Cuadro 11
    ("rio_negro", "linear", True): (2257.02, 8.47, 70, 30, 50),
    ("rio_negro", "murphy", True): (2505.79, 8.54, 70, 40, 70),
    ("rio_negro", "exponential", True): (2806.81, 8.85, 70, 40, 70),
    ("rio_negro", "quadratic", True): (5770.45, 12.25, 80, 60, 70),
    ("rio_negro", "modified-exponential", True): (3922.42, 9.71, 70, 40, 50),
    ("rio_negro", "gompertz", True): (5540.09, 10.86, 60, 40, 50),
    ("merida", "linear", True): (5516.90, 10.76, 70, 40, 70),
    ("merida", "murphy", True): (3567.45, 9.18, 60, 30, 60),
    ("merida", "exponential", True): (3385.90, 8.89, 60, 30, 60),
    ("merida", "quadratic", True): (3430.88, 10.03, 70, 50, 60),
    ("merida", "modified-exponential", True): (16699.33, 18.43, 90, 60, 40),
    ("merida", "gompertz", True): (47684.55, 26.77, 90, 60, 40),
    # Cuadro 22
    ("rio_negro", "share-linear", True): (3231.71, 9.40, 70, 40, 70),
    ("rio_negro", "share-logistic", True): (2821.57, 8.91, 70, 40, 70),
    ("rio_negro", "share-exponential", True): (2806.81, 8.85, 70, 40, 70),
    ("rio_negro", "share-quadratic", True): (9697.89, 15.48, 70, 60, 40),
    ("rio_negro", "share-modified-exponential", True): (12349.87, 19.18, 90, 70, 40),
    ("rio_negro", "share-gompertz", True): (12923.89, 17.78, 90, 70, 40),
    ("merida", "share-linear", True): (3483.59, 8.56, 60, 40, 70),
    ("merida", "share-logistic", True): (3558.10, 9.02, 60, 30, 60),
    ("merida", "share-exponential", True): (3385.90, 8.89, 60, 30, 60),
    ("merida", "share-quadratic", True): (9777.12, 18.28, 80, 80, 50),
    ("merida", "share-modified-exponential", True): (6421.61, 10.19, 60, 20, 70),
    ("merida", "share-gompertz", True): (6345.59, 9.97, 40, 20, 70),
    # Cuadro 25
    ("rio_negro", "census-bureau", True): (2026.11, 8.25, 60, 30, 60),
    ("rio_negro", "pickard-trend", True): (1643.46, 7.41, 50, 30, 70),
    ("rio_negro", "apportionment", True): (2192.68, 7.77, 70, 20, 70),
    ("rio_negro", "growth-differential", True): (2821.56, 8.91, 70, 40, 70),
    ("merida", "census-bureau", True): (4903.45, 9.99, 70, 30, 70),
    ("merida", "pickard-trend", True): (7397.75, 10.64, 50, 50, 70),
    ("merida", "apportionment", True): (3763.00, 9.02, 70, 30, 60),
    ("merida", "growth-differential", True): (3558.08, 9.02, 60, 30, 60),
}
SPACED = ("gompertz", "modified-exponential", "pickard-trend", "apportionment")


@pytest.mark.parametrize(("region", "method", "prorate"), SUMMARIES)
def test_her_summary_measures(region, method, prorate):
    chi_square, mape, *percentages = SUMMARIES[region, method, prorate]
    data = respaced(region) if method.endswith(SPACED) else granados(region)
    measures = scores(data, [method], prorate)[method].measures
    assert measures.chi_square == pytest.approx(chi_square, rel=0.006 if method == "census-bureau" else 0.001)
    assert measures.mape == pytest.approx(mape, abs=0.03 if method == "census-bureau" else 0.011)
    assert [measures.over_5, measures.over_10, measures.positive] == pytest.approx(percentages)


@pytest.mark.parametrize(
    ("name", "method", "prorate"),
    [
        ("rio_negro_equally_spaced", "modified-exponential", False),
        ("rio_negro_equally_spaced", "gompertz", False),
        ("rio_negro", "quadratic", True),
    ],
)
def test_the_three_corrected_summaries_follow_from_her_printed_projections(name, method, prorate):
    printed = dict(TABLES)[name, method, "", "yes" if prorate else "no"]
    errors = printed / granados("rio_negro").counts[1:, -1] - 1
    areas = [np.sum(abs(errors) > 0.05), np.sum(abs(errors) > 0.1), np.sum(errors > 0)]
    assert [10 * count for count in areas] == list(SUMMARIES["rio_negro", method, prorate][2:])


def test_best_and_worst_are_those_of_her_printed_projections():
    methods = ["linear", "murphy", "exponential", "quadratic"]
    printed = np.array([dict(TABLES)["merida", method, "", "no"] for method in methods])
    errors = np.abs(printed - granados("merida").counts[1:, -1])
    found = scores(granados("merida"), methods, prorate=False)
    for index, method in enumerate(methods):
        assert found[method].measures.best == pytest.approx(10 * np.sum(errors.argmin(axis=0) == index))
        assert found[method].measures.worst == pytest.approx(10 * np.sum(errors.argmax(axis=0) == index))


def test_her_best_score_owes_something_to_the_census_it_predicts():
    """She scores 7.77%. Both methods share the region's growth as it was shared since an earlier date."""
    region = granados("rio_negro")
    (first, second, last, actual), times = (
        region.counts[1:].T,
        list(map(DAY_COUNTS["celade"].years, region.dates)),
    )
    # Apportionment looks as far back as ahead, which falls between the first two censuses.
    part = (2 * times[2] - times[3] - times[0]) / (times[1] - times[0])
    between = first * (second / first) ** part
    between *= first.sum() * (second.sum() / first.sum()) ** part / between.sum()
    honest = scores(region, ["aibi", "apportionment"])
    for method, earlier in (("aibi", second), ("apportionment", between)):
        expected = last + (actual - last).sum() * (last - earlier) / (last - earlier).sum()
        assert honest[method].projected == pytest.approx(expected, abs=1)
        assert honest[method].measures.mape == pytest.approx(
            100 * np.abs(expected / actual - 1).mean(), abs=0.01
        )
        assert honest[method].measures.mape > 7.77
    assert honest["aibi"].measures.mape == pytest.approx(9.42, abs=0.01)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("linear", 35_740),
        ("geometric", 36_787),
        ("exponential", 36_787),
        ("murphy", 36_056),
        ("gompertz", 34_075),
        ("modified-exponential", 34_450),
        ("quadratic", 34_020),
        ("regression-linear", 36_887),
    ],
)
def test_her_worked_curves(method, expected):
    town = territory([-1], [[18_540, 25_420, 30_580]], first=1950)
    assert project(town, [day(1980)], method=method).population.item() == pytest.approx(expected, abs=0.5)


def with_parent(region, method, people, **options):
    """The first area's figure in 1980, where the parent has so many people."""
    counts = np.full((len(region.tree), 1), np.nan)
    counts[0] = people
    source = Territory(region.tree, [dt.date(1980, 1, 1)], counts)
    return project(region, [day(1980)], method=method, control=source, **options).unrounded[1:, 0]


def test_her_worked_growth_differential():
    region = siblings([150, 160], [2500, 2800], first=1960)
    assert with_parent(region, "growth-differential", 10_000)[0] == pytest.approx(516, abs=0.5)


def test_her_worked_apportionment():
    region = siblings([5000, 6500], [50_000, 66_730], first=1960)
    assert with_parent(region, "apportionment", 73_230 + 20_230)[0] == pytest.approx(6500 + 1665, abs=0.5)


def test_her_worked_pickard_trend():
    region = siblings([153, 164, 169], [847, 836, 831], first=1950)
    assert with_parent(region, "pickard-trend", 1000, prorate=False)[0] == pytest.approx(176, abs=0.5)


def test_variable_share_of_growth():
    region = siblings([1000, 1200], [2000, 2100], [500, 400], first=1960)
    variable = np.array([1442.11, 2221.05, 336.84])
    assert with_parent(region, "vsg", 4000) == pytest.approx(variable, abs=0.005)
    constant = np.array([1200, 2100, 400]) * 4000 / 3700
    assert with_parent(region, "csp-vsg", 4000) == pytest.approx((variable + constant) / 2, abs=0.005)
