"""Deleting rows and all that depends on them, a table at a time. Django would load and list every row."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from django.contrib import messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.templatetags.admin_urls import add_preserved_filters
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import connection, models, transaction
from django.db.models import Max, Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from popweb.lib.formats import moment, number
from popweb.registry import conflicts
from popweb.registry.admin.checked import version_of
from popweb.registry.admin.display import list_address
from popweb.registry.admin.scope import datasets_for
from popweb.registry.bulk import BulkWriter
from popweb.registry.models import Dataset

if TYPE_CHECKING:
    from popweb.registry.admin.base import DatasetRowAdmin

_NAMED_AT_MOST = 10


def confirm_and_delete(
    model_admin: "DatasetRowAdmin", request: HttpRequest, rows: QuerySet[Any], row: Model | None = None
) -> HttpResponse:
    """The page that says what would go, and its confirmation. `row` is given if it is the only one."""
    assert isinstance(request.user, User)
    is_confirmed = bool(request.POST.get("post"))
    with transaction.atomic() if is_confirmed else nullcontext():
        if is_confirmed:
            model_admin.lock(request, rows)
        allowed = model_admin.rows_of(datasets_for(request, model_admin.role_to_change))
        if rows.exclude(pk__in=allowed.values("pk")).exists():
            raise PermissionDenied
        deletion = Deletion(rows)
        check = conflicts.Check(deletion.version(), request.POST if is_confirmed else None)
        if is_confirmed and not check.is_stale and model_admin.carry_out(deletion, request.user):
            messages.success(request, _("The deletion is done."))
            return redirect(_next_page(model_admin, request) if row else request.get_full_path())
    return model_admin.page(
        request,
        "delete",
        _("Delete"),
        row,
        named=[] if row else rows[:_NAMED_AT_MOST],
        obstacles=deletion.obstacles(),
        tally=deletion.tally(),
        check=check,
        selection=selection_in(request),
    )


def selection_in(request: HttpRequest) -> list[tuple[str, str]]:
    """The fields with which a list chose its rows and its action, to be sent again."""
    names = ("action", "select_across", ACTION_CHECKBOX_NAME)
    return [(name, value) for name in names for value in request.POST.getlist(name)]


def _next_page(model_admin: "DatasetRowAdmin", request: HttpRequest) -> str:
    if not model_admin.admin_site.has_permission(request):
        return reverse("home")
    context: Any = {"preserved_filters": model_admin.get_preserved_filters(request), "opts": model_admin.opts}
    return add_preserved_filters(context, list_address(model_admin.model))


class Deletion:
    """It follows the models' foreign keys, so a new model needs nothing here."""

    def __init__(self, rows: QuerySet[Any]) -> None:
        self.rows = rows.model._base_manager.filter(pk__in=rows.values("pk"))
        #: What goes, by model. A model comes after those that it is reached through.
        self.doomed: dict[Any, QuerySet[Any]] = {}
        self._collect(self.rows)

    def _collect(self, rows: QuerySet[Any]) -> None:
        earlier = self.doomed.pop(rows.model, None)
        self.doomed[rows.model] = rows if earlier is None else earlier | rows
        for key in _keys_to(rows.model, models.CASCADE):
            self._collect(_referring(key, rows))

    def _survivors(self, *rules: Any) -> Iterator[tuple[Any, QuerySet[Any]]]:
        """Rows that stay and refer to one that goes, by a key with one of these `on_delete` rules."""
        for model, rows in self.doomed.items():
            for key in _keys_to(model, *rules):
                referring = _referring(key, rows)
                if key.model in self.doomed:
                    referring = referring.exclude(pk__in=self.doomed[key.model].values("pk"))
                yield key, referring

    def tally(self) -> list[tuple[str, int]]:
        """What goes, apart from working rows, whose models have no name for users."""
        return _counted(
            {m: rows for m, rows in self.doomed.items() if "verbose_name_plural" in m._meta.original_attrs}
        )

    def version(self) -> conflicts.Version:
        """A single row's values. Of all that goes, how many rows there are and which change was the last."""
        first = list(self.rows[:2])
        version = version_of(first[0]) if len(first) == 1 else {}
        for model, rows in self.doomed.items():
            if "verbose_name_plural" in model._meta.original_attrs and (count := rows.count()):
                last = {}
                if hasattr(model, "history"):
                    versions = model.history.filter(id__in=rows.values("pk"))
                    last = versions.aggregate(key=Max("history_id"), when=Max("history_date"))
                text = f"{number(count)} ({moment(last['when'])})" if last.get("when") else number(count)
                label = model._meta.verbose_name_plural
                version[model._meta.label] = conflicts.value(label, (count, last.get("key")), text)
        return version

    def obstacles(self) -> list[tuple[str, int]]:
        found: dict[Any, QuerySet[Any]] = {}
        for key, rows in self._survivors(models.RESTRICT, models.PROTECT):
            found[key.model] = found[key.model] | rows if key.model in found else rows
        return _counted(found)

    @transaction.atomic
    def carry_out(self, user: User) -> bool:
        """Delete everything, or nothing if there is an obstacle. A dataset takes its history with it."""
        if self.obstacles():
            return False
        for key, rows in self._survivors(models.SET_NULL):
            rows.update(**{key.name: None})
        is_whole_dataset = self.rows.model is Dataset
        if is_whole_dataset:
            _forget(Dataset, self.rows.values("pk"))
        for model, rows in reversed(self.doomed.items()):
            if hasattr(model, "history") and (model is Dataset or not is_whole_dataset):
                BulkWriter(user, "").record(model, "-", *_condition(rows))
            _erase(rows)
        return True


def _keys_to(model: Any, *rules: Any) -> list[Any]:
    relations = (f for f in model._meta.get_fields(include_hidden=True) if f.auto_created and not f.concrete)
    return [relation.field for relation in relations if relation.on_delete in rules]


def _referring(key: Any, rows: QuerySet[Any]) -> QuerySet[Any]:
    return key.model._base_manager.filter(**{f"{key.name}__in": rows.values("pk")})


def _counted(rows_by_model: dict[Any, QuerySet[Any]]) -> list[tuple[str, int]]:
    counts = ((model._meta.verbose_name_plural, rows.count()) for model, rows in rows_by_model.items())
    return [(name, count) for name, count in counts if count]


def _forget(model: Any, ids: QuerySet[Any]) -> None:
    """Erase the history of all that ever belonged to these rows, though it was deleted long ago."""
    for key in _keys_to(model, models.CASCADE):
        if hasattr(key.model, "history"):
            versions = key.model.history.filter(**{f"{key.attname}__in": ids})
            _forget(key.model, versions.values("id"))
            _erase(versions)


def _condition(rows: QuerySet[Any]) -> tuple[str, Any]:
    select, parameters = rows.order_by().values("pk").query.sql_with_params()
    return f"{connection.ops.quote_name(rows.model._meta.pk.column)} IN ({select})", parameters


def _erase(rows: QuerySet[Any]) -> None:
    where, parameters = _condition(rows)
    with connection.cursor() as cursor:
        table = connection.ops.quote_name(rows.model._meta.db_table)
        cursor.execute(f"DELETE FROM {table} WHERE {where}", parameters)
