"""What a series reads besides its counts: a step that loads each, and one that shows it with the result."""

import datetime as dt
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from methods.core.arrays import Booleans, Floats, Integers
from methods.interpolation.build import build_history
from methods.interpolation.catalogue import CURVES
from methods.interpolation.control import Control
from methods.interpolation.registers import Components
from methods.interpolation.series import Series
from methods.projection.continuation import Continuation
from popweb.inputs.components import components_table, load_components
from popweb.inputs.loading import Inputs, load
from popweb.inputs.notes import source_note
from popweb.inputs.tables import counts_table
from popweb.lib.errors import BadOption
from popweb.results.notes import after_method
from popweb.results.result import Result
from popweb.series.request import SeriesRequest


@dataclass(frozen=True)
class Sources:
    #: The source as it was counted, and with any corrections.
    as_counted: Inputs
    counts: Inputs
    follow: Inputs | None = None
    components: Components | None = None
    #: The source that counts the categories.
    shares: Inputs | None = None
    #: The projection that gives the dates after the last census.
    later: Continuation | None = None
    #: The source of the larger areas.
    control: Inputs | None = None

    @property
    def span(self) -> tuple[dt.date, dt.date]:
        """Of a series by default: that of the counts, or the part of it that the control has."""
        first, last = self.counts.territory.dates[0], self.counts.territory.dates[-1]
        if (
            self.control
            and self.control.territory.dates[0] <= last
            and first <= self.control.territory.dates[-1]
        ):
            return max(first, self.control.territory.dates[0]), min(last, self.control.territory.dates[-1])
        return first, last


@dataclass(frozen=True, kw_only=True)
class SeriesResult(Result):
    #: The areas whose counts the figures rest on.
    used: Booleans
    #: The whole territory's series, where a later step needs it, and its row for each of the result's.
    series: Series | None
    shown: Integers
    #: The figures before rounding, where a later step needs them.
    unrounded: Floats | None
    #: What the figures were fitted to.
    control: Control | None


def load_earlier_series(sources: Sources, request: SeriesRequest) -> Sources:
    counts = sources.counts
    if "follow" not in CURVES[request.method].needs:
        raise BadOption(
            "follow", _("Only Das Gupta's method follows an earlier series. Choose it, or clear this.")
        )
    if request.follow == counts.source.name:
        raise BadOption("follow", _("A source cannot revise itself. Choose the one with the earlier series."))
    return replace(sources, follow=load(counts.store.dataset, request.follow, "follow", counts))


def show_earlier_series(result: SeriesResult, follow: Inputs) -> SeriesResult:
    name = _("Earlier series")
    return replace(
        result,
        notes=after_method(result.notes, source_note(name, follow)),
        tables=lambda: [
            *result.tables(),
            replace(counts_table(follow, build_history(follow.territory), result.used), name=name),
        ],
    )


def load_registers(sources: Sources) -> Sources:
    return replace(sources, components=load_components(sources.counts))


def show_registers(result: SeriesResult, counts: Inputs) -> SeriesResult:
    first, last = counts.territory.dates[0], max(result.dates[-1], counts.territory.dates[-1])
    return replace(
        result, tables=lambda: [*result.tables(), components_table(counts, result.used, first, last)]
    )
