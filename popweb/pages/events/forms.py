"""A boundary change as it is typed, on its page or in the admin."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.boundaries.territory import EVENT_KINDS
from popweb.imports.lengths import LONGEST_NAME
from popweb.inputs.event_checks import doubts_about
from popweb.inputs.loading import load_geography
from popweb.inputs.store import Store
from popweb.lib.errors import Refusal
from popweb.registry.actions import unsaved_event
from popweb.registry.confirming import ConfirmedForm, Doubt
from popweb.registry.forms import EventDateField, ShareField, WholeNumberField
from popweb.registry.models import Area, Dataset, Event
from popweb.series.fields import OptionField


class CheckedEventForm(ConfirmedForm):
    """It asks for confirmation where the map or the counts speak against the change."""

    def event(self) -> Event | None:
        """As it would be saved. None if nothing that bears on the figures is being changed."""
        raise NotImplementedError

    def doubts(self) -> list[Doubt]:
        event = None if self.errors else self.event()
        if event is None:
            return super().doubts()
        ends = event.from_area.code, event.to_area.code
        typed = (event.kind, *ends, event.date, event.population, event.share)
        return [*super().doubts(), *(Doubt(typed, text) for text in doubts_about(event.dataset, [event]))]


class AdminEventForm(CheckedEventForm, forms.ModelForm):
    class Meta:
        field_classes = {"date": EventDateField}

    def event(self) -> Event | None:
        return self.instance if set(self.changed_data) - {"note", "inferred", "reason"} else None


class EventForm(CheckedEventForm, forms.Form):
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
            field_classes={"date": EventDateField, "population": WholeNumberField, "share": ShareField},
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
        if not self.errors:
            self.event().full_clean(exclude=[] if self.cleaned_data["to_area"].pk else ["to_area"])
        return self.cleaned_data

    def event(self) -> Event:
        return unsaved_event(**self.cleaned_data)

    def _area(self, text: str) -> Area:
        """An event names the code as it was then, whichever code the place has now."""
        if area := self.store.dataset.areas.filter(code=text).first():
            return area
        try:
            geography = load_geography(self.store)
            return self.store.dataset.areas.get(pk=geography.pks[geography.find(text)])
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None
