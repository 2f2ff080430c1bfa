"""A call's frames of counts and events, on one tree of areas."""

import datetime as dt
from collections.abc import Sequence

import pandas as pd

from methods.boundaries.territory import EVENT_KINDS, Event
from methods.core.tree import Tree
from methods.frames import cells
from methods.frames.counts import read_counts, source_of

_ROOT = "TOTAL"
_EVENTS: cells.Readers = {
    "from_code": cells.code,
    "to_code": cells.code,
    "date": cells.event_date,
    "population": cells.people,
}
_EVENTS |= dict.fromkeys(["kind", "note", "from_name", "to_name"], str)


class Inputs:
    """`sources` has each frame of counts under its keyword. The tree's rows are in order of code."""

    def __init__(self, events: pd.DataFrame | None, **frames: pd.DataFrame | None) -> None:
        tables = {
            name: read_counts(name, frame)
            for name, frame in frames.items()
            if frame is not None or name == "counts"
        }
        self._read_areas(tables)
        changes = [] if events is None else self._read_events(events)
        self.sources = {
            name: source_of(name, table, self.tree, self.row_of, changes) for name, table in tables.items()
        }

    def find(self, place: str, code: str) -> int:
        if code not in self.row_of:
            raise ValueError(f"{place}: the code {code!r} is not in the counts. Correct it, or leave it out")
        return self.row_of[code]

    def label(self, area: int) -> str:
        code, name = self.codes[area], self.names[area]
        return code if name == code else f"{name} ({code})"

    def describe(self, members: Sequence[tuple[int, ...]]) -> dict[str, list[str]]:
        return {
            "code": ["+".join(self.codes[area] for area in union) for union in members],
            "name": [" + ".join(self.names[area] for area in union) for union in members],
        }

    def _read_areas(self, tables: dict[str, cells.Table]) -> None:
        names: dict[str, str | None] = {}
        parents: dict[str, str] = {}
        # The latest spelling of a name is kept, and that of `counts` above the others'.
        for table in reversed(tables.values()):
            for place, row in sorted(table, key=lambda item: item[1]["date"] or dt.date.min):
                code, parent = row["code"], row["parent_code"]
                names[code] = row["name"] or names.get(code)
                if parent is None:
                    continue
                names[parent] = row["parent_name"] or names.get(parent)
                if parents.setdefault(code, parent) != parent or code == parent:
                    raise ValueError(f"{place}: {code} needs one parent_code, other than its own code")
        tops = names.keys() - parents.keys()
        if len(tops) > 1:
            names.setdefault(_ROOT, "Total")
            parents |= dict.fromkeys(tops - {_ROOT}, _ROOT)
        if not names:
            raise ValueError("counts: there are no rows")
        self.codes = sorted(names)
        self.names = [names[code] or code for code in self.codes]
        self.row_of = {code: row for row, code in enumerate(self.codes)}
        try:
            self.tree = Tree([self.row_of[parents[code]] if code in parents else -1 for code in self.codes])
        except ValueError:
            raise ValueError("counts: parent_code puts an area inside itself") from None

    def _read_events(self, frame: pd.DataFrame) -> list[Event]:
        events: dict[tuple[str, int, int], Event] = {}
        for place, row in cells.read("events", frame, _EVENTS, ["date", "kind", "from_code", "to_code"]):
            if row["kind"] not in EVENT_KINDS:
                raise ValueError(f"{place}: the kind must be one of {', '.join(EVENT_KINDS)}")
            for end in ("from_code", "to_code"):
                if row[end] not in self.row_of:
                    raise ValueError(
                        f"{place}: {end} {row[end]!r} is not in the counts; "
                        "give an area that was never counted a row there with no population"
                    )
            origin, target = self.row_of[row["from_code"]], self.row_of[row["to_code"]]
            if origin in self.tree.lineage(target) or target in self.tree.lineage(origin):
                raise ValueError(
                    f"{place}: an event cannot link an area to itself or to one that contains it"
                )
            key = (row["date"] or "", target, origin)
            if key in events:
                raise ValueError(f"{place}: these areas already have an event on this date")
            events[key] = Event(row["kind"], origin, target, key[0], row["population"])
        return [events[key] for key in sorted(events)]
