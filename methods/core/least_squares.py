"""Non-negative least squares, for small problems.

`scipy.optimize` has the same algorithm, but importing it takes longer than working out a national series.
"""

import numpy as np

from methods.core.arrays import Floats


def non_negative_least_squares(matrix: Floats, goal: Floats) -> Floats:
    """The x >= 0 that brings `matrix @ x` nearest to `goal`, by Lawson and Hanson's active set method."""
    size = matrix.shape[1]
    noise = 10 * np.finfo(float).eps * np.abs(matrix).max() * np.abs(goal).max()
    x = np.zeros(size)
    for _ in range(100 * size):
        slope = np.where(x > 0, 0, matrix.T @ (goal - matrix @ x))
        # The unknown that most reduces the distance is freed, unless rounding alone made it seem to.
        for steepest in np.argsort(-slope)[: np.count_nonzero(slope > noise)]:
            better = _freeing(steepest, x, matrix, goal)
            if np.linalg.norm(goal - matrix @ better) < np.linalg.norm(goal - matrix @ x):
                x = better
                break
        else:
            return x
    raise RuntimeError("Non-negative least squares did not converge.")


def _freeing(unknown: int, x: Floats, matrix: Floats, goal: Floats) -> Floats:
    """Move towards the best fit of the free unknowns, and hold at zero each one that gets there."""
    free = x > 0
    free[unknown] = True
    while True:
        best = np.zeros_like(x)
        best[free] = np.linalg.lstsq(matrix[:, free], goal)[0]
        negative = np.flatnonzero(best < 0)
        if not negative.size:
            return best
        steps = x[negative] / (x - best)[negative]
        x = np.maximum(x + steps.min() * (best - x), 0)
        free[negative[steps.argmin()]] = False
