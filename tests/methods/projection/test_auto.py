from dataclasses import replace

import numpy as np
import pytest

from benchmarks.auto_defaults import CENSUSES, fit_defaults
from benchmarks.auto_defaults import territory as real_territory
from methods.core.flags import Flag
from methods.projection.backtesting import backtest
from methods.projection.defaults import DEFAULTS
from methods.projection.flags import ProjectionFlag
from methods.projection.past_trials import robust_mean
from methods.projection.projecting import project
from methods.projection.terms import Term
from tests.methods.projection.territories import country, day, siblings, territory


def test_the_published_formula_gives_the_figures():
    before, earlier, last = counts = np.array(
        [[900, 30_000, 200_000], [1500, 31_000, 260_000], [1400, 36_000, 300_000]]
    )
    result = project(siblings(*counts.T), [day(2017)])
    w, years = result.learnt.weights, 10 * (1 - np.exp(-7 / 30)) / (1 - np.exp(-10 / 30))

    top_rate = 0.15 * np.tanh(np.log((last.sum() + 5) / (earlier.sum() + 5)) / 10 / 0.15)
    top = last.sum() * np.exp(result.learnt.top_weight * top_rate * years)
    shares = np.log([(each + 5) / (each.sum() + 5) for each in (before, earlier, last)])
    trend = np.array([0.3, 0.7]) @ (0.04 * np.tanh(np.diff(shares, axis=0) / 10 / 0.04))
    size = np.interp(np.log(last), np.log([1000, 150_000]), [-1, 1])
    pace = np.interp(np.log((top + 5) / (last.sum() + 5)) / 7, [0, 0.02], [-1, 1])
    rate = trend * (w[Term.TREND] + w[Term.TREND_BY_SIZE] * size + w[Term.TREND_BY_PARENT] * pace)
    grown = last * np.exp((rate + w[Term.SIZE] * size / 100) * years)
    assert result.unrounded[:, 0] == pytest.approx([top, *(top * grown / grown.sum())])


def test_two_censuses_give_the_defaults_and_still_have_intervals():
    result = project(country(censuses=2), [day(2030)])
    assert result.learnt.estimates == []
    assert result.learnt.weights == pytest.approx(result.learnt.default_weights)
    assert (result.low < result.population).all()
    assert project(country(censuses=2), [day(2030)], method="linear").low is None


@pytest.mark.parametrize("persistence", [0.1, 0.95])
def test_many_areas_teach_it_how_much_growth_persists_and_few_teach_it_less(persistence):
    many, few = (
        project(
            country(states=states, each=each, censuses=7, persistence=persistence), [day(2030)]
        ).learnt.weights
        for states, each in ((10, 100), (1, 6))
    )
    default = DEFAULTS.weights[0]
    assert many[Term.TREND] == pytest.approx(persistence, abs=0.15)
    assert abs(few[Term.TREND] - default) < abs(many[Term.TREND] - default) / 2


def test_an_annual_series_is_tried_over_a_third_of_its_length_and_follows_a_recent_turn():
    steady = 10_000 * 1.01 ** np.arange(10)
    turned = steady * np.append(np.ones(9), 0.98) * np.append(0.98, np.ones(9))
    result = project(siblings(steady, turned, first=2010, step=1), [day(2020)])
    assert [(trial.origin, trial.target) for trial in result.learnt.estimates] == [(6, 9), (3, 6), (1, 3)]
    # The two have the same growth over the decade. One fell 2% behind in its last year, and a year of that
    # rate's ten years of fading has passed.
    weight, behind = result.learnt.weights[Term.RECENT], 100 * np.log(0.98) * np.exp(-1 / 10)
    assert result.growth_rate[2, 0] - result.growth_rate[1, 0] == pytest.approx(weight * behind, rel=0.05)
    assert result.growth_rate[2, 0] < result.growth_rate[1, 0] - 0.3


def test_a_single_area_learns_from_its_own_past():
    steady, slowing = ([1e4 * np.exp(np.cumsum(0.3 * kept ** np.arange(6)))] for kept in (1, 0.5))
    weights = [
        project(territory([-1], counts), [day(2050)]).learnt.top_weight for counts in (slowing, steady)
    ]
    assert weights[0] < DEFAULTS.top_weight < weights[1]
    assert weights[1] == pytest.approx(1, abs=0.1)


