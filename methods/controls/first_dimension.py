"""Mera's steps 6 to 8 for one date: shares applied to the totals, raked, and then rounded."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.controls.errors import Category, ImpossibleTable
from methods.controls.flags import ControlFlag
from methods.controls.raking import rake
from methods.controls.recast import Geography
from methods.controls.rounding import controlled_round
from methods.controls.sparse_cells import Cells, distinct, keyed, sums
from methods.controls.trends import Trend
from methods.core.arrays import Floats, Integers

#: A national target, itself an estimate, may be missed by this share of the people before it is refused.
_SLACK = 0.01
#: A target is reported as missed from this many people.
MISSED = 1.0


class Moment(NamedTuple):
    #: In years.
    time: float
    #: Of each leaf.
    people: Floats


@dataclass(frozen=True)
class Day:
    date: dt.date
    geography: Geography
    now: Moment
    #: An instant away, on the same boundaries. The whole procedure is repeated there to find growth rates.
    nudged: Moment


@dataclass(frozen=True)
class Figures:
    """The cells of the leaves on one date."""

    #: The shares applied to the totals.
    unraked: Cells
    #: Raked with no regard to the rounding of categories, now and an instant away.
    raked: Floats
    nudged: Floats
    unrounded: Floats
    whole: Integers
    flags: Integers
    #: For each leaf.
    counted_depth: Integers
    missed: list[ImpossibleTable]


def split_totals(day: Day, trend: Trend, national: bool, category: Callable[[int], Category]) -> Figures:
    """With `national`, the areas are raked to the nation's own shares of the categories."""
    cells, root = trend.start, int(day.geography.territory.tree.levels[0][0])
    used = trend.paired[cells.owner] & national
    labels, column = distinct(cells.label[used])

    def fit(moment: Moment, seed: Floats) -> tuple[Floats, Floats]:
        figures, people = seed.copy(), moment.people * trend.paired
        if not used.any():
            return figures, np.zeros(0)
        nation = trend.together(used, column, moment.time)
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

    unraked = Cells(cells.key, trend.applied(*day.now))
    raked, targets = fit(day.now, unraked.value)
    nudged = fit(day.nudged, trend.applied(*day.nudged))[0]
    reached = sums(column, raked[used])
    flags = trend.flags
    flags[used] |= (np.abs(reached - targets) >= MISSED)[column] * ControlFlag.TARGET_MISSED
    missed = [
        ImpossibleTable(root, day.date, category(int(labels[i])), float(targets[i]), float(reached[i]))
        for i in np.flatnonzero(targets - reached >= MISSED)
    ]
    levels = [keyed(group[cells.owner], cells.label) for group in rounding_groups(day.geography, trend)]
    whole = controlled_round(raked, cells.owner, levels)
    return Figures(unraked, raked, nudged, raked, whole, flags, trend.counted_depth, missed)


def rounding_groups(geography: Geography, trend: Trend) -> list[Integers]:
    """The sums that rounding must keep, as each leaf's group at each level: the smallest groups first.

    On a census day the leaves that share a count are a group, so that they add up to it.
    """
    parent = geography.lineage[np.maximum(geography.depth - 1, 0), np.arange(len(geography))]
    above = [np.where(depth < geography.depth, rows, parent) for depth, rows in enumerate(geography.lineage)]
    shared = (trend.today.size > 1) * (trend.today.block + 1) if trend.today else np.zeros_like(parent)
    return [distinct(keyed(parent, shared))[1], *reversed(above[:-1])]
