"""The methods side by side, for one area."""

from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from methods.core.arrays import ratio
from methods.interpolation.catalogue import CURVES
from methods.interpolation.exponential import EXPONENTIAL
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import Where
from popweb.lib.errors import BadOption
from popweb.pages.answering import request_page
from popweb.registry.access import get_dataset
from popweb.registry.models import Dataset
from popweb.results.charts import line, over_time
from popweb.results.result import Result
from popweb.series.between import BetweenReport, BetweenRequest, compute_between
from popweb.series.fields import RepeatedField
from popweb.series.forms import TRUTH, RequestForm, SeriesOptionsForm
from popweb.series.profile import profile

#: Geometric has the figures of exponential, and most datasets have no components.
_METHODS = [
    key for key, curve in CURVES.items() if not curve.compounded_yearly and "components" not in curve.needs
]


class ComparisonForm(RequestForm):
    source = SeriesOptionsForm.base_fields["source"]
    area = RepeatedField("CODE")
    follow = SeriesOptionsForm.base_fields["follow"]
    truth = TRUTH


def comparison(request: HttpRequest, slug: str) -> HttpResponseBase:
    dataset, form = get_dataset(request, slug), ComparisonForm(request.GET)

    def respond(inputs: Inputs) -> dict[str, Any]:
        data = form.cleaned_data
        advice = _advice(dataset, inputs, data["truth"])
        return advice | _compare(dataset, inputs, data["area"], data["follow"])

    return request_page(request, dataset, "compare-methods", form, respond, template="comparison")


def ranked_curves(dataset: Dataset, asked: BetweenRequest, report: BetweenReport) -> dict[str, Any]:
    """The context of `pages/parts/between.html`."""
    query = {"source": asked.source, "method": report.recommended.method, "corrected": "on" * asked.corrected}
    given = urlencode({name: value for name, value in query.items() if value})
    return {"between": report, "series_url": f"{reverse('series', args=[dataset.slug])}?{given}"}


def _advice(dataset: Dataset, inputs: Inputs, truth: str) -> dict[str, Any]:
    """From the whole territory, since one area has too few figures to tell the curves apart."""
    asked = BetweenRequest(where=Where(), source=inputs.source.name, truth=truth)
    try:
        return ranked_curves(dataset, asked, compute_between(dataset, asked, inputs, remember=True))
    except BadOption as problem:
        if truth:
            raise
        return {"untested": problem}


def _compare(dataset: Dataset, inputs: Inputs, areas: tuple[str, ...], follow: str) -> dict[str, Any]:
    geography = inputs.geography
    area = geography.find(areas[0]) if areas else int(geography.tree.levels[0][0])
    points = max(120, 4 * len(inputs.territory.dates))
    results: dict[str, Result] = {}
    methods = []
    for method in _METHODS:
        options: dict[str, Any] = {
            "method": method,
            "follow": follow if "follow" in CURVES[method].needs else "",
        }
        refusal = None
        try:
            results[method] = profile(dataset, inputs, area, points=points, **options)
        except BadOption as problem:
            refusal = problem
        methods.append(
            {"choice": CURVES[method], "result": results.get(method), "refusal": refusal, **options}
        )
    first = results[EXPONENTIAL.id]
    rates, gaps = [], []
    for method, result in results.items():
        name, colour = _(CURVES[method].name), _METHODS.index(method)
        gap = 100 * (
            ratio(result.population[0].astype(np.float64), first.population[0].astype(np.float64)) - 1
        )
        rates.append(line(name, result.dates, result.growth_rate[0], colour))
        gaps.append(line(name, result.dates, gap, colour))
    charts = [
        over_time("growth", _("Growth rate, per cent a year"), rates, 2),
        over_time("gap", _("Population, per cent above the exponential"), gaps, 3),
    ]
    return {"row": first.rows[0], "charts": charts, "methods": methods}
