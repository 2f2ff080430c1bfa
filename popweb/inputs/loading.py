"""A source's counts with the dataset's areas and events, read in a fixed number of queries."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from methods.boundaries.places import UNASSIGNED_NAME, Places, resolve
from methods.boundaries.published import Listing, Published
from methods.boundaries.source import Entries, SourceCounts, source_counts
from methods.boundaries.territory import Event
from methods.core.arrays import Integers
from methods.core.dates import middle_of
from methods.core.text import fold
from methods.growth.corrections import Correction
from popweb.inputs.store import Rows, Store
from popweb.lib import cost
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.spelling import near_misses
from popweb.registry.categories import decode_categories
from popweb.registry.models import DEFAULT_SOURCE, Blank, Count, Dataset, Source
from popweb.registry.models import Listing as StoredListing

AREA_COLUMNS = ("code", "name", "pk", "parent_id")
EVENT_COLUMNS = ("pk", "kind", "from_area_id", "to_area_id", "date", "population", "note")
INFERRED_COLUMNS = ("pk", "reason")
LISTING_COLUMNS = ("area_id", "date", "name", "parent_id")
COUNT_COLUMNS = ("area_id", "census_id", "categories", "population")
_SOURCE_DETAILS = ("title", "publisher", "kind")


class StoredEvent(NamedTuple):
    #: None for a move that only the counts show.
    pk: int | None
    event: Event
    note: str


@dataclass(frozen=True)
class Geography(Places):
    """The dataset's places and events. Arrays elsewhere have a row for each of these rows."""

    #: The stored area of each of the published codes.
    area_pks: Integers
    #: One for each of `events`.
    stored_events: list[StoredEvent]
    #: Those that have no place among `events`, such as a move to the parent that the area has already.
    idle_events: list[StoredEvent]
    #: By the key of each inferred event: why it was accepted. Only members may learn by whom.
    inferred: dict[int, str]

    @cached_property
    def pks(self) -> Integers:
        """The stored area of each row; 0 if it is not yet assigned."""
        return np.append(self.area_pks, 0)[self.area]

    def name_on(self, row: int, day: int) -> str:
        return _(UNASSIGNED_NAME) if self.area[row] < 0 else super().name_on(row, day)

    def find(self, text: str, option: str = "area") -> int:
        """The last row of the place with this code or, failing that, of the only one with this name."""
        return self.same_place([self._find(text, option)])[-1]

    def _find(self, text: str, option: str) -> int:
        if text in self.row_of:
            return self.row_of[text]
        name = fold(text)
        rows = [row for row, other in enumerate(self.names) if fold(other) == name and self.area[row] >= 0]
        rows = rows or [
            row for row, names in self.former_names.items() if name in (fold(old) for _day, old in names)
        ]
        # A place may have had several codes, and a restored area its code twice.
        rows = list(
            {self.codes[last]: last for last in (self.same_place([row])[-1] for row in rows[:100])}.values()
        )
        if len(rows) == 1:
            return rows[0]
        if rows:
            message = _("Several areas are called “%(text)s”. Give the code of one: %(codes)s.")
        elif rows := self._spelt_like(text):
            message = _("No area has the code or name “%(text)s”. Did you mean %(areas)s?")
            raise BadOption(option, message % {"text": text, "areas": ", ".join(map(self.label, rows))})
        else:
            message = _("No area has the code or name “%(text)s”. Check it in the list of areas.")
        raise BadOption(
            option, message % {"text": text, "codes": ", ".join(self.codes[r] for r in rows[:20])}
        )

    def _spelt_like(self, text: str) -> list[int]:
        latest = (row for row in self.row_of.values() if self.area[row] >= 0)
        return near_misses(text, ((row, fold(self.names[row])) for row in latest), 3)

    def find_all(self, text: str) -> list[int]:
        """Every row that has had the code, or the codes of a union, and those of the same places."""
        codes = [text] if text in self.row_of else text.split("+")
        if all(code in self.row_of for code in codes):
            return self.same_place([row for code in codes for row in self.rows_with(code)])
        row = self._find(text, "area")
        restored = [one for pair in self.restored if row in pair for one in pair]
        return self.same_place([row, *restored])

    def rows_of(self, pks: Integers, days: Integers) -> Integers:
        """The row of each stored area on its day."""
        return self.rows_on(_positions(self.area_pks, pks), days)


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
    stated = store.read("source_details", lambda: store.dataset.sources.values_list("pk", *_SOURCE_DETAILS))
    details = {pk: dict(zip(_SOURCE_DETAILS, values, strict=True)) for pk, *values in stated}
    sources = {
        key: Source(pk=pk, dataset=store.dataset, name=key, description=text, **details.get(pk, {}))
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
            option,
            _("The source “%(source)s” has no counts. Upload some first.") % {"source": found.short_label},
        )
    cost.expect(counts=len(stored))
    blanks = Blank.objects.filter(census__source_id=found.pk)
    listed = store.read(f"blanks/{found.name}", lambda: blanks.values_list("area_id", "census_id"))
    # Events are read before areas for the same reason.
    _events(store)
    pks = geography.area_pks if geography else np.array([area[2] for area in stored_areas(store)])

    def numbers(name: str, kind: type) -> NDArray[Any]:
        return np.fromiter(map(itemgetter(COUNT_COLUMNS.index(name)), stored), kind, len(stored))

    census_pks = numbers("census_id", np.int64)
    dates, column = _census_columns(store, found, census_pks)
    texts = list(map(itemgetter(COUNT_COLUMNS.index("categories")), stored))
    cells = {text: index for index, text in enumerate(sorted(set(texts) - {""}))}
    column_of = dict(zip(census_pks.tolist(), column.tolist(), strict=True)) if listed else {}
    listed = [(area, census) for area, census in listed if census in column_of]
    blank_areas = _positions(pks, np.array([area for area, _census in listed], dtype=np.int64)).tolist()
    entries = Entries(
        dates,
        _positions(pks, numbers("area_id", np.int64)),
        column,
        np.fromiter(map(cells.get, texts, repeat(-1)), np.int64, len(texts)),
        numbers("population", np.float64),
        [decode_categories(text) for text in cells],
        [(area, column_of[census]) for area, (_pk, census) in zip(blank_areas, listed, strict=True)],
    )
    geography = geography or load_geography(store, entries)
    counts = source_counts(geography, entries)
    return Inputs(counts.territory, counts.categories, counts.stated, found, geography, store)


