"""`popweb project`."""

from typing import Any

from popweb.exports.files import File, result_file
from popweb.exports.publication import asked_publication
from popweb.management.requests import ResultCommand
from popweb.projections.forms import ProjectionForm
from popweb.projections.model_tables import fit_lines
from popweb.projections.project import compute_projection
from popweb.registry.models import Dataset


class Command(ResultCommand[ProjectionForm]):
    help = "Population by area after the last census, on its boundaries, with 80 per cent intervals."
    form_class = ProjectionForm

    def answer(
        self, dataset: Dataset, form: ProjectionForm, file_format: str, options: dict[str, Any]
    ) -> File:
        result = compute_projection(dataset, form.request())
        self.tell(result.subtitle)
        for line in fit_lines(result.projection.fits):
            self.tell(line)
        self.warn_of(result)
        return result_file(result, file_format, publication=asked_publication(options.get))
