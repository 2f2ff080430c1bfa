"""`popweb suggest`."""

from typing import Any

from django.utils.translation import gettext as _

from popweb.checks.forms import SourceForm
from popweb.checks.suggestions import compute_suggestions, suggestions_file
from popweb.exports.files import File
from popweb.management.requests import RequestCommand
from popweb.registry.models import Dataset


class Command(RequestCommand[SourceForm]):
    help = (
        "Rank the boundary changes that would explain each area that appears or vanishes. Cut the file down "
        "to the rows that you accept, or mark them in the workbook, and import it."
    )
    form_class = SourceForm

    def answer(self, dataset: Dataset, form: SourceForm, file_format: str, options: dict[str, Any]) -> File:
        suggested = compute_suggestions(form.load(dataset))
        message = _("Areas that appear or vanish with no recorded change: %(count)s")
        self.tell(message % {"count": len(suggested.areas)})
        self.warn(*suggested.warnings)
        return suggestions_file(suggested, file_format)
