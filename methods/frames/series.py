"""`methods.interpolate`."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from methods.ages.options import AgeOptions
from methods.boundaries.source import SourceCounts
from methods.controls.flags import ControlFlag
from methods.controls.labelled import CategoryRows, has_dimension, labelled_counts
from methods.core.dates import NEVER
from methods.frames import cells
from methods.frames.continuation import basis_of_lines, continuation, series_control
from methods.frames.groupings import read_grouping
from methods.frames.inputs import Inputs
from methods.frames.other_inputs import corrected_counts, read_components
from methods.frames.output import areas_frame, figures_frame, with_categories, with_dated_names
from methods.frames.person_years import over_periods, periods_of, places_of_lines
from methods.frames.refusals import of_categories, warn_unexplained, worded
from methods.frames.warning import warn
from methods.groupings.sums import Behind, map_days
from methods.interpolation.catalogue import CURVES
from methods.projection.continuation import AFTER_CENSUS, CONTINUING_METHODS, continued_series
from methods.projection.continued_categories import split_continued
from methods.projection.detailed.evidence import COMPONENTS
from methods.projection.gathering import inputs_read


def interpolate(
    counts: pd.DataFrame,
    dates: cells.Day | Iterable[cells.Day],
    *,
    events: pd.DataFrame | None = None,
    method: str = "exponential",
    boundaries: cells.Day = "historical",
    carry_back: str = "group-rate",
    reconcile: str = "bottom-up",
    day_count: str = "actual",
    extrapolate: bool = False,
    intervals: bool = False,
    follow: pd.DataFrame | None = None,
    components: pd.DataFrame | None = None,
    corrections: pd.DataFrame | None = None,
    by: str | Sequence[str] | None = None,
    shares_from: pd.DataFrame | None = None,
    ages: str | Sequence[int] | None = None,
    age_method: str = "period",
    age_split: str = "sprague",
    spread_unstated: bool = False,
    groups: pd.DataFrame | None = None,
    grouping: str | None = None,
    control: pd.DataFrame | None = None,
    after: str = "stop",
    projection_method: str = "auto",
    child_woman_ratio: str = "held",
    indicators: pd.DataFrame | None = None,
    person_years: bool | str = False,
) -> pd.DataFrame:
    """The population of every area on `dates`, between the counts, as `popweb series` gives it.

    `boundaries` may be a date, for the areas of that day throughout.
    `follow` is the earlier series that `das-gupta` revises, laid out as counts, and `components` are the
    births, deaths and migration that the method of that name reads. `by` names one or two columns of
    categories, in `shares_from` if that is given and otherwise in `counts`. `ages` is "single", or the
    first age of each group, as [0, 15, 65]. With `groups`, the rows are the groups of the one named
    `grouping`. `intervals` adds low and high, the ends of an 80% interval.

    `control` has official figures for the larger areas, laid out as counts. The smaller ones add up to them.

    With `after="project"`, dates after the last census are projected by `projection_method`, which may read
    `indicators`, and the column basis says what each figure rests on.

    `person_years` adds the years lived in each date's "month", "quarter", "half" or "year". True takes the
    longest of these that gives each date a period of its own.
    """
    needs, by = CURVES[cells.choice("method", method, CURVES)].needs, cells.several(by)
    projects = cells.choice("after", after, AFTER_CENSUS) == "project"
    cells.choice("projection_method", projection_method, CONTINUING_METHODS)
    of_ages = AgeOptions(
        ages=cells.ages(ages), age_method=age_method, age_split=age_split, spread_unstated=spread_unstated
    )
    by = list(of_ages.with_age_dimension(tuple(by)))
    if follow is not None and "follow" not in needs:
        raise ValueError(
            "follow: only the method das-gupta follows an earlier series. Choose it, or leave this out"
        )
    if (
        components is not None
        and "components" not in needs
        and COMPONENTS not in inputs_read([projection_method] * projects)
    ):
        warn(f"The method {method} does not read the components. To use them, pass method='components'")
    if not isinstance(boundaries, str):
        boundaries = cells.argument("boundaries", cells.day, boundaries).isoformat()
    assert isinstance(boundaries, str)
    inputs = Inputs(events, counts=counts, follow=follow, shares_from=shares_from, control=control)
    source, grouped = corrected_counts(inputs, corrections), read_grouping(inputs, groups, grouping)
    shares, shares_name = (
        inputs.sources.get("shares_from", source),
        "counts" if shares_from is None else "shares_from",
    )
    if by or shares_from is not None:
        _check_dimensions(by, shares, shares_name)
    days, later = cells.days(dates), None
    registers = None if components is None else read_components(inputs, components)
    periods = None
    if person_years:
        with worded(inputs):
            periods = periods_of(inputs, days, person_years, day_count, registers, extrapolate, projects)
        days = periods.days
    if projects:
        shared = {"boundaries": boundaries, "day_count": day_count, "child_woman_ratio": child_woman_ratio}
        later = continuation(
            inputs, source, days, projection_method, by, of_ages, components, indicators, **shared
        )
    flag_class = later.flag_class if later else ControlFlag
    keywords: dict[str, Any] = {
        "period": (days[0], days[-1]),
        "method": method,
        "boundaries": boundaries,
        "reconcile": reconcile,
        "day_count": day_count,
        "extrapolate": extrapolate,
        "carry_back": carry_back,
        "intervals": intervals,
        "follow": None if follow is None else inputs.sources["follow"].territory,
        "components": registers,
    }
    with worded(inputs):
        fitted = series_control(inputs, source, days, later, keywords)
        series = continued_series(source.territory, days, fitted, later, **keywords)
    unexplained = np.flatnonzero(series.working.original.unexplained.any(axis=1))
    warn_unexplained(inputs, unexplained)
    shown = series.tree.outline()
    fields = {"population": "population", "growth_rate": "growth_rate", "flag": "flags"}
    fields |= {"unrounded": "unrounded"} if grouped or periods else {}
    figures = {column: getattr(series, field)[shown] for column, field in fields.items()}
    interval = series.interval and (series.interval[0][shown], series.interval[1][shown])
    if by:
        labelled = labelled_counts(shares, by, of_ages)
        with worded(inputs, labelled, shares_name):
            controls = split_continued(series, labelled, later, method=method, day_count=day_count)
        if labelled.ages and labelled.ages.differ and not of_ages.ages:
            used = cells.listed(labelled.ages.labels)
            warn(f"The censuses have different age groups, so the finest that all share are used: {used}")
        if controls.warnings:
            first = of_categories(controls.warnings[0], inputs, labelled, shares_name)
            warn(f"Some figures are flagged, for {len(controls.warnings)} problems such as this. {first}")
        layout = CategoryRows(controls, labelled, shown, len(series.tree))
        figures = {column: layout.joined(field, figures[column]) for column, field in fields.items()}
        shown, interval = shown[layout.area], interval and layout.interval(interval)
    if interval:
        figures["low"], figures["high"] = interval
    if later:
        labels = layout.labels if by else None
        figures["basis"] = basis_of_lines(inputs, source, series, shown, by, labels, figures, later.census)
    map_day, exists = series.working.view.day, series.exists[shown]
    if grouped:
        on, yearly = map_days(series.working, boundaries, series.dates), CURVES[method].compounded_yearly
        behind = Behind(
            series.tree, series.members, shown, figures.pop("unrounded"), on, yearly, interval, series.errors
        )
        return grouped.figures(
            behind, by, layout.labels if by else None, series.dates, exists, figures, flag_class, periods
        )
    rows = areas_frame(inputs, series.tree, series.members, shown, map_day or NEVER)
    rows = with_categories(rows, by, layout.labels) if by else rows
    if periods:
        place = places_of_lines(inputs, series.members, shown, layout.labels if by else None)
        exists, figures = over_periods(periods, exists, figures.pop("unrounded"), figures, place)
    frame = figures_frame(rows, periods.dates if periods else series.dates, exists, figures, flag_class)
    return frame if map_day else with_dated_names(frame, inputs, series.members, shown[np.nonzero(exists)[0]])


def _check_dimensions(by: list[str], shares: SourceCounts, name: str) -> None:
    if not 1 <= len(set(by)) == len(by) <= 2:
        raise ValueError(f"by: name one or two different columns of categories in {name}")
    for dimension in by:
        if not has_dimension(shares, dimension):
            raise ValueError(
                f"by: {name} has no categories in a column {dimension!r}. Choose among its own "
                f"({cells.listed(shares.dimensions) or 'none'}), or pass counts that have it as shares_from="
            )
