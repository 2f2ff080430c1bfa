"""The rates between censuses, and the balancing equation, of a grouping's groups."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from methods.boundaries.groupings import Membership
from methods.core.arrays import Floats, Integers
from methods.core.dates import ordinals
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.groupings.sums import Doubts, GroupSums
from methods.growth.balance import OF_THE_SUMS, Balance
from methods.growth.intervals import IntervalEnds, growth_measures
from methods.interpolation.history import History


class GroupMeasures(NamedTuple):
    """An entry for each group and period that has figures, in order of group."""

    #: The rows of `GroupSums`.
    row: Integers
    #: Which of the intervals.
    period: Integers
    measures: dict[str, Floats]
    flags: Flags
    doubts: Doubts


def group_rates(
    membership: Membership, history: History, intervals: Sequence[int], ends: Sequence[IntervalEnds]
) -> GroupMeasures:
    """`ends` are those of the `intervals`. A group has no rate where one of its areas has none."""
    tree, interval = membership.tree, np.array(intervals)
    listed, *figures, flags = (np.array(values).T for values in zip(*ends, strict=True))
    start, rounded, end = (np.where(listed, values, 0) for values in figures)
    sums = GroupSums(membership, tree, list(zip(range(len(tree)))), np.arange(len(tree)))
    days = ordinals(history.territory.dates)[np.array([interval, interval + 1])]
    people = np.hstack([rounded, end])
    both = sums.summed(np.tile(listed, 2), people, np.tile(flags, 2), days.ravel(), np.tile(days[1], 2))
    exists, bits = (np.bitwise_or(*np.hsplit(values, 2)) for values in (both.exists, both.flags))
    start, rounded, end = map(sums.add, (start, rounded, end))
    bits[np.isnan(start + end)] |= Flag.UNEXPLAINED_WITHIN
    line, period = np.nonzero(exists)
    years = np.diff(history.times)[interval[period]]
    measures = growth_measures(start[exists], rounded[exists], end[exists], years)
    return GroupMeasures(sums.row[line], period, measures, bits[exists], both.doubts)


def group_balance(membership: Membership, areas: Balance, first: dt.date, last: dt.date) -> GroupMeasures:
    sums = GroupSums(membership, areas.tree, areas.members, np.arange(len(areas.tree)))
    people = np.column_stack([areas.start, areas.counted])
    there = areas.exists | people.any(axis=1)
    flags = (areas.flags & ~OF_THE_SUMS)[:, None]
    # Such an area has people on only one of the dates, and they would look like a gap.
    flags[there & ~areas.exists] |= Flag.UNEXPLAINED_WITHIN
    days = ordinals([first, last])
    both = sums.summed(np.tile(there[:, None], 2), people, np.tile(flags, 2), days, days)
    lines = np.flatnonzero(both.exists.any(axis=1))

    def added(values: Floats) -> Floats:
        return sums.add(np.where(there, values, 0))[lines]

    # Those of several areas would include the moves between them.
    alone = (abs(sums.terms) @ there == 1)[lines]
    groups = replace(
        areas,
        start=added(areas.start),
        counted=added(areas.counted),
        births=added(areas.births),
        deaths=added(areas.deaths),
        net_migration=added(areas.net_migration),
        immigrants=np.where(alone, added(areas.immigrants), np.nan),
        emigrants=np.where(alone, added(areas.emigrants), np.nan),
        flags=np.bitwise_or.reduce(both.flags[lines], axis=1),
    )
    groups.flag_sums()
    return GroupMeasures(sums.row[lines], np.zeros_like(lines), groups.measures, groups.flags, both.doubts)
