import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

from methods.controls.maximum_flow import maximum_flow


@pytest.mark.parametrize("case", range(40))
def test_leaving_out_unusable_arcs_gives_the_very_flow_of_the_whole_network(case):
    """Another flow of the same size would round other figures up."""
    random, size = np.random.default_rng(case), 60
    one, other = np.nonzero(np.triu(random.random((size, size)) < random.uniform(0.02, 0.12), 1))
    tail, head = np.where(random.random(len(one)) < 0.5, [one, other], [other, one])
    capacity, supply = random.integers(1, 3, len(tail)), random.choice([-2, -1, 0, 0, 0, 1, 2], size)
    network = np.zeros((size + 2, size + 2), dtype=np.int32)
    network[tail, head] = capacity
    network[size, :size], network[:size, size + 1] = supply.clip(min=0), (-supply).clip(min=0)
    expected = csgraph.maximum_flow(sparse.csr_array(network), size, size + 1).flow.toarray()[tail, head]
    assert maximum_flow(tail, head, capacity, supply).tolist() == expected.tolist()


def test_nothing_flows_where_no_arc_leads_from_a_giver():
    assert maximum_flow(np.array([1]), np.array([0]), np.array([1]), np.array([1, -1])).tolist() == [0]
