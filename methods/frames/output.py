"""Results as frames, with the columns of the commands' CSV."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from methods.core.arrays import NO_BOUND, Booleans, Integers
from methods.core.basis import BASES
from methods.core.dates import NEVER
from methods.core.tree import Tree
from methods.frames.inputs import Inputs


def areas_frame(
    inputs: Inputs, tree: Tree, members: Sequence[tuple[int, ...]], rows: Integers, day: int = NEVER
) -> pd.DataFrame:
    return (
        pd.DataFrame(inputs.describe(members, day))
        .assign(level=tree.depth.astype(np.int64))
        .iloc[rows]
        .reset_index(drop=True)
    )


def with_categories(
    areas: pd.DataFrame, by: Sequence[str], labels: Sequence[tuple[str, ...]]
) -> pd.DataFrame:
    """A label is empty text in a row that adds over its dimension."""
    return areas.assign(**dict(zip(by, map(list, zip(*labels, strict=True)), strict=True)))


def figures_frame(
    rows: pd.DataFrame,
    dates: Sequence[dt.date],
    exists: Booleans,
    figures: Mapping[str, Any],
    flag_class: Any,
) -> pd.DataFrame:
    """A line for each of `rows` on each date that it exists. `figures` are rows x dates, by column."""
    places, columns = np.nonzero(exists)
    frame = rows.iloc[places].reset_index(drop=True)
    frame.insert(3, "date", timestamps(dates)[columns])
    for name, values in figures.items():
        found = None if values is None else values[places, columns]
        if name == "flag":
            frame[name] = flag_codes(found, flag_class)
        elif name == "basis":
            frame[name] = np.array([basis.id for basis in BASES], object)[found]
        elif name in ("low", "high"):
            frame[name] = pd.Series(found, frame.index, "Int64").replace(NO_BOUND, pd.NA)
        else:
            frame[name] = pd.Series(found, frame.index)
    return frame


def with_dated_names(
    frame: pd.DataFrame, inputs: Inputs, members: Sequence[tuple[int, ...]], rows: Integers
) -> pd.DataFrame:
    """Each line takes the name of its own date. `rows` has each line's index into `members`."""
    places = inputs.places
    renamed = [row for row, areas in enumerate(members) if not places.former_names.keys().isdisjoint(areas)]
    if len(lines := np.flatnonzero(np.isin(rows, renamed))):
        frame.loc[lines, "name"] = [
            places.describe(members[row], date.toordinal())[1]
            for row, date in zip(rows[lines].tolist(), frame["date"].iloc[lines], strict=True)
        ]
    return frame


def timestamps(dates: Sequence[dt.date]) -> np.ndarray:
    return np.array(dates, dtype="datetime64[s]")


def flag_codes(flags: Any, flag_class: Any) -> list[str]:
    codes = cache(lambda bits: " ".join(flag.code for flag in flag_class.within(bits)))
    return [codes(bits) for bits in flags.tolist()]
