"""What the rates and the balance are asked for, and what both say about it."""

import datetime as dt
from dataclasses import dataclass

from django.utils.translation import gettext as _

from methods.interpolation.options import SeriesOptions
from popweb.inputs.corrections import figures_name
from popweb.inputs.loading import Inputs
from popweb.inputs.notes import input_notes
from popweb.inputs.scope import Where
from popweb.registry.models import Dataset
from popweb.results.notes import option_note, version_note
from popweb.results.result import Note


@dataclass(frozen=True)
class GrowthRequest:
    where: Where
    first: dt.date | None = None
    last: dt.date | None = None
    day_count: str = SeriesOptions.day_count
    corrected: bool = False
    #: Of a balance only.
    reconcile: str = "top-down"
    #: With one, `where` names its groups.
    grouping: str = ""

    def subtitle(self, inputs: Inputs) -> str:
        source = _("Source: %(source)s.") % {"source": inputs.source.label}
        return f"{source} {figures_name(inputs)}"

    def notes(self, dataset: Dataset, inputs: Inputs, *particular: Note) -> list[Note]:
        return [
            *input_notes(dataset, inputs),
            *particular,
            option_note("day_count", self.day_count),
            version_note(),
        ]
