"""The one result: population by area and date. Pages, charts and every file format read it."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.places import UNASSIGNED_SUFFIX
from methods.core.arrays import NO_BOUND, Booleans, Floats, Integers
from methods.core.flag_bits import Flags, any_of
from popweb.lib.formats import category_label
from popweb.lib.lists import lists_by_key
from popweb.results.expression import Formula
from popweb.results.flags import SERIES_FLAGS, FlagText, Glossary
from popweb.results.tables import Table

#: Rows x dates, in any result.
MOST_FIGURES = 25_000_000


class Row(NamedTuple):
    #: A union of areas has their codes joined by "+".
    code: str
    name: str
    level: int
    #: Other rows add up to it.
    is_total: bool = False
    #: The dataset's areas that it covers, as rows of its `Geography`. A group has none.
    members: tuple[int, ...] = ()
    #: The code of the row above it in the tree, which the result may not show.
    parent: str = ""
    #: A label for each of the result's dimensions, empty where the row covers them all.
    categories: tuple[str, ...] = ()
    #: Each earlier name, with the day on which the next replaced it.
    former_names: tuple[tuple[dt.date, str], ...] = ()
    #: Equal for the rows of one place under other codes or parents: a number for each place that it covers.
    place: tuple[int, ...] = ()
    #: The day on which it ends, or takes another code or parent, if it does.
    until: dt.date | None = None

    @property
    def last_day(self) -> dt.date | None:
        return self.until - dt.timedelta(days=1) if self.until and self.until > dt.date.min else None

    @property
    def has_page(self) -> bool:
        """Whether it is one of the dataset's areas: not a union, a group, or people not yet assigned."""
        is_one = len(self.members) == 1 or (bool(self.members) and "+" not in self.code)
        return is_one and not self.code.endswith(UNASSIGNED_SUFFIX)

    def name_on(self, date: dt.date) -> str:
        return next((name for until, name in self.former_names if date < until), self.name)

    def names_before(self, since: dt.date) -> list[str]:
        """Its other names from that day on."""
        names = (name for until, name in self.former_names if since < until and name != self.name)
        return list(dict.fromkeys(names))

    def full_name(self, since: dt.date) -> str:
        """For a table that has one label for all its dates, of which `since` is the first."""
        if self.former_names and (former := self.names_before(since)):
            return _("%(name)s (formerly %(former)s)") % {"name": self.name, "former": ", ".join(former)}
        return self.name

    @property
    def area(self) -> tuple[object, ...]:
        """What it has in common with the rows of its categories."""
        return self.code, self.name, self.level, self.parent, self.place, self.until

    @property
    def category(self) -> str:
        return " · ".join(filter(None, self.categories))

    @property
    def category_label(self) -> str:
        return category_label(*self.categories)

    @property
    def label(self) -> str:
        return f"{self.name} · {self.category_label}" if self.category else self.name


class Note(NamedTuple):
    label: str
    text: str


class Offer(NamedTuple):
    """A change to the request that would settle one of its warnings."""

    label: str
    parameter: str
    value: str


class Counted(NamedTuple):
    """The counts that a chart marks."""

    dates: Sequence[dt.date]
    #: Charted rows x dates; NaN where there is none.
    figures: Floats


#: For each date of a result that is a census day: the code, categories and people of each figure counted.
CensusCounts = Mapping[dt.date, set[tuple[str, tuple[str, ...], int]]]


#: By `Row.area`: the code and name of each area that contains it, from level 1 down. They need not be shown.
Lineages = Mapping[tuple[object, ...], Sequence[tuple[str, str]]]


class About(NamedTuple):
    """What a publication says of a result."""

    #: The areas asked for, or else the name of the whole; and that name.
    territory: str = ""
    root: str = ""
    #: Of those that have a name.
    levels: Mapping[int, str] = {}
    sources: Sequence[str] = ()
    #: One paragraph.
    method: str = ""
    lineages: Lineages = {}
    #: Its name, if the rows are a grouping's.
    grouping: str = ""

    def adding(self, sentences: str, *sources: str) -> "About":
        return self._replace(
            method=f"{self.method} {sentences}", sources=list(dict.fromkeys([*self.sources, *sources]))
        )


class LiveFormulas(NamedTuple):
    #: Rows x dates, None where the row does not exist.
    figures: list[list[Formula | None]]
    #: These replace the result's own tables.
    tables: list[Table]


