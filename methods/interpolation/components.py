"""The `components` series. Q(t) is a census plus the births, less the deaths, plus the net migration since.

After the last census the population is Q itself. Between two, the gap at the second is spread as in
`methods.interpolation.das_gupta`: N(t) = Q(t) * (N(T) / Q(T)) ** (t/T).
"""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import DAY_COUNTS, NEVER, date_of, ordinals
from methods.core.declarations import gettext_noop as _
from methods.core.errors import BeyondComponents, NoComponents
from methods.core.flag_bits import Flags, any_of
from methods.core.flags import Flag
from methods.core.segments import INTERVALS, interval_in
from methods.core.tree import Tree, marks, with_linked
from methods.interpolation.curve import Curve
from methods.interpolation.das_gupta import LEAST_PART
from methods.interpolation.division import Division
from methods.interpolation.groups import Group
from methods.interpolation.history import History
from methods.interpolation.pieces import Pieces
from methods.interpolation.ratios import Basis, Ratio, RatioInInterval, Ratios, ratio_of
from methods.interpolation.registers import ComponentFlows, Components, Periods, Span, areas_within

#: What is said of continuing the last interval's growth, which a figure carried by components does not do.
_OF_EXTRAPOLATION = Flag.EXTRAPOLATED | Flag.HELD_CONSTANT | Flag.ZERO_COUNT | Flag.IMPLAUSIBLE_GROWTH
_LAST_DAY = dt.date.max.toordinal()


@dataclass(frozen=True)
class Change:
    """Q(t) - Q(0) for each row, from one census on. It is straight within each span between `cuts`."""

    cuts: Integers
    #: Rows x cuts. It stays as it is once births or deaths are missing.
    people: Floats
    #: Rows x spans: the flags of all the spans so far.
    flags: Flags
    #: From times, in years, to days.
    days_of: Callable[[Floats], Integers]

    def span_of(self, days: Integers) -> Integers:
        return (np.searchsorted(self.cuts, days) - 1).clip(0, len(self.cuts) - 2)

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """The change so far and its pace per year, each rows x times."""
        days = self.days_of(times).clip(self.cuts[0], self.cuts[-1])
        span = self.span_of(days)
        daily = (np.diff(self.people) / np.diff(self.cuts))[:, span]
        return self.people[:, span] + daily * (days - self.cuts[span]), daily * 365.25


class Pooled(NamedTuple):
    """Areas that events link after the last census share their components from the first of them on."""

    #: Rows x areas: all that are linked to the row's own.
    rows: sparse.csr_array
    #: For each row: the day of that event, or `NEVER`; and its share of those areas' people at the census.
    since: Integers
    share: Floats
    #: For each area: it is in the last census.
    counted: Booleans


