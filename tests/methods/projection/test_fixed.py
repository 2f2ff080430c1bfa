import datetime as dt

import numpy as np
import pytest

from methods.projection.errors import FixedAreaNotCounted, FixedDoesNotFit, FixedTooEarly
from methods.projection.fixed import Fixed
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import project
from tests.methods.projection.territories import country, day, siblings, territory

#: Linear from 2000, these have 1,200, 600 and 200 in 2010.
REGION = siblings([800, 1000], [400, 500], [200, 200])


def linear(data, years, *fixed, control="auto"):
    figures = [Fixed(area, day(year), people) for area, year, people in fixed]
    return project(data, [day(year) for year in years], method="linear", fixed=figures, control=control)


def test_siblings_make_room_and_the_parent_stays():
    result = linear(REGION, [2000, 2005, 2010], (1, 2010, 1600))
    # Halfway, the lines give 1,100, 550 and 200. The first has half of its extra 400, which the others lose.
    left = (550 + 200 - 200) / (550 + 200)
    assert result.population.T.tolist() == [
        [1700, 1000, 500, 200],
        [1850, 1100 + 200, round(550 * left), round(200 * left)],
        [2000, 1600, 300, 100],
    ]
    assert result.flags[:, 2].tolist() == [0, ProjectionFlag.FIXED, *[ProjectionFlag.REFITTED] * 2]


def test_without_a_control_the_parent_moves_instead():
    result = linear(REGION, [2010], (1, 2010, 1600), control="none")
    assert result.population[:, 0].tolist() == [2400, 1600, 600, 200]


@pytest.mark.parametrize("control", ["none", "auto"])
def test_a_fixed_parent_is_shared_among_its_areas(control):
    result = linear(REGION, [2010], (0, 2010, 1000), control=control)
    assert result.population[:, 0].tolist() == [1000, 600, 300, 100]


def test_an_only_child_takes_its_parent_along():
    data = territory([-1, 0, 0, 1], [[1000, 1000], [500, 500]])
    assert linear(data, [2010], (3, 2010, 700)).population[:, 0].tolist() == [1500, 700, 800, 700]


def test_an_area_that_the_method_empties_can_be_fixed():
    result = linear(siblings([3000, 1000], [9000, 9000]), [2005, 2010], (1, 2010, 800), control="none")
    assert result.population[1].tolist() == [400, 800]


def test_fixed_figures_are_met_exactly_with_no_jump_whatever_dates_are_asked_for():
    data, when = country(), dt.date(2027, 3, 9)
    free = project(data, [when]).population[:, 0]
    fixed = [Fixed(5, when, free[5] + 777), Fixed(5, day(2035), 0), Fixed(2, when, free[2] - 1234)]
    dates = [day(2020), dt.date(2020, 1, 2), when, dt.date(2027, 3, 10), day(2035), day(2040)]
    result = project(data, dates, fixed=fixed)
    assert result.population[[5, 2, 0], 2].tolist() == [free[5] + 777, free[2] - 1234, free[0]]
    assert result.population[5, 4:].tolist() == [0, 0]
    assert result.unrounded[:, [1, 3]] == pytest.approx(result.unrounded[:, [0, 2]], rel=0.001)
    assert (data.tree.sum_children(result.population)[:4] == result.population[:4]).all()
    assert (project(data, dates[3:4], fixed=fixed).population[:, 0] == result.population[:, 3]).all()


def test_refusals():
    with pytest.raises(FixedDoesNotFit) as refusal:
        linear(REGION, [2005], (1, 2010, 2500))
    assert (refusal.value.area, refusal.value.population, refusal.value.possible) == (1, 2500, 2000)
    with pytest.raises(FixedDoesNotFit):
        linear(REGION, [2005], (1, 2010, 1100), (1, 2010, 1300))
    with pytest.raises(FixedTooEarly):
        linear(REGION, [2005], (1, 2000, 900))
    with pytest.raises(FixedAreaNotCounted):
        linear(siblings([5, 6], [5, np.nan]), [2005], (2, 2010, 9))
