"""Listing and recording boundary changes."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.boundaries.territory import EVENT_KINDS
from methods.core.text import fold
from methods.interpolation.build import build_history
from popweb.imports.lengths import LONGEST_NAME
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import load_geography
from popweb.inputs.store import Store
from popweb.lib.errors import Refusal
from popweb.pages.common import chosen_inputs, dataset_page, page_of
from popweb.registry.access import get_dataset
from popweb.registry.actions import record_event
from popweb.registry.forms import ShareField, WholeNumberField
from popweb.registry.models import Area, Dataset, Event, Role
from popweb.results.changes import Change
from popweb.series.fields import OptionField


def events(request: HttpRequest, slug: str) -> HttpResponse:
    dataset, query = get_dataset(request, slug), request.GET.get("q", "")
    inputs = chosen_inputs(request, dataset)
    changes = describe_changes(inputs.geography, build_history(inputs.territory)) if inputs else []
    if wanted := fold(query):
        changes = [change for change in changes if wanted in fold(_searched(change))]
    context = {
        "inputs": inputs,
        "sources": dataset.sources.all(),
        "query": query,
        "page": page_of(request, changes, 50),
    }
    return dataset_page(request, dataset, "events", "events", context)


def _searched(change: Change) -> str:
    areas = [text for row in (change.origin, change.target, change.left) if row for text in row[:2]]
    return " ".join([*areas, change.date, change.kind, change.note])


class EventForm(forms.Form):
    kind = OptionField(EVENT_KINDS, "segregation", label=gettext_lazy("Kind"))
    from_area = forms.CharField(label=gettext_lazy("From area"))
    to_area = forms.CharField(label=gettext_lazy("To area"))
    new_name = forms.CharField(
        label=gettext_lazy("Name, if it is a new area"),
        help_text=gettext_lazy(
            "For an area that has never been counted, type its code above and its name here."
        ),
        max_length=LONGEST_NAME,
        required=False,
    )
    vars().update(
        forms.fields_for_model(
            Event,
            ["date", "population", "share", "note"],
            widgets={"note": forms.TextInput},
            field_classes={"population": WholeNumberField, "share": ShareField},
        )
    )

    def __init__(self, dataset: Dataset, data: QueryDict | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.store = Store(dataset)
        chosen = EVENT_KINDS.get(self["kind"].value())
        self.fields["kind"].help_text = _(chosen.explanation) if chosen else ""

    def clean_from_area(self) -> Area:
        return self._area(self.cleaned_data["from_area"])

    def clean_to_area(self) -> Area:
        text, name = self.cleaned_data["to_area"], self.data.get("new_name", "").strip()
        if not name:
            return self._area(text)
        if self.store.dataset.areas.filter(code=text).exists():
            raise ValidationError(_("This code is already in use. Give a new one, or leave the name empty."))
        area = Area(dataset=self.store.dataset, code=text, name=name)
        Area._meta.get_field("code").clean(text, area)
        return area

    def clean(self) -> dict[str, Any]:
        self.cleaned_data.pop("new_name", None)
        return self.cleaned_data

    def _area(self, text: str) -> Area:
        """An event names the code as it was then, whichever code the place has now."""
        if area := self.store.dataset.areas.filter(code=text).first():
            return area
        try:
            geography = load_geography(self.store)
            return self.store.dataset.areas.get(pk=geography.pks[geography.find(text)])
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None


def new_event(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    assert isinstance(request.user, User)
    form = EventForm(dataset, request.POST if request.method == "POST" else None, request.GET.dict())
    if form.is_valid():
        try:
            event = record_event(user=request.user, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Recorded. %(event)s") % {"event": event})
            return redirect("attention" if request.POST.get("back") == "attention" else "events", slug)
    return dataset_page(request, dataset, "new_event", "events", {"form": form})
