import datetime as dt
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from popweb.registry.models import Dataset
from popweb.registry.models.events import validate_event_date
from popweb.tabular.cells.dates import When, parse_date


class WholeNumberField(forms.IntegerField):
    """Django reads 12.000 as 12, where a reader of Spanish or Portuguese means twelve thousand."""

    def to_python(self, value: Any) -> int | None:
        if isinstance(value, str) and ("." in value or "," in value):
            raise forms.ValidationError(_("Write a whole number with no point or comma: 12000."))
        return super().to_python(value)


class ShareField(forms.FloatField):
    """A share has no thousands, so a point and a comma are both its decimal mark."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


def _typed_date(value: Any) -> When | None:
    """In Spanish and Portuguese the day comes before the month."""
    order = "" if get_language() == "en" else "dmy"
    return parse_date(value, order) if isinstance(value, str) else None


class DayField(forms.DateField):
    """It takes a day however it is written: 30/06/2005, 30-06-2005, 30 jun 2005."""

    def to_python(self, value: Any) -> dt.date | None:
        when = _typed_date(value)
        return when.to_date() if when and when.day and not when.ambiguous else super().to_python(value)


class EventDateField(forms.CharField):
    """A day, a month or a year, however it is written, to ISO 8601."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs | {"max_length": None})

    def to_python(self, value: Any) -> str | None:
        when = _typed_date(value)
        if when and when.ambiguous:
            raise forms.ValidationError(
                _("The day and the month could be either way round. Write it as 2002-02-07.")
            )
        text = str(when) if when else super().to_python(value)
        if text:
            validate_event_date(text)
        return text


class DatasetForm(forms.ModelForm):
    class Meta:
        model = Dataset
        fields = ["name", "slug", "description", "territory", "levels", "is_public"]
        widgets = {"description": forms.Textarea(attrs={"rows": 3})}

    def __init__(self, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.fields["slug"].required = False
        self.fields["slug"].widget.attrs["placeholder"] = _("Made from the name if left empty")

    def clean_slug(self) -> str:
        slug = self.cleaned_data["slug"] or slugify(self.cleaned_data.get("name", ""))[:60]
        if not slug and "name" in self.cleaned_data:
            raise forms.ValidationError(_("Type a short name."))
        return slug
