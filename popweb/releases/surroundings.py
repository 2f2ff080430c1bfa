"""What a release keeps for its places' pages besides their figures: names, counts, lineage and maps.

The pages then read nothing of the dataset, which may be private and will change.
"""

import datetime as dt
import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from methods.checks.counts import outside_source
from methods.core.dates import ordinals
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from methods.interpolation.view import view_of
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import Inputs
from popweb.inputs.outlines import load_atlas
from popweb.lib.lists import lists_by_key
from popweb.maps.locator import Locator, locator
from popweb.pages.places.lineage import Link, links_of
from popweb.registry.models import Source
from popweb.releases.models import Release
from popweb.releases.packing import pack, unpack
from popweb.results.result import Counted, Result

_OF_SOURCE = ("name", "title", "publisher", "kind")


def surrounding_parts(result: Result, inputs: Inputs, grouping: str) -> dict[str, bytes]:
    """`inputs` are those that the figures rest on, with any corrections."""
    dataset, history = inputs.store.dataset, build_history(inputs.territory)
    areas = [rows[0] for rows in result.rows_by_area.values()]
    incomplete = inputs.geography.tree.above(outside_source(inputs.geography, history))
    about = {
        "territory": dataset.territory_name,
        "levels": [] if grouping else list(dataset.level_names.items()),
        "source": {name: getattr(inputs.source, name) for name in _OF_SOURCE},
        "censuses": inputs.territory.dates,
        "incomplete": [inputs.geography.codes[row] for row in np.flatnonzero(incomplete)],
        "counts": _counts(result, areas, history),
        "lineage": _lineage(result, areas, inputs, history),
    }
    parts = {"places": pack(about)}
    if atlas := load_atlas(inputs, result.boundaries_day or result.dates[-1], grouping, history):
        last = (
            result.rows[index] for index in areas if result.exists[index, -1] and result.rows[index].level
        )
        for parent, rows in lists_by_key(
            (row.parent, row) for row in last if not atlas.is_unassigned(row)
        ).items():
            if drawn := locator(atlas, rows):
                parts[_map_part(parent)] = pack(drawn)
    return parts


def _map_part(parent: str) -> str:
    return f"maps/{hashlib.sha256(parent.encode()).hexdigest()[:16]}"


def _counts(result: Result, areas: list[int], history: History) -> dict[str, list[float | None]]:
    """Of single areas: those that are whole, and for the same territory as the figures."""
    totals, territory = history.totals, history.territory
    other_land = view_of(history, result.boundaries_day).changed(ordinals(territory.dates))
    is_unusable = other_land | totals.filled | territory.tree.above(totals.filled) | ~totals.present
    counts = np.where(is_unusable, None, totals.reported)  # type: ignore[call-overload]
    single = (index for index in areas if len(result.rows[index].members) == 1)
    return {str(index): counts[result.rows[index].members[0]].tolist() for index in single}


def _lineage(result: Result, areas: list[int], inputs: Inputs, history: History) -> dict[str, list[Link]]:
    changes = describe_changes(inputs.geography, history)
    by_area = lists_by_key((end, change) for change in changes for end in change.ends)
    changed = (i for i in areas if result.rows[i].has_page and by_area.keys() & result.rows[i].members)
    found = {}
    for index in changed:
        place = inputs.geography.same_place(result.rows[index].members)
        own = {id(change): change for row in place for change in by_area.get(row, ())}
        found[str(index)] = links_of(sorted(own.values(), key=lambda change: change.date), place)
    return found


class Surroundings:
    """A release that was saved without them has only its dataset's name."""

    def __init__(self, release: Release) -> None:
        self._release = release
        self._about = self._read("places") or {}
        self.territory: str = self._about.get("territory", release.dataset_name)
        #: The codes of the areas of which the source has only some parts.
        self.incomplete: list[str] = self._about.get("incomplete", [])
        self.levels: dict[int, str] = dict(self._about.get("levels", ()))

    def _read(self, name: str) -> Any:
        part = self._release.parts.filter(name=name).first()
        return unpack(bytes(part.content)) if part else None

    @cached_property
    def source(self) -> Source | None:
        return Source(**self._about["source"]) if self._about else None

    def counted(self, rows: Sequence[int], first: dt.date, last: dt.date) -> Counted | None:
        """Of these rows of the release, between two days."""
        if not self._about:
            return None
        dates = self._about["censuses"]
        figures = np.array([self._about["counts"].get(str(row), [None] * len(dates)) for row in rows], float)
        kept = [first <= date <= last for date in dates]
        return Counted(list(np.array(dates)[kept]), figures[:, kept])

    def is_estimate(self, date: dt.date) -> bool:
        """Whether it is known that nobody was counted on that day."""
        return self.source is not None and not (self.source.holds_counts and date in self._about["censuses"])

    def links(self, row: int) -> list[Link]:
        return [Link(*link) for link in self._about.get("lineage", {}).get(str(row), ())]

    def locator(self, parent: str) -> Locator | None:
        """Of the release's last date."""
        drawn = self._read(_map_part(parent))
        return Locator(*drawn) if drawn else None
