"""A source's counts with the dataset's areas and events, read in a fixed number of queries."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.source import CategoryEntries, SourceCounts, totals_of
from methods.boundaries.territory import Event, Territory
from methods.core.arrays import Integers
from methods.core.text import fold
from methods.core.tree import Tree
from methods.growth.corrections import Correction
from popweb.inputs.store import Store
from popweb.lib.errors import BadOption, Refusal
from popweb.registry.categories import decode_categories
from popweb.registry.models import DEFAULT_SOURCE, Count, Dataset, Source

AREA_COLUMNS = ("code", "name", "pk", "parent_id")
EVENT_COLUMNS = ("pk", "kind", "from_area_id", "to_area_id", "date", "population", "note")
COUNT_COLUMNS = ("area_id", "census_id", "categories", "population")


class StoredEvent(NamedTuple):
    pk: int
    event: Event
    note: str


@dataclass(frozen=True)
class Geography:
    """The dataset's areas, in order of code, and its events. Arrays elsewhere have a row for each area."""

    pks: Integers
    codes: list[str]
    names: list[str]
    tree: Tree
    events: list[StoredEvent]

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {code: row for row, code in enumerate(self.codes)}

    def label(self, row: int) -> str:
        return f"{self.names[row]} ({self.codes[row]})"

    def find(self, text: str, option: str = "area") -> int:
        """The area with this code or, failing that, the only one with this name."""
        if text in self.row_of:
            return self.row_of[text]
        name = fold(text)
        rows = [row for row, other in enumerate(self.names) if fold(other) == name]
        if len(rows) == 1:
            return rows[0]
        if rows:
            message = _("Several areas are called “%(text)s”. Give the code of one: %(codes)s.")
        else:
            message = _("No area has the code or name “%(text)s”. Check it in the list of areas.")
        raise BadOption(
            option, message % {"text": text, "codes": ", ".join(self.codes[r] for r in rows[:20])}
        )

    def find_all(self, text: str) -> list[int]:
        """As `find`, or the members of a union from its own code."""
        codes = text.split("+")
        if text not in self.row_of and all(code in self.row_of for code in codes):
            return [self.row_of[code] for code in codes]
        return [self.find(text)]

    def rows_of(self, pks: Integers) -> Integers:
        order = np.argsort(self.pks)
        rows = order[np.searchsorted(self.pks, pks, sorter=order).clip(max=len(order) - 1)]
        if (self.pks[rows] != pks).any():
            raise _changed()
        return rows


@dataclass(frozen=True)
class Inputs(SourceCounts):
    source: Source
    geography: Geography
    store: Store = field(repr=False)
    #: The corrections for omission that the figures already include.
    corrections: Sequence[Correction] = ()


def find_source(store: Store, name: str = "", option: str = "source") -> Source:
    """With no name: the source called `census`, or else the first."""
    rows = store.read("sources", lambda: store.dataset.sources.values_list("name", "pk", "description"))
    sources = {
        key: Source(pk=pk, dataset=store.dataset, name=key, description=text)
        for key, pk, text in sorted(rows)
    }
    if not sources:
        raise Refusal(_("This dataset has no counts yet. Upload some first."))
    name = name or (DEFAULT_SOURCE if DEFAULT_SOURCE in sources else next(iter(sources)))
    if name not in sources:
        raise BadOption(
            option,
            _("There is no source “%(source)s”. The sources are: %(sources)s.")
            % {"source": name, "sources": ", ".join(sources)},
        )
    return sources[name]


def dimensions_by_source(dataset: Dataset) -> dict[str, list[str]]:
    """Of the sources that have categories."""
    found: dict[str, set[str]] = {}
    counts = Count.objects.filter(census__source__dataset=dataset).exclude(categories="")
    for source, text in counts.values_list("census__source__name", "categories").distinct():
        found.setdefault(source, set()).update(decode_categories(text))
    return {source: sorted(found[source]) for source in sorted(found)}


def load(dataset: Dataset, source: str = "", option: str = "source", like: Inputs | None = None) -> Inputs:
    """`like` is another source of the dataset, already loaded, whose rows this one should share."""
    return read_source(
        like.store if like else Store(dataset), source, option, like.geography if like else None
    )


def read_source(
    store: Store, source: str = "", option: str = "source", geography: Geography | None = None
) -> Inputs:
    found = find_source(store, source, option)
    # Counts come first, so that an import which ends meanwhile can only add areas and dates they do not use.
    counts_of = Count.objects.filter(census__source_id=found.pk)
    stored = store.read(f"counts/{found.name}", lambda: counts_of.values_list(*COUNT_COLUMNS))
    if not stored:
        raise BadOption(
            option, _("The source “%(source)s” has no counts. Upload some first.") % {"source": found.name}
        )
    geography = geography or load_geography(store)
    area_pks, census_pks, texts, people = zip(*stored, strict=True)
    dates, census = _census_columns(store, found, np.array(census_pks))
    area, population = geography.rows_of(np.array(area_pks)), np.array(people, dtype=np.float64)

    cells = {text: index for index, text in enumerate(sorted(set(texts) - {""}))}
    cell = np.array([cells.get(text, -1) for text in texts])
    part = cell >= 0
    categories = CategoryEntries(
        area[part], census[part], cell[part], population[part], [decode_categories(text) for text in cells]
    )
    stated = np.full((len(geography.codes), len(dates)), np.nan)
    stated[area[~part], census[~part]] = population[~part]
    counts, short = totals_of(categories, stated)
    territory = Territory(geography.tree, dates, counts, [stored.event for stored in geography.events], short)
    return Inputs(territory, categories, stated, found, geography, store)


def load_geography(store: Store) -> Geography:
    events = store.read("events", lambda: store.dataset.events.values_list(*EVENT_COLUMNS))
    # Sorted here, since databases disagree on the order of text and rounding ties follow it.
    areas = sorted(store.read("areas", lambda: store.dataset.areas.values_list(*AREA_COLUMNS)))
    row = {area[2]: index for index, area in enumerate(areas)}
    if not areas or any(event[2] not in row or event[3] not in row for event in events):
        raise _changed()
    stored = [
        StoredEvent(pk, Event(kind, row[origin], row[target], date, people), note)
        for pk, kind, origin, target, date, people, note in events
    ]
    return Geography(
        pks=np.array([area[2] for area in areas]),
        codes=[area[0] for area in areas],
        names=[area[1] for area in areas],
        tree=Tree([row.get(area[3], -1) for area in areas]),
        events=sorted(stored, key=lambda s: (s.event.date, s.event.target, s.event.origin)),
    )


def _census_columns(store: Store, source: Source, pks: Integers) -> tuple[list[dt.date], Integers]:
    """The dates that have counts, and the column of each count."""
    used, index = np.unique(pks, return_inverse=True)
    date_of: dict[int, dt.date] = dict(
        store.read(f"censuses/{source.name}", lambda: source.censuses.values_list("pk", "date"))
    )
    if not date_of.keys() >= set(used.tolist()):
        raise _changed()
    dates = sorted(date_of[pk] for pk in used.tolist())
    return dates, np.array([dates.index(date_of[pk]) for pk in used.tolist()])[index]


def _changed() -> Refusal:
    return Refusal(_("The dataset changed while it was being read. Try again."))
