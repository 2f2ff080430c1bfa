"""`methods.calibrate`."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from methods.controls import calibration
from methods.controls.matching import NestedAreas, cells_to_cover, match_records
from methods.core.labels import meaning_of
from methods.core.tree import Tree
from methods.frames import cells
from methods.frames.warning import warn

#: The columns of a series or a projection. Any other is a dimension.
_COLUMNS: cells.Readers = {
    "code": cells.code,
    "level": cells.people,
    "date": cells.day,
    "population": cells.amount,
}
_COLUMNS |= dict.fromkeys(["name", "growth_rate", "flag", "low", "high"], str)


class _Control(NamedTuple):
    members: tuple[int, ...]
    level: int
    categories: tuple[str, ...]
    population: float
    label: str


def calibrate(
    survey: pd.DataFrame, controls: pd.DataFrame, *, code_column: str = "code", weight_column: str = "weight"
) -> pd.DataFrame:
    """The survey with `calibrated_weight` and `calibration_factor`, as `popweb calibrate` gives them: the
    new weights add up to the control total of each area and category.

    `controls` are of one date, as `interpolate` or `project` returns them. The survey needs a column for
    each of their dimensions. A record with no control gets no weight.
    """
    cells.check_columns("controls", controls, ["code", "population"])
    by = [column for column in controls.columns if column not in _COLUMNS]
    rows, codes, tree = _read_controls(controls, by)
    columns = [code_column, *by]
    cells.check_columns("survey", survey, [*columns, weight_column])
    if weight_column in columns:
        raise ValueError(
            f"weight_column: {weight_column} is a column of codes or categories. Name the column of weights"
        )
    for taken in survey.columns.intersection(list(calibration.NEW_COLUMNS)):
        raise ValueError(f"survey: it already has a column {taken}. Drop or rename it")
    readers: cells.Readers = {**dict.fromkeys(columns, cells.label), weight_column: cells.amount}
    records = [
        record for _place, record in cells.read("survey", survey[list(readers)], readers, [], [weight_column])
    ]
    keys = [tuple(record[column] or "" for column in columns) for record in records]
    matched = match_records(
        rows, by, {code: area for area, code in enumerate(codes)}, tree, set(keys), climb=False
    )
    if not matched:
        raise ValueError(
            f"survey: no record matches a control, such as {rows[-1].label}. "
            f"Check the columns {cells.listed(columns)}"
        )
    try:
        covered = cells_to_cover(rows, tree, set(matched.values()))
    except NestedAreas as error:
        raise ValueError(
            f"survey: it has both {codes[error.outer]} and {codes[error.inner]}, which is inside it, "
            "so people "
            "would count twice. Give every record the code of one level"
        ) from None
    place = {row: index for index, row in enumerate(covered)}
    cell = np.array([place.get(matched.get(key, -1), -1) for key in keys])
    weights = np.array([record[weight_column] for record in records])
    found = calibration.calibrate(cell, weights, np.array([rows[row].population for row in covered]))
    _warn(found, [rows[row].label for row in covered], Counter(key for key in keys if key not in matched))
    added = found.weights, np.append(found.factors, np.nan)[cell]
    return survey.assign(**dict(zip(calibration.NEW_COLUMNS, added, strict=True)))


def _read_controls(frame: pd.DataFrame, by: list[str]) -> tuple[list[_Control], list[str], Tree]:
    """A result lists each area before those within it, so the levels show which contains which."""
    table = cells.read(
        "controls", frame, _COLUMNS | dict.fromkeys(by, cells.label), [], ["code", "population"]
    )
    if len(dates := {row["date"] for _place, row in table}) != 1:
        raise ValueError(
            f"controls: they are of {len(dates)} dates. Keep the rows of one, "
            "such as the middle of the fieldwork"
        )
    area_of, parents, levels = {"": 0}, [-1], [-1]
    rows, seen = [], set()
    for place, row in table:
        level, labels = row["level"] or 0, tuple(row[dimension] or "" for dimension in by)
        for code in row["code"].split("+"):
            if code not in area_of:
                parent = len(parents) - 1
                while levels[parent] >= level:
                    parent = parents[parent]
                area_of[code] = len(parents)
                parents.append(parent)
                levels.append(level)
        label = " · ".join([row["code"], *labels])
        if (key := (row["code"], *map(meaning_of, by, labels))) in seen:
            raise ValueError(f"{place}: {label} already has a control. Keep one")
        seen.add(key)
        members = tuple(area_of[code] for code in row["code"].split("+"))
        rows.append(_Control(members, level, labels, row["population"], label))
    return rows, list(area_of), Tree(parents)


def _warn(found: calibration.Calibration, labels: list[str], unknown: Counter[tuple[str, ...]]) -> None:
    def named(marked: np.ndarray) -> str:
        return cells.listed(labels[index] for index in np.flatnonzero(marked).tolist())

    if unknown:
        keys = cells.listed(" · ".join(key) for key, _count in unknown.most_common())
        warn(
            f"Records with an unknown code or category get no new weight. There are {unknown.total()}: {keys}"
        )
    if found.zero_control.any():
        warn(
            "Records in cells whose control is zero get a weight of zero. "
            f"There are {found.zero_control.sum()}"
        )
    if found.empty.any():
        warn(
            f"Cells with no weighted record leave {found.unrepresented:.0f} people unrepresented: "
            f"{named(found.empty)}"
        )
    if found.extreme.any():
        warn(
            f"Some factors are over {calibration.EXTREME:g} times the overall one, "
            f"or that much below it: {named(found.extreme)}"
        )
