import math

import numpy as np
import pytest

from methods.core.errors import NothingToScore
from methods.interpolation.backtesting import backtest_between
from tests.methods.interpolation.mera import mera_spline
from tests.methods.small import day, territory

DECADES = [1980, 1990, 2000, 2010]
COUNTS = [[1000, 1300, 1440, 2000], [4000, 3000, 2560, 2500]]


def scores(test):
    return {score.method: score for score in test.scores}


def test_each_middle_census_is_estimated_from_the_others():
    test = backtest_between(territory(DECADES, COUNTS))
    linear = [1220 / 1300, 3280 / 3000, 1650 / 1440, 2750 / 2560]
    errors = 100 * np.abs(np.array(linear) - 1)
    assert scores(test)["linear"][1:4] == pytest.approx((2, errors.mean(), np.median(errors)))
    assert test.estimated["exponential"][0, :2].tolist() == [1200, 3200]
    spline = mera_spline([1980, 2000, 2010], np.array(COUNTS)[:, [0, 2, 3]], [1990])
    assert test.estimated["spline"][0, :2].tolist() == spline[:, 0].round().tolist()
    assert [score.mape for score in test.scores] == sorted(score.mape for score in test.scores)
    assert test.left_out == ["karup-king"]


@pytest.mark.parametrize("controlled", [False, True])
def test_nothing_is_read_of_the_figures_scored(controlled):
    """Moving people between the two areas changes no estimate and no interval, even with them as control."""
    found = []
    for moved in (0, 700):
        country = territory(DECADES, np.add(COUNTS, [[0, moved, 0, 0], [0, -moved, 0, 0]]))
        found.append(backtest_between(country, control=country if controlled else None, target=day(1990)))
    np.testing.assert_equal(found[0].estimated, found[1].estimated)
    assert found[0].estimated["exponential"][0].sum() == (4300 if controlled else 4400)


def test_the_truth_is_scored_only_between_the_counts_and_at_the_level_that_both_have():
    country = territory([1980, 2000], [[1000, 1440], [4000, 2560]])
    test = backtest_between(country, territory([1970, 1980, 1990, 2005], {0: [1, 1, 4000, 1], 2: [None] * 4}))
    assert (test.dates, test.area.tolist()) == ([day(1990)], [0])
    assert scores(test)["exponential"][1:4] == pytest.approx((1, 10, 10))
    assert test.scores[0].method == "exponential"
    far = backtest_between(country, territory([1990, 1995], [[1200, 9000], [9000, 9000]]))
    assert far.scores[0].coverage == 25


def test_areas_on_other_boundaries_than_the_truths_are_not_scored():
    events = [("segregation", 1, 2, "1995-01-01")]
    country = territory([1980, 2000], [[1000, 900], [None, 540], [100, 144]], events)
    recast = territory([1990, 1996], [[750, 840], [450, 500], [120, 130]], events)
    test = backtest_between(country, recast, methods=["exponential"])
    assert list(zip(test.area, test.actual, strict=True)) == [(1, 840), (2, 500), (3, 120), (3, 130)]
    assert test.estimated["exponential"][0, 0] == round(900 / math.pow(1.44, 0.2))


def test_a_stand_in_is_not_scored():
    test = backtest_between(territory(DECADES[:3], [[100, 110, 144], [100, 110, 144], [100, None, 144]]))
    assert test.area.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("option", "censuses", "keywords"),
    [
        ("counts", 2, {}),
        ("target", 4, {"target": day(2010)}),
        ("truth", 4, {"truth": territory([1990, 2020], [[1, 1], [1, 1]])}),
        ("control", 4, {"control": territory([2015, 2020], [[1, 1], [1, 1]])}),
        ("methods", 4, {"methods": ["karup-king"]}),
        ("areas", 4, {"only": np.zeros(3, dtype=bool)}),
    ],
)
def test_refusals_name_what_is_lacking(option, censuses, keywords):
    with pytest.raises(NothingToScore) as refusal:
        backtest_between(territory(DECADES[:censuses], [row[:censuses] for row in COUNTS]), **keywords)
    assert refusal.value.option == option
