"""The smallest unions of areas whose outer boundaries no event crosses, at every level."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.boundaries.changes import Boundaries
from methods.boundaries.territory import Event, Territory
from methods.core.arrays import Booleans, Integers
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.segments import INTERVALS
from methods.core.tree import Tree, components

#: Doubts about a member's counts are doubts about its union's. Doubts about events inside a union are not.
_INHERITED = (
    Flag.MISSING_COUNT
    | Flag.REPEATED_COUNT
    | Flag.EVENT_NOT_APPLIED
    | Flag.UNEXPLAINED_WITHIN
    | Flag.ASSUMED_DISSOLVED
    | Flag.INFERRED_CHANGE
)


@dataclass(frozen=True)
class Unions:
    #: The unions as areas with counts of their own, and no events. Its gaps are not to be filled.
    territory: Territory
    #: The original rows in each union.
    members: list[tuple[int, ...]]
    #: Of the original rows.
    unexplained: Booleans

    def inherit(self, flags: Flags) -> Flags:
        """Unions x segments, from the flags of the original rows."""
        flags = flags & _INHERITED
        flags[:, INTERVALS][self.unexplained] |= Flag.UNEXPLAINED_WITHIN
        # A union that an inferred event makes rests on it on every date.
        flags[(flags & Flag.INFERRED_CHANGE).any(axis=1)] |= Flag.INFERRED_CHANGE
        areas, starts = _in_a_row(self.members)
        return np.bitwise_or.reduceat(flags[areas], starts)


def _in_a_row(unions: list[tuple[int, ...]]) -> tuple[list[int], Integers]:
    """All the members, and where each union's start."""
    return [area for union in unions for area in union], np.cumsum([0, *map(len, unions[:-1])])


def comparable_unions(boundaries: Boundaries, events: Sequence[Event] | None = None) -> Unions:
    """An event across two parents joins the parents too, so that every level still adds up.

    With `events`, only those join areas, and every area of the territory is in a union.
    """
    territory, totals = boundaries.territory, boundaries.totals
    counted = np.logical_or.reduce(totals.present, axis=1)
    divided = territory.tree.above(counted)
    joining = [placement.event for placement in boundaries.applied] if events is None else events
    area_of, parent, pairs = _level_pairs(territory.tree, joining, divided)
    label = components(len(parent), [one for one, _ in pairs], [other for _, other in pairs]).tolist()
    # An area that comes and goes between two censuses is a member too.
    marked = counted | boundaries.last_change.any(axis=1) | (events is not None)
    spare = np.full(len(marked), -1) if territory.unassigned is None else territory.unassigned
    marked[
        spare[territory.tree.above(np.logical_or.reduce(boundaries.unexplained, axis=1)) & (spare >= 0)]
    ] = True
    included = marked.tolist()
    members: dict[int, list[int]] = defaultdict(list)
    above = {}
    for node, area in enumerate(area_of):
        if included[area]:
            members[label[node]].append(area)
            above[label[node]] = label[parent[node]] if parent[node] >= 0 else -1
    # A union that only repeats its parent came from lengthening a short branch.
    keys = [key for key, areas in members.items() if sorted(areas) != sorted(members.get(above[key], ()))]
    keys.sort(key=lambda key: sorted(members[key]))
    row = {key: index for index, key in enumerate(keys)}

    def row_above(key: int) -> int:
        return -1 if above[key] < 0 else row[above[key]] if above[key] in row else row_above(above[key])

    unions = [tuple(sorted(members[key])) for key in keys]
    areas, starts = _in_a_row(unions)
    given = np.logical_or.reduceat(~np.isnan(totals.given[areas]), starts)
    counts = np.where(given, np.add.reduceat(np.nan_to_num(totals.reported[areas]), starts), np.nan)
    tree = Tree([row_above(key) for key in keys])
    # Where one member was counted only whole, the parts of the others would not add up to the union.
    whole = np.logical_or.reduceat((totals.lowest & divided[:, None])[areas], starts)
    counts[tree.below(whole & tree.above(given))] = np.nan
    unassigned = np.full(len(unions), -1)
    rows = np.flatnonzero(np.isin(np.array(areas)[starts], spare))
    unassigned[tree.parent[rows]] = rows
    return Unions(
        Territory(tree, territory.dates, counts, unassigned=unassigned), unions, boundaries.unexplained
    )


def _level_pairs(
    tree: Tree, events: Sequence[Event], divided: Booleans
) -> tuple[list[int], list[int], list[tuple[int, int]]]:
    """Nodes (the area and parent of each) and the pairs of them to join, always of one depth.

    Where linked areas lie at different depths, the shallower is repeated below itself until they meet.
    """
    area_of, parent, depth = list(range(len(tree))), tree.parent.tolist(), tree.depth.tolist()
    links = [(event.origin, event.target) for event in events]
    lowest = {}
    for area in sorted({area for link in links for area in link}):
        node = area
        while not divided[area] and depth[node] < len(tree.levels) - 1:
            area_of.append(area)
            parent.append(node)
            depth.append(depth[node] + 1)
            node = len(parent) - 1
        lowest[area] = node
    pairs = []
    for origin, target in links:
        one, other = lowest[origin], lowest[target]
        while one != other:
            if depth[one] == depth[other]:
                pairs.append((one, other))
            deepest = max(depth[one], depth[other])
            one, other = (parent[node] if depth[node] == deepest else node for node in (one, other))
    return area_of, parent, pairs
