"""Loading only the part of a dataset that a few areas' figures rest on, so that its size does not matter.

Bottom-up, an area's figures come from the areas within it and those linked to them by events. Where that
is not certain, or the part is large, the whole source is loaded instead.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
from django.db.models import Exists, OuterRef, Q

from methods.boundaries.coverage import uncounted
from methods.boundaries.placement import Outcome
from methods.boundaries.territory import STARTING_KINDS
from methods.interpolation.history import solve_history
from popweb.inputs.loading import (
    AREA_COLUMNS,
    COUNT_COLUMNS,
    EVENT_COLUMNS,
    INFERRED_COLUMNS,
    LISTING_COLUMNS,
    Inputs,
    find_source,
    load,
    read_source,
)
from popweb.inputs.store import Store
from popweb.registry.models import Area, Count, Dataset, Event, Listing

_MOST_AREAS, _MOST_LISTINGS = 2000, 20_000


def load_around(dataset: Dataset, source: str, codes: Collection[str]) -> Inputs:
    """Enough for these areas and those within them. The areas above them have no usable figures."""
    named = list(dataset.areas.filter(code__in=codes).values_list(*AREA_COLUMNS)) if len(codes) < 100 else []
    reached = _reach(named) if codes and len(named) == len(codes) else None
    if reached is not None:
        inputs = _read(dataset, source, *reached)
        if inputs is not None:
            return inputs
    return load(dataset, source)


def _reach(named: list[tuple[Any, ...]]) -> tuple[dict[int, Any], dict[int, Any]] | None:
    """The areas and events that can be reached by going down the tree and along events, by key."""
    areas: dict[int, Any] = {}
    events: dict[int, Any] = {}
    found = named
    while found:
        new = {row[2]: row for row in found}
        areas |= new
        if len(areas) > _MOST_AREAS or any(row[3] is None for row in found):
            return None
        touching = Event.objects.filter(Q(from_area__in=new) | Q(to_area__in=new)).values_list(*EVENT_COLUMNS)
        events |= {row[0]: row for row in touching}
        linked = {area for row in touching for area in row[2:4]} - areas.keys()
        rows = Area.objects.filter(Q(parent__in=new) | Q(pk__in=linked)).values_list(*AREA_COLUMNS)
        found = [row for row in rows[: 2 * _MOST_AREAS + 1] if row[2] not in areas]
    return areas, events


def _read(dataset: Dataset, source: str, areas: dict[int, Any], events: dict[int, Any]) -> Inputs | None:
    store = Store(dataset)
    found = find_source(store, source)
    censuses = found.censuses.filter(Exists(Count.objects.filter(census=OuterRef("pk"))))
    dates = set(censuses.values_list("pk", flat=True))
    counts = list(Count.objects.filter(census__in=dates, area__in=areas).values_list(*COUNT_COLUMNS))
    if not counts or {row[1] for row in counts} != dates:
        return None
    above: dict[int, Any] = {}
    while missing := {row[3] for row in (areas | above).values()} - {None, *areas, *above}:
        rows = {row[2]: row for row in Area.objects.filter(pk__in=missing).values_list(*AREA_COLUMNS)}
        if not rows:
            return None
        above |= rows
    # A change of a larger area, or of a parent, may bring in areas from anywhere.
    listings = Listing.objects.filter(Q(area__in=[*areas, *above]) | Q(parent__in=areas))
    listed = list(listings.values_list(*LISTING_COLUMNS)[:_MOST_LISTINGS])
    parents = {pk: row[3] for pk, row in (areas | above).items()}
    if len(listed) == _MOST_LISTINGS or any(
        parent not in (None, parents.get(area)) for area, *_rest, parent in listed
    ):
        return None
    if Event.objects.filter(Q(from_area__in=above) | Q(to_area__in=above, kind__in=STARTING_KINDS)).exists():
        return None
    shares = Event.objects.filter(pk__in=events).exclude(share=None)
    inferred = Event.objects.filter(pk__in=events, inferred=True)
    store.tables |= {
        "listings": listed,
        "event_shares": list(shares.values_list("pk", "share")),
        "inferred_events": list(inferred.values_list(*INFERRED_COLUMNS)),
        f"blanks/{found.name}": [],
        "areas": list((areas | above).values()),
        "events": list(events.values()),
        f"counts/{found.name}": counts,
    }
    inputs = read_source(store, found.name)
    if len(inputs.categories.sexes) == 1:  # Only the other areas can show that a sex was left blank.
        return None
    # A larger area with nobody counted here might be counted whole, and a gap is filled from its neighbours.
    territory = inputs.territory
    counted = territory.tree.add_up(~np.isnan(territory.counts))[np.isin(inputs.geography.pks, list(above))]
    history = solve_history(territory, straight=True)
    is_doubtful = territory.repeated is not None or any(
        placement.outcome is Outcome.CONTRADICTED or placement.event.is_move
        for placement in history.placements
    )
    is_whole = counted.all() and not (history.totals.filled.any() or history.unexplained.any())
    # A code in several uses is matched to its counts with the help of all the others.
    is_plain = len(set(inputs.geography.codes)) == len(inputs.geography.codes)
    return (
        inputs
        if is_whole and is_plain and not is_doubtful and not uncounted(territory).uncounted.any()
        else None
    )
