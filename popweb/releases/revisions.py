"""How the figures of two results differ."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Integers
from popweb.releases.stored import renumbered_flags
from popweb.results.joining import by_code
from popweb.results.result import Result, Row

#: Files give growth rates to six decimals, and machines disagree well below that.
_SAME_RATE = 5e-7


class Revision(NamedTuple):
    """The date on which a row's population changed most."""

    row: Row
    #: Its place in the earlier result, and in the later.
    places: tuple[int, int]
    date: dt.date
    before: int
    after: int

    @property
    def change(self) -> int:
        return self.after - self.before

    @property
    def per_cent(self) -> float | None:
        return 100 * self.change / self.before if self.before else None


class Differences(NamedTuple):
    """Rows x dates, for the rows that either result has."""

    rows: list[Row]
    dates: list[dt.date]
    #: The population, its growth rate or its interval differs, or only one result has it.
    figures: Booleans
    #: The flags that only the later result has, and only the earlier. Bit n is the nth of `codes`.
    gained: Integers
    lost: Integers
    codes: list[str]

    def bits(self, codes: Sequence[str]) -> int:
        return sum(1 << place for place, code in enumerate(self.codes) if code in codes)

    def have(self, flags: Integers, codes: Sequence[str]) -> Booleans:
        return flags & self.bits(codes) != 0


class Revisions:
    """Rows are matched by code and categories, and only dates that both results have are compared.

    Several rows with one code are taken as one, since on any date the code has at most one figure.
    """

    def __init__(self, before: Result, after: Result) -> None:
        self.before, self.after = before, after = by_code(before), by_code(after)
        self.dates = sorted(set(before.dates) & set(after.dates))
        old, new = _places(before), _places(after)
        self._alone = [
            [place for key, place in side.items() if key not in other]
            for side, other in ((old, new), (new, old))
        ]
        self.dropped = [before.rows[place] for place in self._alone[0]]
        self.added = [after.rows[place] for place in self._alone[1]]
        self.pairs = [(place, new[key]) for key, place in old.items() if key in new]
        rows = np.array(self.pairs, np.int64).reshape(-1, 2).T
        self._cells = [
            np.ix_(places, np.flatnonzero(np.isin(np.array(result.dates), np.array(self.dates))))
            for places, result in zip(rows, (before, after), strict=True)
        ]
        existed, exists = self._both(before.exists, after.exists)
        self._shared = existed & exists
        self._old, self._new = self._both(before.population, after.population)
        self._revised = self._shared & (self._old != self._new)
        self.compared, self.revised = int(self._shared.sum()), int(self._revised.sum())
        #: Figures of these rows and dates that only one of the results has.
        self.unmatched = int((existed != exists).sum())
        rates = self._both(before.growth_rate, after.growth_rate)
        other_rate = ~np.isclose(*rates, rtol=0, atol=_SAME_RATE, equal_nan=True)
        self._codes = sorted({flag.code for result in (before, after) for flag in result.legend})
        self._flags = self._both(renumbered_flags(before, self._codes), renumbered_flags(after, self._codes))
        other_interval = np.full(self._shared.shape, bool(before.interval or after.interval))
        if before.interval and after.interval:
            low, high = (np.not_equal(*ends) for ends in map(self._both, before.interval, after.interval))
            other_interval = low | high
        self.rates, self.intervals = self._count(other_rate), self._count(other_interval)
        other_years = np.zeros_like(self._shared)
        if before.person_years is not None and after.person_years is not None:
            years = self._both(before.person_years, after.person_years)
            other_years = ~np.isclose(*years, rtol=1e-9, atol=1e-6, equal_nan=True)
        self.person_years = self._count(other_years)
        self.flags = self._count(np.not_equal(*self._flags))
        self._differs = (
            (existed != exists) | self._revised | self._shared & (other_rate | other_interval | other_years)
        )

    def differences(self) -> Differences:
        sides = zip((self.before, self.after), self._alone, self._cells, strict=True)
        alone = np.vstack([result.exists[rows][:, cells[1].ravel()] for result, rows, cells in sides])
        old, new = (np.pad(flags * self._shared, ((0, len(alone)), (0, 0))) for flags in self._flags)
        rows = [*(self.after.rows[place] for _old, place in self.pairs), *self.dropped, *self.added]
        return Differences(
            rows, self.dates, np.vstack([self._differs, alone]), new & ~old, old & ~new, self._codes
        )

    def _both(self, before: np.ndarray, after: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return before[self._cells[0]], after[self._cells[1]]

    def _count(self, differs: np.ndarray) -> int:
        return int((differs & self._shared).sum())

    @property
    def agree(self) -> bool:
        differences = (
            self.revised,
            self.unmatched,
            self.rates,
            self.flags,
            self.intervals,
            self.person_years,
        )
        return bool(self.compared) and not (any(differences) or self.added or self.dropped)

    def largest(self, in_people: bool = False, date: dt.date | None = None) -> list[Revision]:
        """Every revised row, from the largest revision down; on any date, unless one is given."""
        sizes = np.where(self._revised, np.abs(self._new - self._old), 0.0)
        if date:
            sizes[:, np.array(self.dates) != date] = 0
        if not sizes.any():
            return []
        if not in_people:
            sizes /= np.maximum(self._old, 1)
        columns, peaks = sizes.argmax(axis=1), sizes.max(axis=1)
        order = np.argsort(-peaks, kind="stable")[: np.count_nonzero(peaks)]
        return [
            Revision(
                _as_on(self.after.rows[self.pairs[pair][1]], self.dates[column]),
                self.pairs[pair],
                self.dates[column],
                int(self._old[pair, column]),
                int(self._new[pair, column]),
            )
            for pair, column in zip(order.tolist(), columns[order].tolist(), strict=True)
        ]


def _as_on(row: Row, date: dt.date) -> Row:
    return row._replace(name=row.name_on(date))


def _places(result: Result) -> dict[tuple[str, frozenset[tuple[str, str]]], int]:
    return {
        (row.code, frozenset(p for p in zip(result.dimensions, row.categories, strict=True) if p[1])): place
        for place, row in enumerate(result.rows)
    }
