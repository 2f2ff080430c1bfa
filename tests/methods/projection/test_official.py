import datetime as dt

import numpy as np
import pytest

from methods.boundaries.territory import Territory
from methods.core.errors import OutsideSource, SourceHasNoLargerAreas
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import project
from tests.methods.projection.territories import day, siblings, territory

#: A root, two states and two towns in each; the last census is of 2000.
DATA = territory([-1, 0, 0, 1, 1, 2, 2], [[500, 600], [400, 400], [900, 1500], [500, 500]])


def source(years, figures, data=DATA):
    counts = np.full((len(data.tree), len(years)), np.nan)
    for row, own in figures.items():
        counts[row] = own
    return Territory(data.tree, [day(year) for year in years], counts)


def controlled(control, dates, method="constant-share"):
    return project(DATA, dates, method=method, control=control)


def test_larger_areas_are_the_sources_interpolated():
    official = source([2000, 2010], {1: [1000, 1210], 2: [2000, 2880]})
    result = controlled(official, [day(2005), day(2010)])
    assert result.population.T.tolist() == [
        [3500, 1100, 2400, 660, 440, 1800, 600],
        [4090, 1210, 2880, 726, 484, 2160, 720],
    ]
    assert (result.flags[:3] == ProjectionFlag.FROM_SOURCE).all()
    assert not result.flags[3:].any()
    assert result.growth_rate[1] == pytest.approx(10 * np.log(1.21))


def test_a_national_figure_is_shared_level_by_level():
    result = controlled(source([2010], {0: [6000]}), [day(2010)])
    assert result.population[:, 0].tolist() == [6000, 2000, 4000, 1200, 800, 3000, 1000]


def test_a_source_that_disagrees_with_the_census_is_joined_without_a_jump_and_flagged():
    official = source([1995, 2005], {1: [1100, 1300], 2: [2000, 2000]})
    result = controlled(official, [day(2000), dt.date(2000, 1, 2), day(2005)])
    assert result.population[1].tolist() == [1000, 1000, 1300]
    assert (result.flags[:, 2] & ProjectionFlag.SOURCE_DISAGREES > 0).tolist() == [1, 1, 0, 1, 1, 0, 0]


def test_a_source_for_one_state_leaves_the_other_alone():
    result = controlled(source([2010], {1: [5000]}), [day(2010)], "linear")
    assert result.population[:3, 0].tolist() == [7600, 5000, 2600]


def test_a_total_is_not_made_from_some_of_its_parts():
    official = source([2010], {3: [700], 4: [500], 5: [9000]})
    assert controlled(official, [day(2010)], "linear").population[:3, 0].tolist() == [3800, 1200, 2600]


def test_states_that_do_not_add_up_to_the_sources_total_are_fitted_to_it_and_flagged():
    result = controlled(source([2010], {0: [4000], 1: [1100], 2: [3300]}), [day(2010)])
    assert result.population[:3, 0].tolist() == [4000, 1000, 3000]
    assert (result.flags[1:3] & ProjectionFlag.SOURCE_DISAGREES).all()


def test_one_census_is_enough_for_constant_shares_of_a_source():
    data = siblings([300], [100])
    result = project(data, [day(2000)], method="constant-share", control=source([2000], {0: [800]}, data))
    assert result.population[:, 0].tolist() == [800, 600, 200]


def test_a_parent_that_turns_round_is_flagged():
    result = controlled(source([2010], {1: [500], 2: [2600]}), [day(2010)], "aibi")
    assert result.flags[3, 0] & ProjectionFlag.TREND_REVERSED


@pytest.mark.parametrize("year", [2003, 2011])
def test_dates_that_the_source_does_not_cover_are_refused(year):
    with pytest.raises(OutsideSource) as refusal:
        controlled(source([2005, 2010], {0: [3100, 3200]}), [day(year)])
    assert (refusal.value.date, refusal.value.first, refusal.value.last) == (day(year), day(2005), day(2010))


def test_a_source_with_no_larger_area_is_refused():
    with pytest.raises(SourceHasNoLargerAreas):
        controlled(source([2010], {3: [700]}), [day(2010)])


@pytest.mark.parametrize(
    ("years", "figures", "disagrees"),
    [
        ([2001, 2002], [1020, 1040], False),
        ([2001, 2002], [1100, 1120], True),
        ([2001, 2002], [950, 970], True),
        ([2005, 2010], [1100, 1160], False),
        ([2002], [1025], False),
        ([2002], [1100], True),
    ],
)
def test_a_source_that_starts_later_is_carried_back_to_be_compared(years, figures, disagrees):
    """State 1 had 900 people in 1990 and 1,000 in 2000."""
    flags = controlled(source(years, {1: figures}), [day(years[0])]).flags[:, 0]
    assert (flags[[1, 3, 4]] & ProjectionFlag.SOURCE_DISAGREES > 0).tolist() == [disagrees] * 3
