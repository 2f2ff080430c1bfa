"""The page of what needs attention in a source. With `format`, it gives a file."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponseBadRequest
from django.http.response import HttpResponseBase

from popweb.checks.files import findings_file
from popweb.checks.findings import Section, examine
from popweb.inputs.loading import Geography, Inputs
from popweb.inputs.scope import describe_area
from popweb.lib.errors import Refusal
from popweb.lib.formats import worded
from popweb.pages.common import chosen_inputs, dataset_page, download, page_of, requested_format
from popweb.registry.access import get_dataset


def source_page(
    request: HttpRequest,
    slug: str,
    route: str,
    respond: Callable[[Inputs, str], dict[str, Any] | HttpResponseBase],
) -> HttpResponseBase:
    """A page whose only option is the source. `respond` is also given the format asked for, if any."""
    dataset = get_dataset(request, slug)
    inputs = chosen_inputs(request, dataset)
    if inputs is None:
        return dataset_page(request, dataset, "no_counts", route, {}, 400 if "format" in request.GET else 200)
    try:
        answer = respond(inputs, requested_format(request))
    except Refusal as refusal:
        return HttpResponseBadRequest(str(refusal), content_type="text/plain; charset=utf-8")
    if isinstance(answer, HttpResponseBase):
        return answer
    return dataset_page(
        request, dataset, route, route, {"inputs": inputs, "sources": dataset.sources.all(), **answer}
    )


def attention(request: HttpRequest, slug: str) -> HttpResponseBase:
    def respond(inputs: Inputs, file_format: str) -> dict[str, Any] | HttpResponseBase:
        findings = examine(inputs)
        if file_format:
            return download(findings_file(inputs, findings, file_format), f"{slug}-check")
        sections = [_shown(request, inputs.geography, key, section) for key, section in findings.items()]
        return {"findings": findings, "sections": sections}

    return source_page(request, slug, "attention", respond)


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
