from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from popweb.lib.formats import day, number
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.filters import AreaFilter, CensusFilter, DatasetFilter, OriginFilter
from popweb.registry.models import Component, Correction


def _column(model: type[Model], name: str, write: Any = number) -> Any:
    """A field in the reader's locale."""

    @admin.display(description=model._meta.get_field(name).verbose_name, ordering=name)  # type: ignore[union-attr]
    def people(row: Model) -> str:
        return write(getattr(row, name))

    # The style sheet aligns a column by its name.
    people.__name__ = name if write is day else "people"
    return people


@admin.register(Component)
class ComponentAdmin(DatasetRowAdmin):
    dataset_path = "area__dataset"
    list_display = [
        "area",
        *(_column(Component, name, day) for name in ("start", "end")),
        *(_column(Component, name) for name in Component.FIGURES),
        "origin",
    ]
    list_filter = [DatasetFilter, AreaFilter, OriginFilter]
    label_prefetch = ("area__dataset",)
    # The order of the unique index, so that a page needs no sorting.
    ordering = ["area_id", "start", "end"]
    search_fields = ["area"]
    search_help_text = _("The name or code of the area.")
    fields = ["area", "start", "end", *Component.FIGURES]
    figures = Component.FIGURES
    autocomplete_fields = ["area"]
    details = ("origin",)


@admin.register(Correction)
class CorrectionAdmin(DatasetRowAdmin):
    dataset_path = "census__source__dataset"
    list_display = [
        "area",
        "census",
        _column(Correction, "omission_rate", lambda rate: number(rate, 2)),
        _column(Correction, "corrected_population"),
        "origin",
    ]
    list_filter = [DatasetFilter, AreaFilter, CensusFilter, OriginFilter]
    label_prefetch = ("area", "census__source__dataset")
    ordering = ["census_id", "area_id"]
    search_fields = ["area"]
    search_help_text = _("The name or code of the area.")
    fields = ["census", "area", "omission_rate", "corrected_population"]
    figures = ("omission_rate", "corrected_population")
    autocomplete_fields = ["area"]
    details = ("origin",)
