"""A territory worked out once, for all dates: its events placed, its groups solved, its pieces and flags."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.boundaries.changes import Boundaries
from methods.boundaries.placement import Outcome, Placement, place_events, place_map
from methods.boundaries.territory import ENDING_KINDS, Territory
from methods.boundaries.totals import census_totals
from methods.core.arrays import Booleans, Floats
from methods.core.dates import DAY_COUNTS, ordinals
from methods.core.errors import CoincidentCensuses
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.segments import (
    AFTER,
    BEFORE,
    CENSUS_DAYS,
    FIRST_INTERVAL,
    INTERVALS,
    LAST_INTERVAL,
    around_censuses,
    census_segment,
    interval_segment,
    segments_of,
)
from methods.core.tree import components
from methods.interpolation.groups import Group, Interval, solve_group
from methods.interpolation.outside import Outside, outside_events
from methods.interpolation.pieces import Pieces, between, rates_at, with_censuses
from methods.interpolation.shares import by_stated_shares
from methods.interpolation.trend import by_trend
from methods.interpolation.two_counts import gap_filler, people_at
from methods.interpolation.unassigned import with_unassigned

#: Yearly rates beyond these (2.7 times as many, or half as many, in a decade) more often come from a wrong
#: count or an unrecorded boundary change than from real growth.
PLAUSIBLE_RATES = (-0.07, 0.10)
#: A change of fewer people than this is never called implausible.
NOTABLE_CHANGE = 200
#: Doubts about an interval's growth are doubts about its continuation outside the counts.
_OF_THE_RATE = (
    Flag.ZERO_COUNT
    | Flag.IMPLAUSIBLE_GROWTH
    | Flag.MISSING_COUNT
    | Flag.PARENT_MISMATCH
    | Flag.UNEXPLAINED_WITHIN
    | Flag.INFERRED_CHANGE
)


class Growth(NamedTuple):
    """The change of an area, or of a group taken together, over an interval."""

    areas: list[int]
    interval: int
    start: float
    end: float


@dataclass(frozen=True)
class History(Boundaries):
    day_count: str
    straight: bool
    #: Areas are carried back as in `trend.py`, and not at their group's rate.
    trend: bool
    #: The day whose areas are those of the date that it was built to be shown on, if there is one.
    map_day: int | None
    #: The censuses, in years.
    times: Floats
    #: For each interval.
    groups: list[list[Group]]
    #: The lowest areas' pieces, for each segment of time.
    segments: list[Pieces]

    def linked_ends(self, interval: int) -> Floats:
        """Areas x 2: the counts that each area's curve joins, which are its group's if events link it."""
        ends = self.totals.ends(interval)
        for group in self.groups[interval]:
            linked = group.linked or group
            ends[[stage.area for stage in group.stages]] = (
                sum(linked.start.values()),
                sum(linked.end.values()),
            )
        return ends

    @cached_property
    def before(self) -> Outside:
        return outside_events(self, self.segments[BEFORE], DAY_COUNTS[self.day_count].years, is_after=False)

    @cached_property
    def after(self) -> Outside:
        return outside_events(self, self.segments[AFTER], DAY_COUNTS[self.day_count].years, is_after=True)

    @property
    def all_applied(self) -> list[Placement]:
        """The events applied between the counts, before the first and after the last, in that order."""
        return [*self.applied, *self.before.applied, *self.after.applied]

    @cached_property
    def people_moved(self) -> dict[Placement, float]:
        """By each event on its day, where that is known."""
        moved = defaultdict(float, self.before.moved | self.after.moved)
        for group in (group for groups in self.groups for group in groups):
            for index, placement in enumerate(group.placements):
                moved[placement] += group.people_moved(index)
        return dict(moved)

    @cached_property
    def implausible(self) -> list[Growth]:
        found = []
        for interval, groups in enumerate(self.groups):
            pieces, years = self.segments[interval_segment(interval)], np.diff(self.times)[interval]
            alone = pieces.area[: pieces.whole]
            sums = [(sum(g.start.values()), sum(g.end.values())) for g in groups]
            start, end = np.vstack(
                [self.totals.summed[alone, interval : interval + 2], *[sums] * bool(sums)]
            ).T
            low, high = np.exp(np.minimum(np.multiply(PLAUSIBLE_RATES, years), 100))
            odd = (np.abs(end - start) >= NOTABLE_CHANGE) & ((end < start * low) | (end > start * high))
            for index in np.flatnonzero(odd).tolist():
                group = groups[index - len(alone)] if index >= len(alone) else None
                areas = (
                    sorted({*(() if group.linked else group.start), *group.end})
                    if group
                    else [int(alone[index])]
                )
                found.append(Growth(areas, interval, start[index], end[index]))
            for group in (group for group in groups if group.stated):
                found += _implausible_own_growth(group, interval)
        return found

    @cached_property
    def flags(self) -> Flags:
        """Areas x segments."""
        flags = Flag.zeros((len(self.territory.tree), len(self.segments)))
        self._flag_counts(flags)
        self._flag_events(flags)
        for growth in self.implausible:
            flags[growth.areas, interval_segment(growth.interval)] |= Flag.IMPLAUSIBLE_GROWTH
        if len(self.times) > 1:
            for outside, nearest in ((BEFORE, FIRST_INTERVAL), (AFTER, LAST_INTERVAL)):
                flags[:, outside] |= flags[:, nearest] & _OF_THE_RATE
                flags[:, outside] |= Flag.EXTRAPOLATED
                pieces = self.segments[outside]
                flags[pieces.area[~pieces.has_rate], outside] |= Flag.HELD_CONSTANT
        return flags

    def _flag_counts(self, flags: Flags) -> None:
        tree, totals = self.territory.tree, self.totals
        flags[tree.add_up(self._missing())] |= Flag.MISSING_COUNT
        # The parts of a parent further down may be what keeps the lowest areas from adding up.
        differs = totals.mismatch | (np.abs(totals.summed - totals.reported) >= 0.5)
        flags[around_censuses(differs)] |= Flag.PARENT_MISMATCH
        flags[:, INTERVALS][tree.above(self.unexplained)] |= Flag.UNEXPLAINED_WITHIN
        # The area has no figure in the interval, so it carries the flag where it has one: at that census.
        at_census = np.pad(self.unexplained, ((0, 0), (1, 0))) | np.pad(self.unexplained, ((0, 0), (0, 1)))
        flags[around_censuses(at_census & totals.present)] |= Flag.UNEXPLAINED_AREA
        # At the other census it may only have been left blank, unless a total bears out its absence.
        absent = at_census & ~totals.present
        for parents, children in reversed(tree.families):
            absent[parents] |= (children @ absent) & np.isnan(totals.given[parents])
        flags[:, CENSUS_DAYS][absent & totals.present] |= Flag.UNEXPLAINED_WITHIN
        for interval, pieces in enumerate(self.segments[INTERVALS]):
            flags[pieces.area[pieces.unassigned], interval_segment(interval)] |= Flag.NOT_ASSIGNED
        if (repeated := self.territory.repeated) is not None:
            heirs = np.zeros_like(repeated)
            for event in (event for event in self.territory.events if event.kind in ENDING_KINDS):
                heirs[event.target] |= repeated[event.origin]
            flags[:, CENSUS_DAYS][tree.add_up(heirs)] |= Flag.REPEATED_COUNT
        if self.straight:
            return
        for interval, groups in enumerate(self.groups):
            pieces = self.segments[interval_segment(interval)]
            empty = [not g.stated and not (any(g.start.values()) and any(g.end.values())) for g in groups]
            lines = [s.area for g, zero in zip(groups, empty, strict=True) if zero for s in g.stages]
            alone = pieces.area[: pieces.whole]
            lines += alone[(totals.summed[alone, interval : interval + 2] == 0).any(axis=1)].tolist()
            flags[lines, interval_segment(interval)] |= Flag.ZERO_COUNT

    def _missing(self) -> Booleans:
        """Areas x segments: near a count that is filled in or short, its own or one in its group."""
        short = self.territory.short
        doubted = self.totals.filled if short is None else self.totals.filled | short
        missing = around_censuses(doubted)
        for interval, groups in enumerate(self.groups):
            marked = set(np.flatnonzero(missing[:, interval_segment(interval)]).tolist())
            for group in groups if marked else ():
                if not marked.isdisjoint(areas := [stage.area for stage in group.stages]):
                    missing[areas, interval_segment(interval)] = True
        return missing

    def _flag_events(self, flags: Flags) -> None:
        tree, census_days = self.territory.tree, ordinals(self.territory.dates).tolist()
        marks = []
        for placement in self.placements:
            crossed = tree.borders_between(placement.event.origin, placement.event.target)
            if placement.outcome is Outcome.APPLIED:
                segment = interval_segment(placement.interval)
                marks += [(area, segment, placement.flags) for area in crossed]
                if placement.day == census_days[placement.interval + 1]:
                    marks += [
                        (area, census_segment(placement.interval + 1), placement.flags) for area in crossed
                    ]
            elif placement.event.is_move or self._is_followed(placement):
                continue
            elif placement.outcome is Outcome.EARLIER:
                marks += [(area, BEFORE, Flag.EVENT_NOT_APPLIED) for area in crossed]
            elif placement.outcome is not Outcome.OTHER_LEVEL or not self._told_by_children(placement):
                since = int(segments_of(np.array([placement.day]), census_days)[0])
                flags[list(crossed), since:] |= Flag.EVENT_NOT_APPLIED
        for interval, groups in enumerate(self.groups):
            for group in groups:
                # The areas of a group share one curve, so each rests on all of its events.
                is_inferred = any(p.event.is_inferred for p in (group.linked or group).placements)
                shared = group.flags | Flag.INFERRED_CHANGE if is_inferred else group.flags
                for event in (placement.event for placement in group.placements if shared):
                    crossed = tree.borders_between(event.origin, event.target)
                    marks += [(area, interval_segment(interval), shared) for area in crossed]
        areas, segments, bits = np.array(marks, dtype=flags.dtype).reshape(-1, 3).T
        np.bitwise_or.at(flags, (areas.astype(int), segments.astype(int)), bits)

    def _is_followed(self, placement: Placement) -> bool:
        """Whether an event outside the counts is applied, or between two parents, their areas' events are."""
        if placement.outcome not in (Outcome.EARLIER, Outcome.LATER):
            return False
        outside, event = self.after if placement.outcome is Outcome.LATER else self.before, placement.event
        return placement in outside.applied or {event.origin, event.target} <= outside.crossed

    def _told_by_children(self, placement: Placement) -> bool:
        """An event between two parents adds nothing once their own areas' events are applied."""
        ends = [placement.event.origin, placement.event.target]
        return bool((self.last_change[ends] > 0).all(axis=0).any())


