"""The page of what needs attention in a source. With `format`, it gives a file."""

from typing import Any

from django.http import HttpRequest, HttpResponseBadRequest
from django.http.response import HttpResponseBase

from popweb.checks.files import findings_file
from popweb.checks.findings import Section, examine
from popweb.inputs.loading import Geography
from popweb.inputs.scope import describe_area
from popweb.lib.errors import Refusal
from popweb.lib.formats import worded
from popweb.pages.common import chosen_inputs, dataset_page, download, page_of, requested_format
from popweb.registry.access import get_dataset


def attention(request: HttpRequest, slug: str) -> HttpResponseBase:
    dataset = get_dataset(request, slug)
    inputs = chosen_inputs(request, dataset)
    if inputs is None:
        return dataset_page(
            request, dataset, "no_counts", "attention", {}, 400 if "format" in request.GET else 200
        )
    findings = examine(inputs)
    try:
        if file_format := requested_format(request):
            return download(findings_file(inputs, findings, file_format), f"{slug}-check")
    except Refusal as refusal:
        return HttpResponseBadRequest(str(refusal), content_type="text/plain; charset=utf-8")
    sections = [_shown(request, inputs.geography, key, section) for key, section in findings.items()]
    context = {"inputs": inputs, "sources": dataset.sources.all(), "findings": findings, "sections": sections}
    return dataset_page(request, dataset, "attention", "attention", context)


def _shown(request: HttpRequest, geography: Geography, key: str, section: Section) -> dict[str, Any]:
    page = page_of(request, section.changes or section.findings, 15, key)
    rows = [
        (
            [describe_area(geography, area) for area in found.areas],
            found,
            worded(found.detail),
        )
        for found in (() if section.changes else page)
    ]
    return {"key": key, "name": section.name, "advice": section.advice, "page": page, "rows": rows}
