from django import forms
from django.contrib import admin
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from methods.projection.detailed.indicators import indicator_name
from popweb.lib.formats import day, indicator_label, number
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.filters import AreaFilter, DatasetFilter, OriginFilter
from popweb.registry.models import Indicator


class IndicatorForm(forms.ModelForm):
    class Meta:
        help_texts = {"value": _("With no separator for thousands: 12.000 would be read as twelve.")}


@admin.register(Indicator)
class IndicatorAdmin(DatasetRowAdmin):
    dataset_path = "area__dataset"
    list_display = ["area", "shown_name", "shown_date", "sex", "age_group", "people", "origin"]
    list_filter = [DatasetFilter, AreaFilter, OriginFilter]
    label_prefetch = ("area__dataset",)
    # The order of the unique index, so that a page needs no sorting.
    ordering = ["area_id", *Indicator.KEY]
    search_fields = ["area"]
    search_help_text = _("The name or code of the area, or the name of the indicator.")
    form = IndicatorForm
    fields = ["area", *Indicator.KEY, "value", "label"]
    figures = ("value",)
    autocomplete_fields = ["area"]
    details = ("origin",)

    def matching(self, word: str) -> Q:
        return super().matching(word) | Q(name=indicator_name(word))

    @admin.display(description=_("indicator"), ordering="name")
    def shown_name(self, row: Indicator) -> str:
        return indicator_label(row.name)

    @admin.display(description=_("date"), ordering="date")
    def shown_date(self, row: Indicator) -> str:
        return day(row.date)

    # The style sheet aligns a column by its name.
    @admin.display(description=_("value"), ordering="value")
    def people(self, row: Indicator) -> str:
        return row.label if row.value is None else number(row.value, 0 if row.value.is_integer() else 4)
