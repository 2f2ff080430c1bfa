import itertools

import numpy as np
import pandas as pd
import pytest

import methods

SEED = pd.DataFrame([[9, 2], [1, 2]], index=["a", "b"], columns=["x", "y"])
ROWS, COLUMNS = {"a": 50, "b": 50}, {"x": 50, "y": 50}


def test_the_odds_ratio_is_kept():
    """With margins of 50, x² / (50 - x)² = 9 gives x = 37.5."""
    assert methods.rake(SEED, [ROWS, pd.Series(COLUMNS)]).to_numpy() == pytest.approx(
        np.array([[37.5, 12.5], [12.5, 37.5]])
    )


def test_margins_are_matched_by_label():
    fitted = methods.rake(SEED, [{"b": 30, "a": 70}, {"y": 10, "x": 90}])
    assert [*fitted.sum(axis=1), *fitted.sum()] == pytest.approx([70, 30, 90, 10])


@pytest.mark.parametrize("margins", [(["code", "sex"], ["code", "age"]), (["sex"], ["age"])])
def test_a_long_seed_meets_its_margins_in_whole_numbers(margins):
    random = np.random.default_rng(3)
    cells = pd.DataFrame(itertools.product("ABC", "mf", range(6)), columns=["code", "sex", "age"])
    seed, truth = (cells.assign(population=random.integers(1, 99, len(cells))) for _turn in range(2))
    totals = [truth.groupby(columns).population.sum() for columns in margins]
    whole = methods.rake(seed.astype(str), [totals[0], totals[1].reset_index()], whole_numbers=True)
    for columns, wanted in zip(margins, totals, strict=True):
        assert whole.groupby(columns).population.sum().tolist() == wanted.tolist()
    assert (whole.population - methods.rake(seed, totals).population).abs().max() < 1


@pytest.mark.parametrize(
    ("seed", "rows", "message"),
    [
        (SEED, {"a": 50, "b": 51}, "the first adds up to 101 and the second to 100"),
        (SEED, {"a": 100}, "no total for row b"),
        (SEED, {"a": 50, "b": 40, "c": 10}, "row c has a total, but no cell"),
        (SEED, {"a": 50.5, "b": 49.5}, "row a is not a whole number"),
        (SEED * np.eye(2), {"a": 30, "b": 70}, "column x should have 50, but .* allow 30"),
        (SEED - 2, ROWS, "seed, row b, x: -1 is negative"),
        (SEED.where(SEED > 1), ROWS, "seed, row b: the x is empty"),
    ],
)
def test_refusals(seed, rows, message):
    with pytest.raises(ValueError, match=message):
        methods.rake(seed, [rows, COLUMNS], whole_numbers=True)
