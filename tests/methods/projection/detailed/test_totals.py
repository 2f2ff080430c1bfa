"""The methods that give only totals."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import linregress

from methods.boundaries.territory import Event
from methods.interpolation.registers import Components, Registered
from methods.projection.backtesting import backtest
from methods.projection.detailed.evidence import Evidence
from methods.projection.detailed.model import least_squares
from methods.projection.errors import MethodUnavailable, Reason
from methods.projection.fixed import Fixed
from methods.projection.flags import ProjectionFlag
from tests.methods.projection.detailed.cases import aged, projected, values
from tests.methods.projection.territories import day, siblings, territory


def registered(area, first, last, births, deaths, migration):
    return Registered(area, day(first), dt.date(last, 12, 31), births, deaths, net_migration=migration)


def test_crude_rates_are_held_or_move_to_stated_values():
    own = siblings([10_000, 10_000], [10_000, 10_000], first=2000)
    # Four years give 20, 8 and -2 per 1,000. The period before them is too old to count.
    rows = [registered(area, 2006, 2009, 800, 320, -80) for area in (1, 2)] + [
        registered(1, 2000, 2004, 9, 9, 9)
    ]
    evidence = Evidence(values("crude_birth_rate", {2: {2020: 10}}), Components.of(rows))
    result = projected(own, evidence, "crude-components", 2020, 2030).unrounded
    assert result[1:] == pytest.approx(10_000 * np.exp([[0.1, 0.2], [0.05, 0.05]]))
    assert result[0] == pytest.approx(result[1:].sum(axis=0))


def test_unknown_migration_is_not_zero_but_can_be_stated_for_the_parent():
    own = siblings([1000, 1000], [900, 1000], first=2000)
    rows = [registered(1, 2006, 2009, 80, 40, 0), registered(2, 2006, 2009, 40, 40, None)]
    evidence = Evidence(components=Components.of(rows))
    result = projected(own, evidence, "crude-components", 2020)
    assert result.population[2, 0] == 1100
    assert result.flags[2, 0] == ProjectionFlag.NO_INPUTS | ProjectionFlag.USED_LIN_EXP
    stated = replace(evidence, indicators=values("crude_migration_rate", {0: {2010: 5}}))
    assert projected(own, stated, "crude-components", 2020).unrounded[2, 0] == pytest.approx(
        1000 * np.exp(0.05)
    )


def test_births_from_before_a_boundary_change_are_left_out():
    own = siblings(
        [2000, 1000], [np.nan, 1000], first=2000, events=[Event("segregation", 1, 2, "2005-12-31")]
    )
    rows = [registered(1, 2005, 2005, 40, 0, 0), registered(1, 2006, 2009, 80, 0, 0)]
    result = projected(own, Evidence(components=Components.of(rows)), "crude-components", 2020)
    assert result.unrounded[1, 0] == pytest.approx(1000 * np.exp(0.2))


def test_least_squares_agrees_with_scipy():
    x, y = np.random.default_rng(1).normal(size=(2, 30))
    fit, theirs = least_squares("ab", np.column_stack([np.ones(30), 1e6 * x]), y), linregress(1e6 * x, y)
    assert [*fit.coefficients, *fit.standard_errors, fit.r_squared] == pytest.approx(
        [theirs.intercept, theirs.slope, theirs.intercept_stderr, theirs.stderr, theirs.rvalue**2]
    )


def test_the_regression_recovers_planted_coefficients_with_a_lag():
    wages, roads = np.random.default_rng(2).uniform(0, 10, (2, 12, 4))
    rate = 0.5 + 0.3 * wages[:, 1] - 0.2 * roads[:, 0]
    own = siblings(*np.column_stack([np.full(12, 1000), 1000 * np.exp(rate / 10)]), first=2000)
    stated = [
        value
        for name, table in (("wages", wages), ("roads", roads))
        for value in values(
            name, {a + 1: dict(zip((2000, 2005, 2010, 2020), table[a], strict=True)) for a in range(12)}
        )
    ]
    result = projected(
        own, Evidence(stated, regressors={"wages": 0, "roads": 5}), "indicator-regression", 2015, 2025
    )
    [fit] = result.model.fits
    assert [*fit.coefficients, fit.r_squared, fit.observations] == pytest.approx([0.5, 0.3, -0.2, 1, 12])
    # Over 2010-2015 wages stand on average where they do in mid-2012, and lagged roads in mid-2007.
    ahead = 0.5 + 0.3 * (0.75 * wages[:, 2] + 0.25 * wages[:, 3]) - 0.2 * roads[:, 1:3].mean(axis=1)
    assert result.unrounded[1:, 0] == pytest.approx(own.counts[1:, 1] * np.exp(ahead / 20))
    assert (result.flags[1] & ProjectionFlag.INPUT_EXTENDED > 0).tolist() == [False, True]


@pytest.mark.parametrize(("areas", "reason"), [(2, Reason.TOO_FEW_OBSERVATIONS), (4, Reason.COLLINEAR)])
def test_a_regression_that_cannot_be_fitted_says_why(areas, reason):
    stated = values("wages", {area: {2000: 7, 2010: 7} for area in range(1, areas + 1)})
    own = siblings(*[[100, 110]] * areas, first=2000)
    with pytest.raises(MethodUnavailable) as caught:
        projected(own, Evidence(stated, regressors={"wages": 0}), "indicator-regression", 2020)
    assert caught.value.why.reason is reason


def test_berry_by_hand():
    """The parent grows by a quarter, then by a fifth. The towns' 2 and 1.125 have a mean of 1.5."""
    own = siblings([1000, 2000], [800, 900], [2200, 2100], first=2000)
    evidence = Evidence(values("class", {1: {2000: "town"}, 2: {2000: "town"}, 3: {2000: "farm"}}))
    free = projected(own, evidence, "berry", 2020, prorate=False)
    expected = 1.2 * np.array([2000 * 1.5, 900 * 1.5, 2100 * 21 / 22]) / 1.25
    assert free.unrounded[1:, 0] == pytest.approx(expected)
    assert free.model.fits[0].coefficients == pytest.approx(10 * np.log([21 / 22 / 1.25, 1.5 / 1.25]))
    assert projected(own, evidence, "berry", 2020).unrounded[1:, 0] == pytest.approx(
        6000 * expected / expected.sum()
    )


