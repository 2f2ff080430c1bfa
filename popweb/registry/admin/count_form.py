"""A count's categories as plain lines, named and spelt as an import would store them."""

from typing import Any

from django import forms
from django.core.validators import ProhibitNullCharactersValidator
from django.utils.translation import gettext_lazy as _

from methods.core.labels import AGE_DIMENSIONS, is_total, meaning_of, range_of, ranges_overlap
from popweb.lib.lists import lists_by_key
from popweb.registry.admin.display import describe_categories
from popweb.registry.admin.scope import rows_within
from popweb.registry.admin.widgets import CategoriesInput
from popweb.registry.categories import decode_categories, encode_categories
from popweb.registry.models import Count, Dataset
from popweb.tabular.vocabulary import dimension_name


class CategoriesField(forms.Field):
    """Takes pairs of a dimension and a label, and gives the stored text."""

    def __init__(self, known: dict[str, list[str]]) -> None:
        super().__init__(
            required=False,
            label=_("Categories"),
            widget=CategoriesInput(known),
            help_text=_("Leave the values empty for a total."),
        )
        self.known = known

    def to_python(self, value: Any) -> str:
        categories: dict[str, str] = {}
        for written, label in value:
            ProhibitNullCharactersValidator()(label)
            dimension = written if written in self.known else dimension_name(written)
            if not dimension:
                raise forms.ValidationError(
                    _("Say what kind of category “%(label)s” is, such as sex or zone."),
                    params={"label": label},
                )
            if dimension in categories:
                raise forms.ValidationError(
                    _("“%(dimension)s” is given twice. Keep one line."), params={"dimension": dimension}
                )
            categories[dimension] = self._spelling(dimension, label)
        return encode_categories(categories)

    def _spelling(self, dimension: str, label: str) -> str:
        """The dataset's own, so that "Hombres" and "male" are not counted as two."""
        known = self.known.get(dimension, [])
        if label in known:
            return label
        if is_total(label):
            return ""
        label = " ".join(label.split())
        meaning = meaning_of(dimension, label)
        return next((other for other in known if meaning_of(dimension, other) == meaning), label)

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return encode_categories(dict(initial)) != self.to_python(data)
        except forms.ValidationError:
            return True


class CountForm(forms.ModelForm):
    #: Set by the admin.
    dataset: Dataset

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "categories" in self.fields:
            self.fields["categories"] = CategoriesField(_labels_in(self.dataset))
            self.initial["categories"] = list(decode_categories(self.instance.categories).items())

    def clean(self) -> None:
        super().clean()
        cell = {name: self.cleaned_data.get(name) for name in ("census", "area", "categories")}
        if not all(cell.values()) or cell.keys().isdisjoint(self.changed_data):
            return
        categories = str(cell.pop("categories"))
        others = Count.objects.filter(**cell).exclude(pk=self.instance.pk).exclude(categories=categories)
        for other in others.values_list("categories", flat=True):
            if _overlap(decode_categories(categories), decode_categories(other)):
                message = _("This overlaps the count for “%(other)s”, so some people would be counted twice.")
                raise forms.ValidationError({"categories": message % {"other": describe_categories(other)}})


def _labels_in(dataset: Dataset) -> dict[str, list[str]]:
    counts = rows_within(Count, "census__source__dataset", [dataset]).exclude(categories="")
    texts = counts.values_list("categories", flat=True).distinct()
    return lists_by_key(sorted({pair for text in texts for pair in decode_categories(text).items()}))


def _overlap(one: dict[str, str], other: dict[str, str]) -> bool:
    """Whether two cells of one breakdown share people: 0-4 and 0-14 for the same sex."""
    return one.keys() == other.keys() and all(_labels_overlap(d, one[d], other[d]) for d in one)


def _labels_overlap(dimension: str, one: str, other: str) -> bool:
    first, second = (range_of(label, dimension in AGE_DIMENSIONS) for label in (one, other))
    return one == other or bool(first and second and ranges_overlap(first, second))
