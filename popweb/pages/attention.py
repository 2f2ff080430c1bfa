"""The page of what needs attention in a source."""

import numpy as np
from django.http import HttpRequest, HttpResponse

from methods.interpolation.build import build_history
from popweb.inputs.attention import examine
from popweb.inputs.events import describe_changes
from popweb.inputs.notes import short_total_warnings
from popweb.pages.common import chosen_inputs, dataset_page, page_of
from popweb.registry.access import get_dataset


def attention(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug)
    inputs = chosen_inputs(request, dataset)
    if inputs is None:
        return dataset_page(request, dataset, "no_counts", "attention", {})
    history = build_history(inputs.territory)
    findings = examine(inputs.geography, history, describe_changes(inputs.geography, history))
    pages = {name: page_of(request, found, 15, name) for name, found in vars(findings).items()}
    context = {"inputs": inputs, "sources": dataset.sources.all(), "findings": findings, **pages}
    context["warnings"] = short_total_warnings(inputs, np.ones(len(inputs.geography.tree), dtype=bool))
    return dataset_page(request, dataset, "attention", "attention", context)
