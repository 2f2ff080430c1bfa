from fractions import Fraction

import numpy as np
import pytest

from methods.core.rounding import largest_remainder, round_half_up


def test_halves_go_up_whatever_the_last_bit():
    assert round_half_up(np.array([0.5, 2.5, 2.4999999999, 2.49999])).tolist() == [1, 3, 3, 2]


@pytest.mark.parametrize("sizes", [[1], [3, 3, 7, 1, 2], [2500]])
def test_largest_remainder_against_exact_fractions(sizes):
    rng = np.random.default_rng(0)
    family = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    quotas, expected = np.zeros((2, len(family), 4))
    for label in range(len(sizes)):
        rows = np.flatnonzero(family == label)
        for column, total in enumerate([0, 1, 1000, 123_457]):
            weights = rng.integers(1, 6, len(rows)).tolist()
            exact = [Fraction(total * weight, sum(weights)) for weight in weights]
            whole = [int(quota) for quota in exact]
            for index in sorted(range(len(rows)), key=lambda i: -(exact[i] % 1))[: total - sum(whole)]:
                whole[index] += 1
            quotas[rows, column], expected[rows, column] = exact, whole
    assert (largest_remainder(quotas, family) == expected).all()
