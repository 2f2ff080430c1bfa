from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from popweb.lib.formats import day, number
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.count_form import CountForm
from popweb.registry.admin.display import describe_categories, list_links
from popweb.registry.admin.filters import AreaFilter, CensusFilter, DatasetFilter, OriginFilter, SourceFilter
from popweb.registry.models import Blank, Census, Correction, Count, Source

#: What a viewer is shown in place of a count's inputs.
_LEGIBLE = {"categories": "breakdown", "population": "people"}


@admin.register(Source)
class SourceAdmin(DatasetRowAdmin):
    list_display = ["name", "title", "publisher", "kind", "dataset"]
    list_filter = [DatasetFilter]
    label_prefetch = ("dataset",)
    ordering = ["dataset_id", "name"]
    search_fields = ["name", "title", "publisher", "description"]
    fields = ["dataset", "name", "title", "publisher", "kind", "description"]
    details = ("related",)

    @admin.display(description=_("see also"))
    def related(self, source: Source) -> str:
        return list_links((_("reference dates"), Census, {"source": source.pk}))


@admin.register(Census)
class CensusAdmin(DatasetRowAdmin):
    dataset_path = "source__dataset"
    list_display = ["when", "source", "related"]
    list_filter = [DatasetFilter, SourceFilter]
    label_prefetch = ("source__dataset",)
    ordering = ["source_id", "date"]
    search_fields = ["date", "source"]
    fields = ["source", "date"]
    details = ("related",)

    @admin.display(description=_("reference date"), ordering="date")
    def when(self, census: Census) -> str:
        return day(census.date)

    @admin.display(description=_("see also"))
    def related(self, census: Census) -> str:
        return list_links(
            (_("counts"), Count, {"census": census.pk}),
            (_("areas not counted"), Blank, {"census": census.pk}),
            (_("corrections"), Correction, {"census": census.pk}),
        )


class TotalsFilter(admin.SimpleListFilter):
    title = _("categories")
    parameter_name = "total"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("1", _("Totals")), ("0", _("By category"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        return queryset.filter(categories="") if self.value() == "1" else queryset.exclude(categories="")


@admin.register(Count)
class CountAdmin(DatasetRowAdmin):
    dataset_path = "census__source__dataset"
    list_display = ["area", "census", "breakdown", "people", "origin"]
    list_filter = [DatasetFilter, AreaFilter, CensusFilter, TotalsFilter, OriginFilter]
    label_prefetch = ("area", "census__source__dataset")
    # The order of the unique index, so that a page needs no sorting.
    ordering = ["census_id", "area_id", "categories"]
    search_fields = ["area"]
    search_help_text = _("The name or code of the area.")
    form = CountForm
    figures = ("population",)
    fields = ["census", "area", "categories", "population"]
    autocomplete_fields = ["area"]
    details = ("origin",)

    def get_ordering(self, request: HttpRequest) -> Any:
        return ["census__source", "census__date", "categories"] if "area" in request.GET else self.ordering

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        legible = {} if self.has_change_permission(request, obj) else _LEGIBLE
        return [legible.get(field, field) for field in super().get_fields(request, obj)]

    def save_model(self, request: HttpRequest, obj: Count, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        obj.census.blanks.filter(area=obj.area).delete()

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return [*super().get_readonly_fields(request, obj), *_LEGIBLE.values()]

    @admin.display(description=_("categories"))
    def breakdown(self, count: Count) -> str:
        return describe_categories(count.categories) or str(_("Total"))

    @admin.display(description=_("population"), ordering="population")
    def people(self, count: Count) -> str:
        return number(count.population)


@admin.register(Blank)
class BlankAdmin(DatasetRowAdmin):
    dataset_path = "census__source__dataset"
    list_display = ["area", "census", "origin"]
    list_filter = [DatasetFilter, AreaFilter, CensusFilter, OriginFilter]
    label_prefetch = ("area", "census__source__dataset")
    # The order of the unique index, so that a page needs no sorting.
    ordering = ["census_id", "area_id"]
    search_fields = ["area"]
    search_help_text = _("The name or code of the area.")
    fields = ["census", "area"]
    autocomplete_fields = ["area"]
    details = ("origin",)
