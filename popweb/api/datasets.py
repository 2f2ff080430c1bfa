"""The calls that say what can be asked for."""

from typing import Any

import numpy as np
from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _

from methods.core.text import fold
from methods.core.tree import Tree
from methods.interpolation.catalogue import CURVES
from methods.projection.catalogue import ALL_METHODS
from popweb.api import schemas
from popweb.api.answers import Json, page
from popweb.api.calls import call
from popweb.api.parameters import Paging
from popweb.inputs.loading import Geography, dimensions_by_source, load_geography, stored_areas
from popweb.inputs.periods import Periods
from popweb.inputs.scope import Where
from popweb.inputs.store import Store
from popweb.lib.formats import description
from popweb.registry.access import get_dataset, readable_datasets
from popweb.registry.models import Dataset
from popweb.series.forms import WhereForm


class AreasForm(Paging):
    area = WhereForm.base_fields["area"]
    level = WhereForm.base_fields["level"]
    q = forms.CharField(
        label="Part of a code, a name or a former name", help_text="Accents are ignored.", required=False
    )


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
            **{name: getattr(source, name) for name in ("title", "publisher", "kind", "description")},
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
    store = Store(found)
    geography, stored = load_geography(store), stored_areas(store)
    codes, names = [area[0] for area in stored], [area[1] for area in stored]
    position, periods = {area[2]: index for index, area in enumerate(stored)}, Periods(geography)
    tree = Tree([position.get(area[3], -1) for area in stored])
    wanted = {code for text in asked["area"] for code in _codes_meant(geography, text)}
    named = np.array([code in wanted for code in codes]) if asked["area"] else None
    rows = Where(level=asked["level"]).within(tree, named).tolist()
    if text := fold(asked["q"]):
        called = {
            geography.codes[row]
            for row, old in geography.former_names.items()
            if any(text in fold(name) for _day, name in old)
        }
        called |= {
            code for code, name in zip(geography.codes, geography.names, strict=True) if text in fold(name)
        }
        rows = [
            row
            for row in rows
            if codes[row] in called or text in fold(names[row]) or text in fold(codes[row])
        ]

    def area(row: int) -> Json:
        code, parent = codes[row], codes[tree.parent[row]] if tree.depth[row] else None
        listed = [
            {"name": each.area.name, "parent_code": each.parent and each.parent.code}
            | {"since": each.since, "until": each.until}
            for each in periods.of(geography.rows_with(code))
        ]

        def former(key: str, latest: str | None) -> list[Any]:
            return list(dict.fromkeys(each[key] for each in listed[:-1] if each[key] != latest))

        return {
            "code": code,
            "name": names[row],
            "level": int(tree.depth[row]),
            "parent_code": parent,
            "shown_as": geography.aliases.get(code, code),
            "former_names": former("name", names[row]),
            "former_parent_codes": former("parent_code", parent),
            "periods": listed,
        }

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


def _codes_meant(geography: Geography, text: str) -> list[str]:
    """The code itself or those of a union; or else every code of the area with that name."""
    for codes in ([text], text.split("+")):
        if all(code in geography.row_of for code in codes):
            return codes
    return [geography.codes[row] for row in geography.find_all(text)]


def _described(dataset: Dataset) -> Json:
    text = description(dataset.description)
    return {
        "slug": dataset.slug,
        "name": dataset.name,
        "description": text,
        "territory": dataset.territory,
        "levels": dataset.level_names,
        "public": dataset.is_public,
    }
