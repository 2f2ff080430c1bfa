"""A call's frames of counts and events, on one tree of places."""

import datetime as dt
from collections.abc import Sequence

import pandas as pd

from methods.boundaries.places import resolve
from methods.boundaries.source import source_counts
from methods.core.dates import NEVER
from methods.frames import cells
from methods.frames.areas import Areas
from methods.frames.counts import census_dates, entries_of, read_counts
from methods.frames.events import with_events
from methods.frames.warning import warn


class Inputs:
    """`sources` has each frame of counts under its keyword. All have the rows of `places`."""

    def __init__(self, events: pd.DataFrame | None, **frames: pd.DataFrame | None) -> None:
        tables = {
            name: read_counts(name, frame)
            for name, frame in frames.items()
            if frame is not None or name == "counts"
        }
        areas = Areas(list(tables.values()))
        dates = {name: census_dates(name, table) for name, table in tables.items()}
        published, unconfirmed = (
            (areas.published(), []) if events is None else with_events(areas, events, dates["counts"])
        )
        position = {code: area for area, code in enumerate(published.codes)}
        entries = {name: entries_of(table, dates[name], position) for name, table in tables.items()}
        self.places = resolve(published, dates["counts"], entries["counts"].counted(len(position)))
        self.sources = {name: source_counts(self.places, each) for name, each in entries.items()}
        if unconfirmed:
            warn(
                f"These codes are in no count, and are taken for areas that no census saw: "
                f"{cells.listed(unconfirmed)}. Check them, and give their names as from_name or to_name"
            )

    def find(self, place: str, code: str, date: dt.date = dt.date.max) -> int:
        """The row that has the code on that date, or else the nearest in time."""
        if code not in self.places.row_of:
            raise ValueError(f"{place}: the code {code!r} is not in the counts. Correct it, or leave it out")
        return self.places.row_on(code, date)

    def label(self, area: int) -> str:
        code, name = self.places.describe((area,))
        return code if name == code else f"{name} ({code})"

    def describe(self, members: Sequence[tuple[int, ...]], day: int = NEVER) -> dict[str, list[str]]:
        """With the names of `day`."""
        described = [self.places.describe(union, day) for union in members]
        return {"code": [code for code, _name in described], "name": [name for _code, name in described]}
