"""The maximum flow through a network, which both raking and controlled rounding come down to."""

import numpy as np
from scipy import sparse

from methods.controls.sparse_cells import distinct
from methods.core.arrays import Integers


def maximum_flow(tail: Integers, head: Integers, capacity: Integers, supply: Integers) -> Integers:
    """The flow on each arc, from the nodes with a positive `supply` to those with a negative one.

    No two arcs may join the same two nodes, and every amount must fit in 31 bits.
    """
    # Nothing can use an arc from a node that is never fed, or to one that is never drained.
    is_fed, is_drained = supply > 0, supply < 0
    is_fed[head] = is_drained[tail] = True
    arcs = np.flatnonzero(is_fed[tail] & is_drained[head])
    flow = np.zeros(len(tail), dtype=np.int64)
    if arcs.size:
        nodes, ends = distinct(np.append(tail[arcs], head[arcs]))
        flow[arcs] = _solve(ends[: len(arcs)], ends[len(arcs) :], capacity[arcs], supply[nodes])
    return flow


def _solve(tail: Integers, head: Integers, capacity: Integers, supply: Integers) -> Integers:
    """Of several maximum flows, the order of the nodes decides which is found, and so how figures round."""
    from scipy.sparse import csgraph

    source, sink = len(supply), len(supply) + 1
    givers, takers = np.flatnonzero(supply > 0), np.flatnonzero(supply < 0)
    tails = np.concatenate([tail, np.full(len(givers), source), takers], dtype=np.int32)
    heads = np.concatenate([head, givers, np.full(len(takers), sink)], dtype=np.int32)
    capacities = np.concatenate([capacity, supply[givers], -supply[takers]], dtype=np.int32)
    network = sparse.csr_array((capacities, (tails, heads)), (sink + 1, sink + 1))
    return np.asarray(csgraph.maximum_flow(network, source, sink).flow[tail, head], dtype=np.int64)
