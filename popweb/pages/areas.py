"""Finding an area, and its own page."""

from typing import Any

import numpy as np
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404

from methods.core.text import fold
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import describe_area
from popweb.pages.common import chosen_inputs, dataset_page, groups_of, page_of
from popweb.registry.access import get_dataset
from popweb.registry.models import Area, Dataset
from popweb.results.charts import growth_chart, population_chart
from popweb.series.profile import changes_across, profile

_SUGGESTIONS, _PAGE, _LATEST_COUNTS = 10, 50, 6


def search(dataset: Dataset, query: str) -> QuerySet[Area]:
    """By the start of the code, or by words of the name and of its parent's, ignoring accents and case."""
    found, query = dataset.areas.select_related("parent"), query.replace("\0", "").strip()[:200]
    name = fold(query)
    if not name:
        return found.filter(Q(parent=None) | Q(parent__parent=None)).order_by(
            Case(When(parent=None, then=0), default=1), "code"
        )
    first, *others = name.replace(",", " ").split() or [name]
    named = Q(search_name__contains=first)
    for word in others:
        named &= Q(search_name__contains=word) | Q(parent__search_name__contains=word)
    closeness = Case(
        When(Q(code=query) | Q(search_name=name), then=0),
        When(search_name__startswith=name, then=1),
        default=2,
    )
    return found.filter(named | Q(code__istartswith=query)).order_by(closeness, "search_name", "code")


def areas(request: HttpRequest, slug: str) -> HttpResponse:
    dataset, query = get_dataset(request, slug), request.GET.get("q", "")
    context = {"query": query, "page": page_of(request, search(dataset, query), _PAGE)}
    return dataset_page(request, dataset, "areas", "areas", context)


def suggestions(request: HttpRequest, slug: str) -> JsonResponse:
    """For the pages' own area picker; not a stable interface."""
    dataset, query = get_dataset(request, slug), request.GET.get("q", "")
    if grouping := request.GET.get("grouping"):
        groups = [g for g in groups_of(dataset, grouping).order_by("code") if fold(query) in fold(str(g))]
        return JsonResponse(
            {"areas": [{"code": g.code, "label": str(g), "within": ""} for g in groups[:_SUGGESTIONS]]}
        )
    found = search(dataset, query)[:_SUGGESTIONS]
    return JsonResponse(
        {
            "areas": [
                {"code": a.code, "label": str(a), "within": a.parent.name if a.parent else ""} for a in found
            ]
        }
    )


def area(request: HttpRequest, slug: str, code: str) -> HttpResponse:
    dataset = get_dataset(request, slug)
    stored = get_object_or_404(dataset.areas, code=code)
    inputs = chosen_inputs(request, dataset, code)
    context = {"area": stored, "inputs": inputs, "sources": dataset.sources.all()}
    if inputs and code in inputs.geography.row_of:
        context |= _through_time(request, dataset, inputs, inputs.geography.row_of[code])
    return dataset_page(request, dataset, "area", "areas", context)


def _through_time(request: HttpRequest, dataset: Dataset, inputs: Inputs, row: int) -> dict[str, Any]:
    history = build_history(inputs.territory)
    every_change = describe_changes(inputs.geography, history)
    changes = changes_across(every_change, history, row)
    context = {"changes": changes, **_children(request, inputs, history, row)}
    totals, short = history.totals, inputs.territory.short
    context["counts"] = [
        {
            "date": date,
            "people": totals.reported[row, k],
            "is_sum": np.isnan(totals.given[row, k]),
            "is_filled": totals.filled[row, k],
            "is_short": short is not None and short[row, k],
            "parts": totals.of_children[row, k] if totals.mismatch[row, k] else None,
        }
        for k, date in enumerate(inputs.territory.dates)
        if totals.present[row, k]
    ]
    if context["counts"]:
        result = profile(dataset, inputs, row, changes)
        context |= {
            "result": result,
            "charts": [population_chart(result, changes), growth_chart(result, changes)],
        }
    return context


def _children(request: HttpRequest, inputs: Inputs, history: History, row: int) -> dict[str, Any]:
    page, latest = page_of(request, inputs.geography.tree.children[row], _PAGE), slice(-_LATEST_COUNTS, None)
    counted = np.where(history.totals.filled[:, latest], np.nan, history.totals.reported[:, latest])
    return {
        "page": page,
        "child_dates": inputs.territory.dates[latest],
        "children": [(describe_area(inputs.geography, child), counted[child].tolist()) for child in page],
    }