@dataclass(frozen=True)
class ComponentRatios(Ratios):
    #: Since the last census; None if the components end before it.
    since: Change | None
    #: The time at which each row's births and deaths end.
    reach: Floats

    def at(self, segments: Sequence[Pieces], segment: int, times: Floats) -> Ratio | None:
        pieces = segments[segment]
        if segment < len(segments) - 1 or self.since is None:
            in_interval = super().at(segments, segment, times)
            if in_interval and pieces.stages:
                carried = (
                    self.curve_flags[:, interval_in(segment, len(self.history.times))] & Flag.NO_COMPONENTS
                    == 0
                )
                _fit_stated_groups(*in_interval, pieces, carried, times)
            return in_interval
        change, pace = (values[pieces.area] for values in self.since.at(times))
        level, slope, rate = pieces.level[:, None], pieces.slope[:, None], pieces.rate[:, None]
        people = np.maximum(level + change, 0)
        # Beyond its reach a row keeps its last factor, and so goes on at the last interval's rate.
        years = np.minimum(times, self.reach[pieces.area, None]) - pieces.origin
        line = level + slope * years
        growth = np.nan_to_num(ratio(pace, people) - ratio(slope, line) - rate)
        carried = self._flags_at(times)[pieces.area] & Flag.NO_COMPONENTS == 0
        return np.nan_to_num(ratio(people, line * np.exp(rate * years))), growth * carried

    def flags(self, parents: Booleans | None) -> Flags:
        flags = np.zeros_like(self.history.flags)
        lowest = np.zeros_like(self.curve_flags, dtype=bool)
        for interval, pieces in enumerate(self.history.segments[INTERVALS]):
            lowest[pieces.area, interval] = True
        flags[:, INTERVALS] = _spread(self.history.territory.tree, self.curve_flags, lowest, parents)
        return flags

    def flag_postcensal(
        self,
        flags: Flags,
        exists: Booleans,
        people: Floats,
        times: Floats,
        parents: Pieces | None,
        division: Division,
    ) -> None:
        """Revise, in place, the flags of rows x `times` after the last census."""
        tree = self.history.territory.tree
        curved = None if parents is None else np.isin(np.arange(len(tree)), parents.area)[:, None]
        of_rows = self._flags_at(times)
        for flag in Flag.within(any_of(of_rows)) if division.destinations else ():
            reached = division.reach(np.ones(len(division.area), dtype=bool))[:, None]
            of_rows = np.where(reached, of_rows & ~flag, of_rows)
            of_rows[division.reach(self._flags_at(times)[division.area] & flag > 0)] |= flag
        since = _spread(tree, of_rows, exists & ~tree.above(exists), curved)
        carried = since & Flag.NO_COMPONENTS == 0
        flags[carried] = flags[carried] & ~_OF_EXTRAPOLATION | Flag.POSTCENSAL
        flags[carried & (people == 0)] |= Flag.FLOORED_AT_ZERO
        flags |= since
        flags *= exists

    def _flags_at(self, times: Floats) -> Flags:
        flags = np.full((len(self.reach), len(times)), Flag.NO_COMPONENTS, dtype=Flag.dtype())
        if self.since:
            days = self.since.days_of(times)
            known = self.since.flags[:, self.since.span_of(days)]
            flags = np.where(days <= self.since.cuts[-1], known, known | flags)
        return flags


def _fit_stated_groups(
    factor: Floats, growth: Floats, pieces: Pieces, carried: Booleans, times: Floats
) -> None:
    """The ratio is to the exponential of a group's total. Where the people moved are stated, each
    area has its own rate and their sum is not that exponential, so the factor is revised, in place."""
    stated: dict[Group, list[int]] = {}
    for piece, (group, stage) in enumerate(pieces.stages, pieces.whole):
        if group.stated and carried[stage.area] and any(group.start.values()) and any(group.end.values()):
            stated.setdefault(group, []).append(piece)
    if stated:
        interval = next(iter(stated)).interval
        days = ordinals([date_of(time, interval.day_count) for time in times.tolist()])
        people, change, _in_force = pieces.evaluate(
            days.clip(interval.first_day, interval.last_day - 1), times
        )
        for group, rows in stated.items():
            start, total = sum(group.start.values()), people[rows].sum(axis=0)
            rate = np.log(sum(group.end.values()) / start) / interval.years
            factor[rows] *= np.nan_to_num(ratio(start * np.exp(rate * (times - pieces.origin)), total))
            growth[rows] += rate - np.nan_to_num(ratio(change[rows].sum(axis=0), total))


def _reaches(components: Components | None, census: dt.date, last: dt.date, extrapolate: bool) -> bool:
    """Whether the components lead from the last census towards a later date. It is refused if they end
    before it, unless `extrapolate`."""
    if components is None or not (len(components.births.area) and len(components.deaths.area)):
        raise NoComponents
    stop = _stop(components)
    if not census < last or stop <= census.toordinal() + 1:
        return False
    if last.toordinal() > stop and not extrapolate:
        raise BeyondComponents(last, dt.date.fromordinal(stop - 1))
    return True


