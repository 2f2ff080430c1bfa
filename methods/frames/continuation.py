"""The control of `methods.interpolate`, and its dates after the last census."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from methods.ages.options import AgeOptions
from methods.boundaries.source import SourceCounts
from methods.controls.counted import Lines, are_counts
from methods.controls.labelled import labelled_counts
from methods.core.arrays import Integers
from methods.core.basis import basis_of
from methods.frames.inputs import Inputs
from methods.frames.projections import check_horizon, read_age_counts, read_evidence
from methods.frames.refusals import worded
from methods.frames.warning import warn
from methods.interpolation.control import Control
from methods.interpolation.series import Series
from methods.projection.continuation import Continuation, controlled_parts
from methods.projection.continued_categories import project_ages
from methods.projection.detailed.age_counts import has_ages
from methods.projection.detailed.evidence import COMPONENTS
from methods.projection.gathering import inputs_read


def continuation(
    inputs: Inputs,
    source: SourceCounts,
    dates: Sequence[dt.date],
    method: str,
    by: list[str],
    ages: AgeOptions,
    components: pd.DataFrame | None,
    indicators: pd.DataFrame | None,
    **options: Any,
) -> Continuation:
    """`options` are those that a series and its projection share."""
    by = by if "shares_from" not in inputs.sources and has_ages(source) else []
    check_horizon(source, dates, method, by)
    components = components if COMPONENTS in inputs_read([method]) else None
    evidence, sexes = read_evidence(inputs, source, [method], by, components, indicators, None)
    official = inputs.sources.get("control")
    if official and not controlled_parts(source.territory, official.territory)[1]:
        warn("control has no figure after the last census, so the projection is not fitted to it")
        official = None
    options["control"] = official.territory if official else "auto"
    with worded(inputs):
        later = Continuation(source.territory, dates, method=method, evidence=evidence, **options)
        if by:
            project_ages(
                later,
                labelled_counts(source, by, ages),
                sexes,
                read_age_counts(official).tables if official else {},
            )
    return later


def series_control(
    inputs: Inputs,
    source: SourceCounts,
    dates: Sequence[dt.date],
    later: Continuation | None,
    keywords: dict[str, Any],
) -> Control | None:
    """It warns of the largest gap at each census."""
    official = inputs.sources.get("control")
    if not official or (later and dates[0] > later.census):
        return None
    if later and not controlled_parts(source.territory, official.territory)[0]:
        warn("control does not reach back, so only the figures after the last census are fitted to it")
        return None
    control = Control(source.territory, official.territory, **keywords)
    for date, counted, stated in zip(
        control.gaps.dates, control.gaps.counted.T, control.gaps.control.T, strict=True
    ):
        gaps = np.nan_to_num(stated - counted)
        if gaps[row := np.abs(gaps).argmax()]:
            code = inputs.places.describe(control.censuses.members[row])[0]
            warn(
                f"On {date} control gives {code} {stated[row]:,.0f} people and the census "
                f"{counted[row]:,.0f}, a gap of {gaps[row]:,.0f}. The figures follow control"
            )
    return control


def basis_of_lines(
    inputs: Inputs,
    source: SourceCounts,
    series: Series,
    rows: Integers,
    by: Sequence[str],
    labels: Sequence[tuple[str, ...]] | None,
    figures: dict[str, Any],
    census: dt.date,
) -> Integers:
    """Each line has one of the series' `rows`, and with dimensions `by` its `labels`."""
    identity, is_place = inputs.places.identity, inputs.places.area >= 0
    places = [tuple({identity[area] for area in areas if is_place[area]}) for areas in series.members]
    lines = Lines([places[row] for row in rows.tolist()], by, labels or [()] * len(rows))
    counted = are_counts(source, identity, lines, series.dates, figures["population"], figures["flag"])
    return basis_of(counted, series.dates, census)
