import numpy as np
import pytest
from scipy.optimize import nnls

from methods.core.least_squares import non_negative_least_squares


@pytest.mark.parametrize("has_ties", [False, True])
def test_the_fit_is_that_of_scipy(has_ties):
    random = np.random.default_rng(1)
    for _ in range(200):
        shape = random.integers(1, 12, 2)
        matrix = random.integers(-1, 2, shape).astype(float) if has_ties else random.normal(size=shape)
        goal = random.normal(size=len(matrix))
        found = non_negative_least_squares(matrix, goal)
        assert found.min() >= 0
        assert matrix @ found == pytest.approx(matrix @ nnls(matrix, goal)[0], abs=1e-9)