def solve_history(
    territory: Territory,
    day_count: str = "actual",
    straight: bool = False,
    stand_ins: Floats | None = None,
    fill_gaps: bool = True,
    map_date: dt.date | None = None,
    trend: bool = False,
) -> History:
    """From counts that are complete but for gaps. `build.build_history` is the way in for any others."""
    dates, tree = territory.dates, territory.tree
    times = np.array([DAY_COUNTS[day_count].years(date) for date in dates])
    for index in np.flatnonzero(np.diff(times) <= 0).tolist():
        raise CoincidentCensuses(dates[index], dates[index + 1])
    totals = census_totals(territory, gap_filler(times, straight) if fill_gaps else None, stand_ins)
    placements = place_events(territory, totals)
    map_day = place_map(placements, ordinals(dates).tolist(), map_date.toordinal()) if map_date else None
    by_interval = defaultdict(list)
    for placement in placements:
        by_interval[placement.interval].append(placement)

    alone = totals.units.copy()
    groups: list[list[Group]] = []
    intervals: list[Pieces] = []
    # From the last, since a trend is that of the next interval.
    for k in reversed(range(len(dates) - 1)):
        years = float(times[k + 1] - times[k])
        interval = Interval(
            dates[k].toordinal(), dates[k + 1].toordinal(), DAY_COUNTS[day_count].years, years, straight
        )
        counts = totals.summed[:, k : k + 2]
        linked = _solve_groups(interval, by_interval[k], counts)
        if trend and linked:
            unknown = np.full(len(tree), np.nan)
            later = rates_at(intervals[0], times[k + 1], False, len(tree))[0] if intervals else unknown
            linked = by_trend(linked, later)
        groups.insert(0, linked)
        alone[[area for p in by_interval[k] for area in (p.event.origin, p.event.target)], k] = False
        steady = alone[:, k] & totals.present[:, k] & totals.present[:, k + 1]
        pieces = between(counts, steady, times[k : k + 2], straight, linked)
        intervals.insert(
            0, with_unassigned(pieces, territory, counts, alone[:, k] & ~steady, linked, years, straight)
        )
    return History(
        territory=territory,
        day_count=day_count,
        straight=straight,
        trend=trend,
        map_day=map_day,
        times=times,
        totals=totals,
        placements=placements,
        groups=groups,
        segments=with_censuses(intervals, totals.summed, totals.lowest, times, tree),
        unexplained=alone & (totals.present[:, :-1] != totals.present[:, 1:]),
    )


