"""The frames that a call reads besides counts and events: components, corrections and indicators."""

from typing import Any

import pandas as pd

from methods.boundaries.source import SourceCounts
from methods.core.labels import is_total, meaning_of
from methods.frames import cells
from methods.frames.inputs import Inputs
from methods.frames.refusals import worded
from methods.frames.warning import warn
from methods.growth.corrections import MAX_OMISSION, Correction, correct_source
from methods.interpolation.registers import Components, Registered
from methods.projection.detailed.indicators import (
    ALL_AGES,
    CLASS,
    SEXES,
    Value,
    ages_of,
    indicator_name,
    problem_with,
)

_AREA: cells.Readers = {"code": cells.code, "name": str, "note": str}
_FIGURES = dict.fromkeys(["births", "deaths", "immigrants", "emigrants"], cells.people) | {
    "net_migration": cells.net_people
}


def read_components(inputs: Inputs, frame: Any) -> Components:
    readers = _AREA | {"start": cells.day, "end": cells.day} | _FIGURES
    periods = []
    for place, row in cells.read("components", frame, readers, [], ["code", "start", "end"]):
        immigrants, emigrants = row["immigrants"], row["emigrants"]
        if row["end"] < row["start"]:
            raise ValueError(f"{place}: the period ends before it starts. Correct its start or its end")
        if (immigrants is None) != (emigrants is None):
            raise ValueError(f"{place}: give both immigrants and emigrants, or neither. Write 0 for none")
        if immigrants is not None and row["net_migration"] not in (None, immigrants - emigrants):
            raise ValueError(
                f"{place}: net_migration is not immigrants less emigrants. Correct it or leave it empty"
            )
        figures = {name: row[name] for name in _FIGURES}
        area = inputs.find(place, row["code"], row["start"] + (row["end"] - row["start"]) // 2)
        periods.append(Registered(area, row["start"], row["end"], **figures))
    with worded(inputs):
        return Components.of(periods)


def corrected_counts(inputs: Inputs, frame: pd.DataFrame | None) -> SourceCounts:
    """As counted, if there is no frame of corrections."""
    counts = inputs.sources["counts"]
    if frame is None:
        return counts
    readers = _AREA | {"date": cells.day, "omission_rate": cells.number, "corrected_population": cells.people}
    dates, corrections = counts.territory.dates, {}
    for place, row in cells.read("corrections", frame, readers, [], ["code", "date"]):
        rate, population = row["omission_rate"], row["corrected_population"]
        if (rate is None) == (population is None):
            raise ValueError(f"{place}: give either an omission_rate or a corrected_population")
        if abs(rate or 0) > MAX_OMISSION:
            raise ValueError(
                f"{place}: give an omission_rate from -{MAX_OMISSION} to {MAX_OMISSION} per cent"
            )
        if row["date"] not in dates:
            raise ValueError(
                f"{place}: there are no counts on {row['date']}. Choose among: {cells.listed(dates)}"
            )
        key = inputs.find(place, row["code"], row["date"]), dates.index(row["date"])
        if key in corrections:
            raise ValueError(f"{place}: {row['code']} already has a correction on {row['date']}. Keep one")
        corrections[key] = Correction(*key, rate, population)
    if others := sorted(set(dates) - {dates[census] for _area, census in corrections}):
        warn(
            f"These dates have no corrections, which distorts the growth next to them: {cells.listed(others)}"
        )
    with worded(inputs):
        return correct_source(counts, corrections.values())


def read_indicators(inputs: Inputs, frame: Any) -> list[Value]:
    readers = _AREA | {"date": cells.day, "indicator": lambda name: indicator_name(str(name))}
    readers |= dict.fromkeys(["value", "sex", "age_group"], cells.label)
    values = {}
    for place, row in cells.read("indicators", frame, readers, ["value"], ["code", "date", "indicator"]):
        if row["value"] is None:
            continue
        name = row["indicator"]
        sex, ages = ("" if is_total(row[column] or "all") else row[column] for column in ("sex", "age_group"))
        sex = sex and str(meaning_of("sex", sex))
        figure = None if name == CLASS else cells.argument(f"{place}, value", cells.number, row["value"])
        if problem := problem_with(
            name, sex, ages, figure, str, lambda limit, decimals: f"{limit:.{decimals}f}"
        ):
            raise ValueError(f"{place}, {problem[0]}: {problem[1]}")
        key = (
            inputs.find(place, row["code"], row["date"]),
            row["date"],
            name,
            SEXES.index(sex) if sex else None,
            ages_of(ages) or ALL_AGES,
        )
        if key in values:
            raise ValueError(
                f"{place}: {row['code']} already has this value of {name} on {row['date']}. Keep one"
            )
        values[key] = Value(*key[:3], row["value"] if figure is None else figure, *key[3:])
    return list(values.values())
