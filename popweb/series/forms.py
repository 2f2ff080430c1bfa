"""From a page's address or a command's flags to a request. A field's name is its parameter and its flag."""

from dataclasses import fields
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.choices import flatten_choices
from django.utils.translation import gettext_lazy as _

from methods.ages.labels import is_age_dimension
from methods.ages.options import AgeOptions
from methods.core.dates import FREQUENCIES, MOMENTS
from popweb.inputs.loading import Inputs, load
from popweb.inputs.scope import When, Where
from popweb.lib.errors import BadOption, Refusal
from popweb.registry.models import Dataset
from popweb.series.fields import (
    AgesField,
    DaysField,
    ListField,
    OptionField,
    RepeatedField,
    SourceField,
    SpanField,
    field_of,
    is_ticked,
    with_age_dimension,
    with_chosen_dates,
)
from popweb.series.request import SeriesRequest

OPTIONS = {name: field_of(declared) for name, declared in SeriesRequest.declared().items()}
#: Pages list the options that have choices first, and the ticks last.
CHOSEN = tuple(name for name, field in OPTIONS.items() if isinstance(field, OptionField))
TICKED = tuple(name for name in OPTIONS if name not in CHOSEN)
_OF_AGES = (*(field.name for field in fields(AgeOptions)), "child_woman_ratio")
TRUTH = SourceField(
    label=_("True figures"),
    help_text=_("A source to score the curves on. With none, each middle census is left out in turn."),
)


def series_field(name: str, **changes: Any) -> forms.Field:
    """The field for an option of a series, where another request gives it another default or explanation."""
    return field_of(SeriesRequest.declared()[name]._replace(**changes))


class RequestForm(forms.Form):
    """Always bound: what is not given takes its default."""

    #: The fields that its page keeps folded away.
    folded: tuple[str, ...] = ()
    #: What it means to choose no level.
    no_level = _("All levels")
    #: What its page offers to split by, if not every dimension of the dataset.
    dimensions: tuple[str, ...] | None = None

    def __init__(self, data: QueryDict | None = None) -> None:
        given = with_chosen_dates(data or QueryDict(), self.base_fields)
        super().__init__(given, label_suffix="", use_required_attribute=False)
        for name, field in self.fields.items():
            if field.initial is not None and not given.get(name):
                given[name] = field.initial
            if isinstance(field, forms.BooleanField) and not is_ticked(given, name):
                given.pop(name, None)
            if isinstance(field, OptionField) and (choice := field.choice_of(str(given[name]))):
                field.help_text = _(choice.explanation)

    @property
    def folded_fields(self) -> list[forms.BoundField]:
        """Less those that need a second source or categories, where the dataset has none."""
        folded = [self[name] for name in self.folded if self.offers_ages or name not in _OF_AGES]
        return [field for field in folded if field.errors or getattr(field.field.widget, "choices", True)]

    @property
    def offers_ages(self) -> bool:
        """Unless the dimensions are listed, and none is of ages."""
        listed = getattr(self.fields["by"].widget, "choices", None) if "by" in self.fields else None
        has_errors = not self.errors.keys().isdisjoint(_OF_AGES)
        return listed is None or has_errors or any(is_age_dimension(name) for name, _label in listed)

    @property
    def is_unfolded(self) -> bool:
        """Whether the page must show the folded fields: one of them is wrong."""
        return not set(self.errors).isdisjoint(self.folded)

    @property
    def folded_choices(self) -> list[str]:
        """The folded fields that are not at their defaults, for the line that stands for them all."""
        chosen = []
        for name in self.folded:
            field, values = self.fields[name], list(filter(None, self.data.getlist(name)))  # type: ignore[attr-defined]
            if values and values != [field.initial]:
                names = dict(flatten_choices(getattr(field.widget, "choices", ())))
                said = ", ".join(str(names.get(value, value)) for value in values)
                chosen.append(
                    str(field.label) if isinstance(field, forms.BooleanField) else f"{field.label}: {said}"
                )
        return chosen

    def load(self, dataset: Dataset) -> Inputs:
        """The source that it names, which a page needs for its lists even when other fields are wrong."""
        return load(dataset, self.data.get("source", ""))

    def refuse(self, refusal: Refusal) -> None:
        """Show a refusal at the field that would settle it, if there is one."""
        option = refusal.option if isinstance(refusal, BadOption) else None
        self.add_error(option if option in self.fields else None, str(refusal))


class WhereForm(RequestForm):
    source = SourceField(label=_("Source"))
    area = RepeatedField(
        "CODE", label=_("Areas"), help_text=_("Each with all below it. Choose several to compare them.")
    )
    level = forms.IntegerField(
        label=_("Level"), required=False, min_value=0, max_value=999, widget=forms.Select
    )
    day_count = OPTIONS["day_count"]

    def where(self) -> Where:
        return Where(self.cleaned_data["area"], self.cleaned_data["level"])


class WhenForm(RequestForm):
    # "from" is a Python keyword.
    vars()["from"] = SpanField(_("From"))
    to = SpanField(_("To"), is_end=True)
    every = OptionField(FREQUENCIES, "year", label=_("Every"))
    at = OptionField(MOMENTS, "end", label=_("On its"))
    dates = DaysField(label=_("Given dates"), help_text=_("Instead of a regular run of dates."))

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        if data.get("dates") and (data.get("from") or data.get("to")):
            self.add_error("dates", _("Give either these dates or a start and an end, not both."))
        return data

    def when(self) -> When:
        data = self.cleaned_data
        return When(data["dates"], data["from"], data["to"], data["every"], data["at"])


class SeriesOptionsForm(WhereForm):
    """How a series is made, whatever its dates."""

    method = OPTIONS["method"]
    follow = SourceField(
        label=_("Earlier series"), help_text=_("The source that Das Gupta's method revises.")
    )
    control = SourceField(
        label=_("Fit to the totals of"),
        help_text=_("A source with official figures for the larger areas. The smaller ones add up to them."),
    )
    vars().update(OPTIONS)
    by = ListField(
        "DIM[,DIM]",
        label=_("Split by"),
        widget=forms.CheckboxSelectMultiple,
        help_text=_("One or two dimensions, such as zone or city."),
    )
    shares_from = SourceField(
        label=_("Shares from"), help_text=_("The source that counts the categories, if it is another.")
    )
    ages = AgesField()

    def clean(self) -> dict[str, Any]:
        return with_age_dimension(self, super().clean() or {})

    def values_for(self, request: type[SeriesRequest]) -> dict[str, Any]:
        """All but the dates."""
        options = [field.name for field in fields(request) if field.name in self.fields]
        return {"where": self.where(), **{name: self.cleaned_data[name] for name in options}}
