"""What the rates and the balance are asked for, and what both say about it."""

import datetime as dt
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from methods.core.arrays import Booleans
from methods.core.dates import DAY_COUNTS
from methods.interpolation.history import History
from popweb.inputs.corrections import figures_name, figures_note
from popweb.inputs.loading import Inputs
from popweb.inputs.notes import dataset_note, source_note
from popweb.inputs.scope import Where
from popweb.inputs.tables import counts_table
from popweb.registry.models import Dataset
from popweb.results.notes import choice_note, version_note
from popweb.results.result import Note
from popweb.results.tables import Table


@dataclass(frozen=True)
class GrowthRequest:
    where: Where
    first: dt.date | None = None
    last: dt.date | None = None
    day_count: str = "actual"
    corrected: bool = False
    #: Of a balance only.
    reconcile: str = "top-down"

    def subtitle(self, inputs: Inputs) -> str:
        source = _("Source: %(source)s.") % {"source": inputs.source.name}
        return f"{source} {figures_name(inputs)}"

    def counts_table(self, inputs: Inputs, history: History, used: Booleans) -> Table:
        table = counts_table(inputs, history, used)
        return replace(table, note=f"{figures_name(inputs)} {table.note}")

    def notes(self, dataset: Dataset, inputs: Inputs, *own: Note) -> list[Note]:
        return [
            dataset_note(dataset),
            source_note(_("Source"), inputs),
            figures_note(inputs),
            *own,
            choice_note(_("Day count"), DAY_COUNTS, self.day_count),
            version_note(),
        ]
