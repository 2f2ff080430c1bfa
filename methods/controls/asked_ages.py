"""The leaves' cells on one date, from the age groups that censuses share to those asked for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from methods.ages.cohorts import along_cohorts, can_follow
from methods.ages.graduation import single_years
from methods.ages.groups import AgeGroups
from methods.ages.options import AGE_METHODS
from methods.ages.splitting import even_shares, first_known, shares_within
from methods.controls.age_cells import AgeDimension, AgeTables, table_keys
from methods.controls.census_tables import CensusTable
from methods.controls.flags import ControlFlag
from methods.controls.leaves import NOTABLE_SHARE, Day, LeafCells, Leaves
from methods.controls.own_ages import single_year_tables
from methods.controls.regrouping import regrouped
from methods.controls.source_history import SourceHistory
from methods.controls.sparse_cells import Cells, distinct, keyed, unkeyed
from methods.controls.trends import TrendFinder, fraction_of
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags, any_of


class AskedAges:
    """`counts` are the censuses of the margins, of which the ages are `axis`, then any cross."""

    def __init__(
        self, ages: AgeDimension, axis: int, counts: Sequence[Sequence[CensusTable]], source: SourceHistory
    ) -> None:
        self._ages, self._margin, self._source = ages, axis, source
        shared = ages.shared
        self._splits = not shared.are_within(ages.asked).all()
        finest = max([shared, *(own.groups for own in ages.own.values())], key=lambda each: each.open_age)
        #: The groups of which both the shared and the asked ones are sums.
        self._years = finest.single if self._splits else shared
        self._is_cross = len(counts) == 3 and len(counts[2]) == len(counts[axis])
        table, axis = (counts[2], axis) if self._is_cross else (counts[axis], 1)
        self._censuses = (
            single_year_tables(table, axis, self._is_cross, ages, self._years) if ages.own else []
        )
        self._finder: tuple[Leaves, TrendFinder] | None = None

    def regroup(self, day: Day, cells: Sequence[LeafCells], levels: Sequence[Integers]) -> list[LeafCells]:
        """`cells` are of the margins and then the cross. `levels` are each leaf's groups for rounding."""
        ages, finest = self._ages, cells[-1]
        axis = self._margin if len(cells) > 1 else 1
        tables = AgeTables(finest.unraked.key, axis, len(ages.shared))
        raked, shifted = tables.table(finest.raked), tables.table(finest.shifted)
        shares = self._shares(day, day.now.time, tables, raked)
        later_shares = self._shares(day, day.shifted.time, tables, shifted)
        whole = self._whole(day, tables, tables.table(finest.whole), shares, levels)
        found = list(cells)
        found[-1] = self._assembled(day, finest, tables, shares, later_shares, whole)
        if len(cells) > 1:
            margin = cells[axis]
            of_margin = AgeTables(margin.unraked.key, 1, len(ages.shared))
            firsts = np.flatnonzero(np.diff(unkeyed(tables.rows)[0], prepend=-1))
            holder = ages.shared.holding(self._years.starts)
            shares, later_shares = (
                self._shares_of(np.add.reduceat(people[:, holder] * within, firsts))
                for people, within in ((raked, shares), (shifted, later_shares))
            )
            whole = np.add.reduceat(whole, firsts)
            found[axis] = self._assembled(day, margin, of_margin, shares, later_shares, whole)
        return found

    def _shares_of(self, people: Floats) -> Floats:
        years, shared = self._years, self._ages.shared
        return first_known(shares_within(people, years, shared), even_shares(years, shared))

    def _shares(self, day: Day, time: float, tables: AgeTables, people: Floats) -> Floats:
        """Of each year in its shared group. A census with finer groups has shares of its own.

        Between two censuses they move in a straight line, or along cohorts.
        """
        ages, years = self._ages, self._years
        if not self._splits:
            return np.ones(people.shape)
        graduated = single_years(people, ages.shared, ages.options.age_split)
        shares = self._shares_of(graduated[:, ages.shared.single.holding(years.starts)])
        if not ages.own:
            return shares
        finder = self._finder_for(day.leaves)
        pair = finder.pair(day.date)
        first, last = (finder.times[census] for census in pair)
        part = np.clip(fraction_of(time, (first, last)), 0, 1)
        rows = tables.rows if self._is_cross else keyed(unkeyed(tables.rows)[0], np.asarray(0))
        key, holder = table_keys(rows, len(years)), ages.shared.holding(years.starts)
        ends, sizes = [], []
        for census in pair:
            counted = finder.counts(census, day.now.people).at(key).reshape(shares.shape)
            own = ages.own[self._censuses[census].census].groups
            is_finer = ~ages.shared.are_within(own)
            # An open group has no curve to be split along.
            is_finer[-1] |= np.isinf(ages.shared.end)
            found = (shares_within(each, years, ages.shared) for each in (counted, counted.sum(0)[None]))
            ends.append(np.where(is_finer[holder], first_known(*found, shares), shares))
            sizes.append(ages.shared.sums(counted, years)[:, holder])
        shares, weight = (1 - part) * ends[0] + part * ends[1], AGE_METHODS[ages.options.age_method].cohorts
        if not (weight and 0 < part < 1 and can_follow(years, last - first)):
            return shares
        then, later = np.multiply(ends, sizes)
        followed = along_cohorts(then, later, years, last - first, time - first, ages.options.age_split)
        followed = shares_within(np.where(np.all(sizes, axis=0), followed, 0), years, ages.shared)
        return weight * first_known(followed, shares) + (1 - weight) * shares

    def _finder_for(self, leaves: Leaves) -> TrendFinder:
        if not self._finder or self._finder[0] is not leaves:
            self._finder = (
                leaves,
                TrendFinder(self._censuses, leaves, self._source, np.zeros(len(leaves), bool)),
            )
        return self._finder[1]

    def _counted(self, day: Day) -> list[AgeGroups]:
        """The groups of the census of that day, or else of those that the date draws on."""
        if not self._ages.own:
            return [self._ages.shared]
        finder = self._finder_for(day.leaves)
        censuses = [finder.dates.index(day.date)] if day.date in finder.dates else finder.pair(day.date)
        return [self._ages.own[self._censuses[census].census].groups for census in censuses]

    def _whole(
        self, day: Day, tables: AgeTables, people: Integers, shares: Floats, levels: Sequence[Integers]
    ) -> Integers:
        """On a census day its own groups are rounded first, so that they keep their counts."""
        groups, years, counted = self._ages.shared, self._years, self._counted(day)
        leaf, other = unkeyed(tables.rows)
        levels = [distinct(keyed(level[leaf], other))[1] for level in levels]
        if len(counted) == 1 and (own := counted[0]) != groups:
            people = regrouped(people, groups, own.sums(shares, years), own, own, levels)
            groups, shares = own, first_known(shares_within(shares, years, own), even_shares(years, own))
        return regrouped(people, groups, shares, years, self._ages.asked, levels)

    def _assembled(
        self, day: Day, cells: LeafCells, tables: AgeTables, shares: Floats, later: Floats, whole: Integers
    ) -> LeafCells:
        asked, years = self._ages.asked, self._years
        holder, key = self._ages.shared.holding(years.starts), tables.keys(len(asked))
        order = np.argsort(key, kind="stable")

        def joined(table: np.ndarray, values: np.ndarray) -> np.ndarray:
            return np.append(table, values[~tables.stated])[order]

        def spread(values: Floats, shares: Floats) -> Floats:
            return joined(asked.sums(tables.table(values)[:, holder] * shares, years), values)

        is_split = ~np.all([asked.are_sums_of(groups) for groups in self._counted(day)], axis=0)
        people = tables.table(cells.raked)[:, holder] * shares
        return replace(
            cells,
            unraked=Cells(key[order], spread(cells.unraked.value, shares)),
            raked=joined(asked.sums(people, years), cells.raked),
            shifted=spread(cells.shifted, later),
            unrounded=spread(cells.unrounded, shares),
            whole=joined(whole, cells.whole),
            flags=joined(self._flags(tables.table(cells.flags)[:, holder], people, is_split), cells.flags),
        )

    def _flags(self, of_years: Flags, people: Floats, is_split: Booleans) -> Flags:
        """A group has a flag that touches a notable share of its people or, if it is empty, of its years."""
        asked, years, people = self._ages.asked, self._years, people + 1e-9
        flags = ControlFlag.zeros((len(people), len(asked)))
        flags[:, is_split] |= ControlFlag.AGES_SPLIT
        least = NOTABLE_SHARE * asked.sums(people, years)
        for flag in ControlFlag.within(any_of(of_years)):
            flags[asked.sums(people * (of_years & flag > 0), years) > least] |= flag
        return flags
