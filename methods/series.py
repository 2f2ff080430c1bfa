"""The population of every area on any dates, in whole numbers that add up."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.arrays import Booleans, Flags, Floats, Integers, ratio
from methods.comparable import comparable_unions
from methods.curves import CURVES
from methods.dates import DAY_COUNTS, check_increasing
from methods.errors import OutsideCounts, RunawayGrowth, SingleCensus
from methods.flags import EVENT_DATE_FLAGS, Flag
from methods.history import History, build_history
from methods.latest import Division, carry_back, undivided
from methods.paths import Pieces, epochs_of, ordinals
from methods.rounding import largest_remainder, round_half_up
from methods.territory import Territory
from methods.top_down import ParentPaths, mean_rate, parent_paths, prorate
from methods.tree import Tree, components

BOUNDARIES = ("historical", "latest", "comparable")
RECONCILIATIONS = ("bottom-up", "top-down")
#: Floats hold whole numbers exactly well beyond this, and so do spreadsheets.
_LARGEST = 1e13


@dataclass(frozen=True)
class Working:
    """How a series was reached, for those who show it."""

    #: Of the territory as given.
    original: History
    #: Of the series' own rows: the same, except on comparable boundaries.
    history: History
    divisions: list[Division]
    parents: ParentPaths | None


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
) -> Series:
    """Interpolate between the territory's counts, through its events, on `dates` (in increasing order).

    The curves pass through every count of the lowest areas, and children add up to their parent on every
    date. A figure does not depend on which other dates are asked for. This is not a projection method:
    `extrapolate` only continues the nearest interval's growth.
    """
    _check(territory, dates, extrapolate)
    for name, choice, choices in (
        ("method", method, CURVES),
        ("boundaries", boundaries, BOUNDARIES),
        ("reconcile", reconcile, RECONCILIATIONS),
        ("day_count", day_count, DAY_COUNTS),
    ):
        if choice not in choices:
            raise ValueError(f"{name}: choose one of {', '.join(choices)}, not {choice!r}")
    curve, latest = CURVES[method], boundaries == "latest"

    history = original = build_history(territory, day_count, curve.straight)
    members: list[tuple[int, ...]] = list(zip(range(len(territory.tree))))
    flags = history.flags
    if boundaries == "comparable":
        unions = comparable_unions(original)
        history, members = build_history(unions.territory, day_count, curve.straight), unions.members
        flags = history.flags | unions.flags
    divisions = carry_back(history) if latest else [undivided(pieces) for pieces in history.epochs]
    if latest:
        flags = _carry_flags(flags, history, divisions)
    parents = parent_paths(history, latest) if reconcile == "top-down" else None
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
        working=Working(original, history, divisions, parents),
    )
    days, times = ordinals(dates), np.array([DAY_COUNTS[day_count](date) for date in dates])
    epochs = epochs_of(days, ordinals(territory.dates).tolist())
    for epoch in np.unique(epochs).tolist():
        columns = slice(*np.searchsorted(epochs, [epoch, epoch + 1]))
        _fill(series, epoch, columns, days[columns], times[columns], flags[:, epoch])
    if latest and history.last_change.size:
        carried = days < history.last_change.max(axis=1)[:, None]
        series.flags[carried & series.exists] |= Flag.CARRIED_BACK
    if curve.compounded_yearly:
        # Next to a zero count the path is a line, whose instantaneous rate has no yearly equivalent.
        compounds = (series.flags & Flag.ZERO_COUNT == 0) & (np.abs(series.growth_rate) < 1000)
        series.growth_rate[compounds] = 100 * np.expm1(series.growth_rate[compounds] / 100)
    return series


def _check(territory: Territory, dates: Sequence[dt.date], extrapolate: bool) -> None:
    check_increasing(dates)
    first, last = territory.dates[0], territory.dates[-1]
    for date in (dates[0], dates[-1]):
        if first == last != date:
            raise SingleCensus(first)
        if not extrapolate and not first <= date <= last:
            raise OutsideCounts(date, first, last)


def _carry_flags(flags: Flags, history: History, divisions: list[Division]) -> Flags:
    """An area takes on the doubts of those it is carried back through, but events' dates no longer matter."""
    flags = flags & ~EVENT_DATE_FLAGS
    for epoch, (pieces, division) in enumerate(zip(history.epochs, divisions, strict=True)):
        np.bitwise_or.at(flags[:, epoch], division.area, flags[pieces.area[division.piece], epoch])
    return flags


