import datetime as dt

import numpy as np
import pytest
from scipy.optimize import linprog

from methods.controls.errors import ImpossibleTable, MarginsDisagree
from methods.controls.raking import nearest_fit, rake

DATE = dt.date(2010, 6, 15)


def raked(seed, rows, columns, fit=lambda *table: rake(*table, area=7, date=DATE)):
    seed = np.array(seed, dtype=float)
    row, column = np.indices(seed.shape).reshape(2, -1)
    return fit(seed.ravel(), row, column, np.array(rows, float), np.array(columns, float)).reshape(seed.shape)


def test_margins_that_disagree_are_named():
    with pytest.raises(MarginsDisagree) as caught:
        raked([[1, 1], [1, 1]], [40, 60], [50, 51])
    assert vars(caught.value).items() >= {"area": 7, "date": DATE, "stated": 100, "summed": 101}.items()


@pytest.mark.parametrize("seed", [[[1, 0], [0, 1]], [[1, 1], [0, 1]]])
def test_an_impossible_table_is_reported(seed):
    with pytest.raises(ImpossibleTable) as caught:
        raked(seed, [30, 70], [50, 50])
    error = caught.value
    assert (error.area, error.date, error.category) == (7, DATE, (0,))
    assert (error.target, error.reached) == pytest.approx((50, 30))


@pytest.mark.parametrize("seed", [[[0, 0], [1, 1]], [[1, 0], [1, 0]], [[0, 0], [0, 0]]])
def test_people_with_nowhere_to_go_are_reported(seed):
    with pytest.raises(ImpossibleTable):
        raked(seed, [30, 70], [50, 50])


def test_an_empty_area_is_fine():
    assert raked([[1, 1], [1, 1]], [0, 100], [40, 60]) == pytest.approx(np.array([[0, 0], [40, 60]]))


def test_a_seed_that_fits_is_unchanged():
    assert raked([[10, 30], [0, 60]], [40, 60], [10, 90]).tolist() == [[10, 30], [0, 60]]


@pytest.mark.parametrize("spare", [10, 1e-2, 1e-5, 0])
def test_a_structural_zero_stays_zero_however_tight_the_table(spare):
    table = raked([[1, 1], [0, 1]], [50 + spare, 50], [50, 50 + spare])
    assert table[1, 0] == 0
    assert table == pytest.approx(np.array([[50, spare], [0, 50]]), abs=1e-8)


def test_raking_keeps_the_odds_ratio():
    # With margins of 50, x² / (50 - x)² = 9 gives x = 37.5.
    assert raked([[9, 2], [1, 2]], [50, 50], [50, 50])[0, 0] == pytest.approx(37.5, abs=1e-9)


def test_tables_raked_together_are_raked_as_if_alone():
    random = np.random.default_rng(1)
    seeds, wanted = random.lognormal(0, 2, (2, 30, 5, 3))
    table, row, column = np.indices(seeds.shape).reshape(3, -1)
    rows, columns = wanted.sum(axis=2), wanted.sum(axis=1)
    grown_sums = nearest_fit(
        seeds.ravel(), table * 5 + row, table * 3 + column, rows.ravel(), columns.ravel()
    )
    alone = [raked(*one) for one in zip(seeds, rows, columns, strict=True)]
    assert grown_sums == pytest.approx(np.ravel(alone), rel=1e-9)


@pytest.mark.parametrize("case", range(60))
def test_a_table_is_refused_just_when_a_linear_programme_finds_none(case):
    random = np.random.default_rng(case)
    seed = random.lognormal(0, 3, (5, 4)) * (random.random((5, 4)) < 0.55)
    seed[np.arange(5), random.integers(4, size=5)] += 1
    rows, columns = random.multinomial(40, np.ones(5) / 5), random.multinomial(40, np.ones(4) / 4)
    sums = np.vstack([np.kron(np.eye(5), np.ones(4)), np.tile(np.eye(4), 5)])
    bounds = [(0, None if cell else 0) for cell in seed.ravel()]
    if linprog(np.zeros(20), A_eq=sums, b_eq=[*rows, *columns], bounds=bounds).success:
        table = raked(seed, rows, columns)
        assert table.sum(axis=0) == pytest.approx(columns, abs=1e-8)
    else:
        with pytest.raises(ImpossibleTable):
            raked(seed, rows, columns)
        table = raked(seed, rows, columns, nearest_fit)
    assert table.sum(axis=1) == pytest.approx(rows, abs=1e-8)
    assert not table[seed == 0].any()


def test_the_nearest_fit_is_where_plain_raking_tends():
    seed = np.array([[5, 1, 1], [0, 2, 1], [0, 1, 3], [0, 0, 2]], dtype=float)
    rows, columns = np.array([20, 30, 30, 20]), np.array([40, 35, 25])
    table = seed.copy()
    for _ in range(500):
        table *= columns / table.sum(axis=0)
        table *= (rows / table.sum(axis=1))[:, None]
    assert raked(seed, rows, columns, nearest_fit) == pytest.approx(table, abs=1e-8)
