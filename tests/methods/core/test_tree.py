import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from methods.core.tree import components


def test_components_are_those_that_scipy_finds():
    random = np.random.default_rng(1)
    for size in range(1, 150):
        one, other = random.integers(size, size=(2, random.integers(2 * size)))
        graph = sparse.csr_array((np.ones(len(one)), (one, other)), (size, size))
        assert (
            components(size, one, other).tolist() == connected_components(graph, directed=False)[1].tolist()
        )


def test_a_long_chain_in_any_order_is_one_component():
    chain = np.random.default_rng(1).permutation(50_000)
    assert not components(len(chain), chain[:-1], chain[1:]).any()


def test_without_pairs_each_thing_is_alone():
    assert components(3, [], []).tolist() == [0, 1, 2]
