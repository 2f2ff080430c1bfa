"""The population of every area on any dates, in whole numbers that add up."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from methods.boundaries.comparable import comparable_unions
from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import DAY_COUNTS, check_increasing, ordinals
from methods.core.errors import OutsideCounts, RunawayGrowth, SingleCensus
from methods.core.flag_bits import Flags
from methods.core.flags import EVENT_DATE_FLAGS, Flag
from methods.core.rounding import largest_remainder, round_half_up
from methods.core.segments import AFTER, census_in, interval_in, interval_segment, segments_of
from methods.core.tree import Tree
from methods.interpolation.catalogue import CURVES
from methods.interpolation.evaluation import DividedPieces, each_alone
from methods.interpolation.exponential import compound_yearly
from methods.interpolation.history import History, build_history
from methods.interpolation.options import SeriesOptions
from methods.interpolation.ratios import Basis, Ratios
from methods.interpolation.recast import Division, carry_back, recast_families, undivided
from methods.interpolation.registers import Components
from methods.interpolation.top_down import ParentPaths, parent_paths, prorate

#: Floats hold whole numbers exactly well beyond this, and so do spreadsheets.
_LARGEST = 1e13
#: Figures are worked out about this many at a time, which keeps the working arrays small.
_BLOCK = 1_000_000


@dataclass(frozen=True)
class Working:
    """How a series was reached, for those who show it."""

    #: Of the territory as given.
    original: History
    #: Of the series' own rows: the same, except on comparable boundaries.
    history: History
    divisions: list[Division]
    parents: ParentPaths | None
    ratios: Ratios | None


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


def estimate_series(
    territory: Territory,
    dates: Sequence[dt.date],
    *,
    follow: Territory | None = None,
    components: Components | None = None,
    **keywords: Any,
) -> Series:
    """Interpolate between the territory's counts, through its events, on `dates` (in increasing order).

    The curves pass through every count of the lowest areas, and children add up to their parent on every
    date. A figure does not depend on which other dates are asked for. This is not a projection method:
    `extrapolate` only continues the nearest interval's mean growth. `keywords` are the `SeriesOptions`.
    `follow`, an earlier series on the same tree and events, and `components` are for curves that need them.
    """
    options = SeriesOptions(**keywords)
    curve, latest = CURVES[options.method], options.boundaries == "latest"
    postcensal = bool(
        curve.reaches and curve.reaches(components, territory.dates[-1], dates[-1], options.extrapolate)
    )
    _check(territory, dates, options.extrapolate, postcensal)

    history = original = build_history(territory, options.day_count, curve.straight)
    members: list[tuple[int, ...]] = list(zip(range(len(territory.tree))))
    flags = history.flags
    if options.boundaries == "comparable":
        unions = comparable_unions(original)
        history = build_history(unions.territory, options.day_count, curve.straight, fill_gaps=False)
        members, flags = unions.members, history.flags | unions.inherit(original.flags)
    divisions = carry_back(history) if latest else [undivided(pieces) for pieces in history.segments]
    parents = parent_paths(history, latest) if options.reconcile == "top-down" else None
    ratios = None
    if curve.ratios:
        ratios = curve.ratios(Basis(history, original, members, options.day_count, follow, components))
        flags = flags | ratios.flags(parents.curved if parents else None)
    if latest:
        flags = _carry_flags(flags, history, divisions)
    if parents:
        flags = flags | parents.flags

    shape = (len(members), len(dates))
    series = Series(
        tree=history.territory.tree,
        members=members,
        dates=dates,
        exists=np.empty(shape, dtype=bool),
        population=np.empty(shape, dtype=np.int64),
        unrounded=np.empty(shape),
        growth_rate=np.empty(shape),
        flags=np.empty(shape, dtype=Flag.dtype()),
        working=Working(original, history, divisions, parents, ratios),
    )
    days, times = ordinals(dates), np.array([DAY_COUNTS[options.day_count].years(date) for date in dates])
    segments = segments_of(days, ordinals(territory.dates).tolist())
    for segment in np.unique(segments).tolist():
        span = range(*np.searchsorted(segments, [segment, segment + 1]))
        _fill(series, segment, span, days, times, flags[:, segment])
        if curve.can_overshoot and (interval := interval_in(segment, len(history.times))) is not None:
            _flag_overshoot(series, interval, span, days)
    if postcensal and ratios:
        after = slice(int(np.searchsorted(segments, len(history.segments) - 1)), None)
        curved = parents.segments[AFTER] if parents else None
        ratios.flag_postcensal(series.flags[:, after], series.unrounded[:, after], times[after], curved)
    if latest and history.last_change.size:
        carried = days < history.last_change.max(axis=1)[:, None]
        np.bitwise_or(series.flags, int(Flag.CARRIED_BACK), out=series.flags, where=carried & series.exists)
    if curve.compounded_yearly:
        compound_yearly(series.growth_rate, series.flags)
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


def _carry_flags(flags: Flags, history: History, divisions: list[Division]) -> Flags:
    """An area takes on the doubts of those it is carried back through, but events' dates no longer matter."""
    flags = flags & ~EVENT_DATE_FLAGS
    for segment, (pieces, division) in enumerate(zip(history.segments, divisions, strict=True)):
        np.bitwise_or.at(flags[:, segment], division.area, flags[pieces.area[division.piece], segment])
    return flags