def _ratios(basis: Basis) -> ComponentRatios:
    history, original, members, day_count = basis.history, basis.original, basis.members, basis.day_count
    components = basis.components
    assert components is not None
    rows, totals, to_years = areas_within(original, members), original.totals, DAY_COUNTS[day_count].years
    censuses = components.snap(ordinals(history.territory.dates)).tolist()
    follow = partial(_change, components, basis.published, partial(_days_of, components, to_years))
    intervals, flags = [], np.zeros(history.unexplained.shape, dtype=Flag.dtype())
    registers = _registers(components, basis.published, past_the_last=True)
    for k in range(len(censuses) - 1):
        events = [placement.event for placement in original.applied if placement.interval == k]
        events += basis.merged_during(*censuses[k : k + 2])
        linked = with_linked(rows, [event.origin for event in events], [event.target for event in events])
        change = follow(registers, linked, censuses[k], max(censuses[k + 1], censuses[k] + 1))
        in_interval, flags[:, k] = _spread_gap(
            change, linked @ np.nan_to_num(totals.ends(k)), history.times[k : k + 2]
        )
        intervals.append(in_interval)

    since, reach = None, np.full(len(members), history.times[-1])
    if _stop(components) > censuses[-1]:
        registers = _registers(components, basis.published, past_the_last=False)
        since = follow(registers, rows, censuses[-1], _stop(components), _pooled(basis, rows))
        # No factor makes somebody of nobody.
        since.flags[(history.totals.reported[:, -1] == 0) & since.people.any(axis=1)] = Flag.NO_COMPONENTS
        ends = [
            history.times[-1],
            *(to_years(dt.date.fromordinal(min(day, _LAST_DAY))) for day in since.cuts[1:]),
        ]
        reach = np.array(ends)[(since.flags & Flag.NO_COMPONENTS == 0).sum(axis=1)]
    return ComponentRatios(history, intervals, flags, since, reach)


def _pooled(basis: Basis, rows: sparse.csr_array) -> Pooled | None:
    history, members, census = basis.original, basis.members, basis.history.territory.dates[-1].toordinal()
    days = {placement.event: day for placement, day in basis.published.after.days.items()}
    days |= dict.fromkeys(basis.merged_during(census, census), census)
    if not days:
        return None
    size, origins, targets = rows.shape[1], [e.origin for e in days], [e.target for e in days]
    row, area = np.array([(row, area) for row, areas in enumerate(members) for area in areas]).T
    linked = with_linked(rows + marks(row, area, rows.shape), origins, targets)
    first, since = np.full(size, NEVER), np.full(len(members), NEVER)
    np.minimum.at(first, origins, list(days.values()))
    row, area = linked.nonzero()
    np.minimum.at(since, row, first[area])
    people = np.nan_to_num(history.totals.summed[:, -1])
    return Pooled(
        linked, since, np.nan_to_num(ratio(rows @ people, linked @ people)), history.totals.present[:, -1]
    )


def _stop(components: Components) -> int:
    return int(min(components.births.stop.max(), components.deaths.stop.max()))


def _registers(components: Components, history: History, past_the_last: bool) -> list[tuple[Periods, Span]]:
    """Births, deaths and net migration with short gaps bridged, perhaps `past_the_last` period too."""
    registers = []
    for periods in (components.births, components.deaths, components.net_migration):
        within = needed = components.needed(periods, history)
        if not past_the_last:
            within = Span(needed.start, np.minimum(needed.stop, periods.extent(len(needed.stop)).stop))
        registers.append((periods.bridged(within), needed))
    return registers


