"""The population of every area after the last census, in whole numbers that add up."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from methods.boundaries.coverage import without_partial
from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import check_increasing
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.segments import CENSUS_DAYS
from methods.core.tree import Tree
from methods.interpolation.series import Series, estimate_series
from methods.projection import errors
from methods.projection.auto import LearntWeights
from methods.projection.base import base_of
from methods.projection.catalogue import ALL_METHODS, model_of, why_not
from methods.projection.defaults import EDITIONS
from methods.projection.detailed.evidence import Evidence, Known
from methods.projection.detailed.model import Fit, Model
from methods.projection.engine import all_flags, plan_for, run, whole_numbers
from methods.projection.fixed import Fixed, refit
from methods.projection.flags import ProjectionFlag
from methods.projection.intervals import ErrorModel, error_model
from methods.projection.method import Outcome
from methods.projection.official import official_figures
from methods.projection.options import CONTROLS, ProjectionOptions

#: Growth is measured over this part of a year, just before each date.
_INSTANT = 1e-5
_NOT_SHARED_OUT = ProjectionFlag.NO_PARENT | ProjectionFlag.ONLY_CHILD | ProjectionFlag.FROM_SOURCE


@dataclass(frozen=True)
class Projection:
    """Arrays are the territory's rows x dates. An area that is not on the map does not exist: it has 0
    people, a NaN rate and no flags."""

    tree: Tree
    members: Sequence[tuple[int, ...]]
    dates: Sequence[dt.date]
    exists: Booleans
    population: Integers
    unrounded: Floats
    #: Per cent a year, at that instant; NaN for nobody.
    growth_rate: Floats
    #: Bits of `Flag` and `ProjectionFlag`.
    flags: Flags
    #: The 80% interval. None where the method has too few past errors to go by. The ends do not add up.
    low: Integers | None
    high: Integers | None
    #: What the intervals rest on.
    uncertainty: ErrorModel | None
    #: The censuses that cover the territory, on the projection's boundaries.
    base: Series
    #: What `auto` learnt; None for other methods.
    learnt: LearntWeights | None
    known: Known
    #: What a method that reads more than totals made of it.
    model: Model | None
    #: Whether areas were fitted to their parents.
    fitted: bool

    def is_shared_out(self, area: int) -> bool:
        """Whether the area ends as a share of a larger one, so that a differential can move it."""
        place = self.known.place[area]
        return bool(place >= 0 and not self.flags[self.known.rows[place], -1] & _NOT_SHARED_OUT)

    @property
    def fits(self) -> Sequence[Fit]:
        return self.model.fits if self.model else ()


def project(
    territory: Territory, dates: Sequence[dt.date], *, evidence: Evidence | None = None, **keywords: Any
) -> Projection:
    """Project from the last census that covers the territory to `dates` (in order, none before it).

    The keywords are those of `ProjectionOptions`. `evidence` is what some methods read besides totals.
    Figures start from the last census with no jump, and do not depend on which other dates are asked for.
    """
    check_increasing(dates)
    options = ProjectionOptions(**keywords)
    control, prorate, fixed, day_count = options.control, options.prorate, options.fixed, options.day_count
    source = control if isinstance(control, Territory) else None
    if source is None and control not in tuple(CONTROLS):
        raise ValueError(f"control: choose one of none, auto or a source, not {control!r}")
    if source and not np.array_equal(source.tree.parent, territory.tree.parent):
        raise ValueError("control: the source must be on the territory's tree")
    covering = without_partial(territory)
    method, census = ALL_METHODS[options.method], covering.dates[-1]
    censuses = estimate_series(covering, covering.dates, boundaries=options.boundaries, day_count=day_count)
    base, rows = base_of(censuses)
    if why := why_not(method, len(base.times), len(rows), options.bounds, source is not None):
        raise errors.MethodUnavailable(method.id, why)
    if dates[0] < census:
        raise errors.BeforeLastCensus(dates[0], census)

    known = Known(
        base,
        rows,
        censuses,
        (evidence or Evidence()).with_regressors(options.indicator),
        day_count,
        options.child_woman_ratio,
    )
    model, years_after, place = model_of(method, known), known.years_after, known.place
    differentials = dict(options.differentials or ())
    _check_on_the_map(known, "differential", differentials)
    stated = {int(place[area]): rates for area, rates in differentials.items() if place[area] >= 0}
    knots, special = _knots(fixed, known), _special_counts(territory, known, options)
    wanted = np.array([max(years_after(date), 0) for date in dates], dtype=np.float64)
    nearby = np.abs(wanted - _INSTANT)
    ahead = np.unique(
        [*wanted, *nearby, *(year for each in (*knots.values(), *special.values()) for year in each)]
    )
    defaults = EDITIONS[options.edition]
    plan = plan_for(base, method, replace(options, differentials=stated), defaults, model, source is not None)

    given = np.zeros(len(rows), dtype=bool)
    if source:
        official = official_figures(
            known, source, [*dates, *(f.date for f in fixed)], ahead, options.leads_to_source
        )
        given = ~np.isnan(official.people[:, 0])
        figures = run(base, plan, ahead, official.people)
        gap = np.abs(figures.values - official.people)
        figures.flags[gap < 1 + 1e-4 * figures.values] |= ProjectionFlag.FROM_SOURCE
        disagrees = official.disagrees[:, None] | (prorate & (gap >= 1 + 1e-4 * figures.values))
        figures.flags[disagrees] |= ProjectionFlag.SOURCE_DISAGREES
        figures.flags[official.recast & given] |= ProjectionFlag.INPUTS_RECAST
    else:
        figures = run(base, plan, ahead)
    if model:
        figures.flags[known.recasting.changed[rows]] |= ProjectionFlag.INPUTS_RECAST
    if special:
        # A count is no reason to move the neighbours, unless a source gives their parent.
        people = refit(base, figures, ahead, special, given & prorate, parents_stay=False).values
        moved = np.abs(people - figures.values) >= 0.5
        moved[list(special)] = True
        figures = Outcome(people, figures.flags).flagged(moved, ProjectionFlag.SPECIAL_CENSUS)
    if fixed:
        figures = refit(base, figures, ahead, knots, given & prorate, plan.fitted)
        for area, date, population in fixed:
            reached = figures.values[place[area], np.searchsorted(ahead, years_after(date))]
            if abs(reached - population) > 1e-3:
                raise errors.FixedDoesNotFit(area, date, population, round(reached))

    columns = np.searchsorted(ahead, wanted)
    people, beside = figures.values[:, columns], figures.values[:, np.searchsorted(ahead, nearby)]
    rate = ratio(people - beside, (people + beside) / 2) / (wanted - nearby)
    rate[people == 0] = np.nan
    rate = np.expm1(rate.clip(max=100)) if method.compounded_yearly else rate
    whole = whole_numbers(base, people, plan.fitted or not base.lowest[list(knots)].all())
    uncertainty = error_model(base, plan, defaults)
    low, high = uncertainty.around(whole, wanted) if uncertainty else (None, None)

    def on_all_rows(values: NDArray[Any], otherwise: float = 0) -> NDArray[Any]:
        filled = np.full((len(territory.tree), len(dates)), otherwise, dtype=values.dtype)
        filled[rows] = values
        return filled

    return Projection(
        tree=territory.tree,
        members=censuses.members,
        dates=dates,
        exists=on_all_rows(np.ones(people.shape, dtype=bool)),
        population=on_all_rows(whole),
        unrounded=on_all_rows(people),
        growth_rate=on_all_rows(100 * rate, np.nan),
        flags=on_all_rows(all_flags(base, plan, wanted, Outcome(people, figures.flags[:, columns]))),
        low=None if low is None else on_all_rows(low),
        high=None if high is None else on_all_rows(high),
        uncertainty=uncertainty,
        base=censuses,
        learnt=plan.learnt,
        known=known,
        model=model,
        fitted=plan.fitted,
    )


def _check_on_the_map(known: Known, option: str, areas: Iterable[int]) -> None:
    """A figure for an area that an event has replaced, or that is shown with another, would fit no row."""
    linked = {area for event in known.censuses.working.original.territory.events for area in event[1:3]}
    for area in areas:
        place = known.place[area]
        if area in linked and (place < 0 or len(known.censuses.members[known.rows[place]]) > 1):
            raise errors.NotOnTheMap(area, option)


def _knots(fixed: Sequence[Fixed], known: Known) -> dict[int, dict[float, int]]:
    knots: dict[int, dict[float, int]] = {}
    census = known.censuses.dates[-1]
    _check_on_the_map(known, "fix", (figure.area for figure in fixed))
    for area, date, population in fixed:
        if not 0 <= population <= 1e11 or population != int(population):
            raise ValueError(f"fixed: a population must be a whole number of people, not {population}")
        if known.place[area] < 0:
            raise errors.FixedAreaNotCounted(area, census)
        if known.years_after(date) <= 0:
            raise errors.FixedTooEarly(area, date, census)
        knots.setdefault(int(known.place[area]), {})[known.years_after(date)] = population
    return knots


def _special_counts(
    territory: Territory, known: Known, options: ProjectionOptions
) -> dict[int, dict[float, int]]:
    """By area and horizon: the counts of later censuses, each of only part of the territory."""
    knots: dict[int, dict[float, int]] = {}
    if territory.dates[-1] == known.censuses.dates[-1]:
        return knots
    series = estimate_series(
        territory, territory.dates, boundaries=options.boundaries, day_count=options.day_count
    )
    counted = series.exists & (series.working.view.flags[:, CENSUS_DAYS] & Flag.MISSING_COUNT == 0)
    for area, census in np.argwhere(counted[known.rows] & known.base.lowest[:, None]).tolist():
        row, years = known.rows[area], known.years_after(territory.dates[census])
        if years > 0 and series.members[row] == known.censuses.members[row]:
            knots.setdefault(area, {})[years] = int(series.population[row, census])
    return knots
