"""The map of a result. A result's page has only its form, and fetches the map when it comes into view."""

import datetime as dt
import math
from functools import cache

import numpy as np
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.boundaries.land import Land
from popweb.inputs.loading import Inputs
from popweb.inputs.outlines import load_atlas
from popweb.lib.formats import day
from popweb.maps import scales
from popweb.maps.drawing import AreaMap, area_map
from popweb.results.result import Result


class MapChoice(forms.Form):
    map_shows = forms.ChoiceField(
        label=gettext_lazy("Figure on the map"),
        choices=[
            ("population", gettext_lazy("Population")),
            ("growth", gettext_lazy("Growth rate")),
            ("density", gettext_lazy("Density")),
        ],
    )
    map_date = forms.TypedChoiceField(label=gettext_lazy("Date of the map"), coerce=dt.date.fromisoformat)

    def __init__(self, result: Result, data: dict[str, str] | None = None) -> None:
        """It starts at the last date that has passed."""
        dates, today = result.dates, timezone.localdate()
        start = max((date for date in dates if date <= today), default=dates[0])
        super().__init__({"map_shows": "growth", "map_date": start.isoformat()} | (data or {}))
        self.fields["map_date"].choices = [(date.isoformat(), day(date)) for date in dates]  # type: ignore[attr-defined]


def asks_for_a_map(request: HttpRequest) -> bool:
    return "map_shows" in request.GET


def map_response(request: HttpRequest, inputs: Inputs, result: Result) -> HttpResponse:
    """The part of the page that holds the map."""
    choice = MapChoice(result, request.GET.dict())
    if not choice.is_valid():
        return HttpResponse(status=400)
    shows, date = choice.cleaned_data["map_shows"], choice.cleaned_data["map_date"]
    drawn = result_map(inputs, result, request.GET.get("grouping", "").strip(), shows, date)
    return render(request, "maps/drawn.html", {"map": drawn})


def result_map(inputs: Inputs, result: Result, grouping: str, shows: str, date: dt.date) -> AreaMap | None:
    atlas = load_atlas(inputs, result.boundaries_day or date, grouping)
    if atlas is None:
        return None
    column, labels = result.dates.index(date), cache(result.glossary.labels)
    people = np.where(result.exists[:, column], result.population[:, column], np.nan)
    rates = result.growth_rate[:, column]

    def population(rows: list[int], _land: Land) -> float:
        return people[rows].sum()

    def growth(rows: list[int], _land: Land) -> float:
        """The rate of a sum is the mean of its parts' rates, weighted by their people."""
        return np.average(rates[rows], weights=people[rows] if people[rows].any() else None)

    def density(rows: list[int], land: Land) -> float:
        return people[rows].sum() / atlas.square_km(land) if land.is_exact else math.nan

    title, scale, of_patch = {
        "population": (_("Population on %(date)s"), scales.PEOPLE, population),
        "growth": (_("Growth rate on %(date)s, per cent a year"), scales.PER_CENT, growth),
        "density": (_("People per km² of outline on %(date)s"), scales.DENSITY, density),
    }[shows]
    if result.is_projection or result.is_projected(date):
        title += " · " + _("Projection")
    rows = [row._replace(name=row.name_on(date)) if row.former_names else row for row in result.rows]
    remarks = list(map(labels, result.flags[:, column].tolist()))
    return area_map(atlas, title % {"date": day(date)}, rows, people, remarks, scale, of_patch)
