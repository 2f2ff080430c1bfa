"""`popweb series`."""

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from popweb.exports.files import File, result_file
from popweb.exports.publication import asked_publication
from popweb.lib.errors import BadOption
from popweb.management.requests import ResultCommand
from popweb.registry.models import Dataset
from popweb.timeline.answer import compute_timeline
from popweb.timeline.forms import TimelineForm


class Command(ResultCommand[TimelineForm]):
    help = "Population by area and date, between the counts of a source."
    form_class = TimelineForm

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--formulas", action="store_true", help="write the workbook's figures as live formulas"
        )

    def answer(self, dataset: Dataset, form: TimelineForm, file_format: str, options: dict[str, Any]) -> File:
        if options["formulas"] and file_format != "xlsx":
            raise BadOption("formulas", _("Formulas need a workbook. Add --output FILE.xlsx."))
        result = compute_timeline(dataset, form.request())
        file = result_file(result, file_format, options["formulas"], asked_publication(options.get))
        self.warn_of(result)
        return file
