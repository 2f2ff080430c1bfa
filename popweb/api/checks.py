"""The calls that say what needs attention, and what would settle it."""

from django.http import HttpRequest

from methods.checks.catalogue import COLUMNS
from methods.suggestions import suggest as suggestions
from popweb.api import schemas
from popweb.api.answers import page
from popweb.api.calls import call
from popweb.api.results import Answer, ListingOutput
from popweb.checks.files import finding_lines, findings_file
from popweb.checks.findings import examine
from popweb.checks.forms import SourceForm
from popweb.checks.suggestions import compute_suggestions, suggestion_lines, suggestions_file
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


@call("/datasets/{slug}/suggest", schemas.Suggestions, SourceForm, ListingOutput)
def suggest(request: HttpRequest, form: SourceForm, output: ListingOutput, slug: str) -> Answer:
    """The boundary changes that would explain each area that appears or vanishes, ranked"""
    suggested = compute_suggestions(form.load(get_dataset(request, slug)))
    if (file_format := output.cleaned_data["format"]) != "json":
        return download(suggestions_file(suggested, file_format), f"{slug}-suggestions")
    lines = [dict(zip(suggestions.COLUMNS, line, strict=True)) for line in suggestion_lines(suggested)]
    return {"warnings": suggested.warnings} | page(request, output, lines, dict)
