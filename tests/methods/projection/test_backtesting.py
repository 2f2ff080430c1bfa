from dataclasses import replace

import numpy as np
import pytest

from benchmarks.common import read_territory
from methods.boundaries.territory import Event
from methods.core.flags import Flag
from methods.projection.backtesting import backtest
from methods.projection.catalogue import METHODS
from methods.projection.errors import NoMethodAvailable, NotATarget, NothingToScore, Reason
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import project
from tests.methods.projection.territories import country, day, siblings, territory

NAN = np.nan


def changing_country():
    """Towns are founded before, in and after the interval to 2010, and one misses the census of 2000."""
    data = country(censuses=6)
    for row, census in ((5, 2), (7, 4), (13, 4), (15, 5)):
        data.counts[row - 1, :census] += data.counts[row, :census]
        data.counts[row, :census] = NAN
    data.counts[22, 3] = NAN
    events = [
        Event("segregation", row - 1, row, date)
        for row, date in ((5, "1985"), (7, "2004"), (13, "1999"), (15, "2009"))
    ]
    return replace(data, events=[*events, Event("transfer", 9, 10, "2003-05-01")])


def scrambled(data, target, keep_totals):
    """New figures for every later census, and for the target too, within the parents' totals if asked."""
    random, counts, census = np.random.default_rng(1), data.counts.copy(), data.dates.index(target)
    counts[:, census:] = np.rint(counts[:, census:] * random.uniform(0.2, 5, counts[:, census:].shape))
    if keep_totals:
        followed = ~np.isin(np.arange(len(counts)), backtest(data, target, methods=["linear"]).unscored)
        for state in np.intersect1d(data.tree.levels[1], data.tree.parent):
            rows = np.flatnonzero((data.tree.parent == state) & ~np.isnan(counts[:, census]) & followed)
            total = int(data.counts[rows, census].sum())
            counts[rows, census] = random.multinomial(total, random.dirichlet(np.full(len(rows), 5)))
    return replace(data, counts=counts)


def assert_no_leak(data, target, control, methods=None):
    one, other = (
        backtest(each, target, control=control, methods=methods)
        for each in (data, scrambled(data, target, control == "census"))
    )
    assert np.mean(one.actual != other.actual) > 0.9
    assert one.learnt == other.learnt
    again = {score.method: score for score in other.scores}
    for score in one.scores:
        for name in ("projected", "low", "high"):
            assert np.array_equal(getattr(score, name), getattr(again[score.method], name)), score.method
        assert not ((score.flags ^ again[score.method].flags) & ~ProjectionFlag.NOBODY_COUNTED).any()
    return one


@pytest.mark.parametrize("control", ["census", "auto", "none"])
def test_scrambling_the_held_out_census_moves_no_projection(control):
    result = assert_no_leak(changing_country(), day(2010), control)
    assert len(result.scores) == len(METHODS) - 1
    assert [union for union in result.members if len(union) > 1] == [(6, 7), (9, 10), (12, 13)]
    assert result.unscored == [22]


def test_nothing_leaks_through_brazils_boundary_changes(real_data):
    brazil, _ = read_territory("brazil_municipalities.csv", "brazil_events.csv")
    assert_no_leak(
        brazil, brazil.dates[3], "census", ["auto", "gompertz", "apportionment", "regression-linear"]
    )


@pytest.mark.parametrize("control", ["auto", "none"])
def test_a_backtest_scores_what_a_projection_would_have_said(control):
    data = country()
    earlier = replace(data, dates=data.dates[:-1], counts=data.counts[:, :-1])
    for score in backtest(data, day(2020), control=control).scores:
        then = project(earlier, [day(2020)], method=score.method, control=control)
        assert np.array_equal(score.projected, then.population[4:, 0])
        assert np.array_equal(score.low, None if then.low is None else then.low[4:, 0])


