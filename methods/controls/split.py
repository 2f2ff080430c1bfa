"""A series of totals, split by the categories of one or two dimensions (Mera 2012, chapter IV)."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from methods.boundaries.placement import Outcome, Placement, place_events
from methods.boundaries.territory import Territory
from methods.boundaries.totals import census_totals
from methods.controls.adding_up import Table, TableBuilder
from methods.controls.census_tables import CategoryCounts, Counted, tabulate
from methods.controls.errors import Category, ImpossibleTable, MissingCategory
from methods.controls.first_dimension import Day, Moment, split_totals
from methods.controls.recast import Geography
from methods.controls.second_dimension import SecondSplit
from methods.controls.sparse_cells import ALL, Cells, crossed, keyed, sums, uncrossed
from methods.controls.trends import Censuses, Trend
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import DAY_COUNTS
from methods.core.errors import CoincidentCensuses
from methods.core.flags import Flag
from methods.interpolation.catalogue import CURVES
from methods.interpolation.series import Series
from methods.interpolation.two_counts import gap_filler

#: In years, about eight minutes; a power of two, so that adding it to a date is exact.
_INSTANT = 2.0**-16


@dataclass(frozen=True)
class Controls:
    #: For each dimension.
    margins: list[Table]
    #: With two dimensions.
    cross: Table | None
    #: For each dimension: it has a remainder.
    partial: tuple[bool, ...]
    #: For each dimension, the source's dates that count it. The others were passed over.
    censuses: list[list[dt.date]]
    #: The facts behind `SHARES_HELD` in an area that a census lacks, and behind `TARGET_MISSED` on the first
    #: date that it touches an area's category.
    warnings: list[MissingCategory | ImpossibleTable]


def split_series(
    series: Series, source: CategoryCounts, *, method: str, boundaries: str, day_count: str
) -> Controls:
    """Share out each of the series' whole numbers. The options must be those that the series was made with.

    Categories add up to their row, the cross to both margins, and rows to their parent. If the source is the
    series' own, its counts are reproduced on census days. A figure does not depend on the other dates.
    """
    territory, yearly = series.working.original.territory, CURVES[method].compounded_yearly
    times = [DAY_COUNTS[day_count].years(date) for date in source.dates]
    for (earlier, start), (later, end) in pairwise(zip(source.dates, times, strict=True)):
        if end <= start:
            raise CoincidentCensuses(earlier, later)
    tabulation = tabulate(source, territory.tree)
    seen = _seen_by_censuses(
        Territory(territory.tree, source.dates, tabulation.totals, territory.events), times
    )
    # A dimension that covers everyone goes first, since only such a one has national shares to be raked to.
    order = sorted(range(len(tabulation.partial)), key=lambda dimension: tabulation.partial[dimension])
    tables = [tabulation.margins[dimension] for dimension in order]
    if tabulation.cross:
        tables.append(tabulation.cross if order == [0, 1] else [_transposed(c) for c in tabulation.cross])

    def category(dimension: int, label: int) -> Category:
        return tuple(label if other == dimension else ALL for other in range(len(order)))

    kinds = [order] if len(order) == 1 else [order[:1], order[1:], order]
    builders = [TableBuilder(series, dimensions, len(order)) for dimensions in kinds]
    warnings: dict[object, MissingCategory | ImpossibleTable] = {}
    for geography, indexes in _geographies(series, latest=boundaries == "latest"):
        censuses = [Censuses(table, geography, source.dates, times, seen) for table in tables]
        for index in indexes:
            date, rate = series.dates[index], _continuous_rate(series, geography.rows, index, yearly)
            now = Moment(
                DAY_COUNTS[day_count].years(date), series.population[geography.rows, index].astype(float)
            )
            instant = -_INSTANT if date > censuses[0].dates[0] else _INSTANT
            nudged = Moment(now.time + instant, now.people * (1 + np.nan_to_num(rate) * instant))
            day = Day(date, geography, now, nudged)
            trends = [own.trend(date, now.time, now.people) for own in censuses]
            for dimension, own, trend in zip(order, censuses, trends, strict=False):
                _check_shares(day, trend, own.dates, dimension)
                for leaf, census in trend.absent.items():
                    area = int(geography.area[leaf])
                    warnings.setdefault((area, census, dimension), MissingCategory(area, census, dimension))

            figures = [split_totals(day, trends[0], not all(tabulation.partial), partial(category, order[0]))]
            if len(order) == 2:
                cross = trends[2] if tabulation.cross else None
                figures += SecondSplit(day, figures[0], trends[1], cross).figures(partial(category, order[1]))
            for builder, own_figures in zip(builders, figures, strict=True):
                builder.add(index, day, own_figures, ~np.isnan(rate))
                for missed in own_figures.missed:
                    warnings.setdefault((missed.area, missed.category), missed)

    return Controls(
        margins=[builders[order.index(dimension)].finish(yearly) for dimension in range(len(order))],
        cross=builders[2].finish(yearly) if len(order) == 2 else None,
        partial=tabulation.partial,
        censuses=[[source.dates[counted.census] for counted in table] for table in tabulation.margins],
        warnings=list(warnings.values()),
    )


def _transposed(counted: Counted) -> Counted:
    first, second = uncrossed(counted.cells.label)
    key = keyed(counted.cells.owner, crossed(second, first))
    return Counted(counted.census, Cells.summing(key, counted.cells.value))


def _first_days(placements: Sequence[Placement], latest: bool = False) -> Floats:
    """The day from which a source's areas show each event. One that it cannot place goes by its date."""
    always = (Outcome.EARLIER, Outcome.APPLIED) if latest else (Outcome.EARLIER,)
    return np.array(
        [
            -np.inf if p.outcome in always else np.inf if p.outcome is Outcome.LATER or not p.day else p.day
            for p in placements
        ]
    )


def _seen_by_censuses(source: Territory, times: list[float]) -> list[Booleans]:
    days = _first_days(place_events(source, census_totals(source, gap_filler(np.array(times)))))
    return [days <= date.toordinal() for date in source.dates]


def _geographies(series: Series, latest: bool) -> Iterator[tuple[Geography, range]]:
    """Each run of the series' dates over which its areas stay the same."""
    lowest = series.exists & ~series.tree.above(series.exists)
    days = _first_days(series.working.original.placements, latest)
    happened = days[:, None] <= [date.toordinal() for date in series.dates]
    changes = np.flatnonzero(np.diff(lowest).any(axis=0) | np.diff(happened).any(axis=0)) + 1
    for start, end in pairwise([0, *changes.tolist(), len(series.dates)]):
        yield Geography(series, lowest[:, start], happened[:, start]), range(start, end)


def _continuous_rate(series: Series, rows: Integers, index: int, yearly: bool) -> Floats:
    rate = series.growth_rate[rows, index] / 100
    if yearly:
        compounded = (series.flags[rows, index] & Flag.ZERO_COUNT == 0) & (rate > -1)
        rate[compounded] = np.log1p(rate[compounded])
    return rate


def _check_shares(day: Day, trend: Trend, censuses: Sequence[dt.date], dimension: int) -> None:
    """Every leaf with people must have shares from some census."""
    counted = sums(trend.start.owner, trend.start.value + trend.end, len(day.geography))
    for leaf in np.flatnonzero((day.now.people > 0) & (counted == 0)).tolist():
        nearest = min(censuses, key=lambda census: abs(census - day.date))
        raise MissingCategory(int(day.geography.area[leaf]), nearest, dimension)
