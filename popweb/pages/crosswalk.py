"""The page of a crosswalk. With `format`, it gives a file."""

from itertools import groupby
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from popweb.crosswalks.answer import GLOSSARY, CrosswalkResult, Line, compute_crosswalk
from popweb.crosswalks.files import crosswalk_file
from popweb.crosswalks.forms import CrosswalkForm
from popweb.inputs.loading import Inputs
from popweb.lib.formats import number
from popweb.pages.answering import request_page
from popweb.pages.common import download, page_of, requested_format
from popweb.registry.access import get_dataset

_LINES = 100


def crosswalk(request: HttpRequest, slug: str) -> HttpResponseBase:
    def respond(inputs: Inputs) -> dict[str, Any] | HttpResponseBase:
        result = compute_crosswalk(dataset, form.request(), inputs)
        if file_format := requested_format(request):
            return download(crosswalk_file(result, file_format), f"{dataset.slug}-crosswalk")
        form.data["from"], form.data["to"] = str(result.first), str(result.second)  # type: ignore[index]
        return _table(request, result)

    dataset, form = get_dataset(request, slug), CrosswalkForm(request.GET)
    return request_page(request, dataset, "crosswalk", form, respond)


def _table(request: HttpRequest, result: CrosswalkResult) -> dict[str, Any]:
    """One page of lines, those of the changed areas first."""
    page = page_of(request, sorted(result.lines, key=lambda line: not line.is_changed), _LINES)

    def shown(line: Line) -> dict[str, Any]:
        return {
            "target": line.target,
            "share": number(line.share, 6),
            "flags": GLOSSARY.labels(line.flags),
        }

    is_changed = {line.origin: line.is_changed for line in result.lines}
    return {
        "result": result,
        "page": page,
        "areas": [(row, list(map(shown, lines))) for row, lines in groupby(page, lambda line: line.origin)],
        "changed": number(sum(is_changed.values())),
        "total": number(len(is_changed)),
    }
