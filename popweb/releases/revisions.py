"""How the figures of two results differ."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from popweb.releases.stored import renumbered_flags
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


class Revisions:
    """Rows are matched by code and categories, and only dates that both results have are compared."""

    def __init__(self, before: Result, after: Result) -> None:
        self.before, self.after = before, after
        self.dates = sorted(set(before.dates) & set(after.dates))
        old, new = _places(before), _places(after)
        self.dropped = [before.rows[place] for key, place in old.items() if key not in new]
        self.added = [after.rows[place] for key, place in new.items() if key not in old]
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
        self.rates = self._count(~np.isclose(*rates, rtol=0, atol=_SAME_RATE, equal_nan=True))
        codes = sorted({flag.code for result in (before, after) for flag in result.legend})
        flags = self._both(renumbered_flags(before, codes), renumbered_flags(after, codes))
        self.flags = self._count(np.not_equal(*flags))
        if before.interval and after.interval:
            low, high = (np.not_equal(*ends) for ends in map(self._both, before.interval, after.interval))
            self.intervals = self._count(low | high)
        else:
            self.intervals = self.compared if before.interval or after.interval else 0

    def _both(self, before: np.ndarray, after: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return before[self._cells[0]], after[self._cells[1]]

    def _count(self, differs: np.ndarray) -> int:
        return int((differs & self._shared).sum())

    @property
    def agree(self) -> bool:
        differences = (self.revised, self.unmatched, self.rates, self.flags, self.intervals)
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
                self.after.rows[self.pairs[pair][1]],
                self.pairs[pair],
                self.dates[column],
                int(self._old[pair, column]),
                int(self._new[pair, column]),
            )
            for pair, column in zip(order.tolist(), columns[order].tolist(), strict=True)
        ]


def _places(result: Result) -> dict[tuple[str, frozenset[tuple[str, str]]], int]:
    return {
        (row.code, frozenset(p for p in zip(result.dimensions, row.categories, strict=True) if p[1])): place
        for place, row in enumerate(result.rows)
    }
