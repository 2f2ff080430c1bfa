"""A territory's history, with the areas that a census left out carried on."""

import datetime as dt
from dataclasses import replace

import numpy as np

from methods.boundaries.coverage import uncounted
from methods.boundaries.territory import ENDING_KINDS, STARTING_KINDS, Territory
from methods.boundaries.totals import census_totals
from methods.core.arrays import Booleans, Floats, ratio
from methods.core.dates import DAY_COUNTS, ordinals
from methods.core.segments import segments_of
from methods.interpolation.evaluation import DividedPieces
from methods.interpolation.history import History, solve_history
from methods.interpolation.view import view_of


def build_history(
    territory: Territory,
    day_count: str = "actual",
    straight: bool = False,
    map_date: dt.date | None = None,
    trend: bool = False,
) -> History:
    """`map_date` is that of the boundaries on which it is to be shown, if it is a chosen one."""
    left_out, partial = uncounted(territory)
    stand_ins = None
    if left_out.any() or partial.any():
        whole = territory.during(np.flatnonzero(~partial).tolist(), territory.events)
        stand_ins = np.full(territory.counts.shape, np.nan)
        stand_ins[:, ~partial] = _with_neighbours(whole, left_out[:, ~partial])
        if partial.any():
            history = solve_history(whole, day_count, straight, stand_ins[:, ~partial])
            for census in np.flatnonzero(partial).tolist():
                stand_ins[:, census] = _as_interpolated(history, territory, census)
    return solve_history(territory, day_count, straight, stand_ins, map_date=map_date, trend=trend)


def _with_neighbours(territory: Territory, left_out: Booleans) -> Floats:
    """An area that is not counted again grows as the areas counted nearest to it in the tree.

    One that is counted again has a gap, which `census_totals` fills.
    """
    tree, totals = territory.tree, census_totals(territory)
    counted_later = np.logical_or.accumulate(totals.present[:, ::-1], axis=1)[:, ::-1]
    left_out = left_out & ~counted_later
    people = np.where(totals.lowest, totals.given, np.nan)
    for census in np.flatnonzero(left_out.any(axis=0)).tolist():
        then, now, rows = people[:, census - 1].copy(), people[:, census], left_out[:, census]
        new, gone = np.isnan(then) & ~np.isnan(now), ~np.isnan(then) & np.isnan(now) & ~rows
        gave = [e for e in territory.events if e.kind in STARTING_KINDS and new[e.target]]
        took = [e for e in territory.events if e.kind in ENDING_KINDS and gone[e.origin]]
        cut = [
            e
            for e in territory.events
            if e.kind == "segregation"
            and rows[e.target]
            and np.isnan(then[e.target])
            and not np.isnan(now[e.origin])
        ]
        steady = ~np.isnan(then + now)
        steady[[area for event in (*gave, *took, *cut) for area in (event.origin, event.target)]] = False
        growth = ratio(*(tree.add_up(np.where(steady, each, 0.0)) for each in (now, then)))
        growth[tree.levels[0]] = np.nan_to_num(growth[tree.levels[0]], nan=1.0)
        for level in tree.levels[1:]:
            growth[level] = np.where(np.isnan(growth[level]), growth[tree.parent[level]], growth[level])
        then[rows] = np.nan_to_num(then[rows])
        for event in took:
            share = then[event.origin] / sum(other.origin == event.origin for other in took)
            then[event.target] += share * rows[event.target]
        carried = then * growth
        for event in gave:
            carried[event.origin] -= now[event.target] / sum(other.target == event.target for other in gave)
        # A new area with no count has what its origin falls short by.
        for event in cut:
            short = np.nan_to_num(carried[event.origin] - now[event.origin])
            carried[event.target] += short / sum(other.origin == event.origin for other in cut)
        now[rows] = np.maximum(carried[rows], 0).round()
    return np.where(left_out, people, np.nan)


def _as_interpolated(history: History, territory: Territory, census: int) -> Floats:
    """What the other censuses give, on the day of a partial one, to the areas that it left out."""
    tree, date = territory.tree, territory.dates[census]
    days, time = ordinals([date]), DAY_COUNTS[history.day_count].years(date)
    segment = int(segments_of(days, ordinals(history.territory.dates).tolist())[0])
    outside = history.after if segment else history.before
    if outside.together:
        # Counts cannot stand for several areas together.
        unknown = {p.event for p in outside.applied if p not in outside.moved}
        events = [event for event in history.territory.events if event not in unknown]
        history = solve_history(
            replace(history.territory, counts=history.totals.given, events=events),
            history.day_count,
            history.straight,
        )
    (division, _days), *_none = view_of(history, None).runs(segment, days)
    figures = DividedPieces(history.segments[segment], division).figures(days, np.array([time]), None)
    counted = ~np.isnan(territory.counts[:, census])
    lowest = counted & ~tree.above(counted)
    wanted = figures.exists[:, 0] & ~tree.add_up(lowest.copy()) & ~tree.below(lowest)
    if territory.unassigned is not None:
        wanted[territory.unassigned[territory.unassigned >= 0]] = False
    people = figures.people[:, 0].round()
    # The other censuses have a new area's people in the areas that it was cut from.
    cut = [e for e in territory.events if e.kind == "segregation" and lowest[e.target]]
    for event in (event for event in cut if not figures.exists[event.target, 0]):
        origins = sum(other.target == event.target for other in cut)
        people[event.origin] -= territory.counts[event.target, census] // origins
    return np.where(wanted, np.maximum(people, 0), np.nan)
