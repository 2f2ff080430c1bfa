"""Calibrating a survey. Its records live only in the request and the response."""

import base64
from dataclasses import replace
from itertools import combinations, islice
from pathlib import PurePath
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from methods.ages.labels import is_age_dimension
from popweb.inputs.loading import dimensions_by_source, load
from popweb.lib import cost
from popweb.lib.errors import Refusal
from popweb.pages.common import dataset_page, offer_choices
from popweb.pages.controls import suggest
from popweb.registry.access import get_dataset
from popweb.registry.models import Dataset
from popweb.series.fields import ListField
from popweb.surveys import report
from popweb.surveys.calibration import calibrate_survey
from popweb.surveys.files import SURVEY_FORMATS, calibrated_file, report_workbook
from popweb.surveys.forms import CalibrateForm
from popweb.surveys.reading import read_survey
from popweb.surveys.warnings import margin_label
from popweb.tabular.readers import check_size

_ROWS_SHOWN = 500


@login_required
@never_cache
def calibrate(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug)
    if not dataset.sources.exists():
        return dataset_page(request, dataset, "no_counts", "calibrate", {})
    sent = request.method == "POST"
    form = CalibrateForm(_as_margins(request.POST if sent else request.GET or suggest(dataset)))
    if not sent:
        form.errors.clear()
    context: dict[str, Any] = {
        "form": form,
        "sent": sent,
        "format": request.POST.get("format", ""),
        "formats": SURVEY_FORMATS,
    }
    inputs = None
    try:
        inputs = form.load(dataset) if sent else load(dataset, form.data.get("source", ""))
        if sent and form.is_valid():
            context |= _calibrated(dataset, form, request.FILES.get("survey"), context["format"])
    except Refusal as refusal:
        form.refuse(refusal)
    context |= offer_choices(form, dataset, inputs)
    _offer_margins(form, dataset)
    return dataset_page(request, dataset, "calibrate", "calibrate", context)


def _as_margins(query: QueryDict) -> QueryDict:
    """The page has ticks for margins only, and `by` is the one margin that crosses its dimensions."""
    query = query.copy()
    if not query.get("margins") and (by := ListField("").to_python(query.getlist("by"))):
        is_crossed = query.get("ages") and not any(map(is_age_dimension, by))
        query["margins"] = ":".join([*by, "age_group"] if is_crossed else by)
    return query


def _offer_margins(form: CalibrateForm, dataset: Dataset) -> None:
    """Each dimension, and each pair that a source counts. Those already chosen keep their order."""
    names = sorted(dict(form.fields["by"].widget.choices), key=lambda name: (name == "city", name))
    sources = list(map(set, dimensions_by_source(dataset).values()))
    pairs = [pair for pair in combinations(names, 2) if any(counted >= set(pair) for counted in sources)]
    chosen = {frozenset(margin): margin for margin in form.cleaned_data.get("margins", ())}
    margins = [chosen.get(frozenset(margin), margin) for margin in [*zip(names), *pairs]]
    form.fields["margins"].widget.choices = [(":".join(margin), margin_label(margin)) for margin in margins]
    form.data.setlist("margins", list(map(":".join, chosen.values())))  # type: ignore[attr-defined]


def _calibrated(
    dataset: Dataset, form: CalibrateForm, upload: UploadedFile | None, file_format: str
) -> dict[str, Any]:
    if upload is None:
        raise Refusal(_("Choose the survey file."))
    check_size(upload.size or 0)
    cost.expect(counts=(upload.size or 0) // 50)
    survey = read_survey(upload.name or "", upload.read(), form.cleaned_data["encoding"])
    calibrated = calibrate_survey(dataset, form.calibration(), survey)
    file = calibrated_file(calibrated, file_format if file_format in SURVEY_FORMATS else survey.format)
    content = file.content if isinstance(file.content, bytes) else "".join(file.content).encode("utf-8-sig")
    tables = [(table, list(islice(table.rows, _ROWS_SHOWN + 1))) for table in report.tables(calibrated)]
    stem = PurePath(survey.file_name).stem
    return {
        "calibrated": calibrated,
        "summary": report.summary(calibrated),
        "chart": report.histogram_chart(calibrated.weighting),
        "method_notes": report.method_notes(calibrated.weighting),
        "reports": [replace(table, rows=rows[:_ROWS_SHOWN]) for table, rows in tables],
        "is_cut": any(len(rows) > _ROWS_SHOWN for _table, rows in tables),
        "rows_shown": _ROWS_SHOWN,
        "file_name": f"{stem}-calibrated.{file.format}",
        "file_url": _within_the_page(content),
        "report_name": f"{stem}-report.xlsx",
        "report_url": _within_the_page(report_workbook(calibrated)),
    }


def _within_the_page(content: bytes) -> str:
    """A file travels so, and nothing has to be kept for a second request."""
    return f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
