"""The admin of boundary changes. It is above the registry, since it checks them against the counts."""

from django.contrib import admin
from django.db import models
from django.utils.translation import gettext_lazy as _

from popweb.lib.formats import event_date, number
from popweb.pages.events.forms import AdminEventForm
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.filters import DatasetFilter, EitherAreaFilter, OriginFilter
from popweb.registry.forms import ShareField
from popweb.registry.models import Event


@admin.register(Event)
class EventAdmin(DatasetRowAdmin):
    form = AdminEventForm
    list_display = ["when", "kind", "from_area", "to_area", "people", "share", "dataset", "origin"]
    list_display_links = ["when", "kind"]
    list_filter = [DatasetFilter, EitherAreaFilter, "kind", "inferred", OriginFilter]
    label_prefetch = ("from_area", "to_area")
    list_prefetch = ("dataset",)
    ordering = ["-date", "-pk"]
    search_fields = ["from_area", "to_area", "date", "note"]
    search_help_text = _("The name or code of either area, a year, or words of the note.")
    fields = ["dataset", "kind", "date", "from_area", "to_area", "population", "share", "note", "inferred"]
    figures = ("population", "share")
    autocomplete_fields = ["from_area", "to_area"]
    formfield_overrides = DatasetRowAdmin.formfield_overrides | {
        models.FloatField: {"form_class": ShareField}
    }
    details = ("accepted_by", "reason", "origin")

    @admin.display(description=_("date"), ordering="date")
    def when(self, event: Event) -> str:
        return event_date(event.date)

    @admin.display(description=_("people moved"), ordering="population")
    def people(self, event: Event) -> str:
        return number(event.population)