def test_employment_ratio_by_hand():
    then, now = np.full((2, 2, 14), 100)
    now[:, 13] = 150
    own = aged([-1], [[then, now]], indicators=values("employment", {0: {2010: 1000, 2020: 1200}}))
    result = projected(*own, "employment-ratio", 2020, 2030)
    assert result.population[0].tolist() == [2600 * 1.2 + 400, 2600 * 1.4 + 500]
    assert (result.flags[0] & ProjectionFlag.INPUT_EXTENDED > 0).tolist() == [False, True]


def housing(*more):
    return Evidence(
        [
            *values(
                "dwellings", {1: {2000: 800, 2010: 1000, 2020: 1500}, 2: {2000: 500, 2010: 500, 2020: 600}}
            ),
            *values("household_size", {0: {2000: 5, 2010: 4}, 1: {2010: 3}, 2: {2010: 4}}),
            *values("collective_population", {1: {2010: 100, 2020: 150}, 2: {2010: 0}}),
            *more,
        ]
    )


def test_housing_unit_by_hand():
    own = siblings([3100], [2000], first=2010)
    # The parent's size falls by a fifth in each decade.
    assert projected(own, housing(), "housing-unit", 2020).population[1:, 0].tolist() == [3750, 1920]
    stated = housing(*values("household_size", {2: {2020: 3.5}}))
    assert projected(own, stated, "housing-unit", 2020).population[1:, 0].tolist() == [3750, 2100]


