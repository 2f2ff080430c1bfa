"""`methods.project` and `methods.backtest`."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from methods.ages.options import AgeOptions
from methods.boundaries.source import SourceCounts
from methods.frames import cells
from methods.frames.between import ranked_curves
from methods.frames.groupings import read_grouping
from methods.frames.inputs import Inputs
from methods.frames.other_inputs import corrected_counts, read_components, read_indicators
from methods.frames.output import areas_frame, figures_frame, flag_codes, with_categories
from methods.frames.refusals import warn_unexplained, why, worded
from methods.frames.warning import warn
from methods.groupings.sums import Behind, map_days
from methods.projection import backtesting, projecting
from methods.projection.age_errors import AgeErrors, AgeMeasures
from methods.projection.age_rows import AgeRows, age_rows, split_projection
from methods.projection.catalogue import ALL_METHODS, METHODS, options_taken
from methods.projection.detailed.age_counts import AgeCounts, age_counts, can_split_by
from methods.projection.detailed.evidence import AGES, COMPONENTS, Evidence
from methods.projection.detailed.indicators import indicator_name
from methods.projection.detailed.model import FURTHEST
from methods.projection.fixed import Fixed
from methods.projection.flags import ProjectionFlag
from methods.projection.gathering import evidence_for, inputs_read, needs_sex

#: Names, or names with their lags in years.
Indicator = str | Sequence[str] | Mapping[str, float] | None


def project(
    counts: pd.DataFrame,
    dates: cells.Day | Iterable[cells.Day],
    *,
    events: pd.DataFrame | None = None,
    method: str = "auto",
    boundaries: cells.Day = "latest",
    control: str | pd.DataFrame = "auto",
    prorate: bool = True,
    bounds: tuple[float, float] | None = None,
    day_count: str = "actual",
    exclude_declining: bool = False,
    differential: Mapping[str, float | Sequence[float]] | None = None,
    indicator: Indicator = None,
    fix: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
    corrections: pd.DataFrame | None = None,
    indicators: pd.DataFrame | None = None,
    by: str | Sequence[str] | None = None,
    ages: str | Sequence[int] | None = None,
    age_split: str = "sprague",
    child_woman_ratio: str = "held",
    groups: pd.DataFrame | None = None,
    grouping: str | None = None,
) -> pd.DataFrame:
    """The population of every area on `dates` after the last census, as `popweb project` gives it.

    `boundaries` is "latest", or the date whose areas are wanted.
    `control` is "auto", "none", or an official projection of the larger areas, laid out as counts.
    `differential` gives a code's per cent for each year, the last of which holds from then on. `indicator`
    chooses those of the `indicators` that the regression reads. `fix` has the analyst's own figures, with
    the columns code, date and population. `by` is "sex", "age_group" or both, and `ages` is "single" or
    the first age of each group, as [0, 15, 65]. With `groups`, the rows are
    the groups of the one named `grouping`, which have no intervals.
    """
    of_ages = AgeOptions(ages=cells.ages(ages), age_split=age_split)
    by = list(of_ages.with_age_dimension(tuple(_dimensions(by))))
    _refuse_unused(
        [method],
        by,
        child_woman_ratio=child_woman_ratio != "held",
        bounds=bounds,
        exclude_declining=exclude_declining,
        differentials=differential,
        indicator=indicator,
    )
    inputs = Inputs(events, counts=counts, control=None if isinstance(control, str) else control)
    source, official = corrected_counts(inputs, corrections), inputs.sources.get("control")
    days = cells.days(dates)
    check_horizon(source, days, method, by)
    evidence, sexes = read_evidence(inputs, source, [method], by, components, indicators, indicator)
    map_date = dt.date.max if boundaries == "latest" else cells.days(boundaries, "boundaries")[0]
    view = "latest" if boundaries == "latest" else map_date.isoformat()
    differentials, grouped = (
        _differentials(inputs, differential, map_date),
        read_grouping(inputs, groups, grouping),
    )
    with worded(inputs):
        projection = projecting.project(
            source.territory,
            days,
            method=method,
            boundaries=view,
            control=official.territory if official else control,
            prorate=prorate,
            bounds=_bounds(bounds),
            day_count=day_count,
            exclude_declining=exclude_declining,
            child_woman_ratio=child_woman_ratio,
            differentials=differentials,
            fixed=[] if fix is None else _fixed(inputs, fix, map_date),
            evidence=evidence,
        )
    for area in differentials:
        if not projection.is_shared_out(area):
            raise ValueError(
                f"differential: {inputs.label(area)} is not projected as a share of a larger area. "
                "Leave it out"
            )
    unexplained = np.flatnonzero(projection.base.working.original.unexplained.any(axis=1))
    warn_unexplained(inputs, unexplained)
    shown = projection.tree.outline()
    shown = shown[projection.exists[shown].any(axis=1)]
    fields = {
        "population": "population",
        "growth_rate": "growth_rate",
        "flag": "flags",
        "low": "low",
        "high": "high",
    }
    figures = {column: getattr(projection, field) for column, field in fields.items()}
    figures = {column: None if values is None else values[shown] for column, values in figures.items()}
    labels = None
    if by:
        found = _by_age(inputs, projection, shown, by, sexes, official, of_ages)
        shown, labels = shown.repeat(len(found.labels)), found.labels * len(shown)
        figures = dict.fromkeys(figures) | {
            "population": found.population,
            "growth_rate": found.growth_rate,
            "flag": found.flags,
        }
    if grouped:
        on, yearly = map_days(projection.base.working, view, days), ALL_METHODS[method].compounded_yearly
        behind = Behind(projection.tree, projection.members, shown, projection.unrounded[shown], on, yearly)
        return grouped.figures(behind, by, labels, days, projection.exists[shown], figures, ProjectionFlag)
    rows = areas_frame(inputs, projection.tree, projection.members, shown, map_date.toordinal())
    rows = with_categories(rows, by, labels) if labels else rows
    return figures_frame(rows, days, projection.exists[shown], figures, ProjectionFlag)


def backtest(
    counts: pd.DataFrame,
    target: cells.Day | None = None,
    *,
    events: pd.DataFrame | None = None,
    methods: str | Sequence[str] | None = None,
    control: str | pd.DataFrame = "auto",
    prorate: bool = True,
    bounds: tuple[float, float] | None = None,
    day_count: str = "actual",
    by_area: bool = False,
    exclude_declining: bool = False,
    indicator: Indicator = None,
    components: pd.DataFrame | None = None,
    corrections: pd.DataFrame | None = None,
    indicators: pd.DataFrame | None = None,
    by: str | Sequence[str] | None = None,
    child_woman_ratio: str = "held",
    between: bool = False,
    truth: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The methods ranked by their errors on the census of `target` (by default the last), as `popweb
    backtest` gives them; or with `by_area`, each area's error. With `by`, the errors by sex and age.

    With `between`, the curves of `interpolate` are ranked instead: on each middle census, left out in turn,
    or on `truth`, laid out as counts. `control` may then be a frame of counts too.
    """
    by, named = _dimensions(by), cells.several(methods)
    day = None if target is None else cells.days(target, "target")[0]
    if between:
        unread = (bounds, indicator, components, indicators)
        is_changed = by or exclude_declining or not prorate or child_woman_ratio != "held"
        if is_changed or any(each is not None for each in unread):
            raise ValueError("between: the options and inputs of projections do not apply. Leave them out")
        return ranked_curves(counts, day, events, corrections, truth, control, named, day_count, by_area)
    if truth is not None or not isinstance(control, str):
        raise ValueError("between: pass between=True with a frame as truth or as control")
    chosen = named or [
        method.id for method in ALL_METHODS.values() if not by or method.is_automatic or method.by_age
    ]
    _refuse_unused(
        chosen,
        by,
        child_woman_ratio=child_woman_ratio != "held",
        exclude_declining=exclude_declining,
        indicator=indicator,
    )
    inputs = Inputs(events, counts=counts)
    source = corrected_counts(inputs, corrections)
    evidence, sexes = read_evidence(
        inputs, source, chosen, by, components, indicators, indicator, scores=True
    )
    with worded(inputs):
        test = backtesting.backtest(
            source.territory,
            day,
            methods=chosen,
            control=control,
            prorate=prorate,
            bounds=_bounds(bounds),
            day_count=day_count,
            exclude_declining=exclude_declining,
            child_woman_ratio=child_woman_ratio,
            evidence=evidence,
            by_age=bool(by),
        )
    warn_unexplained(inputs, test.unscored, "are not scored")
    if test.uncounted:
        uncounted = cells.listed(map(inputs.label, test.uncounted))
        warn(f"One of the two censuses did not count these areas, so they are not scored: {uncounted}")
    if named and test.left_out:
        reasons = (f"{method} ({why(reason, inputs)})" for method, reason in test.left_out.items())
        warn(f"These methods cannot be used here: {', '.join(reasons)}")
    areas = inputs.describe(test.members)
    if by:
        return _errors_by_age(AgeErrors(test.scores, by, sexes), areas if by_area else None)
    if not by_area:
        ranking = pd.DataFrame(
            [{"method": score.method, **score.measures._asdict()} for score in test.scores]
        )
        return ranking.astype({"coverage": float})
    errors = [
        {"method": score.method, **areas, "projected": score.projected, "actual": test.actual}
        | {"error": score.error, "flag": flag_codes(score.flags, ProjectionFlag)}
        for score in test.scores
    ]
    return pd.concat(map(pd.DataFrame, errors), ignore_index=True)


