"""Where an area appears or vanishes with no event, its parent still follows its own totals.

The difference between that curve and the areas that can be followed stands in a row of its own, "not yet
assigned". Areas that exchange land across the parent's border are left out of both.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats
from methods.interpolation.groups import Group
from methods.interpolation.pieces import Pieces
from methods.interpolation.two_counts import through


def with_unassigned(
    pieces: Pieces,
    territory: Territory,
    counts: Floats,
    unexplained: Booleans,
    groups: Sequence[Group],
    years: float,
    straight: bool,
) -> Pieces:
    """For one interval. `counts` is areas x 2, summed from the lowest areas."""
    tree, rows = territory.tree, territory.unassigned
    if rows is None or not unexplained.any():
        return pieces
    can_hold = (rows >= 0) & ~np.isnan(counts).any(axis=1)
    holders = np.setdiff1d(_nearest_above(territory, can_hold)[unexplained], [-1])
    if not len(holders):
        return pieces
    holder = _nearest_above(territory, np.isin(np.arange(len(tree)), holders))
    place = np.full(len(tree) + 1, -1)
    place[holders] = np.arange(len(holders))

    # The holder that each piece, each unexplained area and each inner holder is counted in.
    alone = np.append(pieces.area[: pieces.whole], np.flatnonzero(unexplained))
    totals = np.zeros((len(holders) + 1, 2))
    np.add.at(totals, place[holder[alone]], np.nan_to_num(counts[alone]))
    of_stages = []
    for group in groups:
        areas = [
            *(group.linked or group).start,
            *(group.linked or group).end,
            *(stage.area for stage in group.stages),
        ]
        common = set.intersection(*(set(tree.lineage(int(holder[area]))) for area in areas))
        within = place[max(common.intersection(holders.tolist()), key=tree.depth.__getitem__, default=-1)]
        totals[within] += sum(group.start.values()), sum(group.end.values())
        of_stages += [within] * len(group.stages)
    for inner in holders[np.argsort(-tree.depth[holders])].tolist():
        totals[place[holder[inner]]] += totals[place[inner]]

    start, end = totals[:-1].T
    slope, rate = through(start, end, years, straight)
    inside = np.concatenate([place[holder[alone[: pieces.whole]]], place[holder[holders]], of_stages]).astype(
        int
    )
    counted = np.flatnonzero(inside >= 0)

    def inserted(values: np.ndarray, new: np.ndarray) -> np.ndarray:
        return np.insert(values, pieces.whole, new)

    return replace(
        pieces,
        area=inserted(pieces.area, rows[holders]),
        level=inserted(pieces.level, start),
        slope=inserted(pieces.slope, slope),
        rate=inserted(pieces.rate, rate),
        has_rate=np.ones(len(inside), dtype=bool),
        holders=holders,
        others=sparse.csr_array(
            (np.ones(len(counted)), (inside[counted], counted)), (len(holders), len(inside))
        ),
    )


def _nearest_above(territory: Territory, marked: Booleans) -> np.ndarray:
    """For each area, the smallest marked one that contains it, or -1."""
    tree, nearest = territory.tree, np.full(len(territory.tree), -1)
    for rows in tree.levels[1:]:
        parents = tree.parent[rows]
        nearest[rows] = np.where(marked[parents], parents, nearest[parents])
    return nearest
