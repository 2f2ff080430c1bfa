"""What is known of the areas besides their totals."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from methods.ages.groups import AgeGroups
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import DAY_COUNTS
from methods.interpolation.registers import Components, Periods
from methods.interpolation.series import Series
from methods.projection.base import Base
from methods.projection.detailed.indicators import Value
from methods.projection.detailed.recasting import Recasting

#: The needs of a method that are not one named indicator.
AGES, EARLIER_AGES, COMPONENTS, REGRESSORS = "(ages)", "(earlier ages)", "(components)", "(regressors)"
#: The years in an age group.
WIDTH = 5


def five_year_groups(count: int) -> AgeGroups:
    return AgeGroups(tuple(range(0, WIDTH * count, WIDTH)))


def fives_of(groups: AgeGroups) -> AgeGroups:
    """The five-year groups that reach as far."""
    return five_year_groups(groups.open_age // WIDTH + 1)


def wide_groups(groups: AgeGroups) -> list[str]:
    """The labels of those that must be split to give five-year groups."""
    return list(compress(groups.labels, ~groups.are_within(fives_of(groups))))


class CountedAges(NamedTuple):
    """A census in its own age groups."""

    groups: AgeGroups
    #: Areas x sexes x groups. NaN for an area not counted in them.
    people: Floats


@dataclass(frozen=True)
class Evidence:
    indicators: Sequence[Value] = ()
    components: Components | None = None
    #: By census: areas x sexes x five-year age groups, the last of them open. NaN for an area not counted.
    ages: Mapping[dt.date, Floats] = field(default_factory=dict)
    #: The indicators of `indicator-regression`, each with its lag in years.
    regressors: Mapping[str, float] = field(default_factory=dict)
    #: For the same censuses as `ages`.
    counted_ages: Mapping[dt.date, CountedAges] = field(default_factory=dict)

    def with_regressors(self, lags: Sequence[tuple[str, float]]) -> "Evidence":
        return replace(self, regressors=dict(lags) or self.regressors)

    def until(self, date: dt.date) -> "Evidence":
        """Nothing that is dated later, or that ends later."""

        def ended(periods: Periods) -> Periods:
            return Periods(*(column[periods.stop <= date.toordinal() + 1] for column in periods))  # type: ignore[arg-type]

        events = self.components
        return replace(
            self,
            indicators=[value for value in self.indicators if value.date <= date],
            components=events
            and Components(*map(ended, (getattr(events, n) for n in events.__dataclass_fields__))),
            ages={census: table for census, table in self.ages.items() if census <= date},
            counted_ages={census: table for census, table in self.counted_ages.items() if census <= date},
        )

    def lacks(self, needs: Sequence[str], census: dt.date) -> tuple[str, ...]:
        """The needs of which there is nothing at all, for a projection from that census."""
        has = {value.name for value in self.indicators}
        others = {
            AGES: census in self.ages,
            EARLIER_AGES: any(date < census for date in self.ages),
            COMPONENTS: self.components and (self.components.births.start < census.toordinal()).any(),
            REGRESSORS: self.regressors and has.issuperset(self.regressors),
        }
        return tuple(need for need in needs if not others.get(need, need in has))


class Path(NamedTuple):
    """An indicator of one area, at increasing years after the last census."""

    times: Floats
    values: Floats

    def held(self, years: Floats) -> Floats:
        """Straight between its dates, and constant outside them."""
        return np.interp(years, self.times, self.values)

    def continued(self, years: Floats) -> Floats:
        """After its last date: linear if it was rising, and exponential if falling. NaN with no trend."""
        if len(self.times) < 2:
            return np.full(len(years), np.nan)
        (before, last), steps = self.values[-2:], (years - self.times[-1]) / np.diff(self.times)[-1]
        later = last + (last - before) * steps if last >= before else last * (last / before) ** steps.clip(0)
        return np.where(steps > 0, later, self.held(years))


@dataclass(frozen=True)
class Known:
    """The evidence on a base's rows and its clock."""

    base: Base
    #: The territory's row of each area.
    rows: Integers
    #: The series that the base was made from.
    censuses: Series
    evidence: Evidence
    day_count: str = "actual"
    #: One of `CHILD_WOMAN_RATIOS`.
    child_woman_ratio: str = "held"

    def years_after(self, date: dt.date) -> float:
        years = DAY_COUNTS[self.day_count].years
        return years(date) - years(self.censuses.dates[-1])

    @cached_property
    def recasting(self) -> Recasting:
        return Recasting(self.censuses)

    @cached_property
    def place(self) -> Integers:
        """The base's row of each area of the territory, under whatever code or parent; -1 if it has none."""
        rows = self.recasting.rows_among(np.isin(np.arange(len(self.censuses.tree)), self.rows))
        return np.where(rows < 0, -1, np.searchsorted(self.rows, rows))

    @property
    def last(self) -> Floats:
        """Areas x 1."""
        return self.base.people[:, -1:]

    def values(self, name: str) -> list[Value]:
        """In order of date, with the base's rows as their areas."""
        given = self.recasting.values([value for value in self.evidence.indicators if value.name == name])
        found = (value._replace(area=int(self.place[value.area])) for value in given)
        return sorted((value for value in found if value.area >= 0), key=lambda value: value.date)

    def paths_by_cell(self, name: str) -> dict[tuple[int, int | None, tuple[int, float]], Path]:
        """By area, sex and ages."""
        points: dict[tuple[int, int | None, tuple[int, float]], dict[float, float]] = {}
        for area, date, _name, value, sex, ages in self.values(name):
            points.setdefault((area, sex, ages), {})[self.years_after(date)] = float(value)
        return {key: Path(np.array(list(xy)), np.array(list(xy.values()))) for key, xy in points.items()}

    def paths(self, name: str) -> dict[int, Path]:
        return {area: path for (area, _sex, _ages), path in self.paths_by_cell(name).items()}

    def in_force(self, name: str) -> dict[int, float | str]:
        """Each area's latest value up to the last census, or else its first."""
        found: dict[int, float | str] = {}
        for value in self.values(name):
            if value.area not in found or value.date <= self.censuses.dates[-1]:
                found[value.area] = value.value
        return found

    def table(self, by_area: Mapping[int, Floats | float | str], columns: int = 1) -> Floats:
        """Areas x columns; NaN for the areas that are not given."""
        table = np.full((len(self.rows), columns), np.nan)
        for area, values in by_area.items():
            table[area] = values
        return table

    def inherited(self, table: Floats) -> Floats:
        """In place: each missing entry is the parent's."""
        tree = self.base.tree
        for rows in tree.levels[1:]:
            table[rows] = np.where(np.isnan(table[rows]), table[tree.parent[rows]], table[rows])
        return table

    def outruns(self, paths: Mapping[int, Path], years: Floats) -> Booleans:
        """Areas x years: more than a year after the area's last value."""
        return years > self.table({area: path.times[-1] + 1 for area, path in paths.items()})
