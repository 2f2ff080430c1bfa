"""The population of every area on any dates, in whole numbers that add up."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methods.boundaries.comparable import comparable_unions
from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Flags, Floats, Integers, ratio
from methods.core.dates import DAY_COUNTS, check_increasing
from methods.core.errors import NothingToFollow, OutsideCounts, RunawayGrowth, SingleCensus
from methods.core.flags import EVENT_DATE_FLAGS, Flag
from methods.core.rounding import largest_remainder, round_half_up
from methods.core.tree import Tree
from methods.core.tree import components as linked_labels
from methods.interpolation.components import Carried, carry, check_reach
from methods.interpolation.cubics import SMOOTH, smooth_bends
from methods.interpolation.curve import CURVES, Curve
from methods.interpolation.das_gupta import das_gupta_bends
from methods.interpolation.evaluation import DividedPieces, each_alone
from methods.interpolation.history import History, build_history
from methods.interpolation.latest import Division, carry_back, undivided
from methods.interpolation.pieces import Pieces, epochs_of, ordinals
from methods.interpolation.ratios import Bends
from methods.interpolation.registers import Components
from methods.interpolation.top_down import ParentPaths, parent_paths, prorate

METHODS = CURVES | {"components": Curve(bent=True)}
BOUNDARIES = ("historical", "latest", "comparable")
RECONCILIATIONS = ("bottom-up", "top-down")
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
    #: The factor on every piece, for a curve that is `bent`.
    bends: Bends | None = None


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
    method: str = "exponential",
    boundaries: str = "historical",
    reconcile: str = "bottom-up",
    day_count: str = "actual",
    extrapolate: bool = False,
    follow: Territory | None = None,
    components: Components | None = None,
) -> Series:
    """Interpolate between the territory's counts, through its events, on `dates` (in increasing order).

    The curves pass through every count of the lowest areas, and children add up to their parent on every
    date. A figure does not depend on which other dates are asked for. This is not a projection method:
    `extrapolate` only continues the nearest interval's mean growth. `follow` is the earlier series that
    `das-gupta` revises, on the same tree and events; the other methods ignore it. Likewise `components`
    is for the method of that name, which needs no `extrapolate` after the last census while they last.
    """
    postcensal = method == "components" and check_reach(
        components, territory.dates[-1], dates[-1], extrapolate
    )
    _check(territory, dates, extrapolate, postcensal)
    for name, choice, choices in (
        ("method", method, METHODS),
        ("boundaries", boundaries, BOUNDARIES),
        ("reconcile", reconcile, RECONCILIATIONS),
        ("day_count", day_count, DAY_COUNTS),
    ):
        if choice not in choices:
            raise ValueError(f"{name}: choose one of {', '.join(choices)}, not {choice!r}")
    curve, latest = METHODS[method], boundaries == "latest"

    history = original = build_history(territory, day_count, curve.straight)
    members: list[tuple[int, ...]] = list(zip(range(len(territory.tree))))
    flags = history.flags
    if boundaries == "comparable":
        unions = comparable_unions(original)
        history = build_history(unions.territory, day_count, curve.straight, fill_gaps=False)
        members, flags = unions.members, history.flags | unions.flags
    divisions = carry_back(history) if latest else [undivided(pieces) for pieces in history.epochs]
    parents = parent_paths(history, latest) if reconcile == "top-down" else None
    bends = None
    if curve.follows:
        bends = das_gupta_bends(history, original, members, _followed(follow, territory, day_count))
    elif components and method == "components":
        bends = carry(history, original, members, components, day_count)
    elif curve.bent:
        bends = smooth_bends(history, SMOOTH[method])
    if bends:
        flags = flags | bends.flags(parents.curved if parents else None)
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
        flags=np.empty(shape, dtype=np.int32),
        working=Working(original, history, divisions, parents, bends),
    )
    days, times = ordinals(dates), np.array([DAY_COUNTS[day_count](date) for date in dates])
    epochs = epochs_of(days, ordinals(territory.dates).tolist())
    for epoch in np.unique(epochs).tolist():
        span = range(*np.searchsorted(epochs, [epoch, epoch + 1]))
        _fill(series, epoch, span, days, times, flags[:, epoch])
        if method in SMOOTH and epoch in range(2, len(history.epochs) - 1, 2):
            _flag_overshoot(series, epoch, span, days)
    if postcensal and isinstance(bends, Carried):
        after = slice(int(np.searchsorted(epochs, len(history.epochs) - 1)), None)
        curved = parents.epochs[-1] if parents else None
        bends.flag_postcensal(series.flags[:, after], series.unrounded[:, after], times[after], curved)
    if latest and history.last_change.size:
        carried = days < history.last_change.max(axis=1)[:, None]
        np.bitwise_or(series.flags, int(Flag.CARRIED_BACK), out=series.flags, where=carried & series.exists)
    if curve.compounded_yearly:
        # Next to a zero count the path is a line, whose instantaneous rate has no yearly equivalent.
        compounds = (series.flags & Flag.ZERO_COUNT == 0) & (np.abs(series.growth_rate) < 1000)
        series.growth_rate[compounds] = 100 * np.expm1(series.growth_rate[compounds] / 100)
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


def _followed(follow: Territory | None, territory: Territory, day_count: str) -> History:
    if follow is None:
        raise NothingToFollow
    if not np.array_equal(follow.tree.parent, territory.tree.parent):
        raise ValueError("follow: it must have the same tree as the territory")
    return build_history(follow, day_count)


def _carry_flags(flags: Flags, history: History, divisions: list[Division]) -> Flags:
    """An area takes on the doubts of those it is carried back through, but events' dates no longer matter."""
    flags = flags & ~EVENT_DATE_FLAGS
    for epoch, (pieces, division) in enumerate(zip(history.epochs, divisions, strict=True)):
        np.bitwise_or.at(flags[:, epoch], division.area, flags[pieces.area[division.piece], epoch])
    return flags