def load_geography(store: Store, entries: Entries | None = None) -> Geography:
    """`entries` are a source's counts, which help to tell what the events mean."""
    dataset = store.dataset
    events, areas = _events(store), stored_areas(store)
    cost.expect(counts=len(areas))
    shares: dict[int, float] = dict(
        store.read("event_shares", lambda: dataset.events.exclude(share=None).values_list("pk", "share"))
    )
    unconfirmed = dataset.events.filter(inferred=True).values_list(*INFERRED_COLUMNS)
    inferred: dict[int, str] = dict(store.read("inferred_events", lambda: unconfirmed))
    of_dataset = StoredListing.objects.filter(area__dataset=dataset.pk)
    listings = store.read("listings", lambda: of_dataset.values_list(*LISTING_COLUMNS))
    position = {area[2]: index for index, area in enumerate(areas)}
    if not areas or any(event[2] not in position or event[3] not in position for event in events):
        raise changed_meanwhile()
    events = sorted(events, key=lambda event: (event[4], position[event[3]], position[event[2]]))
    published = Published(
        [area[0] for area in areas],
        [area[1] for area in areas],
        [position.get(area[3], -1) for area in areas],
        [
            Event(
                kind,
                position[origin],
                position[target],
                date,
                people,
                shares.get(pk),
                is_inferred=pk in inferred,
            )
            for pk, kind, origin, target, date, people, _note in events
        ],
        [
            Listing(position[area], date, name, position.get(parent, -1))
            for area, date, name, parent in listings
            if area in position
        ],
    )
    places = resolve(published, entries.dates, entries.counted(len(areas))) if entries else resolve(published)
    recorded = [
        (None, "") if index is None else (events[index][0], events[index][-1]) for index in places.recorded_as
    ]

    def idle(index: int) -> StoredEvent:
        event = published.events[index]
        day = middle_of(event.date) if event.date else dt.date.max
        origin, target = (places.row_on(published.codes[area], day) for area in (event.origin, event.target))
        return StoredEvent(events[index][0], event._replace(origin=origin, target=target), events[index][-1])

    return Geography(
        **places.fields(),
        idle_events=[idle(index) for index in sorted(set(range(len(events))) - set(places.recorded_as))],
        area_pks=np.array([area[2] for area in areas]),
        inferred=inferred,
        stored_events=[
            StoredEvent(pk, event, note) for event, (pk, note) in zip(places.events, recorded, strict=True)
        ],
    )


def _events(store: Store) -> Rows:
    return store.read("events", lambda: store.dataset.events.values_list(*EVENT_COLUMNS))


def stored_areas(store: Store) -> Rows:
    """Sorted here, since databases disagree on the order of text and rounding ties follow it."""
    return sorted(store.read("areas", lambda: store.dataset.areas.values_list(*AREA_COLUMNS)))


def _positions(known: Integers, pks: Integers) -> Integers:
    order = np.argsort(known)
    if not len(known):
        raise changed_meanwhile()
    positions = order[np.searchsorted(known, pks, sorter=order).clip(max=len(order) - 1)]
    if (known[positions] != pks).any():
        raise changed_meanwhile()
    return positions


def _census_columns(store: Store, source: Source, pks: Integers) -> tuple[list[dt.date], Integers]:
    """The dates that have counts, and the column of each count."""
    used = np.unique(pks)
    date_of: dict[int, dt.date] = dict(
        store.read(f"censuses/{source.name}", lambda: source.censuses.values_list("pk", "date"))
    )
    if not date_of.keys() >= set(used.tolist()):
        raise changed_meanwhile()
    dates = sorted(date_of[pk] for pk in used.tolist())
    return dates, np.array([dates.index(date_of[pk]) for pk in used.tolist()])[np.searchsorted(used, pks)]


def changed_meanwhile() -> Refusal:
    return Refusal(_("The dataset changed while it was being read. Try again."))
