"""Adding areas up into groups: people, growth rates and flags."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from methods.boundaries.groupings import OUTSIDE, Absence, Crossing, Groups, Membership, groups_within
from methods.boundaries.places import UNASSIGNED_NAME, UNASSIGNED_SUFFIX, Places
from methods.core.arrays import NO_BOUND, Booleans, Floats, Integers, ratio
from methods.core.basis import COUNTED
from methods.core.dates import ordinals
from methods.core.flag_bits import Flags, any_of
from methods.core.flags import EVENT_DATE_FLAGS, Flag
from methods.core.tree import Tree, marks
from methods.interpolation.exponential import compound_yearly
from methods.interpolation.intervals import Errors
from methods.interpolation.series import Working

#: The row of the whole territory. Group g has row g + 1, and the people in none of them come last.
TOTAL = 0
#: No group has this code, so it is free for the total if one has the top area's.
TOTAL_CODE = "TOTAL"
#: A group has a flag if the areas with it hold more than this share of its people, but for those below.
_NOTABLE_SHARE = 0.1
_FROM_ANY = Flag.MISSING_COUNT | Flag.PARENT_MISMATCH | Flag.UNEXPLAINED_WITHIN | Flag.EVENT_NOT_APPLIED
_FROM_ALL = Flag.HELD_CONSTANT | Flag.FLOORED_AT_ZERO | Flag.FOLLOWS_PARENT
#: These are about the people who pass between areas, and cancel out within a group.
_OF_BORDERS = (
    EVENT_DATE_FLAGS
    | Flag.NEGATIVE_TRANSFER
    | Flag.SPLIT_ASSUMED
    | Flag.SHARE_ADJUSTED
    | Flag.STATED_NOT_USED
    | Flag.ASSUMED_DISSOLVED
    | Flag.CARRIED_BACK
    | Flag.EARLIER_BOUNDARIES
    | Flag.CHANGE_OUTSIDE_COUNTS
    | Flag.SHOWN_TOGETHER
)


class Doubts(NamedTuple):
    """Why groups are flagged `CROSSES_GROUP`."""

    #: The events between the list's map and that of some figure.
    crossings: list[Crossing]
    #: Each row, as its areas, that has people and straddles these groups.
    straddling: dict[tuple[int, ...], Groups]
    #: The areas that are missing on some date.
    absences: list[Absence]


class Summed(NamedTuple):
    """Lines x dates."""

    exists: Booleans
    population: NDArray[Any]
    flags: Flags
    doubts: Doubts


class Behind(NamedTuple):
    """What the sums of a series or a projection need, besides its figures."""

    tree: Tree
    members: Sequence[tuple[int, ...]]
    #: For each line: its row of the tree, and its figures before rounding.
    rows: Integers
    unrounded: Floats
    #: For each date, the day whose boundaries its figures are for.
    map_days: Integers
    compounded_yearly: bool
    #: Of a series with intervals: their ends for each line, and what gives those of sums.
    interval: tuple[Integers, Integers] | None = None
    errors: Errors | None = None


def group_rows(places: Places, groups: Sequence[tuple[str, str]]) -> list[tuple[str, str, int]]:
    """The code, name and level of each row of `GroupSums`, from each group's code and name."""
    code, name = places.describe(places.tree.levels[0].tolist())
    code = TOTAL_CODE if code in dict(groups) else code
    return [
        (code, name, 0),
        *((*group, 1) for group in groups),
        (code + UNASSIGNED_SUFFIX, UNASSIGNED_NAME, 1),
    ]


def map_days(working: Working, boundaries: str, dates: Sequence[dt.date]) -> Integers:
    """For each date of a series, the day whose boundaries its figures are for."""
    if working.view.day is not None:
        return np.full(len(dates), working.view.day)
    censuses = ordinals(working.original.territory.dates)
    return ordinals(dates).clip(censuses[0], censuses[-1]) if boundaries == "comparable" else ordinals(dates)


