"""Stored versions of rows as lines for a page: who, when, from which file, and what changed."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Field, QuerySet
from django.utils.translation import gettext as _

from popweb.lib.formats import day, number
from popweb.registry.admin.display import describe_categories
from popweb.registry.models import Upload

_DELETIONS_PER_PAGE = 50


@dataclass
class Entry:
    when: dt.datetime
    user: str
    action: str
    #: The file that the version came from, or the reason that was given for it.
    origin: str
    #: A field's name, its old value (None where only the new one is shown) and its new value.
    values: list[tuple[str, str | None, str]]


def changes_of(versions: QuerySet[Any], always: Iterable[str] = ()) -> list[Entry]:
    """Each version against the one before it, newest first. Fields in `always` show even if unchanged."""
    ordered = list(versions.select_related("history_user").order_by("history_id"))
    wording = _Wording(versions.model, ordered)
    previous: dict[int, Any] = {}
    entries = []
    for version in ordered:
        before = previous.get(version.id) if version.history_type == "~" else None
        entries.append(wording.entry(version, before, always))
        previous[version.id] = version
    return entries[::-1]


def deletions_among(versions: QuerySet[Any], page_number: str | None) -> tuple[list[Entry], Page]:
    deletions = versions.filter(history_type="-").prefetch_related("history_user").order_by("-history_id")
    page = Paginator(deletions, _DELETIONS_PER_PAGE).get_page(page_number)
    wording = _Wording(versions.model, list(page))
    return [wording.entry(version) for version in page], page


class _Wording:
    """Reads the names of the files and related rows that some versions mention, a table at a time."""

    def __init__(self, history_model: Any, versions: list[Any]) -> None:
        self.fields = [f for f in history_model.tracked_fields if f.editable and not f.primary_key]
        uploads = Upload.objects.filter(pk__in={getattr(version, "upload_id", None) for version in versions})
        self.files = dict(uploads.values_list("pk", "file_name"))
        self.names = {
            field: _names(field.related_model, {getattr(version, field.attname) for version in versions})
            for field in self.fields
            if field.is_relation
        }

    def entry(self, version: Any, before: Any = None, always: Iterable[str] = ()) -> Entry:
        values: list[tuple[str, str | None, str]] = []
        for field in self.fields:
            new = self._text(field, version)
            if before and getattr(before, field.attname) != getattr(version, field.attname):
                values.append((field.verbose_name, self._text(field, before), new))
            elif new and (not before or field.name in always):
                values.append((field.verbose_name, None, new))
        action = {"+": _("Added"), "~": _("Changed"), "-": _("Deleted")}[version.history_type]
        return Entry(
            version.history_date, str(version.history_user or ""), action, self._origin(version), values
        )

    def _origin(self, version: Any) -> str:
        """An import gives its file's name as the reason, cut short if it is long."""
        reason = version.history_change_reason or ""
        file = self.files.get(getattr(version, "upload_id", 0), "")
        return file if version.history_type != "-" and file and file.startswith(reason) else reason

    def _text(self, field: Field, version: Any) -> str:
        value = getattr(version, field.attname)
        if field.is_relation and value is not None:
            return self.names[field].get(value) or _("(deleted)")
        return field_text(field, value)


def field_text(field: Field, value: Any) -> str:
    """A stored value in the reader's language."""
    if value is None:
        return ""
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, int):
        return number(value)
    if isinstance(value, dt.date):
        return day(value)
    return describe_categories(value) if field.name == "categories" else str(value)


def _names(model: Any, keys: set[int]) -> dict[int, str]:
    """A related row that has since been deleted goes by the last name or date that it had."""
    fields = {field.name for field in model._meta.fields}
    names = {}
    if hasattr(model, "history") and (known := fields & {"name", "date"}):
        gone = model.history.filter(id__in=keys, history_type="-").order_by("history_id")
        names = {key: str(name) for key, name in gone.values_list("id", max(known))}
    return names | {row.pk: str(row) for row in model._default_manager.filter(pk__in=keys).select_related()}