@dataclass(frozen=True)
class Result:
    """Arrays are rows x dates. Rows are in outline order: each area, then what it contains.

    Several rows may have one code, on different dates: it was reused, or its area changed parent.
    """

    title: str
    #: The method and options in one line.
    subtitle: str
    rows: Sequence[Row]
    dates: Sequence[dt.date]
    exists: Booleans
    population: Integers
    #: Per cent a year; NaN where unknown.
    growth_rate: Floats
    #: Bits of the flags in `glossary`.
    flags: Flags
    #: The rows to draw.
    charted: Sequence[int]
    notes: Sequence[Note]
    glossary: Glossary = SERIES_FLAGS
    counted: Counted | None = None
    #: The ends of the 80% interval; `NO_BOUND` where a figure has none.
    interval: tuple[Integers, Integers] | None = None
    is_projection: bool = False
    #: In a series that goes on as a projection: the last census, and each figure's place in `BASES`.
    projected_after: dt.date | None = None
    basis: Integers | None = None
    #: Lived in the period of each date; NaN where unknown.
    person_years: Floats | None = None
    #: Short tables about the result, for its page and its workbook.
    reports: Sequence[Table] = ()
    #: What a reader should know that no figure's flags can show.
    warnings: Sequence[str] = ()
    offers: Sequence[Offer] = ()
    dimensions: Sequence[str] = ()
    #: The inputs and the working. Only workbooks need them, so they are made on demand.
    tables: Callable[[], list[Table]] = field(default=list, repr=False)
    #: Only a publication needs it, so it is made on demand.
    about: Callable[[], About] = field(default=About, repr=False)
    #: Makes the live formulas; or, as text, why there can be none.
    formulas: Callable[[], LiveFormulas] | str = field(default="", repr=False)
    #: Finds the figures that are counts, and not estimates. Only SDMX needs them.
    census_counts: Callable[[], CensusCounts] = field(default=dict, repr=False)
    #: The ordinal of the day whose boundaries all the figures are on. None if each date has its own.
    boundaries_day: int | None = None
    #: "estimate" or "projection" if the source says that it is one, and so holds no counts.
    source_kind: str = ""
    #: When the figures were fixed. None for those that were calculated just now.
    saved_at: dt.datetime | None = None

    @cached_property
    def further_figures(self) -> dict[str, Floats]:
        """Those that only some results have, by their columns in CSV. NaN is a blank."""
        found = {}
        if self.interval:
            found["low"], found["high"] = (np.where(end == NO_BOUND, np.nan, end) for end in self.interval)
        elif self.is_projection:
            found["low"] = found["high"] = np.broadcast_to(np.nan, self.exists.shape)
        if self.person_years is not None:
            found["person_years"] = self.person_years.round(6)
        return found

    def bounds(self, row: int, column: int) -> list[int]:
        """The two ends of a figure's interval, or none."""
        return [int(end[row, column]) for end in self.interval or () if end[row, column] != NO_BOUND]

    def is_projected(self, date: dt.date) -> bool:
        """Whether a date is past the last census of a continued series, or the source is a projection."""
        is_past = self.projected_after is not None and date > self.projected_after
        return is_past or self.source_kind == "projection"

    def figures_where(self, dates: Sequence[dt.date], chosen: Booleans) -> CensusCounts:
        """`chosen` is rows x `dates`."""
        found = {}
        for date, of_date in zip(dates, chosen.T, strict=True):
            people = self.population[:, self.dates.index(date)].tolist()
            rows = np.flatnonzero(of_date).tolist()
            found[date] = {(self.rows[row].code, self.rows[row].categories, people[row]) for row in rows}
        return found

    def is_count(self, counts: CensusCounts) -> Booleans:
        found = np.zeros_like(self.exists)
        for column, date in enumerate(self.dates):
            if date in counts:
                figures = zip(self.rows, self.population[:, column].tolist(), strict=True)
                found[:, column] = [
                    (row.code, row.categories, people) in counts[date] for row, people in figures
                ]
        return found & self.exists

    @cached_property
    def rows_by_area(self) -> dict[tuple[object, ...], list[int]]:
        """Each area's own row, and then those of its categories."""
        return lists_by_key((row.area, index) for index, row in enumerate(self.rows))

    def labels_by_date(self, index: int, label: Callable[[str], str]) -> list[str]:
        """For each date, `label` of the name that a row then had. It is called once for each name."""
        row = self.rows[index]
        if not row.former_names:
            return [label(row.name)] * len(self.dates)
        return list(map(cache(label), map(row.name_on, self.dates)))

    @cached_property
    def parents(self) -> list[int]:
        """Of the row of a category, its area. Of an area, its parent, or -1 if that is not shown."""
        parents: list[int] = []
        above: list[int] = []
        for index, row in enumerate(self.rows):
            if row.category:
                parents.append(above[-1])
                continue
            above = [other for other in above if self.rows[other].level < row.level]
            parents.append(above[-1] if above and row.parent == self.rows[above[-1]].code else -1)
            above.append(index)
        return parents

    @cached_property
    def finest(self) -> Booleans:
        """The figures that count each person once: of the smallest areas shown, by every dimension."""
        divided, area = np.zeros_like(self.exists), list(range(len(self.rows)))
        for index, (row, parent) in enumerate(zip(self.rows, self.parents, strict=True)):
            if row.category:
                area[index] = parent
            elif parent >= 0:
                divided[parent] |= self.exists[index]
        crossed = np.array([all(row.categories) for row in self.rows])
        return self.exists & ~divided[area] & crossed[:, None]

    @cached_property
    def legend(self) -> list[FlagText]:
        """The flags that occur."""
        return self.glossary.within(any_of(self.flags))
