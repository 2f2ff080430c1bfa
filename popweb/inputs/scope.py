"""Which dates and which areas a request is for."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER, regular_dates
from methods.core.tree import Tree
from popweb.inputs.loading import Geography
from popweb.lib import cost
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number
from popweb.results.result import MOST_FIGURES, Row

#: Limits on a request: its dates, the figures it returns, and the figures worked out on the way.
MOST_DATES = 12_000
MOST_WORK = 400_000_000
#: More lines than this cannot be told apart.
MOST_LINES = 10

Members = Sequence[tuple[int, ...]]


@dataclass(frozen=True)
class When:
    """Given dates; or else a regular run, by default over the span that `resolve` is given."""

    dates: tuple[dt.date, ...] = ()
    first: dt.date | None = None
    last: dt.date | None = None
    every: str = "year"
    at: str = "end"

    def resolve(self, earliest: dt.date, latest: dt.date) -> list[dt.date]:
        first, last = self.first or earliest, self.last or latest
        span = {"first": day(first), "last": day(last)}
        if first > last:
            message = _("The start, %(first)s, is after the end, %(last)s. Change one of them.")
            raise BadOption("from" if self.first else "to", message % span)
        dates = sorted(set(self.dates)) or regular_dates(first, last, self.every, self.at)
        if not dates and not (self.first or self.last):
            dates = sorted({first, last})
        if not dates:
            message = _(
                "No such day falls from %(first)s to %(last)s. Widen the span or take shorter periods."
            )
            raise BadOption("every", message % span)
        check_dates(len(dates), MOST_DATES)
        return dates


@dataclass(frozen=True)
class Where:
    #: Codes, names or unions' codes. Each stands for all below it too; none, for the whole territory.
    areas: tuple[str, ...] = ()
    #: Only this level; the root is 0.
    level: int | None = None
    #: Instead of `areas`: rows of the geography, which tell apart the places that have had one code.
    rows: frozenset[int] | None = None

    def named(self, geography: Geography, members: Members) -> Booleans:
        """The rows that hold an area asked for by name."""
        areas = {area for text in self.areas for area in geography.find_all(text)}.union(self.rows or ())
        return np.array([not areas.isdisjoint(of_row) for of_row in members])

    def select(self, geography: Geography, tree: Tree, members: Members) -> Integers:
        """The rows asked for, in outline order."""
        is_all = not self.areas and self.rows is None
        return self.within(tree, None if is_all else self.named(geography, members))

    def within(self, tree: Tree, named: Booleans | None) -> Integers:
        """The named rows and those below them, or with None all rows, at the level asked for."""
        chosen = np.ones(len(tree), dtype=bool) if named is None else named | tree.below(named)
        if self.level is not None and chosen.any():
            depths = tree.depth[chosen]
            chosen &= tree.depth == self.level
            if not chosen.any():
                message = _("These areas have no level %(level)s. Choose one from %(low)s to %(high)s.")
                raise BadOption(
                    "level", message % {"level": self.level, "low": depths.min(), "high": depths.max()}
                )
        outline = tree.outline()
        return outline[chosen[outline]]

    def charted(self, geography: Geography, rows: Sequence[Row], population: Integers) -> list[int]:
        """The areas asked for by name; or else the largest of the highest level there is."""
        named = self.named(geography, [row.members for row in rows])
        if not named.any():
            levels = np.array([row.level for row in rows])
            named = levels == levels.min()
        candidates = np.flatnonzero(named)
        largest_first = np.argsort(-population[candidates].max(axis=1), kind="stable")
        return candidates[largest_first[:MOST_LINES]].tolist()


def censuses_behind(censuses: Sequence[dt.date], dates: Sequence[dt.date]) -> range:
    """Those on both sides of the dates. Beyond the counts, the growth is that of the nearest two.

    With no dates, all.
    """
    if not dates:
        return range(len(censuses))
    first, last = bisect_right(censuses, dates[0]) - 1, bisect_left(censuses, dates[-1])
    return range(max(min(first, len(censuses) - 2), 0), min(max(last, 1) + 1, len(censuses)))


def check_dates(count: int, limit: int) -> None:
    if count > limit:
        message = _("That is %(count)s dates, and the limit is %(limit)s. Ask for fewer.")
        raise Refusal(message % {"count": number(count), "limit": number(limit)})


def expect_series(tree: Tree, where: Where, dates: int) -> None:
    """Before the rows are known. Five hundred figures are worked out in the time that one count is read."""
    rows = len(tree) if where.level is None else int((tree.depth == where.level).sum())
    cost.expect(counts=len(tree) * dates // 500, figures=0 if where.areas else rows * dates)


def check_size(rows: int, all_rows: int, dates: int) -> None:
    facts = {"rows": number(rows), "dates": number(dates)}
    if rows * dates > MOST_FIGURES:
        message = _(
            "%(rows)s rows on %(dates)s dates are more than the limit of %(limit)s figures. "
            "Choose an area, one level or fewer dates."
        )
        raise Refusal(message % (facts | {"limit": number(MOST_FIGURES)}))
    check_dates(dates, MOST_WORK // all_rows)
    cost.expect(figures=rows * dates)


def describe_rows(
    geography: Geography, tree: Tree, members: Members, rows: Integers, day: int | None = NEVER
) -> list[Row]:
    """Names are those of `day`, or with None those of each date."""
    depth, parent = tree.depth.tolist(), tree.parent.tolist()
    describe = cache(lambda row: geography.describe(members[row], day or NEVER) if row >= 0 else ("", ""))

    def former_names(row: int) -> tuple[tuple[dt.date, str], ...]:
        changes = sorted(
            {until for area in members[row] for until, _name in geography.former_names.get(area, ())}
        )
        return tuple(
            (dt.date.fromordinal(until), geography.describe(members[row], until - 1)[1]) for until in changes
        )

    places, ends = geography.identity.tolist(), geography.until.tolist()
    is_dated = day is None and bool(geography.former_names)
    return [
        Row(
            *describe(row),
            depth[row],
            bool(tree.children[row]),
            members[row],
            describe(parent[row])[0],
            former_names=former_names(row) if is_dated else (),
            place=tuple(sorted({places[area] for area in members[row]})),
            until=_date(max(ends[area] for area in members[row])),
        )
        for row in rows.tolist()
    ]


def _date(day: int) -> dt.date | None:
    return dt.date.fromordinal(day) if 0 < day < NEVER else None


def describe_area(geography: Geography, area: int, day: int = NEVER) -> Row:
    """With its name on that day."""
    depth, has_parts = int(geography.tree.depth[area]), bool(geography.tree.children[area])
    until = _date(int(geography.until[area]))
    return Row(*geography.describe((area,), day), depth, has_parts, (area,), until=until)


def no_figures() -> Refusal:
    return Refusal(
        _(
            "These areas have no figures in this source on these dates and boundaries. "
            "Each area's page shows when it was counted."
        )
    )
