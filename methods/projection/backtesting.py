"""Hold out a census, project it from the earlier ones by each method, and measure the errors."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from methods.boundaries.comparable import comparable_unions
from methods.boundaries.coverage import without_partial
from methods.boundaries.placement import Outcome
from methods.boundaries.territory import Event, Territory, places_through_moves
from methods.boundaries.totals import census_totals
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.segments import census_segment
from methods.core.tree import components
from methods.interpolation.build import build_history
from methods.interpolation.series import estimate_series
from methods.projection import errors
from methods.projection.auto import LearntWeights
from methods.projection.base import Base, base_of, subtree
from methods.projection.catalogue import ALL_METHODS, METHODS, cohorts_of, method_named, model_of, why_not
from methods.projection.defaults import DEFAULTS, Defaults
from methods.projection.detailed.evidence import Evidence, Known
from methods.projection.detailed.model import Fit
from methods.projection.detailed.splitting import AgeScore, held_out_ages, score_ages
from methods.projection.engine import Plan, all_flags, plan_for, run, whole_numbers
from methods.projection.flags import ProjectionFlag
from methods.projection.intervals import error_model
from methods.projection.measures import SIZE_CLASSES, Measures, measure, percentage_errors
from methods.projection.options import BacktestOptions


@dataclass(frozen=True)
class Score:
    """One method. Arrays have an entry for each of the backtest's `members`."""

    method: str
    #: Whether the areas were fitted to their parents.
    fitted: bool
    measures: Measures
    #: For each of the backtest's `size_classes`.
    by_size: list[Measures]
    projected: Integers
    #: Per cent of the actual figure, positive if too high; NaN where the census found nobody.
    error: Floats
    #: Bits of `Flag` and `ProjectionFlag`.
    flags: Flags
    low: Integers | None
    high: Integers | None
    fits: Sequence[Fit]
    #: If it was asked for.
    ages: AgeScore | None


@dataclass(frozen=True)
class Backtest:
    target: dt.date
    #: The censuses projected from.
    base_dates: Sequence[dt.date]
    #: Years from the last of them to the target.
    horizon: float
    #: The territory's rows in each area scored: one, or a union of those linked by boundary changes.
    members: list[tuple[int, ...]]
    #: Each one's people at the last base census, and at the target.
    start: Integers
    actual: Integers
    #: The classes of `start` that have areas: from so many people to under so many, or with no limit.
    size_classes: list[tuple[int, int | None]]
    #: From the smallest MAPE to the largest.
    scores: list[Score]
    left_out: dict[str, errors.Unavailable]
    #: Rows counted at only one of the last base census and the target, with no event to say why.
    unscored: list[int]
    #: Rows that one of the two left out, and those that exchanged people with them.
    uncounted: list[int]
    #: What `auto` learnt, if it was run.
    learnt: LearntWeights | None


class HeldOut(NamedTuple):
    """The areas that can be followed from the last base census to the target, with those above them."""

    base: Base
    horizon: float
    #: For each row of the base.
    members: list[tuple[int, ...]]
    actual: Floats
    unscored: list[int]
    #: The base before its areas were joined, with no evidence; and its rows in each row of `base`.
    known: Known
    in_base: list[list[int]]
    uncounted: list[int]


class _Run(NamedTuple):
    projected: Integers
    flags: Flags
    low: Integers | None
    high: Integers | None


