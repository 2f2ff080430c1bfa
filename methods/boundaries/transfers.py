"""How much each event of a group moves, from what each area gains or loses over the interval."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from methods.core.arrays import Floats
from methods.core.least_squares import non_negative_least_squares

#: Amounts are shares of the group. Anything smaller than this is rounding noise.
NOISE = 1e-12


def solve_transfers(pairs: Sequence[tuple[int, int]], gain: Mapping[int, float]) -> list[float]:
    """An amount for each (from, to) pair, such that each area's arrivals less its departures are its gain.

    The pairs must connect all the areas, and the gains add up to zero. In a tree there is one answer, which
    may include negative amounts. With cycles it is the non-negative answer with the least sum of squares,
    or the least of all answers if none is non-negative.
    """
    return _along_tree(pairs, gain) if len(pairs) < len(gain) else _least(pairs, gain).tolist()


def peel(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """(pair's index, area) for the pairs of a tree, such that the area's other pairs all come earlier."""
    touching = defaultdict(set)
    for index, pair in enumerate(pairs):
        touching[pair[0]].add(index)
        touching[pair[1]].add(index)
    # New areas first: the amount that reaches one is then plainly its own share.
    tips = [area for side in (0, 1) for pair in pairs if len(touching[area := pair[side]]) == 1]
    order: list[tuple[int, int]] = []
    while len(order) < len(pairs):
        area = tips.pop()
        index = touching[area].pop()
        order.append((index, area))
        other = sum(pairs[index]) - area
        touching[other].remove(index)
        if len(touching[other]) == 1:
            tips.append(other)
    return order


def _along_tree(pairs: Sequence[tuple[int, int]], gain: Mapping[int, float]) -> list[float]:
    if len(pairs) == 1:
        return [gain[pairs[0][1]]]
    unmet = dict(gain)
    amounts = [0.0] * len(pairs)
    for index, area in peel(pairs):
        origin, target = pairs[index]
        amounts[index] = unmet[area] if area == target else -unmet[area]
        unmet[origin + target - area] += unmet[area]
    return amounts


def _least(pairs: Sequence[tuple[int, int]], gain: Mapping[int, float]) -> Floats:
    row = {area: index for index, area in enumerate(gain)}
    balance = np.zeros((len(gain), len(pairs)))
    for column, (origin, target) in enumerate(pairs):
        balance[row[origin], column], balance[row[target], column] = -1, 1
    gains = np.array(list(gain.values()))
    least = np.linalg.lstsq(balance, gains)[0]
    if least.min() >= -NOISE:
        return least

    # Any answer is `least` plus flows round the cycles. The smallest that leave nothing negative are a least
    # distance problem, which Lawson and Hanson reduce to non-negative least squares.
    cycles = np.linalg.svd(balance)[2][len(gain) - 1 :]
    system = np.vstack([cycles, -(least + NOISE / 2) / np.abs(least).max()])
    goal = np.append(np.zeros(len(cycles)), 1.0)
    residual = system @ non_negative_least_squares(system, goal) - goal
    if abs(residual[-1]) > 1e-9:
        candidate = least - cycles.T @ residual[:-1] / residual[-1] * np.abs(least).max()
        if candidate.min() >= -1e-9:
            used = candidate > 1e-10
            candidate[:] = 0
            candidate[used] = np.linalg.lstsq(balance[:, used], gains)[0]
            if np.abs(balance @ candidate - gains).max() < NOISE:
                return candidate
    return least
