"""The admin's part in noticing that a row has changed since its form was opened."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import flatten_fieldsets, unquote
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse

from popweb.registry import conflicts
from popweb.registry.admin.history import field_text
from popweb.registry.admin.scope import as_key


def version_of(row: Model, names: Any = None) -> conflicts.Version:
    """Of the fields named, or else of all that can be edited."""
    version = {}
    for field in row._meta.concrete_fields:
        if field.editable and not field.primary_key and (names is None or field.name in names):
            stored = getattr(row, field.attname)
            text = (
                str(getattr(row, field.name)) if field.is_relation and stored else field_text(field, stored)
            )
            version[field.name] = conflicts.value(field.verbose_name, "" if stored is None else stored, text)
    return version


class CheckedAdmin(admin.ModelAdmin):
    """Every admin extends this. Its form saves nothing if the row, or one of its inlines, has changed."""

    change_form_template = "admin/registry/form.html"

    def lock(self, request: HttpRequest, rows: QuerySet[Any]) -> None:
        conflicts.lock(rows)

    def version(self, request: HttpRequest, row: Model) -> conflicts.Version:
        """The row's own values that the form can change."""
        shown = set(flatten_fieldsets(self.get_fieldsets(request, row)))
        return version_of(row, shown - set(self.get_readonly_fields(request, row)))

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if request.method != "POST" or object_id is None:
            return super().changeform_view(request, object_id, *args, **kwargs)
        with transaction.atomic():
            key = as_key(unquote(object_id))
            self.lock(request, self.get_queryset(request).filter(pk=key))
            is_there = self.get_queryset(request).filter(pk=key).exists()
            if not is_there and (page := conflicts.gone(request)):
                return page
            return super().changeform_view(request, object_id, *args, **kwargs)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change=change, **kwargs)
        if obj is None or not self.has_change_permission(request, obj):
            return form
        stored = self.version(request, obj)
        for inline in self.get_inline_instances(request, obj):
            stored |= _lines(inline.get_formset(request, obj)(instance=obj).get_queryset())

        class Checked(conflicts.CheckedForm, form):
            def __init__(self, *args: Any, **kwargs: Any) -> None:
                super().__init__(*args, **kwargs)
                self.edits(stored)

        return Checked

    def render_change_form(self, request: HttpRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        form = context["adminform"].form
        check = getattr(form, "check", None)
        if check and check.is_stale:
            # Validation has put what was typed into the rows, unsaved.
            check.typed = check.stored | self.version(request, form.instance)
            for inline in context["inline_admin_formsets"]:
                check.typed |= _lines(one.instance for one in inline.formset.forms if one.instance.pk)
        return super().render_change_form(request, context, *args, **kwargs)


def _lines(rows: Any) -> conflicts.Version:
    """An inline's rows, each as one value."""
    return {
        f"{row._meta.model_name} {row.pk}": conflicts.value(
            row._meta.verbose_name, [one.stored for one in version_of(row).values()], str(row)
        )
        for row in rows
    }
