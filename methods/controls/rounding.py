"""Controlled rounding: whole numbers that keep a table's rows, and stay beside its sums at every level.

People flow from each row, through its cells, up through ever larger groups of cells. The unrounded table
is such a flow, and where a flow exists between whole bounds, so does one in whole numbers.
"""

from collections.abc import Sequence

import numpy as np

from methods.controls.maximum_flow import maximum_flow
from methods.controls.sparse_cells import distinct, sums
from methods.core.arrays import Booleans, Floats, Integers

#: A figure this near a whole number is that number, but for the noise of raking.
_NOISE = 1e-4
#: Figures are allowed to round the other way by stages, the nearest to a tie first.
_WIDENING_COSTS = (0.02, 0.06, 0.15, 0.3, 1.0, np.inf)


def controlled_round(cells: Floats, row: Integers, levels: Sequence[Integers]) -> Integers:
    """Take each cell, and the sum of each group of cells, to the whole number just below or just above it.

    Each row must add up to a whole number, which it keeps. `levels` names each cell's group at one level or
    more, the smallest groups first; a group lies within one group of the next level, and no two cells of a
    row share their smallest group. Whole numbers, zero among them, stay as they are.
    """
    whole = np.floor(cells).astype(np.int64)
    fractional = np.flatnonzero(cells > whole)
    if fractional.size:
        groups = [distinct(level[fractional])[1] for level in levels]
        whole[fractional] += _round_fractions(
            cells[fractional] - whole[fractional], distinct(row[fractional])[1], groups
        )
    return whole


def _round_fractions(fractions: Floats, row: Integers, levels: list[Integers]) -> Integers:
    """Start from each figure's own best rounding, and mend the sums with the cheapest changes."""
    up, cost = _largest_remainders(fractions, row)
    tail, head, value = _network(fractions, row, levels)
    low = np.floor(value).astype(np.int64)
    part = value - low
    up = np.append(up, part[len(up) :] > 0.5)
    cost = np.append(cost, np.abs(part[len(cost) :] - 0.5))
    cost[np.abs(part - 0.5) > 0.5 - _NOISE] = 2

    size = int(head.max()) + 1
    supply = np.rint(sums(row, fractions, size))
    supply[-1] = -supply.sum()
    surplus = (supply + np.bincount(head, low + up, size) - np.bincount(tail, low + up, size)).astype(
        np.int64
    )
    for most in _WIDENING_COSTS:
        if not surplus.any():
            break
        free = np.flatnonzero((cost <= most) & (part > 0))
        if free.size:
            # To round a figure down instead of up is to send one person back along its arc.
            start, end = np.where(up[free], [head[free], tail[free]], [tail[free], head[free]])
            sent = maximum_flow(start, end, np.ones_like(free), surplus) > 0
            up[free[sent]] ^= True
            surplus += np.bincount(end[sent], minlength=size) - np.bincount(start[sent], minlength=size)
    return up[: len(fractions)].astype(np.int64)


def _largest_remainders(fractions: Floats, row: Integers) -> tuple[Booleans, Floats]:
    """Which cells go up if each row is rounded alone, and how far each is from its row's dividing line."""
    left_over = sums(row, fractions)
    if np.abs(left_over - np.rint(left_over)).sum() > 0.25:
        raise ValueError("cells: each row must add up to a whole number")
    # By row, and then largest first. Complex numbers sort so in a third of the time that `lexsort` takes.
    order = np.argsort(row - 1j * fractions, kind="stable")
    first = np.searchsorted(row[order], np.arange(len(left_over)))
    first_down = first + np.rint(left_over).astype(np.int64)
    up = np.empty(len(row), dtype=bool)
    up[order] = np.arange(len(row)) < first_down[row[order]]
    ranked = np.append(fractions[order], 0.0)
    return up, np.abs(fractions - (ranked[first_down - 1] + ranked[first_down])[row] / 2)


def _network(fractions: Floats, row: Integers, levels: list[Integers]) -> tuple[Integers, Integers, Floats]:
    """The tail, head and flow of an arc for each cell, and then for each group.

    The nodes are the rows, each level's groups, and lastly the whole table.
    """
    nodes = [row]
    for level in [*levels, np.zeros_like(row)]:
        nodes.append(level + nodes[-1].max() + 1)
    tails, heads, values = [row], [nodes[1]], [fractions]
    for level, below, above in zip(levels, nodes[1:-1], nodes[2:], strict=True):
        a_cell = np.empty(level.max() + 1, dtype=np.int64)
        a_cell[level] = np.arange(len(level))
        tails.append(below[a_cell])
        heads.append(above[a_cell])
        values.append(sums(level, fractions))
    return np.concatenate(tails), np.concatenate(heads), np.concatenate(values)