def backtest(
    territory: Territory,
    target: dt.date | None = None,
    *,
    defaults: Defaults = DEFAULTS,
    evidence: Evidence | None = None,
    only: Booleans | None = None,
    level: int | None = None,
    by_age: bool = False,
    track: Callable[[list[Any]], Iterable[Any]] = iter,
    **keywords: Any,
) -> Backtest:
    """Score methods on the lowest areas of the census of `target`. The keywords are `BacktestOptions`.

    By default that is the last census that covers the territory.
    The projections read nothing of that census but which areas it has and, if `control` is "census", the
    parents' totals over the areas scored. They read nothing of later ones. `defaults` is for testing
    `auto` on a country with defaults that never saw it.

    With `evidence`, all methods include those that read it, and they read only what is dated up to the last
    base census. The whole territory is projected, but `only` can mark the rows that are scored. `level` is as
    in `hold_out`. `by_age` also scores each method by sex and age group. `track` wraps the loop over the
    methods, to show progress.
    """
    options = BacktestOptions(**keywords)
    chosen = list(map(method_named, dict.fromkeys(options.methods or (ALL_METHODS if evidence else METHODS))))
    target = target or without_partial(territory).dates[-1]
    held_out = hold_out(territory, target, options.day_count, level)
    base, lowest = held_out.base, held_out.base.lowest
    given = None
    if options.control == "census" and not lowest.all():
        given = np.where(lowest, np.nan, held_out.actual)[:, None]
    kept = lowest & [only is None or only[list(union)].any() for union in held_out.members]
    members = [held_out.members[row] for row in np.flatnonzero(kept)]
    start, actual = (
        np.rint(people[kept]).astype(np.int64) for people in (base.people[:, -1], held_out.actual)
    )
    if not actual.any():
        raise errors.NothingChosen
    evidence = (evidence or Evidence()).with_regressors(options.indicator)
    known = replace(
        held_out.known,
        evidence=evidence.until(held_out.known.censuses.dates[-1]),
        child_woman_ratio=options.child_woman_ratio,
    )
    actual_ages = _actual_ages(territory, target, evidence, held_out, kept) if by_age else None

    left_out, plans, runs, ages = {}, [], [], {}
    for method in track(chosen):
        try:
            if why := why_not(method, len(base.times), len(base.tree), options.bounds, given is not None):
                raise errors.MethodUnavailable(method.id, why)
            model = model_of(method, known)
            cohorts = cohorts_of(model, known) if by_age else None
        except errors.MethodUnavailable as error:
            left_out[method.id] = error.why
            continue
        model = model and model.regrouped(base, held_out.in_base)
        plan = plan_for(base, method, options, defaults, model, given is not None)
        result = _try(base, plan, held_out.horizon, given, defaults)
        plans.append(plan)
        runs.append(_Run._make(None if column is None else column[kept] for column in result))
        if cohorts and actual_ages is not None:
            tables = score_ages(
                cohorts, base, held_out.in_base, result.projected, held_out.horizon, plan.fitted, actual_ages
            )
            ages[method.id] = AgeScore._make(table[kept] for table in tables)
    if not plans:
        raise errors.NoMethodAvailable(left_out)

    area_flags = ProjectionFlag.zeros(len(actual))
    area_flags[actual == 0] |= ProjectionFlag.NOBODY_COUNTED
    place = places_through_moves(territory)
    area_flags[[len(set(place[list(union)])) > 1 for union in members]] |= ProjectionFlag.SCORED_AS_UNION
    size_class = np.searchsorted(SIZE_CLASSES, start, side="right") - 1
    classes = np.unique(size_class[actual > 0]).tolist()
    overall = _measure(runs, actual, np.ones(len(actual), dtype=bool))
    by_size = [_measure(runs, actual, size_class == number) for number in classes]
    scores = [
        Score(
            method=plan.method.id,
            fitted=plan.fitted,
            measures=overall[index],
            by_size=[measures[index] for measures in by_size],
            projected=result.projected,
            error=percentage_errors(result.projected, actual),
            flags=result.flags | area_flags,
            low=result.low,
            high=result.high,
            fits=plan.model.fits if plan.model else (),
            ages=ages.get(plan.method.id),
        )
        for index, (plan, result) in enumerate(zip(plans, runs, strict=True))
    ]
    return Backtest(
        target=target,
        base_dates=held_out.known.censuses.dates,
        horizon=held_out.horizon,
        members=members,
        start=start,
        actual=actual,
        size_classes=[(SIZE_CLASSES[number], (*SIZE_CLASSES, None)[number + 1]) for number in classes],
        scores=sorted(scores, key=lambda score: score.measures.mape),
        left_out=left_out,
        unscored=held_out.unscored,
        uncounted=held_out.uncounted,
        learnt=next((plan.learnt for plan in plans if plan.learnt), None),
    )