def _fill(series: Series, epoch: int, span: range, days: Integers, times: Floats, flags: Flags) -> None:
    """Work out the columns that fall in one epoch."""
    tree, working, bends = series.tree, series.working, series.working.bends
    pieces, division = working.history.epochs[epoch], working.divisions[epoch]
    lowest = DividedPieces(pieces, division, len(tree))
    width = max(_BLOCK // len(tree), 1)
    for start in span[::width]:
        columns = slice(start, min(start + width, span.stop))
        on, at = days[columns], times[columns]
        own = lowest.figures(on, at, bends.at(working.history.epochs, epoch, at) if bends else None)
        people = own.people
        _refuse_runaway(people, on)
        if epoch % 2 and division.fates:
            # Recast counts are rounded together with those they were divided from, to keep the census's sums.
            families = recast_families(pieces, division, len(tree))
            people = largest_remainder(people, families).astype(np.float64)

        if working.parents is None:
            population = tree.add_up(round_half_up(people))
            exists, unrounded = tree.add_up(own.exists), tree.add_up(own.people)
            rate = ratio(tree.add_up(own.change), unrounded if own.rated is None else tree.add_up(own.rated))
        else:
            epochs = working.parents.epochs
            parents = each_alone(epochs[epoch]).figures(
                on, at, bends.at(epochs, epoch, at) if bends else None
            )
            _refuse_runaway(parents.people, on)
            population, unrounded, rate, exists = prorate(tree, own, people, epochs[epoch].area, parents)

        series.exists[:, columns] = exists
        series.population[:, columns] = population
        series.unrounded[:, columns] = unrounded
        np.multiply(rate, 100, out=series.growth_rate[:, columns])
        np.multiply(exists, flags[:, None], out=series.flags[:, columns])
        if own.floored is not None:
            series.flags[:, columns][own.floored] |= Flag.FLOORED_AT_ZERO


def _flag_overshoot(series: Series, epoch: int, span: range, days: Integers) -> None:
    """Compare each figure with the counts on either side of it, for the territory of its own date."""
    tree, working, columns = series.tree, series.working, slice(span.start, span.stop)
    history, interval = working.history, epoch // 2 - 1
    lowest = DividedPieces(history.epochs[epoch], working.divisions[epoch], len(tree))
    ends = []
    for census in (interval, interval + 1):
        ends.append(tree.add_up(lowest.like_for_like(days[columns], history.times[census])))
        if working.parents:
            rows = working.parents.epochs[epoch].area
            ends[-1][rows] = history.totals.reported[rows, census, None]
    people = series.unrounded[:, columns]
    beyond = (people < np.minimum(*ends) - 0.5) | (people > np.maximum(*ends) + 0.5)
    series.flags[:, columns][beyond & series.exists[:, columns]] |= Flag.OVERSHOOT


def _refuse_runaway(people: Floats, days: Integers) -> None:
    if not people.max(initial=0) < _LARGEST:
        raise RunawayGrowth(dt.date.fromordinal(days[np.argmin((people < _LARGEST).all(axis=0))]))


def recast_families(pieces: Pieces, division: Division, size: int) -> Integers:
    """A label for each area, equal for those that share in the same areas of a census."""
    return linked_labels(size, pieces.area[division.piece], division.area)
