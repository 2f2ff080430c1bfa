from typing import Any

import numpy as np
from django.db.models import Count, Max, Min
from django.http import HttpRequest, HttpResponse

from popweb.inputs.attention import examine
from popweb.inputs.scope import describe_area
from popweb.pages.common import chosen_inputs, dataset_page
from popweb.registry.access import get_dataset
from popweb.results.charts import population_chart
from popweb.series.profile import default_history, profile


def overview(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug)
    inputs = chosen_inputs(request, dataset)
    sources = dataset.sources.annotate(
        dates=Count("censuses"), first=Min("censuses__date"), last=Max("censuses__date")
    )
    context: dict[str, Any] = {"inputs": inputs, "sources": sources.order_by("name")}
    if inputs:
        history, root = default_history(inputs), int(inputs.geography.tree.levels[0][0])
        totals, dates = history.totals, inputs.territory.dates
        context |= {
            "root": describe_area(inputs.geography, root),
            "last_date": dates[-1],
            "people": totals.reported[root, -1],
            "areas": np.count_nonzero(totals.lowest[:, -1]),
            "findings": len(examine(inputs.geography, history)),
            "chart": population_chart(profile(dataset, inputs, root)),
        }
    return dataset_page(request, dataset, "overview", "dataset", context)
