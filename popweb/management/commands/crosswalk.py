"""`popweb crosswalk`."""

from typing import Any

from popweb.crosswalks.answer import compute_crosswalk
from popweb.crosswalks.files import crosswalk_file
from popweb.crosswalks.forms import CrosswalkForm
from popweb.exports.files import File
from popweb.management.requests import RequestCommand
from popweb.registry.models import Dataset


class Command(RequestCommand[CrosswalkForm]):
    help = (
        "The share of each area of --from (default: the first census) that lies in each area of --to "
        "(default: the last), which may be the earlier date."
    )
    form_class = CrosswalkForm

    def answer(
        self, dataset: Dataset, form: CrosswalkForm, file_format: str, options: dict[str, Any]
    ) -> File:
        result = compute_crosswalk(dataset, form.request(), form.load(dataset))
        self.tell(result.subtitle)
        self.warn_of(result)
        return crosswalk_file(result, file_format)
