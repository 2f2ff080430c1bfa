"""What needs attention in a source: the things that would make its figures doubtful."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.boundaries.coverage import uncounted
from methods.boundaries.territory import ENDING_KINDS
from methods.core.arrays import Booleans
from methods.core.text import fold
from methods.interpolation.history import History
from popweb.inputs.loading import Geography
from popweb.inputs.scope import describe_area
from popweb.lib.lists import lists_by_key
from popweb.results.changes import Change, Status
from popweb.results.result import Row


class Unexplained(NamedTuple):
    area: Row
    appears: bool
    first: dt.date
    last: dt.date
    people: float
    #: The only area of its name that vanishes as it appears, or the reverse: probably its other code.
    namesake: Row | None


class Mismatch(NamedTuple):
    area: Row
    date: dt.date
    given: float
    parts: float

    @property
    def difference(self) -> float:
        return self.given - self.parts


class OddGrowth(NamedTuple):
    areas: list[Row]
    first: dt.date
    last: dt.date
    start: float
    end: float
    #: Per cent a year; NaN from or to nobody.
    rate: float


class Gap(NamedTuple):
    area: Row
    date: dt.date
    people: float


class PartialCensus(NamedTuple):
    date: dt.date
    #: The smallest areas that it counted, and those that it left out.
    counted: int
    left_out: int
    people: float


class Repeated(NamedTuple):
    area: Row
    date: dt.date
    heirs: list[Row]


class Joined(NamedTuple):
    #: The area's code without its check digit.
    code: str
    area: Row


@dataclass(frozen=True)
class Findings:
    """In each list, what involves the most people comes first."""

    unexplained: list[Unexplained]
    mismatches: list[Mismatch]
    growth: list[OddGrowth]
    partial: list[PartialCensus]
    #: Areas that a census left out: those that are counted again, and those that are only carried on.
    gaps: list[Gap]
    carried: list[Gap]
    repeated: list[Repeated]
    joined: list[Joined]
    undated_moves: list[Change]
    #: After the last count.
    together: list[Change]
    changes: list[Change]

    def __len__(self) -> int:
        """A change in the length of the codes is one finding, however many areas it touches."""
        return sum(map(len, vars(self).values())) - len(self.joined) + bool(self.joined)


def examine(geography: Geography, history: History, changes: Sequence[Change]) -> Findings:
    """`changes` are all those of the history."""
    dates, totals = history.territory.dates, history.totals
    mismatches = [
        Mismatch(describe_area(geography, area), dates[k], totals.given[area, k], totals.of_children[area, k])
        for area, k in np.argwhere(totals.mismatch).tolist()
    ]
    missing, everywhere = missing_counts(history), np.ones(len(geography.tree), dtype=bool)

    def gaps(cells: Booleans) -> list[Gap]:
        found = [
            Gap(describe_area(geography, area), dates[k], totals.given[area, k])
            for area, k in np.argwhere(cells).tolist()
        ]
        return sorted(found, key=lambda gap: -gap.people)

    years = np.diff(history.times)
    growth = [
        OddGrowth(
            [describe_area(geography, area) for area in areas],
            dates[k],
            dates[k + 1],
            start,
            end,
            100 * math.log(end / start) / years[k] if start > 0 and end > 0 else math.nan,
        )
        for areas, k, start, end in history.implausible
    ]
    return Findings(
        unexplained=sorted(_unexplained(geography, history), key=lambda found: -found.people),
        mismatches=sorted(mismatches, key=lambda found: -abs(found.difference)),
        growth=sorted(growth, key=lambda found: -abs(found.end - found.start)),
        partial=[_partial_census(history, k) for k in np.flatnonzero(missing.partial).tolist()],
        gaps=gaps(missing.gaps),
        carried=gaps(missing.carried),
        repeated=repeated_counts(geography, history),
        joined=joined_codes(geography, everywhere),
        undated_moves=_most_people_first(c for c in changes if c.kind_id == "move" and c.day and not c.date),
        together=[c for c in changes if c.is_shown_together and c.status is Status.AFTER_COUNTS],
        changes=[change for change in changes if change.is_doubtful],
    )


class MissingCounts(NamedTuple):
    #: For each census: it left out most of the territory.
    partial: Booleans
    #: Areas x censuses, of the other censuses: the area is counted again later, or it is not.
    gaps: Booleans
    carried: Booleans


def missing_counts(history: History) -> MissingCounts:
    totals, territory = history.totals, history.territory
    if not totals.filled.any():
        return MissingCounts(np.zeros(len(territory.dates), dtype=bool), totals.filled, totals.filled)
    partial = uncounted(territory).partial
    counted = territory.tree.add_up(~np.isnan(territory.counts))
    counted_later = np.logical_or.accumulate(counted[:, ::-1], axis=1)[:, ::-1]
    filled = totals.filled & ~partial
    return MissingCounts(partial, filled & counted_later, filled & ~counted_later)


def repeated_counts(geography: Geography, history: History) -> list[Repeated]:
    territory = history.territory
    if territory.repeated is None:
        return []
    heirs = lists_by_key((e.origin, e.target) for e in territory.events if e.kind in ENDING_KINDS)
    return [
        Repeated(
            describe_area(geography, area),
            territory.dates[k],
            [describe_area(geography, heir) for heir in heirs[area]],
        )
        for area, k in np.argwhere(territory.repeated).tolist()
    ]


def joined_codes(geography: Geography, used: Booleans) -> list[Joined]:
    rows = {short: geography.row_of[short] for short in geography.aliases}
    return [Joined(short, describe_area(geography, row)) for short, row in rows.items() if used[row]]


def _partial_census(history: History, census: int) -> PartialCensus:
    totals = history.totals
    lowest, filled = totals.lowest[:, census], totals.filled[:, census]
    return PartialCensus(
        history.territory.dates[census],
        int(np.count_nonzero(lowest & ~filled)),
        int(np.count_nonzero(lowest & filled)),
        totals.given[lowest & ~filled, census].sum(),
    )


def _most_people_first(changes: Iterable[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: -(change.people or 0))


def _unexplained(geography: Geography, history: History) -> list[Unexplained]:
    dates, totals = history.territory.dates, history.totals
    cases = [
        (area, k, bool(totals.present[area, k + 1])) for area, k in np.argwhere(history.unexplained).tolist()
    ]
    named = lists_by_key(((fold(geography.names[area]), k, appears), area) for area, k, appears in cases)
    found = []
    for area, k, appears in cases:
        alike, others = (
            named.get((fold(geography.names[area]), k, side), []) for side in (appears, not appears)
        )
        namesake = describe_area(geography, others[0]) if len(alike) == len(others) == 1 else None
        people = totals.summed[area, k + appears]
        found.append(
            Unexplained(describe_area(geography, area), appears, dates[k], dates[k + 1], people, namesake)
        )
    return found
