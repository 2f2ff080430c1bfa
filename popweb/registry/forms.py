from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify
from django.utils.translation import gettext as _

from popweb.registry.models import Dataset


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
