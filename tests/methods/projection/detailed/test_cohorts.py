from dataclasses import replace

import numpy as np
import pytest

from methods.ages.tables import with_unstated_shared
from methods.boundaries.territory import Event
from methods.projection.backtesting import backtest
from methods.projection.detailed.indicators import Value
from methods.projection.errors import MethodUnavailable, Reason
from methods.projection.flags import ProjectionFlag
from tests.methods.projection.detailed.cases import aged, assumptions, by_age, projected
from tests.methods.projection.territories import day

FLAT = np.full((2, 11), 100.0)
PARENTS = [-1, 0, 0, 1, 1, 1, 2, 2, 0]


def random_country(seed, censuses=2, step=10):
    """Six lowest areas at two depths: one is empty, one tiny, and many cohorts have nobody."""
    random = np.random.default_rng(seed)
    tables = random.integers(0, 400, (6, censuses, 2, 14)) * (random.random((6, censuses, 2, 14)) > 0.3)
    tables[0], tables[1] = 0, tables[1] // 350
    stated = assumptions(fertility=0.07, survival=0.96, birth_survival=0.98, net_migration_rate=-3)
    return aged(
        PARENTS, tables, step=step, indicators=[*stated, Value(5, day(2000), "net_migration_rate", 20)]
    )


def test_cohort_ratio_by_hand():
    now = [[60, 50, 80, 120, 100, 100, 100, 100, 100, 100, 240]] * 2
    result = by_age(projected(*aged([-1], [[FLAT, now]]), "cohort-ratio", 2020))[0, 0]
    # 10-14 is 60 x 80/100 and 15-19 is 50 + (120 - 100); 50+ is (100 + 100 + 240) x 240/300.
    assert result[0, 2:].tolist() == [48, 70, 80, 120, 100, 100, 100, 100, 352]
    # Women 15-44 go from 620 to 570, and those 20-49 stay at 600.
    assert result[0, :2] == pytest.approx([60 * 570 / 620, 50], abs=1)


def test_an_interval_of_eight_years_is_respaced_to_ten():
    """Every group doubles in eight years, so ten years ago it had 200 / 2^(10/8)."""
    result = by_age(projected(*aged([-1], [[FLAT, 2 * FLAT]], step=8), "cohort-ratio", 2018))
    assert result[0, 0, :, 2:10] == pytest.approx(400 - 200 / 2**1.25, abs=1)


def test_cohort_component_by_hand():
    stated = assumptions(fertility=0.1, survival=0.9, birth_survival=0.8, net_migration_rate=20)
    stated.append(Value(0, day(2000), "sex_ratio_at_birth", 100))
    projection = projected(*aged([-1], [[10 * FLAT]], indicators=stated), "cohort-component", 2005)
    # 1,000 x 0.9 x 1.1 = 990. Births are 5 x 0.1 x 7 x 995 = 3,482.5; of each half, 0.8 survive and gain 5%.
    assert by_age(projection)[0, 0] == pytest.approx(np.array([[1462.65, *[990] * 9, 1980]] * 2), abs=1)
    balance = projection.model.balance(np.array([5.0]))
    assert np.ravel(balance) == pytest.approx([22_000, 3482.5, 2200 + 696.5, 1980 + 139.3, 24_705.3])


@pytest.mark.parametrize("method", ["cohort-ratio", "cohort-component"])
@pytest.mark.parametrize("step", [5, 7, 12])
def test_a_stationary_population_stays_put(method, step):
    """Half survive each step, the open group holds twice as many as enter it, and births replace 0-4."""
    ages = np.array([*(1024 * 0.5 ** np.arange(10)), 2])
    table = np.array([21 * ages, 20 * ages])
    fertility = table[:, 0].sum() / 0.8 / 5 / table[1, 3:10].sum()
    stated = assumptions(fertility=fertility, survival=0.5, birth_survival=0.8)
    own = aged([-1, 0, 0], [[table, table], [3 * table, 3 * table]], step=step, indicators=stated)
    result = by_age(projected(*own, method, 2013, 2030, 2061))
    assert (result == np.array([4, 1, 3])[:, None, None, None] * table).all()


def test_the_balancing_equation_holds_at_each_step():
    projection = projected(*random_country(1), "cohort-component", *range(2010, 2041, 5))
    start, births, deaths, migration, end = projection.model.balance(np.array([30.0]))
    assert start + births - deaths + migration == pytest.approx(end)
    assert np.column_stack([start, end[:, -1]]) == pytest.approx(projection.unrounded)


