"""The calls that say what needs attention."""

from django.http import HttpRequest

from methods.checks.catalogue import COLUMNS
from popweb.api import schemas
from popweb.api.answers import page
from popweb.api.calls import call
from popweb.api.results import Answer, ListingOutput
from popweb.checks.files import finding_lines, findings_file
from popweb.checks.findings import examine
from popweb.checks.forms import SourceForm
from popweb.pages.common import download
from popweb.registry.access import get_dataset


@call("/datasets/{slug}/check", schemas.Findings, SourceForm, ListingOutput)
def check(request: HttpRequest, form: SourceForm, output: ListingOutput, slug: str) -> Answer:
    """What needs attention in a source's counts and boundary changes"""
    inputs, file_format = form.load(get_dataset(request, slug)), output.cleaned_data["format"]
    findings = examine(inputs)
    if file_format != "json":
        return download(findings_file(inputs, findings, file_format), f"{slug}-check")
    kinds = {key: {"label": section.name, "text": section.advice} for key, section in findings.items()}
    lines = list(finding_lines(inputs, findings))
    return {"findings": kinds} | page(
        request, output, lines, lambda line: dict(zip(COLUMNS, line, strict=True))
    )
