"""The first dimension on one date: Mera (2012), section 4.4, which is steps 6 and 7 of section 4.2.

Area i has the total P(i) and the share p(i,j) in category j; area 0 is the nation. Step 6 takes

    P(i,j) = P(i) p(i,j)

and step 7 rakes those figures until Σ_i P(i,j) = P(0,j) and Σ_j P(i,j) = P(i). They are then rounded.
"""

from collections.abc import Callable

import numpy as np

from methods.controls.errors import Category, ImpossibleTable
from methods.controls.flags import ControlFlag
from methods.controls.leaves import Day, LeafCells, Leaves, Moment
from methods.controls.raking import rake
from methods.controls.rounding import controlled_round
from methods.controls.sparse_cells import Cells, distinct, keyed, sums
from methods.controls.trends import Trend
from methods.core.arrays import Floats, Integers

#: A national target, itself an estimate, may be missed by this share of the people before it is refused.
_SLACK = 0.01
#: A target is reported as missed from this many people.
MISSED = 1.0


def split_first_dimension(
    day: Day, trend: Trend, national: bool, category: Callable[[int], Category]
) -> LeafCells:
    """With `national`, the areas are raked to the nation's own shares of the categories."""
    cells, root = trend.start, int(day.leaves.territory.tree.levels[0][0])
    used = trend.paired[cells.owner] & national
    labels, column = distinct(cells.label[used])

    def rake_to_nation(moment: Moment, seed: Floats) -> tuple[Floats, Floats]:
        """Step 7: the raked P(i,j), and their targets P(0,j) = P(0) p(0,j)."""
        figures, people = seed.copy(), moment.people * trend.paired
        if not used.any():
            return figures, np.zeros(0)
        nation = trend.grown_sums(used, labels, column, moment.time)
        # Far enough back along lines from zero, the nation's categories can all run out.
        nation = nation if nation.any() else sums(column, figures[used])
        targets = nation / nation.sum() * people.sum()
        figures[used] = rake(
            figures[used],
            cells.owner[used],
            column,
            people,
            targets,
            area=root,
            date=day.date,
            category=lambda index: category(int(labels[index])),
            slack=max(_SLACK * people.sum(), MISSED),
        )
        return figures, targets

    unraked = Cells(cells.key, trend.apply_shares(*day.now))
    raked, targets = rake_to_nation(day.now, unraked.value)
    shifted = rake_to_nation(day.shifted, trend.apply_shares(*day.shifted))[0]
    reached = sums(column, raked[used])
    flags = trend.flags
    flags[used] |= (np.abs(reached - targets) >= MISSED)[column] * ControlFlag.TARGET_MISSED
    missed = [
        ImpossibleTable(root, day.date, category(int(labels[i])), float(targets[i]), float(reached[i]))
        for i in np.flatnonzero(targets - reached >= MISSED)
    ]
    levels = [keyed(group[cells.owner], cells.label) for group in rounding_groups(day.leaves, trend)]
    whole = controlled_round(raked, cells.owner, levels)
    return LeafCells(unraked, raked, shifted, raked, whole, flags, trend.counted_depth, missed)


def rounding_groups(leaves: Leaves, trend: Trend) -> list[Integers]:
    """The sums that rounding must keep, as each leaf's group at each level: the smallest groups first.

    On a census day the leaves that share a count are a group, so that they add up to it.
    """
    parent = leaves.lineage[np.maximum(leaves.depth - 1, 0), np.arange(len(leaves))]
    above = [np.where(depth < leaves.depth, rows, parent) for depth, rows in enumerate(leaves.lineage)]
    shared = (trend.today.size > 1) * (trend.today.block + 1) if trend.today else np.zeros_like(parent)
    return [distinct(keyed(parent, shared))[1], *reversed(above[:-1])]
