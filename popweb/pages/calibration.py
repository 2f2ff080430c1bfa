"""Calibrating a survey. Its records live only in the request and the response."""

import base64
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from popweb.inputs.loading import load
from popweb.lib import cost
from popweb.lib.errors import Refusal
from popweb.pages.common import dataset_page, offer_choices
from popweb.pages.controls import suggest
from popweb.registry.access import get_dataset
from popweb.registry.models import Dataset
from popweb.surveys.calibration import calibrate_survey
from popweb.surveys.files import calibrated_file
from popweb.surveys.forms import CalibrateForm
from popweb.surveys.survey import read_survey
from popweb.tabular.readers import check_size

_ROWS_SHOWN = 500


@login_required
@never_cache
def calibrate(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug)
    if not dataset.sources.exists():
        return dataset_page(request, dataset, "no_counts", "calibrate", {})
    sent = request.method == "POST"
    form = CalibrateForm(request.POST if sent else request.GET or suggest(dataset))
    if not sent:
        form.errors.clear()
    context: dict[str, Any] = {"form": form, "sent": sent}
    inputs = None
    try:
        inputs = form.load(dataset) if sent else load(dataset, form.data.get("source", ""))
        if sent and form.is_valid():
            context |= _calibrated(dataset, form, request.FILES.get("survey"))
    except Refusal as refusal:
        form.refuse(refusal)
    return dataset_page(
        request, dataset, "calibrate", "calibrate", context | offer_choices(form, dataset, inputs)
    )


def _calibrated(dataset: Dataset, form: CalibrateForm, upload: UploadedFile | None) -> dict[str, Any]:
    if upload is None:
        raise Refusal(_("Choose the survey file."))
    check_size(upload.size or 0)
    cost.expect(counts=(upload.size or 0) // 50)
    survey = read_survey(upload.name or "", upload.read(), form.cleaned_data["encoding"])
    columns = form.cleaned_data["code_column"], form.cleaned_data["weight_column"]
    calibrated = calibrate_survey(dataset, form.request(), survey, *columns)
    # The file travels inside the page, so that nothing has to be kept for a second request.
    file = calibrated_file(calibrated, "xlsx" if survey.sheet else "csv")
    content = file.content if isinstance(file.content, bytes) else "".join(file.content).encode("utf-8-sig")
    return {
        "calibrated": calibrated,
        "reports": [replace(table, rows=list(table.rows)[:_ROWS_SHOWN]) for table in calibrated.reports],
        "is_cut": any(len(list(table.rows)) > _ROWS_SHOWN for table in calibrated.reports),
        "rows_shown": _ROWS_SHOWN,
        "file_name": f"{PurePath(survey.file_name).stem}-calibrated.{file.format}",
        "file_url": f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}",
    }
