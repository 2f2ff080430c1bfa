"""Choosing a file, and then the property that holds its codes."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from popweb.lib.errors import Refusal
from popweb.lib.formats import number
from popweb.maps import limits
from popweb.maps.matching import Matcher
from popweb.maps.shapes import read_shapes
from popweb.registry.models import Dataset


class MapForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("File"))

    def __init__(self, dataset: Dataset, *args: Any) -> None:
        super().__init__(*args)
        self.dataset = dataset
        self.fields["file"].help_text = _(
            "A zipped shapefile, a GeoPackage, GeoJSON or TopoJSON, up to %(megabytes)s MB. You will see "
            "what matches before anything is saved."
        ) % {"megabytes": limits.MOST_BYTES // 2**20}

    def clean_file(self) -> Any:
        """Adds `shapes`."""
        file = self.cleaned_data["file"]
        try:
            limits.check(size=file.size)
            self.shapes = read_shapes(file.read())
            Matcher(self.dataset, self.shapes)
        except Refusal as refusal:
            raise forms.ValidationError(f"{file.name}: {refusal}") from None
        return file


class PropertyForm(forms.Form):
    """A list for each layer that has any usable property. With no data, it is bound to the suggestions."""

    def __init__(self, matcher: Matcher, data: Any) -> None:
        suggested = matcher.suggest()
        self.layers = {f"layer{place}": layer for place, layer in enumerate(suggested)}
        super().__init__(data or {field: suggested[layer] for field, layer in self.layers.items()})
        text = _("%(property)s (areas matched: %(count)s)")
        for field, layer in self.layers.items():
            choices = [
                (n, text % {"property": n, "count": number(f.areas)}) for n, f in matcher.fits[layer].items()
            ]
            self.fields[field] = forms.ChoiceField(
                label=_("Code property") + f" · {layer}" * bool(layer),
                choices=choices + [("", _("Leave this layer out"))] * (len(suggested) > 1),
                required=False,
            )

    def chosen(self) -> dict[str, str]:
        return {layer: name for field, layer in self.layers.items() if (name := self.cleaned_data.get(field))}

    def clean(self) -> None:
        if not self.chosen():
            raise forms.ValidationError(_("Choose the property that holds the areas' codes."))
