"""`methods.rake`."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from methods.controls import raking
from methods.controls.errors import ImpossibleTable, MarginsDisagree
from methods.controls.rounding import controlled_round
from methods.core.arrays import Floats, Integers
from methods.frames import cells

_VALUE = "population"


class _Margin(NamedTuple):
    #: For each total, its labels in words.
    names: list[str]
    totals: Floats
    #: For each cell of the seed, its total.
    place: Integers


def rake(
    seed: pd.DataFrame,
    margins: Sequence[pd.DataFrame | pd.Series | Mapping[Any, float]],
    *,
    whole_numbers: bool = False,
) -> pd.DataFrame:
    """The seed, scaled until it adds up to both of two margins. Zeros and odds ratios are kept.

    A long seed has a column `population`, and each margin has that column and some of the seed's others.
    Any other seed is a two-way table, whose margins are the totals of its rows and of its columns, by label.
    With `whole_numbers`, each cell is rounded up or down so that both margins still hold.
    """
    cells.check_columns("seed", seed)
    if not isinstance(margins, list | tuple):
        raise TypeError("margins: give a list of two, such as [row_totals, column_totals]")
    if len(margins) != 2:
        raise ValueError(f"margins: give two, not {len(margins)}")
    if seed.empty:
        raise ValueError("seed: there are no cells")
    if _VALUE in seed.columns:
        people = _amounts("seed", seed[[_VALUE]])
        both = [_margin(f"margins[{index}]", _as_frame(margin), seed) for index, margin in enumerate(margins)]
        return seed.assign(**{_VALUE: _fit(people.ravel(), *both, whole_numbers=whole_numbers)})
    people = _amounts("seed", seed)
    labels = pd.DataFrame(
        {
            "row": [row for row in seed.index for _column in seed.columns],
            "column": list(seed.columns) * len(seed),
        }
    )
    both = []
    for index, (margin, axis) in enumerate(zip(margins, labels.columns, strict=True)):
        if not isinstance(margin, pd.Series | Mapping):
            raise TypeError(
                f"margins[{index}]: a seed with no column {_VALUE!r} is a two-way table, "
                f"so give a Series or a dict by {axis}"
            )
        both.append(
            _margin(f"margins[{index}]", pd.DataFrame(list(margin.items()), columns=[axis, _VALUE]), labels)
        )
    fitted = _fit(people.ravel(), *both, whole_numbers=whole_numbers)
    return pd.DataFrame(fitted.reshape(seed.shape), seed.index, seed.columns)


def _as_frame(margin: Any) -> Any:
    """The sums of a `groupby` have their labels in the index."""
    return margin.rename(_VALUE).reset_index() if isinstance(margin, pd.Series) else margin


def _amounts(name: str, frame: pd.DataFrame) -> Floats:
    columns = list(frame.columns)
    table = cells.read(name, frame, dict.fromkeys(columns, cells.amount), [], columns)
    return np.array([list(row.values()) for _place, row in table], dtype=np.float64)


def _margin(name: str, frame: Any, seed: pd.DataFrame) -> _Margin:
    cells.check_columns(name, frame, [_VALUE])
    columns = [column for column in frame.columns if column != _VALUE]
    if not columns:
        raise ValueError(f"{name}: it has no labels. Add the seed's columns that its totals are by")
    if others := [column for column in columns if column not in seed.columns]:
        raise ValueError(f"{name}: the seed has no columns {cells.listed(others)}. Drop or rename them")

    def named(table: pd.DataFrame) -> list[str]:
        return [
            ", ".join(f"{column} {cells.label(label)}" for column, label in zip(columns, row, strict=True))
            for row in table[columns].itertuples(index=False)
        ]

    names = pd.Index(named(frame))
    for repeated in names[names.duplicated()]:
        raise ValueError(f"{name}: {repeated} has two totals. Keep one")
    wanted = named(seed)
    place = names.get_indexer(pd.Index(wanted))
    for cell in np.flatnonzero(place < 0).tolist():
        raise ValueError(f"{name}: there is no total for {wanted[cell]}, which the seed has. Add one")
    return _Margin(names.tolist(), _amounts(name, frame[[_VALUE]].set_axis(names)).ravel(), place)


def _fit(seed: Floats, rows: _Margin, columns: _Margin, *, whole_numbers: bool) -> Floats | Integers:
    for index, margin in enumerate((rows, columns)):
        seeded = np.bincount(margin.place, seed, len(margin.totals)) > 0
        for total in np.flatnonzero((margin.totals > 0) & ~seeded).tolist():
            raise ValueError(
                f"seed: {margin.names[total]} has a total, but no cell above zero to hold it. Give it one"
            )
        for total in np.flatnonzero(whole_numbers & (margin.totals % 1 > 0)).tolist():
            raise ValueError(
                f"margins[{index}]: {margin.names[total]} is not a whole number. Round it, "
                "or leave out whole_numbers"
            )
    first, second = rows.totals.sum(), columns.totals.sum()
    disagree = f"margins: the first adds up to {first:.12g} and the second to {second:.12g}. Make them agree"
    if whole_numbers and first != second:
        raise ValueError(disagree)
    try:
        fitted = raking.rake(
            seed, rows.place, columns.place, rows.totals, columns.totals, area=0, date=dt.date.min
        )
    except MarginsDisagree:
        raise ValueError(disagree) from None
    except ImpossibleTable as error:
        raise ValueError(
            f"seed: {columns.names[error.category[0]]} should have {error.target:.12g}, but the seed's zeros "
            f"and the first margin allow {error.reached:.12g}. "
            "Put a small figure in a cell that may have people"
        ) from None
    return (
        controlled_round(fitted, rows.place, [np.arange(len(seed)), columns.place])
        if whole_numbers
        else fitted
    )
