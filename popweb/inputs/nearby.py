"""Loading only the part of a dataset that a few areas' figures rest on, so that its size does not matter.

Bottom-up, an area's figures come from the areas within it and those linked to them by events. Where that
is not certain, or the part is large, the whole source is loaded instead.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
from django.db.models import Exists, OuterRef, Q

from methods.boundaries.totals import census_totals
from methods.interpolation.two_counts import gap_filler
from popweb.inputs.loading import (
    AREA_COLUMNS,
    COUNT_COLUMNS,
    EVENT_COLUMNS,
    Inputs,
    find_source,
    load,
    read_source,
)
from popweb.inputs.store import Store
from popweb.registry.models import Area, Count, Dataset, Event

_MOST_AREAS = 2000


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
    store.tables |= {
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
    totals = census_totals(
        territory, gap_filler(np.arange(len(territory.dates), dtype=np.float64), straight=True)
    )
    return inputs if counted.all() and not totals.filled.any() else None