def check_horizon(source: SourceCounts, days: Sequence[dt.date], method: str, by: Sequence[str]) -> None:
    if (by or method not in METHODS) and days[-1].year > source.territory.dates[-1].year + FURTHEST:
        raise ValueError(
            f"dates: this method, and any split by sex or age, looks at most {FURTHEST} years ahead"
        )


def _by_age(
    inputs: Inputs,
    projection: projecting.Projection,
    shown: np.ndarray,
    by: list[str],
    sexes: Sequence[str],
    official: SourceCounts | None,
    options: AgeOptions,
) -> AgeRows:
    tables = read_age_counts(official).tables if official and projection.fitted else {}
    with worded(inputs):
        return age_rows(projection, *split_projection(projection, tables), shown, by, sexes, options)


def _errors_by_age(errors: AgeErrors, areas: dict[str, list[str]] | None) -> pd.DataFrame:
    if areas is None:
        lines = [(method, *labels, *measures) for method, labels, measures in errors.measures]
        return pd.DataFrame(lines, columns=["method", *errors.by, *AgeMeasures._fields])
    flags = {score.method: flag_codes(score.flags, ProjectionFlag) for score in errors.scores}
    lines = [
        (
            score.method,
            areas["code"][area],
            areas["name"][area],
            *labels,
            projected,
            actual,
            error,
            constant,
            flags[score.method][area],
        )
        for score, area, labels, (projected, constant, actual), error in errors.cells()
    ]
    return pd.DataFrame(
        lines,
        columns=["method", "code", "name", *errors.by, "projected", "actual", "error", "constant", "flag"],
    )


