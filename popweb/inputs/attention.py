"""What needs attention in a source: the things that would make its figures doubtful."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.core.text import fold
from methods.interpolation.history import History
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import Geography
from popweb.inputs.scope import describe_area
from popweb.lib.lists import lists_by_key
from popweb.results.changes import Change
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


@dataclass(frozen=True)
class Findings:
    """In each list, what involves the most people comes first."""

    unexplained: list[Unexplained]
    mismatches: list[Mismatch]
    growth: list[OddGrowth]
    gaps: list[Gap]
    changes: list[Change]

    def __len__(self) -> int:
        return sum(map(len, vars(self).values()))


def examine(geography: Geography, history: History) -> Findings:
    dates, totals = history.territory.dates, history.totals
    mismatches = [
        Mismatch(describe_area(geography, area), dates[k], totals.given[area, k], totals.of_children[area, k])
        for area, k in np.argwhere(totals.mismatch).tolist()
    ]
    gaps = [
        Gap(describe_area(geography, area), dates[k], totals.given[area, k])
        for area, k in np.argwhere(totals.filled).tolist()
    ]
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
        gaps=sorted(gaps, key=lambda found: -found.people),
        changes=[change for change in describe_changes(geography, history) if change.is_doubtful],
    )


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