class GroupSums:
    """From lines of areas to lines of groups. A line is a row's total, or one of its categories.

    A group adds up the largest rows that lie wholly in it.
    """

    def __init__(
        self,
        membership: Membership,
        tree: Tree,
        members: Sequence[tuple[int, ...]],
        rows: Integers,
        labels: Sequence[tuple[str, ...]] | None = None,
    ) -> None:
        """`tree` and `members` are a result's. Each line has one of its `rows`, and `labels` if it is split.
        With any row there must be all those below it that have figures."""
        self.membership, self._members, self._rows = membership, members, rows
        self._own = [frozenset().union(*(membership.groups[area] for area in areas)) for areas in members]
        within, given = groups_within(tree, self._own), np.isin(np.arange(len(tree)), rows)
        divided = tree.above(given) & np.array([len(groups) > 1 for groups in within])
        self._whole = given & ~divided & ~tree.below(given & ~divided)
        # A divided row may have people besides those of its parts, as when a census counts only it.
        self._besides = given & divided & np.array([bool(groups) for groups in self._own])
        self._groups = {row: within[row] for row in np.flatnonzero(self._whole).tolist()}
        self._groups |= {row: self._own[row] for row in np.flatnonzero(self._besides).tolist()}
        self._tree, self._rest = tree, membership.size + 1

        labels = labels or [()] * len(rows)
        categories = {label: index for index, label in enumerate(dict.fromkeys(labels))}
        category = np.array([categories[label] for label in labels])
        self._is_total = np.array([not any(label) for label in labels])
        terms, parts = (matrix[:, rows].tocoo() for matrix in self._matrices(given))
        keys = [matrix.row * len(categories) + category[matrix.col] for matrix in (terms, parts)]
        lines = np.union1d(*keys)
        #: Lines of groups x lines of areas: the sign of each in the sum, and whether it is a part of it.
        self.terms, self._parts = (
            sparse.csr_array(
                (matrix.data, (np.searchsorted(lines, key), matrix.col)), (len(lines), len(rows))
            )
            for matrix, key in zip((terms, parts), keys, strict=True)
        )
        #: For each line of the groups, its row and its labels.
        self.row: Integers = lines // len(categories)
        self.labels = list(map(list(categories).__getitem__, (lines % len(categories)).tolist()))

    def _matrices(self, given: Booleans) -> tuple[sparse.csr_array, sparse.csr_array]:
        root, terms, parts = int(self._tree.levels[0][0]), [], []
        has_total = self.membership.is_whole and given[root]
        for row, groups in self._groups.items():
            if len(groups) == 1 and OUTSIDE not in groups:
                inner = self._tree.children[row] if self._besides[row] else ()
                terms += [(min(groups) + 1, row, 1), *((min(groups) + 1, child, -1) for child in inner)]
                parts.append((min(groups) + 1, row, 1))
            elif has_total:
                parts.append((self._rest, row, 1))
        if has_total:
            terms += [(self._rest, row, -sign) for _group, row, sign in terms]
            terms += [(TOTAL, root, 1), (self._rest, root, 1)]
            parts.append((TOTAL, root, 1))

        def matrix(entries: list[tuple[int, int, int]]) -> sparse.csr_array:
            group, row, sign = np.array(entries, dtype=np.int64).reshape(-1, 3).T
            found = sparse.csr_array((sign, (group, row)), (self._rest + 1, len(self._tree)))
            found.eliminate_zeros()
            return found

        return matrix(terms), matrix(parts)

    def add(self, values: NDArray[Any]) -> NDArray[Any]:
        return self.terms @ values

    def basis(self, basis: Integers, exists: Booleans) -> Integers:
        """A group's figure is a count if all that it adds up are."""
        has_estimate = abs(self.terms) @ (exists & (basis != COUNTED)).astype(np.int64) > 0
        return np.where(has_estimate, basis.max(axis=0), COUNTED)

    def interval(
        self, of_areas: Sequence[Integers], errors: Errors | None, population: Integers
    ) -> tuple[Integers, Integers]:
        """A group of one area has that area's interval. Any other has one as far as the `errors` go."""
        low, high = np.full((2, *population.shape), NO_BOUND)
        if errors:
            lines, dates = np.flatnonzero([not any(labels) for labels in self.labels]), len(errors.outside)
            rows = marks(np.arange(len(self._rows)), self._rows, (len(self._rows), len(self._tree)))
            ends = errors.summed(self.terms[lines] @ rows).around(population[lines, :dates])
            low[lines, :dates], high[lines, :dates] = ends
        alone = np.flatnonzero(np.diff(self.terms.indptr) == 1)
        low[alone], high[alone] = (end[self.terms[alone].indices] for end in of_areas)
        return low, high

    def summed(
        self, exists: Booleans, population: NDArray[Any], flags: Flags, days: Integers, map_days: Integers
    ) -> Summed:
        """`map_days` has, for each of the `days`, the one whose boundaries its figures are for."""
        people = np.nan_to_num(population)
        counts = exists & (~self._besides[self._rows, None] | (self._own_people(people) != 0))
        is_total, is_rest = self.row == TOTAL, self.row == self._rest
        sums, in_being = self.add(population), self._parts @ counts > 0
        in_being[is_total] = self.terms[is_total] @ exists > 0
        in_being[is_rest] = self._of_totals(np.nan_to_num(sums) != 0)[is_rest]

        bits = self._passed_up(flags * counts, np.abs(people) * counts + 1e-9 * counts)
        bits[is_total] = flags[self.terms[is_total].indices]
        doubted, doubts = self._doubts(counts & (people != 0), days, map_days)
        bits[doubted[self.row]] |= Flag.CROSSES_GROUP
        return Summed(in_being, sums, bits * in_being, doubts)

    def _own_people(self, people: NDArray[Any]) -> NDArray[Any]:
        """For each line, its row's people less those of the rows within it."""
        if not self._besides.any():
            return people
        by_row = np.zeros((len(self._tree), people.shape[1]), people.dtype)
        by_row[self._rows[self._is_total]] = people[self._is_total]
        return (by_row - self._tree.sum_children(by_row))[self._rows]

    def _of_totals(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each line of the groups, the value of its row's first line, which is the total."""
        return values[np.searchsorted(self.row, self.row)]

    def _passed_up(self, flags: Flags, people: Floats) -> Flags:
        crossing = {area for each in self.membership.crossings for area in each.passage[1:3]}
        at_border = self._tree.add_up(np.array([not crossing.isdisjoint(areas) for areas in self._members]))
        everyone, occurring = self._parts @ people, any_of(flags)
        passed = np.zeros(everyone.shape, flags.dtype)
        for bit in (1 << place for place in range(occurring.bit_length()) if occurring >> place & 1):
            touched = flags & bit != 0
            if bit & _OF_BORDERS:
                touched &= at_border[self._rows, None]
            least = 0 if bit & _FROM_ANY else 1 - 1e-12 if bit & _FROM_ALL else _NOTABLE_SHARE
            passed[self._parts @ (people * touched) > least * everyone] |= bit
        return passed

    def _doubts(self, peopled: Booleans, days: Integers, map_days: Integers) -> tuple[Booleans, Doubts]:
        """Rows of the groups x dates, and the reasons."""
        membership, doubts = self.membership, Doubts([], {}, [])
        doubted = np.zeros((self._rest + 1, len(map_days)), dtype=bool)
        doubted[self._rest] = True
        for absence in membership.absences:
            missing = (days < absence.start) | (days >= absence.stop)
            if missing.any():
                doubted[absence.group + 1] |= missing
                doubts.absences.append(absence)
        for crossing in membership.crossings:
            between = (map_days < crossing.passage.day) != (membership.day < crossing.passage.day)
            if between.any():
                doubted[[group + 1 for group in crossing.groups]] |= between
                doubts.crossings.append(crossing)
        for line in np.flatnonzero(self._is_total & peopled.any(axis=1)).tolist():
            row = int(self._rows[line])
            if len(groups := self._groups.get(row, frozenset())) > 1:
                doubted[[group + 1 for group in groups - {OUTSIDE}]] |= peopled[line]
                doubts.straddling[self._members[row]] = groups - {OUTSIDE}
        return doubted, doubts

    def growth_rate(self, unrounded: Floats, rates: Floats, flags: Flags, yearly: bool = False) -> Floats:
        """r = (N_1 r_1 + N_2 r_2 + ...) / (N_1 + N_2 + ...), over the areas whose rate is known.

        `yearly` says that the rates, in per cent, are compounded once a year. `flags` are the areas'."""
        known, instant = ~np.isnan(rates), np.nan_to_num(rates)
        if yearly:
            compounded = (flags & Flag.ZERO_COUNT == 0) & (instant > -100)
            instant[compounded] = 100 * np.log1p(instant[compounded] / 100)
        people = self.add(unrounded * known)
        found = ratio(self.add(unrounded * instant), np.where(people < 1e-6, 0, people))
        if yearly:
            compound_yearly(found, Flag.zeros(found.shape))
        found[self.row == TOTAL] = rates[self.terms[self.row == TOTAL].indices]
        return found
