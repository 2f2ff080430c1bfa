"""Writes to the registry. Each is atomic, takes the acting user and leaves a history entry."""

import datetime as dt
import hashlib
from collections.abc import Collection, Sequence
from itertools import count, groupby, islice
from operator import attrgetter
from typing import Any

from django.contrib.auth.models import User
from django.db import models, transaction
from simple_history.utils import bulk_create_with_history

from methods.core.text import fold
from popweb.registry.bulk import BulkWriter, by_ids
from popweb.registry.listings import census_dates
from popweb.registry.models import (
    Area,
    Dataset,
    Event,
    EventKind,
    Group,
    GroupArea,
    Grouping,
    Listing,
    Membership,
    Role,
    Source,
)
from popweb.registry.models.areas import ROOT_CODE, ROOT_NAME
from popweb.registry.models.groupings import check_apart


@transaction.atomic
def create_dataset(*, user: User | None, slug: str, name: str, **details: Any) -> Dataset:
    """Create a dataset owned by `user`. With no user, only administrators can reach it until it is shared."""
    dataset = Dataset(slug=slug, name=name, **details)
    _save(dataset, user)
    if user is not None:
        _save(Membership(dataset=dataset, user=user, role=Role.OWNER), user)
    return dataset


@transaction.atomic
def name_top_area(*, user: User | None, dataset: Dataset) -> None:
    """After the territory. With no territory, one that was added above several areas is “Total” again."""
    for top in dataset.areas.filter(parent=None):
        name = dataset.territory or (ROOT_NAME if top.code == ROOT_CODE else top.name)
        if name != top.name:
            top.name, top.upload = name, None
            _write(top, user)
            correct_listings(user=user, area=top)


@transaction.atomic
def describe_source(*, user: User | None, source: Source, **details: str) -> bool:
    """False if it was so described already."""
    if all(getattr(source, name) == text for name, text in details.items()):
        return False
    for name, text in details.items():
        setattr(source, name, text)
    _save(source, user)
    return True


def unsaved_event(*, kind: str, from_area: Area, to_area: Area, **details: Any) -> Event:
    """A `to_area` that is not saved yet is put beside the other area or, for a move, beside its parent."""
    if to_area.pk is None:
        beside = (from_area.parent or from_area) if kind == EventKind.MOVE else from_area
        to_area.parent = beside.parent or beside
    return Event(dataset=from_area.dataset, kind=kind, from_area=from_area, to_area=to_area, **details)


@transaction.atomic
def record_event(*, user: User | None, **fields: Any) -> Event:
    """`fields` are those of `unsaved_event`."""
    event = unsaved_event(**fields)
    if event.to_area.pk is None:
        _save(event.to_area, user)
        event.to_area_id = event.to_area.pk
    _save(event, user)
    return event


#: The events that were accepted together, each by its key with a digest of what it then held.
Step = list[tuple[int, str]]


@transaction.atomic
def accept_events(*, user: User, events: Sequence[Event]) -> Step:
    """Save events between lowest areas, however many, but for any that is there already."""
    stored = set(events[0].dataset.events.values_list("from_area", "to_area", "date"))
    new = [event for event in events if (event.from_area_id, event.to_area_id, event.date) not in stored]
    return [(event.pk, _digest(event)) for event in bulk_create_with_history(new, Event, default_user=user)]


@transaction.atomic
def take_back_events(*, user: User, dataset: Dataset, step: Step) -> tuple[int, int]:
    """Gives how many were deleted, and how many are kept because someone has changed them since."""
    Dataset.objects.select_for_update(no_key=True).get(pk=dataset.pk)
    digests = dict(step)
    events = dataset.events.in_bulk(digests)
    unchanged = [pk for pk, event in events.items() if _digest(event) == digests[pk]]
    for where, pks in by_ids(unchanged):
        BulkWriter(user, "Undo").delete(Event, where, pks)
    return len(unchanged), len(events) - len(unchanged)


