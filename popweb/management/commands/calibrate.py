"""`popweb calibrate`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from popweb.exports.files import File
from popweb.management.base import read_bytes
from popweb.management.requests import RequestCommand
from popweb.registry.models import Dataset
from popweb.surveys.calibration import calibrate_survey
from popweb.surveys.files import calibrated_file
from popweb.surveys.forms import CalibrateForm
from popweb.surveys.survey import read_survey


class Command(RequestCommand[CalibrateForm]):
    help = "Add to a survey file weights that sum to the control totals. A workbook also has the full report."
    form_class = CalibrateForm

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "survey", metavar="SURVEY", type=Path, help="with a column for each dimension of --by"
        )
        super().add_arguments(parser)

    def answer(
        self, dataset: Dataset, form: CalibrateForm, file_format: str, options: dict[str, Any]
    ) -> File:
        survey = read_survey(
            options["survey"].name, read_bytes(options["survey"]), form.cleaned_data["encoding"]
        )
        columns = form.cleaned_data["code_column"], form.cleaned_data["weight_column"]
        calibrated = calibrate_survey(dataset, form.request(), survey, *columns)
        for note in calibrated.summary:
            self.tell(f"{note.label}: {note.text}")
        self.warn_of(calibrated.controls)
        return calibrated_file(calibrated, file_format)
