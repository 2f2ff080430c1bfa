"""The population of every area on any dates, in whole numbers that add up."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from methods.boundaries.comparable import comparable_unions
from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import DAY_COUNTS, NEVER, check_increasing, ordinals
from methods.core.declarations import as_date
from methods.core.errors import OutsideCounts, RunawayGrowth, SingleCensus
from methods.core.flag_bits import Flags
from methods.core.flags import EVENT_DATE_FLAGS, Flag
from methods.core.rounding import largest_remainder, round_half_up
from methods.core.segments import (
    AFTER,
    BEFORE,
    CENSUS_DAYS,
    FIRST_INTERVAL,
    FOLLOWING,
    PRECEDING,
    census_in,
    interval_in,
    interval_segment,
    segments_of,
)
from methods.core.tree import Tree, marks
from methods.interpolation.build import build_history
from methods.interpolation.catalogue import CURVES
from methods.interpolation.division import Division
from methods.interpolation.evaluation import DividedPieces, each_alone
from methods.interpolation.exponential import compound_yearly
from methods.interpolation.history import History, solve_history
from methods.interpolation.intervals import Errors, errors_of
from methods.interpolation.options import SeriesOptions
from methods.interpolation.ratios import Basis, Ratios
from methods.interpolation.registers import Components
from methods.interpolation.top_down import ParentPaths, parent_paths, prorate
from methods.interpolation.view import View, view_of

#: Floats hold whole numbers exactly well beyond this, and so do spreadsheets.
_LARGEST = 1e13
#: Figures are worked out about this many at a time, which keeps the working arrays small.
_BLOCK = 1_000_000
_OF_A_RATE = sum(
    (
        Flag.ZERO_COUNT,
        Flag.IMPLAUSIBLE_GROWTH,
        Flag.MISSING_COUNT,
        Flag.END_INTERVAL,
        Flag.TOO_FEW_COUNTS,
        Flag.CURVE_UNSTABLE,
        Flag.NOT_FOLLOWED,
        Flag.FOLLOWED_TOO_LOW,
        Flag.NO_COMPONENTS,
        Flag.NO_MIGRATION,
        Flag.COMPONENTS_BRIDGED,
    )
)


@dataclass(frozen=True)
class Working:
    """How a series was reached, for those who show it."""

    #: Of the territory as given.
    original: History
    view: View
    parents: ParentPaths | None
    ratios: Ratios | None
    #: Rows x censuses: the flags that a census day has only for the growth rate that is given with its count.
    of_rate: Flags
    #: Where the series' rows are sums of the view's, as on `comparable-period`: the rows of each.
    summed: Sequence[tuple[int, ...]] | None = None

    @property
    def history(self) -> History:
        """Of the rows that the figures were worked out for."""
        return self.view.history


@dataclass(frozen=True)
class Series:
    """Arrays are rows x dates. Where a row does not exist it has 0 people, a NaN rate and no flags."""

    tree: Tree
    #: The territory's areas in each row: one each, except on comparable boundaries.
    members: Sequence[tuple[int, ...]]
    dates: Sequence[dt.date]
    exists: Booleans
    population: Integers
    unrounded: Floats
    #: Per cent a year, at that instant, on like-for-like territory. NaN for nobody, or from a lone count.
    growth_rate: Floats
    flags: Flags
    working: Working
    #: If they were asked for: the ends of the 80% intervals, `NO_BOUND` where there is none.
    interval: tuple[Integers, Integers] | None = None
    #: What gives the intervals of sums of the rows. It stops where a projection takes over.
    errors: Errors | None = None


def estimate_series(
    territory: Territory,
    dates: Sequence[dt.date],
    *,
    follow: Territory | None = None,
    components: Components | None = None,
    period: tuple[dt.date, dt.date] | None = None,
    **keywords: Any,
) -> Series:
    """Interpolate between the territory's counts, through its events, on `dates` (in increasing order).

    The curves pass through every count of the lowest areas, and children add up to their parent on every
    date. A figure does not depend on which other dates are asked for. This is not a projection method:
    `extrapolate` only continues the nearest interval's mean growth. `keywords` are the `SeriesOptions`.
    `follow`, an earlier series on the same tree and events, and `components` are for curves that need them.
    `period` is for `comparable-period`, where `dates` are only some of those asked for.
    """
    options = SeriesOptions(**keywords)
    curve, map_date = CURVES[options.method], as_date(options.boundaries)
    postcensal = bool(
        curve.reaches and curve.reaches(components, territory.dates[-1], dates[-1], options.extrapolate)
    )
    _check(territory, dates, options.extrapolate, postcensal)

    original = build_history(
        territory, options.day_count, curve.straight, map_date, options.carry_back == "trend"
    )
    if options.boundaries == "comparable":
        unions = comparable_unions(original)
        view = view_of(
            solve_history(unions.territory, options.day_count, curve.straight, fill_gaps=False), None
        )
        members, flags = unions.members, view.flags | unions.inherit(_without_outside_events(original))
    else:
        view = view_of(original, NEVER if options.boundaries == "latest" else original.map_day)
        members, flags = view.members, view.flags
    history = view.history
    parents = parent_paths(view) if options.reconcile == "top-down" else None
    ratios = None
    if curve.ratios:
        alone = members if options.boundaries == "comparable" else list(zip(range(len(members))))
        fitted = original if options.boundaries == "comparable" else history
        ratios = curve.ratios(Basis(history, fitted, alone, options.day_count, follow, components, original))
        flags = flags | view.pass_flags(ratios.flags(parents.curved if parents else None))
    if parents:
        flags = parents.revise(history.territory.tree, flags)
    of_rate = _of_census_rates(history, flags)
    flags = flags.copy()
    flags[:, CENSUS_DAYS] |= of_rate

    shape = (len(members), len(dates))
    series = Series(
        tree=history.territory.tree,
        members=members,
        dates=dates,
        exists=np.empty(shape, dtype=bool),
        population=np.empty(shape, dtype=np.int64),
        unrounded=np.empty(shape),
        growth_rate=np.empty(shape),
        flags=Flag.zeros(shape),
        working=Working(original, view, parents, ratios, of_rate),
    )
    days, times = ordinals(dates), np.array([DAY_COUNTS[options.day_count].years(date) for date in dates])
    segments = segments_of(days, ordinals(territory.dates).tolist())
    for segment in np.unique(segments).tolist():
        span = range(*np.searchsorted(segments, [segment, segment + 1]))
        for division, run in view.runs(segment, days[span.start : span.stop]):
            _fill(series, segment, division, span[run], days, times, flags[:, segment])
        if curve.can_overshoot and (interval := interval_in(segment, len(history.times))) is not None:
            _flag_overshoot(series, interval, span, days)
    if postcensal and ratios:
        after = slice(int(np.searchsorted(segments, len(history.segments) - 1)), None)
        curved = parents.segments[AFTER] if parents else None
        cells = series.flags[:, after], series.exists[:, after], series.unrounded[:, after]
        ratios.flag_postcensal(*cells, times[after], curved, view.divisions[AFTER])
    view.flag_changes(series.flags, series.exists, days)
    if options.intervals:
        series = replace(series, errors=errors_of(view, days, times, series.unrounded))
    if options.boundaries == "comparable-period":
        series = _joined_within(series, *ordinals(period or (dates[0], dates[-1])).tolist())
    if history.unexplained.any() and territory.unassigned is not None:
        # What is left over has no growth rate of its own.
        series.growth_rate[np.isin([areas[0] for areas in series.members], territory.unassigned)] = np.nan
    if curve.compounded_yearly:
        compound_yearly(series.growth_rate, series.flags)
    if series.errors:
        series = replace(series, interval=series.errors.around(series.population))
    return series


def _check(territory: Territory, dates: Sequence[dt.date], extrapolate: bool, postcensal: bool) -> None:
    check_increasing(dates)
    first, last = territory.dates[0], territory.dates[-1]
    for date in (dates[0], dates[-1]):
        if postcensal and date > last:
            continue
        if first == last != date:
            raise SingleCensus(first)
        if not extrapolate and not first <= date <= last:
            raise OutsideCounts(date, first, last)


def _without_outside_events(history: History) -> Flags:
    """Its flags, for a view that applies no event outside the counts."""
    flags = history.flags.copy()
    for segment, outside in ((BEFORE, history.before), (AFTER, history.after)):
        for event in (placement.event for placement in outside.applied):
            flags[list(history.territory.tree.borders_between(event.origin, event.target)), segment] |= (
                Flag.EVENT_NOT_APPLIED
            )
    return flags


def _of_census_rates(history: History, flags: Flags) -> Flags:
    """A census day has the growth of the interval that ends there, or failing that of the one that begins."""
    if len(history.times) < 2:
        return np.zeros_like(flags[:, CENSUS_DAYS])
    ending = flags[:, PRECEDING].copy()
    ending[:, 0] = flags[:, FIRST_INTERVAL]
    begins = np.pad(history.unexplained[:, :-1], ((0, 0), (1, 1)))
    return np.where(begins, flags[:, FOLLOWING], ending) & _OF_A_RATE & ~flags[:, CENSUS_DAYS]


def _joined_within(series: Series, first: int, last: int) -> Series:
    """A historical series, summed over the areas that events link after the first day and up to the last."""
    history = series.working.history
    unions = comparable_unions(history, [p.event for p in history.all_applied if first < p.day <= last])
    union, row = np.array([(union, row) for union, rows in enumerate(unions.members) for row in rows]).T
    joined = marks(union, row, (len(unions.members), len(series.tree)))
    rated = np.where(np.isnan(series.growth_rate), 0.0, series.unrounded)
    flags = np.bitwise_or.reduceat(series.flags[row], np.searchsorted(union, np.arange(len(unions.members))))
    inferred = [p.event.origin for p in history.all_applied if p.event.is_inferred and first < p.day <= last]
    exists = joined @ series.exists
    flags[(joined @ np.isin(np.arange(len(series.tree)), inferred))[:, None] & exists] |= Flag.INFERRED_CHANGE
    return replace(
        series,
        working=replace(series.working, summed=unions.members),
        tree=unions.territory.tree,
        members=[
            tuple(sorted({area for row in rows for area in series.members[row]})) for rows in unions.members
        ],
        exists=exists,
        population=joined @ series.population,
        unrounded=joined @ series.unrounded,
        growth_rate=ratio(joined @ (rated * np.nan_to_num(series.growth_rate)), joined @ rated),
        flags=flags & ~EVENT_DATE_FLAGS,
        errors=series.errors and series.errors.summed(joined),
    )


def _fill(
    series: Series, segment: int, division: Division, span: range, days: Integers, times: Floats, flags: Flags
) -> None:
    """Work out the columns that fall in one segment."""
    tree, working, ratios = series.tree, series.working, series.working.ratios
    divided = DividedPieces(working.history.segments[segment], division)
    if working.view.day is None and division.destinations:
        flags = flags | division.pass_flags(flags[division.area])
    width, flagged = max(_BLOCK // len(tree), 1), np.flatnonzero(flags)
    for start in span[::width]:
        columns = slice(start, min(start + width, span.stop))
        on, at = days[columns], times[columns]
        lowest = divided.figures(on, at, ratios.at(working.history.segments, segment, at) if ratios else None)
        people = lowest.people
        _refuse_runaway(people, on)
        if census_in(segment) is not None and division.destinations:
            # Recast counts are rounded together with those they were divided from, to keep the census's sums.
            people = largest_remainder(people, division.families()).astype(np.float64)

        if working.parents is None:
            population = tree.add_up(round_half_up(people))
            exists, unrounded = tree.add_up(lowest.exists), tree.add_up(lowest.people)
            rated = unrounded if lowest.rated is None else tree.add_up(lowest.rated)
            rate = ratio(tree.add_up(lowest.change), rated, out=lowest.change)
        else:
            segments = working.parents.segments
            parents = each_alone(segments[segment]).figures(
                on, at, ratios.at(segments, segment, at) if ratios else None
            )
            _refuse_runaway(parents.people, on)
            population, unrounded, rate, exists = prorate(
                tree, lowest, people, segments[segment].area, parents
            )

        series.exists[:, columns] = exists
        series.population[:, columns] = population
        series.unrounded[:, columns] = unrounded
        np.multiply(rate, 100, out=series.growth_rate[:, columns])
        series.flags[flagged, columns] = exists[flagged] * flags[flagged, None]
        if lowest.floored is not None:
            series.flags[:, columns][lowest.floored] |= Flag.FLOORED_AT_ZERO


def _flag_overshoot(series: Series, interval: int, span: range, days: Integers) -> None:
    """Compare each figure with the counts on either side of it, for the territory of its own date."""
    tree, working, columns = series.tree, series.working, slice(span.start, span.stop)
    history, segment = working.history, interval_segment(interval)
    lowest = DividedPieces(history.segments[segment], working.view.divisions[segment])
    # The days between two events have one territory, which is worked out for the first of them.
    changes = sorted({day for group in history.groups[interval] for day in group.days})
    firsts = np.unique(np.searchsorted(changes, days[columns], "right"), return_index=True)[1]
    on, ends = days[columns][firsts], []
    for census in (interval, interval + 1):
        ends.append(tree.add_up(lowest.like_for_like(on, history.times[census])))
        if working.parents:
            rows = working.parents.segments[segment].area
            ends[-1][rows] = history.totals.reported[rows, census, None]
    people = series.unrounded[:, columns]
    low, high, beyond = np.minimum(*ends) - 0.5, np.maximum(*ends) + 0.5, np.empty(people.shape, dtype=bool)
    for index, same in enumerate(map(slice, firsts, [*firsts[1:], None])):
        beyond[:, same] = (people[:, same] < low[:, index, None]) | (people[:, same] > high[:, index, None])
    beyond[lowest.pieces.area[lowest.pieces.unassigned]] = False
    row, column = np.nonzero(beyond & series.exists[:, columns])
    series.flags[row, span.start + column] |= Flag.OVERSHOOT


def _refuse_runaway(people: Floats, days: Integers) -> None:
    if not people.max(initial=0) < _LARGEST:
        raise RunawayGrowth(dt.date.fromordinal(days[np.argmin((people < _LARGEST).all(axis=0))]))
