"""A series of totals, split by the categories of one or two dimensions (Mera 2012, chapter IV).

The steps are those of her section 4.2. Steps 1 and 2, the totals, are the series itself. Then for each date:

    3 to 5   trends.py             the shares, from each category's constant rate between two censuses
    6 and 7  first_dimension.py    the shares applied to the totals, and raked to the nation's
    8        adding_up.py          the areas added up
    9        second_dimension.py   the same for a second dimension, within each area

Ages may follow their cohorts in steps 3 to 5 (age_cells.py), and are regrouped before step 8 (asked_ages.py).
"""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from methods.ages.options import AgeOptions, AgesLeftOut
from methods.boundaries.coverage import uncounted
from methods.controls.adding_up import CategorySeries, CategorySeriesBuilder
from methods.controls.age_cells import Cohorts
from methods.controls.asked_ages import AskedAges
from methods.controls.census_tables import CategoryCounts, CensusTable, census_tables, totals_of
from methods.controls.errors import Category, ImpossibleTable, MissingCategory
from methods.controls.first_dimension import rounding_groups, split_first_dimension
from methods.controls.leaves import Day, Moment
from methods.controls.second_dimension import SecondDimension
from methods.controls.source_history import SourceHistory, changed_parents, runs_of_leaves
from methods.controls.sparse_cells import ALL, Cells, crossed, keyed, sums, uncrossed
from methods.controls.stand_ins import with_stand_ins
from methods.controls.trends import Trend, TrendFinder
from methods.controls.unstated_ages import with_unstated_spread
from methods.core.dates import DAY_COUNTS
from methods.interpolation.catalogue import CURVES
from methods.interpolation.exponential import continuous_rates
from methods.interpolation.series import Series, estimate_series

#: In years, about eight minutes; a power of two, so that adding it to a date is exact.
_INSTANT = 2.0**-16


@dataclass(frozen=True)
class Controls:
    #: For each dimension.
    margins: list[CategorySeries]
    #: With two dimensions.
    cross: CategorySeries | None
    #: For each dimension: it has a remainder.
    partial: tuple[bool, ...]
    #: For each dimension, the source's dates that count it. The others were passed over.
    censuses: list[list[dt.date]]
    #: The facts behind `SHARES_HELD` in an area that a census lacks, and behind `TARGET_MISSED` on the first
    #: date that it touches an area's category.
    warnings: list[MissingCategory | ImpossibleTable]


