"""The calls that say what can be asked for."""

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _

from methods.core.text import fold
from methods.interpolation.catalogue import CURVES
from methods.projection.catalogue import ALL_METHODS
from popweb.api import schemas
from popweb.api.answers import Json, page
from popweb.api.calls import call
from popweb.api.parameters import Paging
from popweb.inputs.loading import dimensions_by_source, load_geography
from popweb.inputs.scope import Where
from popweb.inputs.store import Store
from popweb.lib.formats import description
from popweb.registry.access import get_dataset, readable_datasets
from popweb.registry.models import Dataset
from popweb.series.forms import WhereForm


class AreasForm(Paging):
    area = WhereForm.base_fields["area"]
    level = WhereForm.base_fields["level"]
    q = forms.CharField(label="Part of a name or code", help_text="Accents are ignored.", required=False)


@call("/datasets", schemas.Datasets, Paging)
def datasets(request: HttpRequest, paging: Paging) -> Json:
    """The datasets that you may read"""
    return page(request, paging, readable_datasets(request.user).order_by("slug"), _described)


@call("/datasets/{slug}", schemas.DatasetWithSources)
def dataset(request: HttpRequest, slug: str) -> Json:
    """A dataset, with its sources and their dates"""
    found = get_dataset(request, slug)
    dimensions = dimensions_by_source(found)
    sources = [
        {
            "name": source.name,
            "description": source.description,
            "dates": sorted(census.date for census in source.censuses.all()),
            "dimensions": dimensions.get(source.name, []),
        }
        for source in found.sources.prefetch_related("censuses")
    ]
    return _described(found) | {"sources": sources}


@call("/datasets/{slug}/areas", schemas.Areas, AreasForm)
def areas(request: HttpRequest, form: AreasForm, slug: str) -> Json:
    """Its areas, past and present, each followed by those within it"""
    found, asked = get_dataset(request, slug), form.cleaned_data
    if not found.areas.exists():
        return page(request, form, [], dict)
    geography = load_geography(Store(found))
    codes, names, tree = geography.codes, geography.names, geography.tree
    rows = Where(asked["area"], asked["level"]).select(geography, tree, list(zip(range(len(tree))))).tolist()
    if text := fold(asked["q"]):
        rows = [row for row in rows if text in fold(names[row]) or text in fold(codes[row])]

    def area(row: int) -> Json:
        parent = codes[tree.parent[row]] if tree.depth[row] else None
        return {"code": codes[row], "name": names[row], "level": int(tree.depth[row]), "parent_code": parent}

    return page(request, form, rows, area)


@call("/methods", schemas.Methods, Paging)
def methods(request: HttpRequest, paging: Paging) -> Json:
    """The methods for series and for projections, and what each assumes"""
    rows = [
        {"kind": kind, "method": key, "name": _(choice.name)}
        | {"explanation": _(choice.explanation), "reference": choice.reference}
        for kind, choices in (("series", CURVES), ("projection", ALL_METHODS))
        for key, choice in choices.items()
    ]
    return page(request, paging, rows, dict)


def _described(dataset: Dataset) -> Json:
    text = description(dataset.description)
    return {"slug": dataset.slug, "name": dataset.name, "description": text, "public": dataset.is_public}
