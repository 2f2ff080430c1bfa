import datetime as dt

import numpy as np
import pytest

from methods.boundaries.territory import Event
from methods.core.errors import BeyondComponents, NoComponents, OutsideCounts
from methods.core.flags import Flag
from methods.interpolation.options import RECONCILIATIONS
from methods.interpolation.series import estimate_series
from tests.methods.growth.places import day, register, territory, yearly
from tests.methods.small import BOUNDARIES

DECADE = ["2000-01-01", "2010-01-01"]
ONE = territory(DECADE, [1000, 1260])
TWO = territory(DECADE, None, [1000, 1260], [500, 500])


def series(place, dates, *rows, **options):
    return estimate_series(
        place, list(map(day, dates)), method="components", components=register(*rows), **options
    )


def test_the_gap_is_spread_as_das_gupta_does():
    found = series(ONE, ["2000-01-01", "2005-01-01", "2010-01-01"], *yearly(0, range(2000, 2010), 30, 15, 5))
    assert found.unrounded[0] == pytest.approx([1000, 1127.16, 1260], abs=0.005)
    assert not found.flags.any()


def test_after_the_last_census_it_is_the_sum():
    dates = ["2010-12-31", "2011-01-01", "2012-12-31", "2013-01-01"]
    found = series(ONE, dates, *yearly(0, [2010], 50, 10, -5), *yearly(0, [2011, 2012], 30, 10, 0))
    assert found.population[0].tolist() == [1295, 1295, 1335, 1335]
    assert (found.flags == Flag.POSTCENSAL).all()
    assert found.growth_rate[0, -1] == pytest.approx(100 * 20 / 1335, rel=0.005)


def test_one_census_is_enough():
    found = series(
        territory(["2010-01-01"], [800]), ["2010-01-01", "2012-01-01"], *yearly(0, [2010, 2011], 9, 4)
    )
    assert found.population[0].tolist() == [800, 810]
    assert found.flags[0, 1] == Flag.POSTCENSAL | Flag.NO_MIGRATION


def test_beyond_the_components_it_goes_on_from_where_they_end():
    rows = yearly(0, [2010], 50, 10, 0)
    with pytest.raises(BeyondComponents, match="2010-12-31"):
        series(ONE, ["2021-01-01"], *rows)
    found = series(ONE, ["2021-01-01"], *rows, extrapolate=True)
    assert found.population[0, 0] == round(1300 * 1.26)
    assert found.flags[0, 0] == Flag.EXTRAPOLATED | Flag.NO_COMPONENTS


def test_refusals():
    with pytest.raises(NoComponents):
        series(ONE, DECADE, *yearly(0, [2000], 5, None))
    with pytest.raises(OutsideCounts):
        series(ONE, ["1999-01-01", "2010-06-30"], *yearly(0, range(1998, 2011), 5, 1))
    with pytest.raises(OutsideCounts):
        series(ONE, ["2010-06-30"], *yearly(0, range(2000, 2010), 5, 1))


def test_an_area_without_components_is_exponential_and_leaves_the_others_alone():
    found = series(TWO, ["2005-01-01", "2011-01-01"], *yearly(1, range(2000, 2011), 30, 15, 5))
    assert found.population.tolist() == [[1627, 1780], [1127, 1280], [500, 500]]
    assert (found.flags & Flag.NO_COMPONENTS > 0).tolist() == [[True] * 2, [False] * 2, [True] * 2]
    assert (found.flags[:, 1] & Flag.EXTRAPOLATED > 0).tolist() == [True, False, True]


def test_top_down_uses_a_parents_own_components():
    found = series(TWO, ["2011-01-01"], *yearly(0, [2010], 100, 20, 0), reconcile="top-down")
    assert found.population[0, 0] == found.population[1:, 0].sum() == 1840
    assert found.flags[0, 0] == Flag.POSTCENSAL


def test_a_short_hole_is_bridged_and_a_long_one_is_not():
    short = series(ONE, ["2005-01-01"], *yearly(0, set(range(2000, 2010)) - {2002}, 30, 15, 5))
    assert (short.population[0, 0], short.flags[0, 0]) == (1127, Flag.COMPONENTS_BRIDGED)
    long = series(ONE, ["2005-01-01"], *yearly(0, range(2000, 2007), 30, 15, 5))
    assert (long.population[0, 0], long.flags[0, 0]) == (round(1000 * 1.26**0.5), Flag.NO_COMPONENTS)


def test_components_that_empty_an_area():
    found = series(ONE, ["2005-01-01", "2020-01-01"], *yearly(0, range(2000, 2020), 0, 200, 0))
    assert found.population[0].tolist() == [1130, 0]
    assert found.flags[0].tolist() == [Flag.FOLLOWED_TOO_LOW, Flag.POSTCENSAL | Flag.FLOORED_AT_ZERO]


def test_an_area_made_after_the_last_census_still_counts():
    place = territory(DECADE, None, [1000, 1260], None, events=[Event("segregation", 1, 2, "2011-01-01")])
    found = series(place, ["2012-01-01"], *yearly(1, [2010, 2011], 30, 10, 0), *yearly(2, [2011], 7, 2, 0))
    assert found.population[:, 0].tolist() == [1305, 0, 1305]
    assert found.members[2] == (1, 2)


@pytest.mark.parametrize("boundaries", BOUNDARIES)
@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
def test_through_a_boundary_change_nothing_jumps_and_all_adds_up(boundaries, reconcile):
    events = [Event("segregation", 1, 2, "2005-01-01")]
    place = territory(DECADE, None, [1000, 1008], [None, 252], [0, 40], events=events)
    rows = [
        *yearly(1, range(2000, 2005), 30, 15, 5),
        *yearly(1, range(2005, 2012), 25, 14, 5),
        *yearly(2, range(2005, 2012), 5, 1, 0),
        *yearly(3, range(2000, 2012), 4, 0, 0),
    ]
    dates = ["2000-01-01", "2004-12-30", "2005-01-01", "2010-01-01", "2012-01-01"]
    found = series(place, dates, *rows, boundaries=boundaries, reconcile=reconcile)
    assert (found.population[0] == found.population[1:].sum(axis=0)).all()
    assert found.population[0, [0, 3, 4]].tolist() == [1000, 1300, 1348]
    assert found.population[1:-1].sum(axis=0)[1:3] == pytest.approx([1127, 1127], abs=1.1)
    assert not (found.flags & Flag.NO_COMPONENTS).any()


@pytest.mark.parametrize("day_count", ["actual", "century-month", "months", "celade"])
def test_a_figure_does_not_depend_on_the_other_dates(day_count):
    random = np.random.default_rng(6)
    rows = [
        row
        for year in range(2000, 2013)
        for area in (1, 2)
        for row in yearly(area, [year], *random.integers(0, 40, 3))
    ]
    dates = [str(day(DECADE[0]) + dt.timedelta(days)) for days in range(0, 4700, 13)]
    whole = series(TWO, dates, *rows, day_count=day_count)
    assert (
        series(TWO, dates[5::40], *rows, day_count=day_count).population == whole.population[:, 5::40]
    ).all()
    assert np.abs(np.diff(whole.population)).max() < 15