def read_evidence(
    inputs: Inputs,
    source: SourceCounts,
    methods: list[str],
    by: list[str],
    components: pd.DataFrame | None,
    indicators: pd.DataFrame | None,
    indicator: Indicator,
    scores: bool = False,
) -> tuple[Evidence, Sequence[str]]:
    """Also the source's own words for men and women. It `scores` for a backtest."""
    wanted = inputs_read(methods)
    lags = indicator if isinstance(indicator, Mapping) else dict.fromkeys(cells.several(indicator), 0.0)
    lags = {
        indicator_name(name): cells.argument("indicator", cells.amount, lag) for name, lag in lags.items()
    }
    reading = {} if scores else {"split_wide": True, "needs_sex": needs_sex(wanted, by)}
    ages = read_age_counts(source, **reading) if by or AGES in wanted else AgeCounts({}, (), [])
    values = [] if indicators is None else read_indicators(inputs, indicators)
    registered = None if components is None else read_components(inputs, components)
    evidence = evidence_for(wanted, values, registered, ages, lags)
    for name, unread in (
        ("components", registered and COMPONENTS not in wanted),
        ("indicators", values and not evidence.indicators),
    ):
        if unread:
            warn(f"The {name} are not read by {cells.listed(methods, 3)}. Choose a method that needs them")
    return evidence, ages.sexes


def read_age_counts(source: SourceCounts, **reading: bool) -> AgeCounts:
    ages = age_counts(source, str, str, **reading)
    for remark in ages.remarks:
        warn(remark)
    return ages


def _refuse_unused(methods: list[str], by: list[str], **options: Any) -> None:
    taken = options_taken(methods, bool(by))
    for option, value in options.items():
        if option not in taken and value is not False and cells.several(value):
            keyword = "differential" if option == "differentials" else option
            raise ValueError(
                f"{keyword}: the method {cells.listed(methods)} does not use it. Leave it out, "
                "or choose another"
            )


def _dimensions(by: str | Sequence[str] | None) -> list[str]:
    if not can_split_by(cells.several(by)):
        raise ValueError("by: a projection can be split by sex, age_group or both")
    return list(dict.fromkeys(cells.several(by)))


def _bounds(bounds: tuple[float, float] | None) -> tuple[float, float] | None:
    if bounds and len(bounds) != 2:
        raise ValueError("bounds: give the lower and the upper, such as bounds=(0, 0.5)")
    return bounds


def _differentials(inputs: Inputs, stated: Mapping[str, Any] | None, date: dt.date) -> dict[int, list[float]]:
    if not isinstance(stated, Mapping | None):
        raise TypeError("differential: give per cent by code, such as {'05001': [1.5, 1.2]}")
    return {
        inputs.find("differential", cells.argument("differential", cells.code, code), date): [
            cells.argument("differential", cells.number, rate) for rate in cells.several(rates)
        ]
        for code, rates in (stated or {}).items()
    }


def _fixed(inputs: Inputs, frame: pd.DataFrame, date: dt.date) -> list[Fixed]:
    readers: cells.Readers = {"code": cells.code, "date": cells.day, "population": cells.people}
    fixed = {}
    for place, row in cells.read("fix", frame, readers | {"name": str, "reason": str}, [], list(readers)):
        if (key := (inputs.find(place, row["code"], date), row["date"])) in fixed:
            raise ValueError(f"{place}: {row['code']} already has a fixed figure on {row['date']}. Keep one")
        fixed[key] = Fixed(*key, row["population"])
    return list(fixed.values())