def split_series(
    series: Series,
    source: CategoryCounts,
    *,
    method: str,
    day_count: str,
    after_each_date: Callable[[], object] = tuple,
) -> Controls:
    """Share out each of the series' whole numbers. The options must be those that the series was made with.

    Categories add up to their row, the cross to both margins, and rows to their parent. If the source is the
    series' own, its counts are reproduced on census days. A figure does not depend on the other dates.
    """
    territory, curve = series.working.original.territory, CURVES[method]
    yearly = curve.compounded_yearly
    of_source = source.territory or replace(
        territory,
        dates=source.dates,
        counts=totals_of(source, territory.tree),
        short=None,
        blank=None,
        repeated=None,
    )
    by_method = "linear" if curve.straight else "exponential"
    counted = SourceHistory(
        estimate_series(of_source, of_source.dates, method=by_method, day_count=day_count)
    )
    totals = counted.history.totals
    stand_ins = np.where(totals.filled & totals.lowest, totals.given, np.nan)
    checked = census_tables(source, territory.tree, stand_ins, changed_parents(territory))
    # A dimension that covers everyone goes first, since only such a one has national shares to be raked to.
    order = sorted(range(len(checked.partial)), key=lambda dimension: checked.partial[dimension])
    counts = [checked.margins[dimension] for dimension in order]
    if checked.cross:
        counts.append(checked.cross if order == [0, 1] else [_transposed(c) for c in checked.cross])
    partial_censuses = np.flatnonzero(uncounted(of_source).partial).tolist()
    counts = [
        with_stand_ins(table, counted, partial_censuses, may_borrow=index < len(order))
        for index, table in enumerate(counts)
    ]

    cohorts: list[Cohorts | None] = [None] * len(counts)
    asked = None
    if ages := source.ages:
        axis = order.index(ages.place)
        if ages.options.spread_unstated:
            crosses = counts[2] if checked.cross else []
            counts[axis], crosses = with_unstated_spread(counts[axis], crosses, axis, len(ages.shared))
            counts[2:] = [crosses] * bool(crosses)
        if ages.options.age_method != AgeOptions.age_method:
            cohorts[axis], cohorts[2:] = Cohorts(ages, 1), [Cohorts(ages, axis)] * len(counts[2:])
        if ages.options.ages:
            if checked.partial[ages.place] and ages.is_incomplete:
                raise AgesLeftOut
            asked = AskedAges(ages, axis, counts, counted)

    def category(dimension: int, label: int) -> Category:
        return tuple(label if other == dimension else ALL for other in range(len(order)))

    kinds = [order] if len(order) == 1 else [order[:1], order[1:], order]
    builders = [CategorySeriesBuilder(series, dimensions, len(order)) for dimensions in kinds]
    warnings: dict[object, MissingCategory | ImpossibleTable] = {}
    for leaves, indexes in runs_of_leaves(series):
        censuses = [
            TrendFinder(table, leaves, counted, leaves.unassigned & (index < len(order)), cohorts[index])
            for index, table in enumerate(counts)
        ]
        for index in indexes:
            date, cells_on = series.dates[index], (leaves.rows, index)
            rate = continuous_rates(series.growth_rate[cells_on], series.flags[cells_on], yearly)
            now = Moment(
                DAY_COUNTS[day_count].years(date), series.population[leaves.rows, index].astype(float)
            )
            instant = -_INSTANT if date > censuses[0].dates[0] else _INSTANT
            shifted = Moment(now.time + instant, now.people * (1 + np.nan_to_num(rate) * instant))
            day = Day(date, leaves, now, shifted)
            trends = [each.trend(date, now.time, now.people) for each in censuses]
            for dimension, counting, trend in zip(order, censuses, trends, strict=False):
                _check_shares(day, trend, counting.dates, dimension)
                for leaf, census in trend.absent.items():
                    area = int(leaves.area[leaf])
                    warnings.setdefault((area, census, dimension), MissingCategory(area, census, dimension))

            of_leaves = [
                split_first_dimension(day, trends[0], not all(checked.partial), partial(category, order[0]))
            ]
            if len(order) == 2:
                cross = trends[2] if checked.cross else None
                of_leaves += SecondDimension(day, of_leaves[0], trends[1], cross).split(
                    partial(category, order[1])
                )
            if asked:
                of_leaves = asked.regroup(day, of_leaves, rounding_groups(leaves, trends[0]))
            for builder, cells in zip(builders, of_leaves, strict=True):
                builder.add(index, day, cells, ~np.isnan(rate))
                for missed in cells.missed:
                    warnings.setdefault((missed.area, missed.category), missed)
            after_each_date()

    return Controls(
        margins=[builders[order.index(dimension)].finish(yearly) for dimension in range(len(order))],
        cross=builders[2].finish(yearly) if len(order) == 2 else None,
        partial=checked.partial,
        censuses=[[source.dates[each.census] for each in table] for table in checked.margins],
        warnings=list(warnings.values()),
    )


def _transposed(counted: CensusTable) -> CensusTable:
    first, second = uncrossed(counted.cells.label)
    key = keyed(counted.cells.owner, crossed(second, first))
    return counted._replace(cells=Cells.summing(key, counted.cells.value))


def _check_shares(day: Day, trend: Trend, censuses: Sequence[dt.date], dimension: int) -> None:
    """Every leaf with people must have shares from some census."""
    counted = sums(trend.start.owner, trend.start.value + trend.end, len(day.leaves))
    for leaf in np.flatnonzero((day.now.people > 0) & (counted == 0)).tolist():
        nearest = min(censuses, key=lambda census: abs(census - day.date))
        raise MissingCategory(int(day.leaves.area[leaf]), nearest, dimension)
