"""Each category of each area at its own geometric rate between two censuses: Mera (2012), steps 3 to 5."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.controls.age_cells import Cohorts
from methods.controls.census import HALF
from methods.controls.census_tables import CensusTable
from methods.controls.flags import ControlFlag
from methods.controls.leaves import Leaves
from methods.controls.raking import nearest_fit
from methods.controls.recast import Blocks, Recast, match
from methods.controls.source_history import SourceHistory
from methods.controls.sparse_cells import REST, Cells, distinct, keyed, scaled, sums, united, unkeyed
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.tree import components
from methods.interpolation.history import NOTABLE_CHANGE, PLAUSIBLE_RATES

#: The shares' source differs from the totals' when either has this many times the other's people.
_DIFFERENT = 1.5
#: No category is extrapolated beyond e to this power times its count, so that shares stay finite.
_LARGEST_GROWTH = 200


def grow(start: Floats, end: Floats, fraction: float) -> Floats:
    """P(t) = P(0) (P(T) / P(0))^(t/T) (section 3.3), with `fraction` for t/T; a line if an end is nobody."""
    line = np.minimum(start, end) < HALF
    growth = np.log(np.where(line, 1, end) / np.where(line, 1, start)) * fraction
    curved = start * np.exp(np.clip(growth, -_LARGEST_GROWTH, _LARGEST_GROWTH))
    return np.where(line, np.maximum(start + (end - start) * fraction, 0), curved)


@dataclass(frozen=True)
class Trend:
    """The cells of the leaves, at the two censuses that a date draws on."""

    start: Cells
    end: Floats
    #: The two censuses, in years; the same if there is only one.
    times: tuple[float, float]
    #: For each leaf: it is counted at both, and so has a part in the nation's trend.
    paired: Booleans
    #: For each leaf: a label, equal for those that share a count.
    group: Integers
    #: For each leaf: the depth of the smallest row whose categories were counted.
    counted_depth: Integers
    leaf_flags: Flags
    cell_flags: Flags
    #: Each leaf whose shares are held because a census lacks it, and that census.
    absent: dict[int, dt.date]
    #: If the date is a census day, that census.
    today: Blocks | None
    #: If the table has ages.
    cohorts: Cohorts | None

    def _grown(self, key: Integers, start: Floats, end: Floats, time: float) -> Floats:
        grown, (first, last) = grow(start, end, fraction_of(time, self.times)), self.times
        return (
            self.cohorts.followed(key, start, end, grown, last - first, time - first)
            if self.cohorts
            else grown
        )

    def grown_sums(self, cells: Booleans, key: Integers, column: Integers, time: float) -> Floats:
        """The sums of `cells` by `column`, each grown at its own rate. `key` has the sums' own keys."""
        return self._grown(key, sums(column, self.start.value[cells]), sums(column, self.end[cells]), time)

    def apply_shares(self, time: float, people: Floats) -> Floats:
        """Step 6, P(i,j) = P(i) p(i,j): the leaves' `people`, in the shares of the cells grown to `time`.

        A group's categories grow as a whole, and its leaves are raked to them, so that they do not jump on
        the day of an event.
        """
        leaf = self.start.owner
        figures = self._grown(self.start.key, self.start.value, self.end, time)
        if self.cohorts and not self.paired.all():
            # Shares that are held do not age.
            figures = np.where(self.paired[leaf], figures, grow(self.start.value, self.end, 0))
        figures = scaled(figures, leaf, people)
        grouped = (self.paired & (np.bincount(self.group)[self.group] > 1))[leaf]
        if grouped.any():
            key, column = distinct(keyed(self.group[leaf[grouped]], self.start.label[grouped]))
            targets = self.grown_sums(grouped, key, column, time)
            figures[grouped] = nearest_fit(figures[grouped], leaf[grouped], column, people, targets)
        return figures

    @property
    def flags(self) -> Flags:
        return self.leaf_flags[self.start.owner] | self.cell_flags


def fraction_of(time: float, times: tuple[float, float]) -> float:
    return (time - times[0]) / (times[1] - times[0]) if times[1] > times[0] else 0.0