def test_one_outlier_hardly_moves_the_robust_mean():
    assert robust_mean(np.array([0.50, 0.54, -3.0]), np.ones(3), 0.05) == pytest.approx(0.52, abs=0.1)
    assert robust_mean(np.array([0.2, 0.6]), np.ones(2), 0.05) == pytest.approx(0.4)


@pytest.mark.parametrize("control", ["census", "auto"])
def test_intervals_hold_four_areas_in_five(control):
    data = country(states=20, each=50, censuses=6)
    for score in backtest(
        data, day(2020), methods=["auto", "linear", "constant-share"], control=control
    ).scores:
        assert 72 <= score.measures.coverage <= 88, score.method


def test_intervals_open_from_the_census_and_are_wider_for_small_areas():
    result = project(
        siblings([900, 1000], [90_000, 100_000], [900_000, 1_000_000]), [day(2000), day(2005), day(2020)]
    )
    width = np.log(result.high / result.low)
    assert not width[:, 0].any()
    assert (np.diff(width, axis=1) > 0).all()
    assert (np.diff(width[1:, 2]) < 0).all()


def test_no_two_flags_share_a_code():
    assert not {flag.code for flag in Flag} & {flag.code for flag in ProjectionFlag}


def test_on_real_censuses_the_defaults_beat_no_trend_and_the_whole_trend_and_hold_four_in_five(real_data):
    """Each country's last census, from the two before it alone, so that nothing is learnt."""
    coverage = []
    for files in CENSUSES.values():
        whole = real_territory(*files)
        data = replace(whole, dates=whole.dates[-3:], counts=whole.counts[:, -3:])
        methods = ["auto", "constant-share", "share-exponential"]
        result = backtest(data, data.dates[-1], methods=methods, control="census")
        scores, actual = {score.method: score for score in result.scores}, result.actual
        errors = {name: np.abs(score.projected / actual - 1).mean() for name, score in scores.items()}
        assert result.learnt.estimates == []
        assert min(errors, key=errors.get) == "auto"
        coverage.append(np.mean((scores["auto"].low <= actual) & (actual <= scores["auto"].high)))
    assert np.mean(coverage) == pytest.approx(0.8, abs=0.08), coverage


def yearly(noise):
    """Thirty areas for twelve years, each at its own rate, with this much chance in each year's."""
    random = np.random.default_rng(1)
    rates = random.normal(0.01, 0.015, (30, 1)) + random.normal(0, noise, (30, 12))
    return siblings(*np.rint(50_000 * np.exp(rates.cumsum(axis=1))), first=2000, step=1)


def test_a_smooth_series_is_continued_as_lin_exp_continues_it():
    auto, lin_exp = (project(yearly(0.0002), [day(2021)], method=method) for method in ("auto", "lin-exp"))
    assert auto.population.tolist() == lin_exp.population.tolist()


def test_a_register_and_censuses_keep_the_figures_of_the_first_edition():
    for data in (yearly(0.006), country(censuses=7, persistence=0.99)):
        first, latest = (project(data, [day(2030)], edition=edition) for edition in (1, 2))
        assert latest.population.tolist() == first.population.tolist()


def test_the_first_edition_takes_no_series_for_smooth():
    assert project(yearly(0.0002), [day(2021)], edition=1).learnt.smoothness == 0


def test_the_defaults_have_been_fitted_again_since_the_method_last_changed(real_data):
    """This says only that they are not stale. The test above says whether they are good."""
    for shipped, fitted in zip(DEFAULTS, fit_defaults(), strict=True):
        assert shipped == pytest.approx(fitted, abs=0.01)


def test_it_beats_every_other_method_in_colombia_with_defaults_that_never_saw_it(real_data):
    colombia = real_territory(*CENSUSES["Colombia"])
    result = backtest(colombia, colombia.dates[-1], control="census", defaults=fit_defaults("Colombia"))
    assert result.scores[0].method == "auto"
