import itertools

import numpy as np
import pytest

from methods.boundaries.transfers import solve_transfers


@pytest.mark.parametrize("seed", range(60))
def test_amounts_against_a_search_of_every_set_of_pairs(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 6))
    pairs = [(int(rng.integers(area)), area) for area in range(1, size)]
    pairs += [tuple(rng.choice(size, 2, replace=False).tolist()) for _ in range(rng.integers(4))]
    balance = np.array([[(area == to) - (area == start) for start, to in pairs] for area in range(size)])
    gains = balance @ rng.uniform(-0.03, 0.1, len(pairs))

    answers = [
        np.linalg.pinv(balance * used) @ gains for used in itertools.product([0, 1], repeat=len(pairs))
    ]
    feasible = [x for x in answers if x.min() > -1e-12 and np.allclose(balance @ x, gains, atol=1e-12)]
    expected = min(feasible, key=np.linalg.norm) if feasible else answers[-1]
    assert solve_transfers(pairs, dict(enumerate(gains))) == pytest.approx(expected, abs=1e-9)
