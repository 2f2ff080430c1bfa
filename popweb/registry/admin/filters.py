"""Filters beside the lists. Django's own would offer the rows of every dataset."""

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from popweb.registry.admin.scope import as_key, datasets_for, datasets_in_view
from popweb.registry.models import Area, Census, Group, Grouping, Role, Source, Upload

#: A filter with more choices than this shows only the one in use.
_MOST_CHOICES = 60


class DatasetFilter(admin.SimpleListFilter):
    title = _("dataset")
    parameter_name = "dataset"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        datasets = datasets_for(request, Role.VIEWER)
        return [(str(dataset.pk), dataset.name) for dataset in datasets] if len(datasets) > 1 else []

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """`DatasetRowAdmin.get_queryset` has applied it, as it does for autocomplete."""
        return queryset


class RowFilter(admin.SimpleListFilter):
    """By one row of `model`. A row out of the user's reach gives an empty list."""

    model: Any

    def offered(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows

    def condition(self, key: int) -> Q:
        return Q(**{str(self.parameter_name): key})

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        rows = model_admin.admin_site.get_model_admin(self.model).rows_of(datasets_in_view(request))
        choices = list(self.offered(rows)[: _MOST_CHOICES + 1])
        if len(choices) > _MOST_CHOICES:
            choices = []
        if self.value():
            choices += [row for row in rows.filter(pk=as_key(self.value())) if row not in choices]
        return [(str(row.pk), str(row)) for row in choices]

    def has_output(self) -> bool:
        """Django does not apply a filter that has no output."""
        return bool(self.value()) or len(self.lookup_choices) > 1

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(self.condition(as_key(self.value()))) if self.value() else queryset


class SourceFilter(RowFilter):
    title = _("source")
    parameter_name = "source"
    model = Source


class CensusFilter(RowFilter):
    title = _("source and date")
    parameter_name = "census"
    model = Census

    def offered(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.order_by("source_id", "date")


class GroupingFilter(RowFilter):
    title = _("grouping")
    parameter_name = "grouping"
    model = Grouping


class GroupFilter(RowFilter):
    title = _("group")
    parameter_name = "group"
    model = Group


class AreaFilter(RowFilter):
    """It is reached by a link from the area, since there are too many to choose from."""

    title = _("area")
    parameter_name = "area"
    model = Area

    def offered(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.none()


class EitherAreaFilter(AreaFilter):
    def condition(self, key: int) -> Q:
        return Q(from_area=key) | Q(to_area=key)


class ParentFilter(RowFilter):
    title = _("parent")
    parameter_name = "parent"
    model = Area

    def offered(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        """The top area and those directly under it."""
        roots = list(rows.filter(parent=None).values_list("pk", flat=True))
        return Area.objects.filter(Q(pk__in=roots) | Q(parent__in=roots)).order_by("dataset_id", "code")


class OriginFilter(admin.SimpleListFilter):
    title = _("file")
    parameter_name = "upload"
    _BY_HAND = "none"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        uploads = Upload.objects.filter(dataset__in=datasets_in_view(request), undone_at=None)
        latest = uploads.values_list("pk", "file_name")[:_MOST_CHOICES]
        return [(self._BY_HAND, _("Entered by hand")), *((str(pk), name) for pk, name in latest)]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        return queryset.filter(upload=None if self.value() == self._BY_HAND else as_key(self.value()))