class _Figures(NamedTuple):
    """Areas x dates, before adding up."""

    people: Floats
    change: Floats
    #: The people whose growth is known; None if that is all of them.
    rated: Floats | None
    exists: Booleans
    floored: Booleans | None


def _evaluate(pieces: Pieces, division: Division, size: int, days: Integers, times: Floats) -> _Figures:
    people, change, in_force = pieces.evaluate(days, times)
    cells, shape = (division.area, division.piece), (size, len(pieces.area))
    shares = sparse.csr_array((division.share, cells), shape)
    links = sparse.csr_array((np.ones(len(division.share), dtype=bool), cells), shape)
    floored = None
    if pieces.slope.any() and (people < 0).any():
        floored = links @ (people < -1e-6)
        change[people < 0] = people[people < 0] = 0
    rated = None if pieces.has_rate.all() else np.asarray(shares @ (people * pieces.has_rate[:, None]))
    return _Figures(
        np.asarray(shares @ people), np.asarray(shares @ change), rated, links @ in_force, floored
    )


def _fill(series: Series, epoch: int, columns: slice, days: Integers, times: Floats, flags: Flags) -> None:
    """Work out the columns that fall in one epoch."""
    tree, working = series.tree, series.working
    pieces, division = working.history.epochs[epoch], working.divisions[epoch]
    own = _evaluate(pieces, division, len(tree), days, times)
    people = own.people
    _refuse_runaway(people, days)
    if epoch % 2 and division.fates:
        # Recast counts are rounded together with those they were divided from, to keep the census's sums.
        people = largest_remainder(people, recast_families(pieces, division, len(tree))).astype(np.float64)

    if working.parents is None:
        population = tree.add_up(round_half_up(people))
        exists, unrounded = tree.add_up(own.exists), tree.add_up(own.people)
        rate = ratio(tree.add_up(own.change), unrounded if own.rated is None else tree.add_up(own.rated))
    else:
        parents = working.parents.epochs[epoch]
        weight, rate, exists = _weigh_parents(tree, own, people, parents, days, times)
        _refuse_runaway(weight, days)
        population, unrounded, rate = prorate(tree, weight, rate, exists)

    series.exists[:, columns] = exists
    series.population[:, columns] = population
    series.unrounded[:, columns] = unrounded
    np.multiply(rate, 100, out=series.growth_rate[:, columns])
    np.multiply(exists, flags[:, None], out=series.flags[:, columns])
    if own.floored is not None:
        series.flags[:, columns][own.floored] |= Flag.FLOORED_AT_ZERO


def _refuse_runaway(people: Floats, days: Integers) -> None:
    if not people.max() < _LARGEST:
        raise RunawayGrowth(dt.date.fromordinal(days[np.argmin((people < _LARGEST).all(axis=0))]))


def recast_families(pieces: Pieces, division: Division, size: int) -> Integers:
    """A label for each area, equal for those that share in the same areas of a census."""
    return components(size, pieces.area[division.piece], division.area)


def _weigh_parents(
    tree: Tree, own: _Figures, people: Floats, parents: Pieces, days: Integers, times: Floats
) -> tuple[Floats, Floats, Booleans]:
    """Weight, growth and existence of every area: from its own curve, or else from its children."""
    theirs = _evaluate(parents, undivided(parents), len(tree), days, times)
    weight, exists = people + theirs.people, tree.add_up(own.exists | theirs.exists)
    rate = ratio(
        own.change + theirs.change,
        sum((f.people if f.rated is None else f.rated for f in (own, theirs)), np.zeros_like(people)),
    )
    for rows, children in reversed(tree.families):
        has_curve = own.exists[rows] | theirs.exists[rows]
        weight[rows] = np.where(has_curve, weight[rows], children @ weight)
        of_children = mean_rate(weight, rate, children.dot)
        rate[rows] = np.where(np.isnan(rate[rows]), of_children, rate[rows])
    return weight, rate, exists
