"""All that a request for a series reads, and what a result says about it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from methods.core.arrays import Booleans
from methods.interpolation.history import History, build_history
from methods.interpolation.registers import Components
from popweb.inputs.components import components_table, load_components
from popweb.inputs.corrections import corrected, figures_name, figures_note
from popweb.inputs.loading import Inputs, load
from popweb.inputs.notes import dataset_note, source_note
from popweb.inputs.tables import counts_table, events_table
from popweb.lib.errors import BadOption
from popweb.registry.models import Dataset
from popweb.results import choices
from popweb.results.notes import choice_note, version_note
from popweb.results.result import Note
from popweb.results.tables import Table
from popweb.series.request import SeriesRequest


@dataclass(frozen=True)
class Materials:
    dataset: Dataset
    request: SeriesRequest
    #: Corrected, if the request says so.
    inputs: Inputs
    follow: Inputs | None
    components: Components | None

    def tables(self, history: History, used: Booleans, dates: Sequence[dt.date]) -> list[Table]:
        inputs, follow = self.inputs, self.follow
        counts = counts_table(inputs, history, used)
        if self.request.corrected:
            counts = replace(counts, note=f"{figures_name(True)} {counts.note}")
        tables = [counts, events_table(inputs, history, used)]
        if follow:
            tables.append(
                replace(counts_table(follow, build_history(follow.territory), used), name=_("Earlier series"))
            )
        if self.components:
            censuses = inputs.territory.dates
            tables.append(components_table(inputs, used, censuses[0], max(dates[-1], censuses[-1])))
        return tables

    def notes(self) -> list[Note]:
        request = self.request
        return [
            dataset_note(self.dataset),
            source_note(_("Source"), self.inputs),
            figures_note(self.inputs, request.corrected),
            choice_note(_("Method"), choices.CURVES, request.method),
            *([source_note(_("Earlier series"), self.follow)] if self.follow else []),
            choice_note(_("Boundaries"), choices.BOUNDARIES, request.boundaries),
            choice_note(_("Adding up"), choices.RECONCILIATIONS, request.reconcile),
            choice_note(_("Day count"), choices.DAY_COUNTS, request.day_count),
            Note(_("Extrapolation"), _("Allowed, and flagged.") if request.extrapolate else _("Not used.")),
            Note(
                _("Growth rates"),
                _("Per cent a year on each date, from unrounded figures, on like-for-like territory."),
            ),
            version_note(),
        ]


def gather(dataset: Dataset, request: SeriesRequest, inputs: Inputs) -> Materials:
    if request.follow and request.method != "das-gupta":
        raise BadOption(
            "follow", _("Only Das Gupta's method follows an earlier series. Choose it, or clear this.")
        )
    if request.follow == inputs.source.name:
        raise BadOption("follow", _("A source cannot revise itself. Choose the one with the earlier series."))
    return Materials(
        dataset,
        request,
        corrected(inputs) if request.corrected else inputs,
        load(dataset, request.follow, "follow", inputs) if request.follow else None,
        load_components(inputs) if request.method == "components" else None,
    )
