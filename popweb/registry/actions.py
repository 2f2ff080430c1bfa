"""Writes to the registry. Each is atomic, takes the acting user and leaves a history entry."""

from django.contrib.auth.models import User
from django.db import models, transaction

from popweb.registry.models import Area, Dataset, Event, Membership, Role


@transaction.atomic
def create_dataset(
    *, user: User | None, slug: str, name: str, description: str = "", is_public: bool = False
) -> Dataset:
    """Create a dataset owned by `user`. With no user, only administrators can reach it until it is shared."""
    dataset = Dataset(slug=slug, name=name, description=description, is_public=is_public)
    _save(dataset, user)
    if user is not None:
        _save(Membership(dataset=dataset, user=user, role=Role.OWNER), user)
    return dataset


@transaction.atomic
def record_event(
    *,
    user: User | None,
    kind: str,
    from_area: Area,
    to_area: Area,
    date: str = "",
    population: int | None = None,
    note: str = "",
) -> Event:
    event = Event(
        dataset=from_area.dataset,
        kind=kind,
        from_area=from_area,
        to_area=to_area,
        date=date,
        population=population,
        note=note,
    )
    _save(event, user)
    return event


def _save(row: models.Model, user: User | None) -> None:
    row.full_clean()
    row._history_user = user  # type: ignore[attr-defined]
    row.save()
