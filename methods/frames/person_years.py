"""The person-years of `methods.interpolate`."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import DAY_COUNTS, FREQUENCIES, period_of
from methods.frames import cells
from methods.frames.inputs import Inputs
from methods.frames.warning import warn
from methods.growth.person_years import Periods, span_of, turning_days
from methods.interpolation.registers import Components


def periods_of(
    inputs: Inputs,
    dates: Sequence[dt.date],
    every: bool | str,
    day_count: str,
    components: Components | None,
    extrapolate: bool,
    projects: bool,
) -> Periods:
    if not isinstance(every, str):
        apart = (
            key for key in reversed(FREQUENCIES) if len({period_of(d, key) for d in dates}) == len(dates)
        )
        every = next(apart, "month")
    every, day_count = (
        cells.choice("person_years", every, FREQUENCIES),
        cells.choice("day_count", day_count, DAY_COUNTS),
    )
    territories = {name: source.territory for name, source in inputs.sources.items()}
    turns = turning_days(territories["counts"], territories.values(), components)
    span = span_of(dates, territories["counts"], territories.get("control"), extrapolate, projects)
    periods = Periods(dates, every, day_count, turns, span)
    if unknown := [str(date) for date, is_known in zip(dates, periods.is_known, strict=True) if not is_known]:
        warn(f"These dates' periods run beyond the counts, and have no person-years: {cells.listed(unknown)}")
    return periods


def places_of_lines(
    inputs: Inputs,
    members: Sequence[tuple[int, ...]],
    rows: Integers,
    labels: Sequence[tuple[str, ...]] | None,
) -> Integers:
    """A number for each line, equal for those of one place and category."""
    identity = inputs.places.identity.tolist()
    numbers: dict[object, int] = {}
    keys = zip(rows.tolist(), labels or [()] * len(rows), strict=True)
    return np.array(
        [
            numbers.setdefault((frozenset(identity[area] for area in members[row]), label), len(numbers))
            for row, label in keys
        ]
    )


def over_periods(
    periods: Periods, exists: Booleans, unrounded: Floats, figures: Mapping[str, Any], place: Integers
) -> tuple[Booleans, dict[str, Any]]:
    """From lines x the periods' `days` to lines x their dates, with the person-years before any basis."""
    lived = periods.lived(exists, unrounded, figures["flag"], place)
    found = {name: values[:, periods.columns] for name, values in figures.items()}
    basis = {"basis": found.pop("basis")} if "basis" in found else {}
    return lived.exists, found | {"flag": lived.flags, "person_years": lived.person_years} | basis