def _change(
    components: Components,
    history: History,
    days_of: Callable[[Floats], Integers],
    registers: list[tuple[Periods, Span]],
    rows: sparse.csr_array,
    first: int,
    last: int,
    pooled: Pooled | None = None,
) -> Change:
    cuts = components.cuts(
        first, last, *(days for kind, _needed in registers for days in (kind.start, kind.stop))
    )
    sums, bridged = [], np.zeros((rows.shape[0], len(cuts) - 1), dtype=bool)
    for periods, needed in registers:
        flows = ComponentFlows(periods, needed, history, cuts)
        own, assumed = flows.over(rows, flows.given), flows.over(rows, flows.each(periods.assumed))
        if pooled:
            # A register may follow a change early.
            apart = (cuts[1:] <= pooled.since[:, None]) & ~(
                pooled.rows @ (pooled.counted[:, None] & ~flows.known)
            )
            apart = apart & (pooled.share[:, None] > 0) | (pooled.since == NEVER)[:, None]
            own = np.where(apart, own, flows.over(pooled.rows, flows.given) * pooled.share[:, None])
            assumed = np.where(apart, assumed, flows.over(pooled.rows, flows.each(periods.assumed)))
        sums.append(own)
        bridged |= assumed > 0
    births, deaths, migration = sums
    stopped = np.logical_or.accumulate(np.isnan(births - deaths), axis=1)
    people = np.where(stopped, 0, births - deaths + np.nan_to_num(migration)).cumsum(axis=1)
    flags = np.isnan(migration) * Flag.NO_MIGRATION | bridged * Flag.COMPONENTS_BRIDGED
    flags = np.bitwise_or.accumulate(np.where(stopped, Flag.NO_COMPONENTS, flags), axis=1)
    return Change(cuts, np.pad(people, ((0, 0), (1, 0))), flags.astype(Flag.dtype()), days_of)


def _days_of(components: Components, to_years: Callable[[dt.date], float], times: Floats) -> Integers:
    return components.snap(ordinals([date_of(time, to_years) for time in times.tolist()]))


def _spread_gap(change: Change, counts: Floats, times: Floats) -> tuple[RatioInInterval, Flags]:
    """From rows x 2 `counts` at the two `times`."""
    start, end = counts.T
    expected = start[:, None] + change.people
    missing = change.flags[:, -1] & Flag.NO_COMPONENTS > 0
    low = (expected <= 0).any(axis=1) | (expected[:, -1] < LEAST_PART * end)
    # Next to a zero count the path is a line already.
    usable = ~missing & (counts > 0).all(axis=1)
    curves, lines = np.flatnonzero(usable & ~low), np.flatnonzero(usable & low)

    def in_interval(fractions: Floats) -> Ratio:
        factor, growth = np.ones((len(counts), len(fractions))), np.zeros((len(counts), len(fractions)))
        years = times[1] - times[0]
        so_far, pace = (values[curves] for values in change.at(times[0] + fractions * years))
        base, overall = start[curves, None], np.log(expected[curves, -1:] / start[curves, None])
        factor[curves] = (base + so_far) / (base * np.exp(overall * fractions))
        growth[curves] = pace * years / (base + so_far) - overall
        factor[lines], growth[lines] = ratio_of(start[lines], end[lines], fractions)
        return factor, growth

    flags = np.where(low, Flag.FOLLOWED_TOO_LOW, change.flags[:, -1]) * usable
    return in_interval, np.where(missing, Flag.NO_COMPONENTS, flags).astype(Flag.dtype())


def _spread(tree: Tree, of_curves: Flags, lowest: Booleans, parents: Booleans | None) -> Flags:
    """A sum takes the flags of its parts. `parents` are not sums, and pass their own to all within them."""
    flags, curved = np.zeros_like(of_curves), lowest if parents is None else lowest | parents
    for flag in Flag.within(any_of(of_curves)):
        marked = (of_curves & flag > 0) & curved
        fitted = tree.below(marked)
        for rows, children in reversed(tree.families):
            marked[rows] |= (children @ marked) & ~curved[rows]
        flags[marked | fitted] |= flag
    return flags


COMPONENTS = Curve(
    "components",
    _("Components"),
    _(
        "Follows the registered births, deaths and migration, after the last count too. "
        "Between counts, the gap at the second is spread over the interval."
    ),
    position=8,
    ratios=_ratios,
    needs=("components",),
    reaches=_reaches,
)
