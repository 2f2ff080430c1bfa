from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from methods.core.text import fold
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.display import list_links
from popweb.registry.admin.filters import DatasetFilter, OriginFilter, ParentFilter
from popweb.registry.models import Area, Component, Correction, Count, Event, GroupArea, Indicator


class AreaForm(forms.ModelForm):
    class Meta:
        help_texts = {
            "parent": _("It applies to every date. If the area moved on some date, record a recode instead.")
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
        return Q(search_name__contains=word) | Q(code__istartswith=word)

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
            (_("Its counts"), Count, {"area": area.pk}),
            (_("Its boundary changes"), Event, {"area": area.pk}),
            (_("Its births, deaths and migration"), Component, {"area": area.pk}),
            (_("Its corrections"), Correction, {"area": area.pk}),
            (_("Its indicators"), Indicator, {"area": area.pk}),
            (_("Its groups"), GroupArea, {"area": area.pk}),
        )
