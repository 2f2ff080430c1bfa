"""The maximum flow through a network, which both raking and controlled rounding come down to."""

import numpy as np
from scipy import sparse

from methods.core.arrays import Integers


def maximum_flow(tail: Integers, head: Integers, capacity: Integers, supply: Integers) -> Integers:
    """The flow on each arc, from the nodes with a positive `supply` to those with a negative one.

    No two arcs may join the same two nodes, and every amount must fit in 31 bits.
    """
    from scipy.sparse import csgraph

    source, sink = len(supply), len(supply) + 1
    givers, takers = np.flatnonzero(supply > 0), np.flatnonzero(supply < 0)
    tails = np.concatenate([tail, np.full(len(givers), source), takers], dtype=np.int32)
    heads = np.concatenate([head, givers, np.full(len(takers), sink)], dtype=np.int32)
    capacities = np.concatenate([capacity, supply[givers], -supply[takers]], dtype=np.int32)
    network = sparse.csr_array((capacities, (tails, heads)), (sink + 1, sink + 1))
    return np.asarray(csgraph.maximum_flow(network, source, sink).flow[tail, head], dtype=np.int64)
