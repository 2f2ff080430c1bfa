"""Which rows belong to which datasets, and which datasets a request may reach."""

import re
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from popweb.registry.access import datasets_with_role
from popweb.registry.models import Dataset, Role


def datasets_for(request: HttpRequest, role: Role) -> list[Dataset]:
    """`datasets_with_role`, read once in a request: an admin page asks dozens of times."""
    known: dict[Role, list[Dataset]] = vars(request).setdefault("_datasets_by_role", {})
    if role not in known:
        known[role] = list(datasets_with_role(request.user, role))
    return known[role]


def forget_roles(request: HttpRequest) -> None:
    vars(request).pop("_datasets_by_role", None)


def datasets_in_view(request: HttpRequest) -> list[Dataset]:
    """The user's datasets, or the one that the address names."""
    datasets, named = datasets_for(request, Role.VIEWER), request.GET.get("dataset")
    return [dataset for dataset in datasets if not named or str(dataset.pk) == named]


def rows_within(model: Any, path: str, datasets: list[Dataset], *, history: bool = False) -> QuerySet[Any]:
    """The rows from which `path` leads to one of the datasets or, with `history`, their versions.

    Each step is a subquery. Unlike a join, it lets SQLite read a large table in the order of its index.
    """
    rows = model.history.all() if history else model._default_manager.all()
    step, _, rest = path.partition("__")
    if not rest:
        return rows.filter(**{f"{step or 'id'}__in": [dataset.pk for dataset in datasets]})
    above = rows_within(model._meta.get_field(step).related_model, rest, datasets, history=history)
    return rows.filter(**{f"{step}_id__in": above.values("id")})


def as_key(value: object) -> int:
    """The primary key that a visitor wrote, or one that no row has."""
    return int(str(value)) if re.fullmatch("[0-9]{1,18}", str(value)) else 0
