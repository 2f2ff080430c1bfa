"""Parents interpolated from their own figures, with their children prorated to them."""

from dataclasses import dataclass

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import ordinals
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.rounding import largest_remainder, round_half_up
from methods.core.segments import AFTER, BEFORE, INTERVALS, around_censuses
from methods.core.tree import Tree
from methods.interpolation.evaluation import AreaFigures
from methods.interpolation.pieces import Pieces, between, with_censuses
from methods.interpolation.view import View


@dataclass(frozen=True)
class ParentPaths:
    #: For each segment. A parent with no piece is weighed as the sum of its children.
    segments: list[Pieces]
    #: Areas x segments.
    flags: Flags

    def revise(self, tree: Tree, flags: Flags) -> Flags:
        """Areas x segments, with this way of adding up allowed for."""
        flags = flags | self.flags
        for outside in (BEFORE, AFTER):
            fitted = tree.below(np.isin(np.arange(len(tree)), self.segments[outside].area))
            fitted &= flags[:, outside] & Flag.HELD_CONSTANT > 0
            flags[fitted, outside] ^= Flag.HELD_CONSTANT | Flag.FOLLOWS_PARENT
        return flags

    @property
    def curved(self) -> Booleans:
        """Areas x intervals: the parents that have a piece."""
        curved = np.zeros((len(self.flags), len(self.segments) // 2 - 1), dtype=bool)
        for interval, pieces in enumerate(self.segments[INTERVALS]):
            curved[pieces.area, interval] = True
        return curved


def parent_paths(view: View) -> ParentPaths:
    """A parent has a curve of its own where its figures at both ends are for the territory shown."""
    history = view.history
    tree, totals = history.territory.tree, history.totals
    changed = history.last_change > 0
    other_map = view.changed(ordinals(history.territory.dates))
    if view.day is not None:
        # The parts of an area that is interpolated whole change when it does.
        inside = tree.below(changed & totals.units)
        later = ordinals(history.territory.dates[1:]) <= view.day
        inside = np.logical_or.accumulate((inside & later)[:, ::-1], axis=1)[
            :, ::-1
        ] | np.logical_or.accumulate(inside & ~later, axis=1)
        other_map[:, :-1] |= inside & later
        other_map[:, 1:] |= inside & ~later
        changed |= other_map[:, :-1] | other_map[:, 1:]
    steady = tree.above(totals.units) & totals.present[:, :-1] & totals.present[:, 1:] & ~changed
    intervals = [
        between(totals.reported[:, k : k + 2], steady[:, k], history.times[k : k + 2], history.straight)
        for k in range(steady.shape[1])
    ]
    at_census = totals.present & ~totals.lowest & ~other_map
    segments = with_censuses(intervals, totals.reported, at_census, history.times, None)
    for outside, events in ((BEFORE, history.before), (AFTER, history.after)):
        pieces = segments[outside]
        keep = pieces.has_rate & ~np.isin(pieces.area, list(events.crossed) if view.day is None else [])
        segments[outside] = Pieces(
            pieces.origin,
            pieces.area[keep],
            pieces.level[keep],
            pieces.slope[keep],
            pieces.rate[keep],
            keep[keep],
        )

    flags = np.zeros_like(history.flags)
    flags[around_censuses(tree.below(totals.mismatch))] |= Flag.PARENT_MISMATCH
    return ParentPaths(segments, flags)


def prorate(
    tree: Tree, lowest: AreaFigures, weight: Floats, curved: Integers, parents: AreaFigures
) -> tuple[Integers, Floats, Floats, Booleans]:
    """Whole numbers, the quotas they were rounded from, growth rates and existence: each areas x dates.

    From the root down, each parent's whole number is shared among its children by weight, or equally if they
    have none. A child's growth is its parent's plus the growth of its share. `weight` is that of the lowest
    areas, and `parents` has the figures of the rows `curved`. The arrays of the lowest areas are overwritten.
    """
    change, exists = lowest.change, lowest.exists
    rated = lowest.people.copy() if lowest.rated is None else lowest.rated
    weight[curved], change[curved], exists[curved] = parents.people, parents.change, True
    rated[curved] = parents.people if parents.rated is None else parents.rated

    # Upwards: a parent with no curve is weighed as its children, and one with no growth grows as they do.
    sums = []
    for rows, children in reversed(tree.families):
        total, of_children = children @ weight, ratio(children @ change, children @ rated)
        of_curve = ratio(change[rows], rated[rows])
        rate = np.where(np.isnan(of_curve), of_children, of_curve)
        weight[rows] = np.where(exists[rows], weight[rows], total)
        rated[rows] = np.where(np.isnan(rate), 0.0, weight[rows])
        change[rows] = rated[rows] * np.nan_to_num(rate)
        exists[rows] |= children @ exists
        sums.append((total, of_children))

    whole, growth = np.empty(weight.shape, dtype=np.int64), ratio(change, rated, out=change)
    whole[tree.levels[0]] = round_half_up(weight[tree.levels[0]])
    for rows, (above, children) in zip(tree.levels[1:], tree.families, strict=True):
        (total, of_children), family = sums.pop(), np.searchsorted(above, tree.parent[rows])
        quota = weight[rows]
        if ((total == 0) & (whole[above] > 0)).any():
            quota += exists[rows] & (total == 0)[family]
            total = np.where(total == 0, children @ exists.astype(np.float64), total)
        quota *= np.nan_to_num(ratio(whole[above].astype(np.float64), total))[family]
        weight[rows], whole[rows] = quota, largest_remainder(quota, family)
        growth[rows] += np.nan_to_num(growth[above] - of_children)[family]
    return whole, weight, growth, exists