def test_measures_by_hand():
    region = siblings([800, 1000, 1000], [3000, 3000, 3200], [2900, 3000, 3100], [50, 40, 0])
    result = backtest(region, day(2010), methods=["exponential", "linear", "cubic"], control="none")
    linear = result.scores[0]
    assert [score.method for score in result.scores] == ["linear", "exponential"]
    assert linear.projected.tolist() == [1200, 3000, 3100, 30]
    assert linear.error == pytest.approx([20, -6.25, 0, NAN], nan_ok=True)
    assert linear.flags[3] & ProjectionFlag.NOBODY_COUNTED
    assert linear.measures[:-1] == pytest.approx(
        (3, 8.75, 6.25, 52.5, 200 / 3, 100 / 3, 100 / 3, 250 / 3, 50 / 3)
    )
    assert linear.measures.coverage is None
    assert result.size_classes == [(0, 2000), (2000, 5000)]
    assert [(each.areas, each.mape) for each in linear.by_size] == [(1, 20), (2, 3.125)]
    assert result.left_out == {"cubic": (Reason.TOO_FEW_CENSUSES, 4, 2, ())}


def test_changed_areas_are_scored_as_one_and_the_control_is_over_the_areas_scored():
    region = siblings(
        [900, 1000, 700],
        [NAN, NAN, 500],
        [1000, 1000, 1000],
        [NAN, NAN, 7777],
        events=[Event("segregation", 1, 2, "2005")],
    )
    result = backtest(region, day(2010), methods=["constant-share"], control="census")
    assert (result.members, result.unscored) == ([(1, 2), (3,)], [4])
    assert (result.actual.tolist(), result.scores[0].projected.tolist()) == ([1200, 1000], [1100, 1100])
    assert result.scores[0].flags.tolist() == [ProjectionFlag.SCORED_AS_UNION, 0]


def test_an_event_between_two_parents():
    counts = [[100, 200, 250], [100, 100, 100], [300, 300, 350], [200, 200, 200]]
    data = territory([-1, 0, 0, 1, 1, 2, 2], counts, events=[Event("transfer", 3, 5, "2005")])
    result = backtest(data, day(2010), methods=["linear"], control="census")
    assert result.members == [(3, 5), (4,), (6,)]
    assert result.scores[0].projected.tolist() == [600, 100, 200]


def test_a_census_of_the_larger_areas_only_scores_those():
    data = territory([-1, 0, 0, 1, 1], [[NAN, NAN, 700], [50, 60, 70], [100, 200, NAN], [300, 300, NAN]])
    result = backtest(data, day(2010), methods=["linear"], control="none")
    assert (result.members, result.scores[0].projected.tolist()) == ([(1,), (2,)], [600, 70])


def test_a_single_area_is_never_given_its_own_answer():
    result = backtest(territory([-1], [[100, 200, 777]]), day(2010), methods=["linear"], control="census")
    assert result.scores[0].projected.tolist() == [300]


def test_refusals():
    for year in (1990, 2005):
        with pytest.raises(NotATarget) as refusal:
            backtest(siblings([5, 6, 7]), day(year))
        assert list(refusal.value.targets) == [day(2000), day(2010)]
    with pytest.raises(NoMethodAvailable):
        backtest(siblings([5, 6], [5, 6]), day(2000))
    for last in (0, NAN):
        with pytest.raises(NothingToScore):
            backtest(siblings([5, 6, last]), day(2010))


def test_a_level_joins_the_states_that_exchanged_a_town():
    counts = [[100, 200, 300], [50, 60, NAN], [NAN, NAN, 70], [400, 400, 400], [90, 80, 70]]
    data = territory([-1, 0, 0, 0, 1, 1, 2, 2, 3], counts, events=[Event("recode", 5, 6, "2005")])
    result = backtest(data, day(2010), methods=["linear"], level=1)
    assert result.members == [(1, 2), (3,)]
    assert result.scores[0].projected.tolist() == result.actual.tolist() == [770, 70]


def test_a_level_does_not_fill_a_missing_count_from_the_target():
    def run(at_target):
        data = territory([-1, 0, 0, 1, 1, 2], [[100, 110, 120], [50, NAN, at_target], [90, 80, 70]])
        return backtest(data, day(2010), methods=["linear"], level=1).scores[0]

    assert run(50).projected.tolist() == run(5000).projected.tolist()
    assert (run(50).flags & Flag.UNEXPLAINED_WITHIN > 0).tolist() == [True, False]