def test_a_backtest_continues_indicators_from_its_base_and_scores_unions():
    own = siblings(
        [3100, 2000], [2000, 1700], [np.nan, 1000], first=2010, events=[Event("segregation", 1, 3)]
    )
    result = backtest(own, day(2020), evidence=housing())
    [score] = result.scores
    assert (score.method, result.members) == ("housing-unit", [(1, 3), (2,)])
    assert score.projected.tolist() == [1200 * 2.4 + 100, 500 * 3.2]
    assert result.left_out["crude-components"].missing == ("(components)",)


def test_density_distance_recovers_planted_curves_and_continues_them():
    x, land = np.linspace(0, 1, 20), np.random.default_rng(3).uniform(5, 50, 20)
    curves = np.array([[8, -4, 1], [7.9, -3.5, 0.9], [7.8, -3, 0.8], [7.7, -2.5, 0.7]])
    people = land * np.exp(curves @ [x**0, x, x**2])
    stated = [
        value
        for name, column in (("land_area", land), ("distance", 40 * x))
        for value in values(name, {area: {2010: own} for area, own in enumerate(column, 1)})
    ]
    result = projected(siblings(*people[:3].T), Evidence(stated), "density-distance", 2020)
    assert np.array([fit.coefficients for fit in result.model.fits]) == pytest.approx(curves[:3])
    assert result.unrounded[1:, 0] == pytest.approx(people[3])


def test_density_growth_recovers_planted_coefficients_and_steps_forward():
    """With growth of 10·ln(10) - 5·ln(density) per cent, a decade takes a density d to 10·√d."""
    own = siblings([1000, 10_000], [160, 400], [100_000, 10_000], first=2000)
    evidence = Evidence(values("land_area", {1: {2010: 1000}, 2: {2010: 10}, 3: {2010: 10}}))
    result = projected(own, evidence, "density-growth", 2020, 2030)
    assert result.model.fits[0].coefficients == pytest.approx([10 * np.log(10), -5])
    density = 10 * np.sqrt([10, 40, 1000])
    assert pytest.approx(np.array([density, 10 * np.sqrt(density)])) == result.unrounded[1:].T / [
        1000,
        10,
        10,
    ]


@pytest.mark.parametrize("control", ["auto", "none"])
def test_larger_areas_that_are_sums_follow_their_parts_and_take_their_flags(control):
    own = siblings([1000, 1000], [1000, 1000], [np.nan, 500], first=2000)
    evidence = Evidence(components=Components.of(registered(area, 2006, 2009, 80, 40, 0) for area in (1, 2)))
    fixed = [Fixed(2, day(2020), 3000)]
    result = projected(own, evidence, "crude-components", 2020, control=control, fixed=fixed)
    assert result.population[1:3, 0].tolist() == [round(1000 * np.exp(0.1)), 3000]
    assert result.flags[0, 0] & ProjectionFlag.NO_INPUTS


@pytest.mark.parametrize("method", ["crude-components", "berry"])
def test_a_backtest_of_a_level_reads_the_inputs_of_the_areas_within(method):
    counts = [[1000, 1000, 1100], [2000, 2000, 2300], [400, 400, 380], [400, 600, 700]]
    rows = [
        registered(area, 1996, 1999, people, 0, 0) for area, people in ((3, 40), (4, 160), (5, 0), (6, 0))
    ]
    evidence = Evidence(
        values("class", {area: {1990: "farming"} for area in (3, 4, 5, 6)}), Components.of(rows)
    )
    own = territory([-1, 0, 0, 1, 1, 2, 2], counts)
    [score] = backtest(own, day(2010), methods=[method], evidence=evidence, level=1).scores
    by_hand = {"crude-components": [1000 * np.exp(0.1) + 2000 * np.exp(0.2), 1000], "berry": [3000, 1200]}
    assert score.projected == pytest.approx(by_hand[method], abs=0.5)