def _digest(event: Event) -> str:
    values = [getattr(event, field.attname) for field in Event._meta.concrete_fields]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


@transaction.atomic
def confirm_event(*, user: User, event: Event) -> None:
    """It keeps who accepted it and why, and its history says who confirmed it."""
    if event.inferred:
        event.inferred, event.upload = False, None
        _write(event, user)


@transaction.atomic
def save_group(
    *,
    user: User | None,
    dataset: Dataset,
    grouping: str,
    name: str,
    areas: Collection[Area],
    code: str = "",
    group: Group | None = None,
) -> Group:
    """Give `group` these areas, or add a group to the grouping of that name, starting it if need be."""
    Dataset.objects.select_for_update(no_key=True).get(pk=dataset.pk)
    if group is None:
        alike = [stored for stored in dataset.groupings.all() if fold(stored.name) == fold(grouping)]
        alike.sort(key=lambda stored: stored.name != grouping)
        group = Group(grouping=alike[0] if alike else Grouping(dataset=dataset, name=grouping))
        if not alike:
            _save(group.grouping, user)
            group.grouping_id = group.grouping.pk
    code = code or group.code or _free_code(group.grouping)
    if (code, name) != (group.code, group.name):
        group.code, group.name, group.upload = code, name, None
        _save(group, user)
    check_apart(group, areas, GroupArea.objects.all())
    listed = {row.area_id: row for row in group.listed.all()}
    for area in listed.keys() - {area.pk for area in areas}:
        listed[area]._history_user = user  # type: ignore[attr-defined]
        listed[area].delete()
    added = [GroupArea(group=group, area=area) for area in areas if area.pk not in listed]
    bulk_create_with_history(added, GroupArea, default_user=user)
    return group


def _free_code(grouping: Grouping) -> str:
    used = set(grouping.groups.values_list("code", flat=True))
    return next(code for code in (f"G{number}" for number in count(1)) if code not in used)


@transaction.atomic
def rename_grouping(*, user: User | None, grouping: Grouping, name: str) -> None:
    if name != grouping.name:
        grouping.name, grouping.upload = name, None
        _save(grouping, user)


@transaction.atomic
def start_listings(*, user: User | None, area: Area, but_for: dt.date) -> None:
    """Before an area's first listing, its name and parent are written down for the dates that had them."""
    if not area.listings.exists():
        for date in sorted(census_dates(area.dataset_id).get(area.code, set()) - {but_for}):
            _save(Listing(area=area, date=date, name=area.name, parent=area.parent), user)


@transaction.atomic
def follow_listings(*, user: User | None, area: Area) -> None:
    """Give an area the latest name and parent of its listings."""
    latest = list(area.listings.select_related("parent").order_by("-date"))
    name = next((listing.name for listing in latest if listing.name), area.name)
    # An earlier parent may since have been put inside this area.
    parents = (listing.parent for listing in latest if listing.parent)
    parent = next((parent for parent in parents if area not in parent.ancestors()), area.parent)
    if (name, parent) != (area.name, area.parent):
        area.name, area.parent, area.upload = name, parent, None
        _write(area, user)


@transaction.atomic
def correct_listings(*, user: User | None, area: Area) -> None:
    """An area's edited name or parent corrects its listings, back to the last that had another."""
    for field in ("name", "parent_id"):
        given = [listing for listing in area.listings.order_by("-date") if getattr(listing, field)]
        for old, run in islice(groupby(given, attrgetter(field)), 1):
            for listing in list(run) if old != getattr(area, field) else []:
                setattr(listing, field, getattr(area, field))
                listing.upload = None
                _write(listing, user)


def _save(row: models.Model, user: User | None) -> None:
    row.full_clean()
    _write(row, user)


def _write(row: models.Model, user: User | None) -> None:
    row._history_user = user  # type: ignore[attr-defined]
    row.save()