def _solve_groups(interval: Interval, placements: list[Placement], counts: Floats) -> list[Group]:
    if not placements:
        return []
    # A fixed order, so that the order in which events were listed cannot reach the last digit.
    placements.sort(key=lambda p: (p.day, p.event.origin, p.event.target, p.event.date, p.event.kind))
    origins, targets = [p.event.origin for p in placements], [p.event.target for p in placements]
    label = components(len(counts), origins, targets)
    areas = np.unique(origins + targets)
    events: dict[int, list[Placement]] = defaultdict(list)
    starts: dict[int, dict[int, float]] = defaultdict(dict)
    ends: dict[int, dict[int, float]] = defaultdict(dict)
    for key, placement in zip(label[origins].tolist(), placements, strict=True):
        events[key].append(placement)
    for column, figures in zip(counts.T, (starts, ends), strict=True):
        rows = areas[~np.isnan(column[areas])]
        for key, area, count in zip(label[rows].tolist(), rows.tolist(), column[rows].tolist(), strict=True):
            figures[key][area] = count
    common = [solve_group(interval, linked, starts[key], ends[key]) for key, linked in events.items()]
    return [group for linked in common for group in by_stated_shares(linked)]


def _implausible_own_growth(group: Group, interval: int) -> list[Growth]:
    """Stated people can force an odd rate on one area while its group as a whole looks ordinary."""
    found = []
    for stage in group.stages:
        since, until = (group.interval.years_to(group.days[period]) for period in (stage.period, stage.until))
        since = since if stage.period else 0.0
        end = people_at(stage.level, stage.slope, stage.rate, until)
        low, high = stage.size * np.exp(np.multiply(PLAUSIBLE_RATES, until - since))
        if abs(end - stage.size) >= NOTABLE_CHANGE and not low <= end <= high:
            found.append(Growth([stage.area], interval, stage.size, end))
    return found