def hold_out(
    territory: Territory, target: dt.date, day_count: str = "actual", level: int | None = None
) -> HeldOut:
    """The base is built from the earlier censuses alone, on the boundaries of the last of them.

    With `level`, the areas at that depth are the lowest. `known` keeps the smaller ones, so that a method
    which reads their components or indicators still does, and is scored on its figures for that level.
    """
    covering = without_partial(territory).dates
    if target not in (targets := [date for date in territory.dates if date > covering[0]]):
        raise errors.NotATarget(target, targets)
    kept_dates = [index for index, date in enumerate(territory.dates) if date in covering or date == target]
    territory = territory.during(kept_dates, territory.events)
    census = list(territory.dates).index(target)

    def part(first: int, last: int, events: Sequence[Event]) -> Territory:
        return territory.during(slice(first, last + 1), events)

    # Events are placed by which areas each census has, never by their figures.
    history = build_history(part(0, census, territory.events), day_count)
    placements = history.placements
    recent = [p.event for p in placements if p.interval == census - 1]
    earlier = [p.event for p in placements if p.interval != census - 1 and p.outcome is not Outcome.LATER]
    past = part(0, census - 1, earlier)
    censuses = estimate_series(past, past.dates, boundaries=past.dates[-1].isoformat(), day_count=day_count)
    base, rows = base_of(censuses)

    crossing = build_history(part(census - 1, census, recent), day_count)
    unions = comparable_unions(crossing)
    if not crossing.totals.present[:, 1].any():
        raise errors.NothingToScore(past.dates[-1], target)
    tree = unions.territory.tree
    totals = census_totals(unions.territory)
    units = totals.units[:, 0]
    throughout = totals.present.all(axis=1)
    unexplained = tree.above(units & ~throughout)
    if level is not None:
        units = np.where(tree.depth == level, tree.add_up(units.copy()), units & (tree.depth < level))
    # A figure that stands in for a missing count is neither a base nor an answer.
    link = components(len(territory.tree), [e.origin for e in recent], [e.target for e in recent])
    has_event = np.bincount(link)[link] > 1
    stands_in = (
        history.totals.filled[:, -2] & has_event | history.totals.filled[:, -1] | crossing.totals.filled[:, 1]
    )
    stands_in = np.isin(link, link[stands_in & ~territory.tree.above(stands_in)])
    lacking = np.array([stands_in[list(union)].any() for union in unions.members]) & totals.units[:, 0]
    lacking = tree.add_up(lacking)
    scored = units & throughout & ~lacking
    actual = tree.add_up(np.where(scored, totals.summed[:, 1], 0.0))
    if not (actual[scored] >= 0.5).any():
        raise errors.NothingToScore(past.dates[-1], target)
    kept = np.flatnonzero(tree.add_up(scored.copy()))
    members = [unions.members[row] for row in kept]
    place = {row: index for index, row in enumerate(rows.tolist())}
    in_base = [[place[area] for area in union if area in place] for union in members]
    unscored = sorted(
        area for row in np.flatnonzero(units & ~scored & ~lacking) for area in unions.members[row]
    )
    uncounted = sorted(area for row in np.flatnonzero(units & lacking) for area in unions.members[row])
    horizon = float(np.diff(crossing.times)[0])
    known = Known(base, rows, censuses, Evidence(), day_count)
    regrouped = base.regrouped(subtree(tree, kept), in_base)
    regrouped.flags[(unexplained & scored)[kept], -1] |= Flag.UNEXPLAINED_WITHIN
    regrouped.flags[:, -1] |= unions.inherit(crossing.flags)[kept, census_segment(1)] & Flag.MISSING_COUNT
    return HeldOut(regrouped, horizon, members, actual[kept], unscored, known, in_base, uncounted)


def _actual_ages(
    territory: Territory, target: dt.date, evidence: Evidence, held_out: HeldOut, kept: Booleans
) -> Floats:
    if target in evidence.ages:
        tables = held_out_ages(territory.tree, evidence.ages[target], held_out.members, held_out.actual)
        if (tables[kept] > 0).any():
            return tables
    raise errors.NoAgesToScore(target)


def _try(base: Base, plan: Plan, horizon: float, given: Floats | None, defaults: Defaults) -> _Run:
    ahead = np.array([horizon])
    figures = run(base, plan, ahead, given)
    whole, flags = whole_numbers(base, figures.values, plan.fitted), all_flags(base, plan, ahead, figures)
    uncertainty = error_model(base, plan, defaults, parents_known=given is not None)
    low, high = (end[:, 0] for end in uncertainty.around(whole, ahead)) if uncertainty else (None, None)
    return _Run(whole[:, 0], flags[:, 0], low, high)


def _measure(runs: list[_Run], actual: Integers, areas: Booleans) -> list[Measures]:
    covered = [
        None
        if result.low is None or result.high is None
        else ((result.low <= actual) & (actual <= result.high))[areas]
        for result in runs
    ]
    return measure(np.array([result.projected[areas] for result in runs]), actual[areas], covered)
