"""A frame of counts, with or without categories, as a source's entries."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from methods.boundaries.source import Entries
from methods.core.labels import AGE_DIMENSIONS, ASIDE, is_total, range_of, ranges_overlap
from methods.core.text import key_of
from methods.frames import cells

_COLUMNS: cells.Readers = {
    "code": cells.code,
    "parent_code": cells.code,
    "date": cells.day,
    "population": cells.people,
}
_COLUMNS |= dict.fromkeys(["name", "parent_name"], str)


def read_counts(name: str, frame: Any) -> cells.Table:
    """Any other column is a dimension, if it divides some area's people. A row gets its `categories`."""
    cells.check_columns(name, frame, ["code", "date", "population"])
    others = [column for column in frame.columns if column not in _COLUMNS and isinstance(column, str)]
    dimensions = [
        column
        for column in others
        if key_of(column) not in ASIDE
        and (
            frame.groupby([frame["code"], frame["date"]], observed=True)[column].nunique(dropna=False) > 1
        ).any()
    ]
    table = cells.read(name, frame, _COLUMNS | dict.fromkeys(dimensions, _category), [], ["code"])
    for _place, row in table:
        labels = {dimension: row.pop(dimension) for dimension in sorted(dimensions)}
        row["categories"] = tuple(pair for pair in labels.items() if pair[1] and not is_total(pair[1]))
    return table


def _category(value: Any) -> str:
    if re.fullmatch(r"-?[0-9]*\.[0-9]+", label := cells.label(value)):
        raise ValueError(f"{label} is a figure and not a category. Drop this column")
    return label


def census_dates(name: str, table: cells.Table) -> list[dt.date]:
    """Those that have a count."""
    counted = [(place, row) for place, row in table if row["population"] is not None]
    if not counted:
        raise ValueError(f"{name}: no row has a population")
    for place, row in counted:
        if row["date"] is None:
            raise ValueError(f"{place}: the date is empty. Fill it in, or drop the row")
    return sorted({row["date"] for _place, row in counted})


def entries_of(table: cells.Table, dates: list[dt.date], position: Mapping[str, int]) -> Entries:
    """An area whose rows on a census's date all lack a population is a blank."""
    counted = [(place, row) for place, row in table if row["population"] is not None]
    column_of = {date: column for column, date in enumerate(dates)}
    labels = sorted({row["categories"] for _place, row in counted} - {()})
    cell_of = {categories: cell for cell, categories in enumerate(labels)}
    entries: dict[tuple[int, int, int], int] = {}
    for place, row in counted:
        key = position[row["code"]], column_of[row["date"]], cell_of.get(row["categories"], -1)
        if key in entries:
            what = "".join(f", {dimension} {label}" for dimension, label in row["categories"])
            raise ValueError(f"{place}: {row['code']} already has a count on {row['date']}{what}. Keep one")
        entries[key] = row["population"]
    _check_ranges(counted)
    listed = {(position[r["code"]], column_of[r["date"]]) for _place, r in table if r["date"] in column_of}
    area, census, cell = np.array(list(entries)).T
    people = np.array(list(entries.values()), dtype=np.float64)
    blanks = sorted(listed - {key[:2] for key in entries})
    return Entries(dates, area, census, cell, people, list(map(dict, labels)), blanks)


def _check_ranges(counted: cells.Table) -> None:
    """Groups such as 0-4 and 0-14 would count people twice."""
    splits = defaultdict(list)
    for place, row in counted:
        for index, (dimension, label) in enumerate(labels := row["categories"]):
            if ends := range_of(label, dimension in AGE_DIMENSIONS):
                others = labels[:index] + labels[index + 1 :]
                splits[row["code"], row["date"], dimension, others].append((ends, label, place))
    for (code, date, dimension, _others), ranges in splits.items():
        for (ends, label, _place), (next_ends, next_label, place) in pairwise(sorted(ranges)):
            if ranges_overlap(ends, next_ends):
                raise ValueError(
                    f"{place}: in {code} on {date}, {dimension} {next_label} overlaps {label}. "
                    "Keep one of them"
                )
