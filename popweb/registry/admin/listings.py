from typing import Any

from django.contrib import admin
from django.contrib.auth.models import User
from django.db import transaction
from django.forms import ModelForm
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from popweb.lib.formats import day
from popweb.registry.actions import follow_listings, start_listings
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.deleting import Deletion
from popweb.registry.admin.filters import AreaFilter, DatasetFilter, OriginFilter
from popweb.registry.models import Area, Listing


@admin.register(Listing)
class ListingAdmin(DatasetRowAdmin):
    """The area keeps the latest name and parent through every change."""

    dataset_path = "area__dataset"
    list_display = ["area", "when", "name", "parent", "origin"]
    list_filter = [DatasetFilter, AreaFilter, OriginFilter]
    label_prefetch = ("area__dataset",)
    list_prefetch = ("parent",)
    # The order of the unique index, so that a page needs no sorting.
    ordering = ["area_id", "date"]
    search_fields = ["area"]
    search_help_text = _("The name or code of the area.")
    fields = ["area", "date", "name", "parent"]
    autocomplete_fields = ["area", "parent"]
    details = ("origin",)

    @admin.display(description=_("date"), ordering="date")
    def when(self, listing: Listing) -> str:
        return day(listing.date)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        if obj and "area" in form.base_fields:
            form.base_fields["area"].disabled = True
        return form

    def save_model(self, request: HttpRequest, obj: Listing, form: ModelForm, change: bool) -> None:
        assert isinstance(request.user, User)
        start_listings(user=request.user, area=obj.area, but_for=obj.date)
        super().save_model(request, obj, form, change)
        follow_listings(user=request.user, area=obj.area)

    @transaction.atomic
    def carry_out(self, deletion: Deletion, user: User) -> bool:
        areas = list(Area.objects.filter(pk__in=deletion.rows.values("area")))
        is_done = super().carry_out(deletion, user)
        for area in areas:
            follow_listings(user=user, area=area)
        return is_done