class TrendFinder:
    """Finds each date's trend from the censuses of one table, on one set of leaves.

    The leaves marked in `borrowers` take their neighbours' shares if no census has any for them.
    """

    def __init__(
        self,
        table: Sequence[CensusTable],
        leaves: Leaves,
        source: SourceHistory,
        borrowers: Booleans,
        cohorts: Cohorts | None = None,
    ) -> None:
        self._cohorts = cohorts
        self.dates = [source.series.dates[counted.census] for counted in table]
        self.times = [float(source.history.times[counted.census]) for counted in table]
        self._leaves, self._source, self._borrowers = leaves, source, borrowers
        self._matches = [match(leaves, counted, source) for counted in table]
        self._recasts: dict[int, Recast] = {}

    def _by_nearness(self, date: dt.date) -> list[int]:
        return sorted(range(len(self.dates)), key=lambda census: abs(self.dates[census] - date))

    def _recast(self, census: int) -> Recast:
        if census not in self._recasts:
            matches = [self._matches[c] for c in self._by_nearness(self.dates[census])]
            self._recasts[census] = Recast(matches, self._source)
        return self._recasts[census]

    def counts(self, census: int, people: Floats) -> Cells:
        return self._recast(census).counts(people)

    def pair(self, date: dt.date) -> tuple[int, int]:
        """On a census day the interval is the one that ends there. Outside them all it is the nearest."""
        last = min(max(bisect_left(self.dates, date), 1), len(self.dates) - 1)
        return max(last - 1, 0), last

    def trend(self, date: dt.date, time: float, people: Floats) -> Trend:
        pair = self.pair(date)
        times, recasts = (self.times[pair[0]], self.times[pair[1]]), [self._recast(c) for c in pair]
        today = self.dates.index(date) if date in self.dates else None

        opening, closing = (recast.counts(people) for recast in recasts)
        key = united(opening, closing)
        leaf = unkeyed(key)[0]
        expected = sums(leaf, grow(opening.at(key), closing.at(key), fraction_of(time, times)), len(people))
        paired = recasts[0].counted & recasts[1].counted & (people > 0) & (expected > 0)
        held = self._held(date, people, ~paired & (people > 0))
        fixed = [self.counts(census, people).of(chosen) for census, chosen in held.items()]
        borrows = self._borrowers & (people > 0) & ~np.any([paired, *held.values()], axis=0)
        fixed += [self._borrowed(recasts[1].counts(people), borrows)] if borrows.any() else []
        key = united(opening, closing, *fixed)
        start, end = (
            np.sum([cells.at(key) for cells in (counts.of(paired), *fixed)], axis=0)
            for counts in (opening, closing)
        )
        cells = Cells(key, start)
        expected = np.where(paired, expected, sums(cells.owner, start, len(people)))

        differ = (expected > people * _DIFFERENT) | (expected < people / _DIFFERENT)
        differ &= ~borrows & ~self._leaves.unassigned
        flags = ControlFlag.zeros(len(people))
        flags[borrows] |= ControlFlag.SHARES_BORROWED
        flags[differ & (np.abs(expected - people) >= NOTABLE_CHANGE)] |= ControlFlag.SOURCES_DIFFER
        if today is None and len(self.dates) == 1:
            flags |= ControlFlag.SHARES_HELD
        elif not self.dates[0] <= date <= self.dates[-1]:
            flags |= ControlFlag.SHARES_EXTRAPOLATED
        depth = np.where(borrows, self._leaves.depth - 1, np.iinfo(np.int64).max)
        for census, chosen in [*((c, paired) for c in pair if today in (None, c)), *held.items()]:
            flags[chosen] |= self._recast(census).flags[chosen]
            depth[chosen] = np.minimum(depth, self._recast(census).blocks.depth)[chosen]
        absent: dict[int, dt.date] = {}
        for chosen in (chosen for census, chosen in held.items() if census != today):
            flags[chosen] |= ControlFlag.SHARES_HELD
            for census, recast in zip(pair, recasts, strict=True):
                lacked = chosen & ~recast.counted & ~self._leaves.unassigned
                absent |= dict.fromkeys(np.flatnonzero(lacked).tolist(), self.dates[census])

        return Trend(
            start=cells,
            end=end,
            times=times,
            paired=paired,
            group=_groups(*(recast.blocks for recast in recasts)),
            counted_depth=depth,
            leaf_flags=flags,
            cell_flags=_growth_flags(start, end, times[1] - times[0]) * (today is None),
            absent=absent,
            today=None if today is None else self._recast(today).blocks,
            cohorts=self._cohorts,
        )

    def _borrowed(self, counts: Cells, borrows: Booleans) -> Cells:
        """The counts of the smallest row above each leaf that has any. Of cities, only the remainder."""
        usable = counts.value > 0
        usable &= (counts.label == REST) | (REST not in counts.label)
        keys, values = [], []
        for leaf in np.flatnonzero(borrows).tolist():
            for rows in self._leaves.lineage[::-1]:
                if (near := usable & (rows[counts.owner] == rows[leaf])).any():
                    break
            keys.append(keyed(np.full(near.sum(), leaf), counts.label[near]))
            values.append(counts.value[near])
        return Cells.summing(np.concatenate(keys), np.concatenate(values))

    def _held(self, date: dt.date, people: Floats, lacking: Booleans) -> dict[int, Booleans]:
        """The `lacking` leaves, by the nearest census that finds people in them."""
        held = {}
        for census in self._by_nearness(date):
            if not lacking.any():
                break
            counts = self.counts(census, people)
            held[census] = lacking & (sums(counts.owner, counts.value, len(people)) > 0)
            lacking = lacking & ~held[census]
        return held


def _groups(opening: Blocks, closing: Blocks) -> Integers:
    """A label for each leaf, equal for those that share a count at either census."""
    size = len(opening.of_area)
    return components(2 * size, opening.block, size + closing.block)[opening.block]


def _growth_flags(start: Floats, end: Floats, years: float) -> Flags:
    low, high = np.exp(np.minimum(np.multiply(PLAUSIBLE_RATES, years), 100))
    implausible = (np.abs(end - start) >= NOTABLE_CHANGE) & ((end < start * low) | (end > start * high))
    from_nobody = (start < HALF) != (end < HALF)
    return implausible * Flag.IMPLAUSIBLE_GROWTH | from_nobody * Flag.ZERO_COUNT