def test_assumptions_are_inherited_cell_by_cell_and_move_between_their_dates():
    stated = [
        *assumptions(),
        Value(1, day(2000), "survival", 0.9, 0, (0, 9)),
        Value(1, day(2005), "survival", 0.7, 0, (0, 9)),
        Value(1, day(2000), "survival", 0.5, None, (5, 9)),
    ]
    result = by_age(
        projected(*aged([-1, 0, 0], [[FLAT], [FLAT]], indicators=stated), "cohort-component", 2005)
    )
    assert result[1:, 0, :, 1:4].tolist() == [[[80, 50, 100], [100, 50, 100]], [[100] * 3] * 2]


def test_a_missing_assumption_is_not_zero():
    stated = [Value(0, day(2000), "fertility", 0.1, None, (15, 44)), *assumptions()[1:]]
    with pytest.raises(MethodUnavailable) as caught:
        projected(*aged([-1, 0], [[FLAT]], indicators=stated), "cohort-component", 2005)
    assert caught.value.why == (Reason.INCOMPLETE_ASSUMPTION, 0, 1, ("fertility", "female", "45-49"))


@pytest.mark.parametrize("method", ["cohort-ratio", "cohort-component", "auto"])
@pytest.mark.parametrize("control", ["auto", "none"])
@pytest.mark.parametrize("seed", range(4))
def test_empty_cohorts_give_whole_numbers_that_add_up(method, control, seed):
    own, evidence = random_country(seed, step=(4, 7, 9, 13)[seed])
    census = own.dates[-1].year
    projection = projected(own, evidence, method, census, 2019, 2050, control=control)
    result = by_age(projection)
    assert result.min() == 0
    assert (result.sum(axis=(2, 3)) == projection.population).all()
    flat = result.reshape(len(PARENTS), -1)
    assert (own.tree.sum_children(flat)[:3] == flat[:3]).all()
    assert (result[3:, 0] == evidence.ages[own.dates[-1]][3:]).all()
    assert not (projection.flags & ProjectionFlag.NO_INPUTS).any()


def test_areas_are_raked_to_an_official_table():
    own, evidence = aged([-1, 0, 0], [[FLAT, FLAT], [FLAT, 2 * FLAT]])
    table = np.random.default_rng(0).integers(200, 500, (2, 11))
    source, official = aged([-1, 0, 0], [[3 * FLAT, table], *np.full((2, 2, 2, 11), np.nan)], first=2010)
    result = by_age(projected(own, evidence, "cohort-ratio", 2020, control=source), official.ages)
    assert (result[1:, 0].sum(axis=0) == table).all()


def test_different_open_groups_meet_at_the_younger():
    own, evidence = aged([-1], [[FLAT, FLAT]])
    evidence.ages[day(2010)] = np.concatenate([FLAT[:, :10], np.full((2, 2), 50)], axis=1)[None]
    assert (by_age(projected(own, evidence, "cohort-ratio", 2020)) == FLAT).all()


def test_a_new_area_borrows_its_past_and_says_so():
    nothing = np.full((2, 11), np.nan)
    tables = [[2 * FLAT, FLAT], [nothing, FLAT], [FLAT, FLAT]]
    own = aged([-1, 0, 0, 0], tables, events=[Event("segregation", 1, 2, "2005")])
    projection = projected(*own, "cohort-ratio", 2020)
    assert (by_age(projection)[1:] == FLAT).all()
    assert (projection.flags[1:, 0] & ProjectionFlag.AGES_BORROWED > 0).tolist() == [False, True, False]


def test_the_unstated_are_shared_out():
    table = np.array([[30.0, 10, 4], [10, 10, 0], [8, 0, 72]])
    assert with_unstated_shared(table[None])[0] == pytest.approx(2 * np.array([[39, 11], [12, 10]]))


def test_a_backtest_by_age_reads_nothing_of_its_target():
    own, evidence = random_country(2, censuses=3)
    other = replace(
        evidence,
        ages=evidence.ages | {day(2020): evidence.ages[day(2020)][:, ::-1, ::-1]},
        indicators=[*evidence.indicators, Value(0, day(2011), "survival", 0.1)],
    )
    methods = ["cohort-ratio", "cohort-component"]
    first, second = (
        backtest(own, day(2020), methods=methods, evidence=e, by_age=True) for e in (evidence, other)
    )
    past = replace(own, dates=own.dates[:2], counts=own.counts[:, :2])
    for one, two in zip(first.scores, second.scores, strict=True):
        assert (one.ages.projected == two.ages.projected).all()
        assert (
            one.ages.projected == by_age(projected(past, evidence.until(day(2010)), one.method, 2020))[3:, 0]
        ).all()
        assert (one.ages.actual == evidence.ages[day(2020)][3:]).all()
        shares = evidence.ages[day(2010)][-1] / own.counts[-1, 1]
        assert one.ages.constant[-1] == pytest.approx(shares * one.projected[-1], abs=1)
