"""Whole numbers from fractions.

Both rules first settle a value to six decimals, so that a half or a tie is not decided by the last bit of a
float, and a spreadsheet that repeats the sum reaches the same whole number.
"""

import numpy as np

from methods.core.arrays import Floats, Integers

_PARTS = 1_000_000
_HALF = 0.5 + 0.5 / _PARTS


def round_half_up(values: Floats) -> Integers:
    """To the nearest whole number, halves upwards. The values must not be negative."""
    return np.add(values, _HALF, out=np.empty(np.shape(values), dtype=np.int64), casting="unsafe")[()]


def largest_remainder(quotas: Floats, family: Integers) -> Integers:
    """Round `quotas` (rows x dates) so that the rows of each family keep their sum, itself a whole number.

    Every quota goes down, and the people left over go one each to the largest remainders; ties go to the
    earlier row.
    """
    order = np.argsort(family, kind="stable")
    _, starts, sizes = np.unique(family[order], return_index=True, return_counts=True)
    whole = quotas.astype(np.int64)
    # The narrowest type that holds the priorities below is the quickest to sort.
    kind = np.min_scalar_type(-(_PARTS + 1) * int(sizes.max(initial=1)))
    remainder = ((quotas - whole) * _PARTS + _HALF).astype(kind)
    raised = np.empty(quotas.shape, dtype=bool)
    # Families of one size are ranked together, as a families x members x dates block.
    for size in np.unique(sizes).tolist():
        rows = order[starts[sizes == size, None] + np.arange(size)]
        priority = remainder[rows]
        left_over = (priority.sum(axis=1, keepdims=True) + _PARTS // 2) // _PARTS
        priority *= size
        priority += np.arange(size - 1, -1, -1, dtype=kind)[:, None]
        cut = np.take_along_axis(np.sort(priority, axis=1), np.minimum(size - left_over, size - 1), axis=1)
        raised[rows] = priority >= cut + (left_over == 0)
    whole += raised
    return whole
