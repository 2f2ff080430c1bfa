from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from methods.core.text import fold
from popweb.registry.actions import correct_listings
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.display import list_links
from popweb.registry.admin.filters import DatasetFilter, OriginFilter, ParentFilter
from popweb.registry.models import (
    Area,
    Blank,
    Component,
    Correction,
    Count,
    Event,
    GroupArea,
    Indicator,
    Listing,
)


class AreaForm(forms.ModelForm):
    class Meta:
        help_texts = {
            "parent": _(
                "This corrects the latest parent. If the area moved on some date, record a move instead."
            )
        }


@admin.register(Area)
class AreaAdmin(DatasetRowAdmin):
    list_display = ["code", "name", "parent", "dataset", "origin"]
    list_display_links = ["code", "name"]
    list_filter = [DatasetFilter, OriginFilter, ParentFilter]
    list_prefetch = ("parent", "dataset")
    ordering = ["dataset_id", "code"]
    search_fields = ["name", "code"]
    search_help_text = _("A name, with or without accents, or the start of a code.")
    form = AreaForm
    fields = ["dataset", "code", "name", "parent"]
    autocomplete_fields = ["parent"]
    details = ("origin", "related")

    def matching(self, word: str) -> Q:
        once_named = Listing.objects.filter(search_name__contains=word).values("area")
        return Q(search_name__contains=word) | Q(code__istartswith=word) | Q(pk__in=once_named)

    def save_model(self, request: HttpRequest, obj: Area, form: forms.ModelForm, change: bool) -> None:
        assert isinstance(request.user, User)
        super().save_model(request, obj, form, change)
        if form.has_changed():
            correct_listings(user=request.user, area=obj)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        """Autocomplete shows a few areas at a time, so "Pará" must come before "Paraíba"."""
        rows, may_repeat = super().get_search_results(request, queryset, search_term)
        if "term" in request.GET and (term := fold(search_term.replace("\0", " "))):
            exact, start = Q(search_name=term) | Q(code__iexact=term), Q(search_name__startswith=term)
            rows = rows.order_by(Case(When(exact, then=0), When(start, then=1), default=2), "code", "pk")
        return rows, may_repeat

    @admin.display(description=_("see also"))
    def related(self, area: Area) -> str:
        return list_links(
            (_("Areas inside it"), Area, {"parent": area.pk}),
            (_("Names and parents by date"), Listing, {"area": area.pk}),
            (_("Its counts"), Count, {"area": area.pk}),
            (_("Censuses that did not count it"), Blank, {"area": area.pk}),
            (_("Its boundary changes"), Event, {"area": area.pk}),
            (_("Its births, deaths and migration"), Component, {"area": area.pk}),
            (_("Its corrections"), Correction, {"area": area.pk}),
            (_("Its indicators"), Indicator, {"area": area.pk}),
            (_("Its groups"), GroupArea, {"area": area.pk}),
        )
