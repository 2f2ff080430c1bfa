"""`popweb pyramid`."""

from typing import Any

from popweb.exports.files import File
from popweb.management.requests import RequestCommand
from popweb.pyramids.answer import compute_pyramids, pyramids_file
from popweb.pyramids.forms import PyramidForm
from popweb.registry.models import Dataset


class Command(RequestCommand[PyramidForm]):
    help = "The median age and the dependency and sex ratios of every area, on one date or two."
    form_class = PyramidForm

    def answer(self, dataset: Dataset, form: PyramidForm, file_format: str, options: dict[str, Any]) -> File:
        pyramids = compute_pyramids(dataset, form.request()).pyramids
        self.warn_of(pyramids.result)
        return pyramids_file(pyramids, file_format)