def _fill(series: Series, segment: int, span: range, days: Integers, times: Floats, flags: Flags) -> None:
    """Work out the columns that fall in one segment."""
    tree, working, ratios = series.tree, series.working, series.working.ratios
    pieces, division = working.history.segments[segment], working.divisions[segment]
    divided = DividedPieces(pieces, division, len(tree))
    width = max(_BLOCK // len(tree), 1)
    for start in span[::width]:
        columns = slice(start, min(start + width, span.stop))
        on, at = days[columns], times[columns]
        lowest = divided.figures(on, at, ratios.at(working.history.segments, segment, at) if ratios else None)
        people = lowest.people
        _refuse_runaway(people, on)
        if census_in(segment) is not None and division.destinations:
            # Recast counts are rounded together with those they were divided from, to keep the census's sums.
            families = recast_families(pieces, division, len(tree))
            people = largest_remainder(people, families).astype(np.float64)

        if working.parents is None:
            population = tree.add_up(round_half_up(people))
            exists, unrounded = tree.add_up(lowest.exists), tree.add_up(lowest.people)
            rate = ratio(
                tree.add_up(lowest.change), unrounded if lowest.rated is None else tree.add_up(lowest.rated)
            )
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
        np.multiply(exists, flags[:, None], out=series.flags[:, columns])
        if lowest.floored is not None:
            series.flags[:, columns][lowest.floored] |= Flag.FLOORED_AT_ZERO


def _flag_overshoot(series: Series, interval: int, span: range, days: Integers) -> None:
    """Compare each figure with the counts on either side of it, for the territory of its own date."""
    tree, working, columns = series.tree, series.working, slice(span.start, span.stop)
    history, segment = working.history, interval_segment(interval)
    lowest = DividedPieces(history.segments[segment], working.divisions[segment], len(tree))
    ends = []
    for census in (interval, interval + 1):
        ends.append(tree.add_up(lowest.like_for_like(days[columns], history.times[census])))
        if working.parents:
            rows = working.parents.segments[segment].area
            ends[-1][rows] = history.totals.reported[rows, census, None]
    people = series.unrounded[:, columns]
    beyond = (people < np.minimum(*ends) - 0.5) | (people > np.maximum(*ends) + 0.5)
    series.flags[:, columns][beyond & series.exists[:, columns]] |= Flag.OVERSHOOT


def _refuse_runaway(people: Floats, days: Integers) -> None:
    if not people.max(initial=0) < _LARGEST:
        raise RunawayGrowth(dt.date.fromordinal(days[np.argmin((people < _LARGEST).all(axis=0))]))
