"""The control totals that `methods.calibrate` is given, as margins."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from methods.controls.weighting import Margin
from methods.core.labels import meaning_of
from methods.core.tree import Tree
from methods.frames import cells

#: The columns of a series or a projection. Any other is a dimension.
_COLUMNS: cells.Readers = {
    "code": cells.code,
    "level": cells.people,
    "date": cells.day,
    "population": cells.amount,
}
_COLUMNS |= dict.fromkeys(["name", "growth_rate", "flag", "low", "high", "basis", "person_years"], str)


class _Control(NamedTuple):
    code: str
    name: str
    members: tuple[int, ...]
    level: int
    categories: tuple[str, ...]


def read_controls(
    controls: pd.DataFrame | Sequence[pd.DataFrame], margins: Sequence[tuple[str, ...]]
) -> tuple[list[Margin], list[str], Tree]:
    """The margins, and their areas' codes and tree. With none named, each frame's full cross is one."""
    frames: list[Any] = list(controls) if isinstance(controls, list | tuple) and controls else [controls]
    tables = []
    for frame in frames:
        cells.check_columns("controls", frame, ["code", "population"])
        by = tuple(column for column in frame.columns if column not in _COLUMNS)
        readers = _COLUMNS | dict.fromkeys(by, cells.label)
        tables.append((by, cells.read("controls", frame, readers, [], ["code", "population"])))
    dates = {row["date"] for _by, table in tables for _place, row in table}
    if not dates or len(dates - {None}) > 1:
        raise ValueError(
            f"controls: they are of {len(dates)} dates. Keep the rows of one, "
            "such as the middle of the fieldwork"
        )
    area_of, tree = _areas([row for _by, table in tables for _place, row in table])
    found = []
    for at, dimensions in enumerate(margins or [by for by, _table in tables]):
        having = [each for each in tables if set(dimensions) <= set(each[0])] if margins else [tables[at]]
        if not having:
            known = cells.listed(":".join(by) or "none" for by, _table in tables)
            raise ValueError(
                f"margins: no controls are by {':'.join(dimensions)}. Their dimensions are: {known}"
            )
        found.append(_margin(dimensions, *min(having, key=lambda each: len(each[0])), area_of))
    return found, list(area_of), tree


def _areas(rows: Sequence[dict[str, Any]]) -> tuple[dict[str, int], Tree]:
    """A result lists each area before those within it, so the levels show which contains which."""
    area_of, parents, levels = {"": 0}, [-1], [-1]
    for row in rows:
        for code in row["code"].split("+"):
            if code not in area_of:
                parent = len(parents) - 1
                while levels[parent] >= (row["level"] or 0):
                    parent = parents[parent]
                area_of[code] = len(parents)
                parents.append(parent)
                levels.append(row["level"] or 0)
    return area_of, Tree(parents)


def _margin(
    dimensions: tuple[str, ...], by: tuple[str, ...], table: cells.Table, area_of: dict[str, int]
) -> Margin:
    """From the rows that are by just these dimensions; or else by adding up a cross that has them."""
    filled = [frozenset(name for name in by if row[name]) for _place, row in table]
    crosses = [each for each in dict.fromkeys(filled) if each >= set(dimensions)]
    if not crosses:
        raise ValueError(
            f"controls: no row is by {':'.join(dimensions)}. To rake to each apart, name the margins"
        )
    cross, seen = min(crosses, key=len), set()
    people: dict[_Control, float] = defaultdict(float)
    for (place, row), names in zip(table, filled, strict=True):
        if names == cross:
            given = [name for name in by if name in cross]
            if (key := (row["code"], *(meaning_of(name, row[name]) for name in given))) in seen:
                label = " · ".join([row["code"], *(row[name] for name in given)])
                raise ValueError(f"{place}: {label} already has a control. Keep one")
            seen.add(key)
            members = tuple(area_of[code] for code in row["code"].split("+"))
            labels = tuple(row[name] for name in dimensions)
            people[_Control(row["code"], row["code"], members, row["level"] or 0, labels)] += row[
                "population"
            ]
    return Margin(dimensions, list(people), np.array(list(people.values())))
