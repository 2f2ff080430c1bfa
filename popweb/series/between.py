"""A backtest between censuses: which curve to use on this source, and why."""

import datetime as dt
import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from methods.interpolation.auto import AUTO
from methods.interpolation.backtesting import Between, Score, backtest_between
from methods.interpolation.catalogue import CURVES
from methods.interpolation.exponential import EXPONENTIAL
from popweb.exports.book import new_book
from popweb.exports.csv_file import csv_of
from popweb.exports.files import File
from popweb.inputs.corrections import corrected, figures_note
from popweb.inputs.loading import Geography, Inputs, load
from popweb.inputs.notes import dataset_note, source_note
from popweb.inputs.refusals import nothing_to_score, worded
from popweb.inputs.scope import Where
from popweb.lib import cost, progress
from popweb.lib.errors import BadOption
from popweb.lib.formats import day, number, source_label
from popweb.lib.remembering import remembered
from popweb.registry.models import Dataset
from popweb.results.notes import option_note, version_note
from popweb.results.result import Note
from popweb.results.tables import Cell, Column, Kind, Table

#: As a control, it stands for the larger areas of whatever is scored on.
HELD_OUT = "census"
#: Mean errors within this ratio are as good as equal, and fewer figures than this say little.
_CLOSE, _FEW = 1.02, 30
#: More dates than this are given as a span.
_LISTED = 6


@dataclass(frozen=True, kw_only=True)
class BetweenRequest:
    where: Where
    source: str = ""
    #: The source to score on. With none, each middle census is left out.
    truth: str = ""
    control: str = ""
    methods: tuple[str, ...] = ()
    target: dt.date | None = None
    corrected: bool = False
    day_count: str = "actual"


@dataclass(frozen=True)
class BetweenReport:
    title: str
    subtitle: str
    test: Between
    geography: Geography
    notes: list[Note]
    warnings: list[str]
    left_out: list[Note]
    legend: tuple[()] = ()

    @property
    def recommended(self) -> Score:
        return self.test.scores[0]

    @property
    def recommendation(self) -> str:
        best, mape = self.recommended, {score.method: score.mape for score in self.test.scores}
        facts = {"chosen": _(CURVES[best.method].name), "error": number(best.mape, 2)}
        if len(mape) == 1:
            return _("Only %(chosen)s was tested. Its mean error was %(error)s per cent.") % facts
        advice = [_("Use %(chosen)s: it had the smallest mean error, %(error)s per cent.") % facts]
        if (usual := mape.get(EXPONENTIAL.id, 0.0)) > best.mape * _CLOSE:
            gain = number(100 * (1 - best.mape / usual), 0)
            advice.append(_("That is %(gain)s per cent less than the exponential's.") % {"gain": gain})
        elif best.method != EXPONENTIAL.id and usual:
            advice.append(_("The exponential did almost as well."))
        if self.test.counts < 3:
            advice.append(
                _("Each curve had only two counts, and through two the smooth ones are the exponential.")
            )
        elif best.method != AUTO.id and mape.get(AUTO.id, np.inf) <= best.mape * _CLOSE:
            advice.append(_("The automatic curve did almost as well, and its growth rate changes gradually."))
        return " ".join(advice)

    @property
    def ranking(self) -> Table:
        columns = [Column(_("Method"), Kind.NAME), Column(_("Areas"), Kind.PEOPLE)]
        columns += [
            Column(name, Kind.DECIMAL) for name in (_("Mean error"), _("Median error"), _("Within interval"))
        ]
        rows: list[list[Cell]] = [[_(CURVES[score.method].name), *score[1:]] for score in self.test.scores]
        note = _(
            "Errors are absolute percentages. The last column is the per cent of figures inside the interval."
        )
        return Table(_("Ranking"), _("Methods, from the smallest mean error"), note, columns, rows, frozen=1)

    def lines(self, by_area: bool) -> Iterator[tuple[Any, ...]]:
        """The names of the columns, and then the rows: of the CSV, and of the API's JSON."""
        test = self.test
        if not by_area:
            yield from (Score._fields, *test.scores)
            return
        yield "method", "code", "name", "date", "estimated", "low", "high", "actual", "error"
        areas = {area: self.geography.describe((area,)) for area in set(test.area.tolist())}
        dates = {date.toordinal(): date.isoformat() for date in test.dates}
        for method in (score.method for score in test.scores):
            columns = test.area, test.day, *test.estimated[method], test.actual, test.errors(method)
            for area, on, *figures in zip(*(column.tolist() for column in columns), strict=True):
                yield method, *areas[area], dates[on], *figures

    def file(self, file_format: str, by_area: bool) -> File:
        if file_format != "xlsx":
            return File("csv", csv_of(self.lines(by_area)))
        if by_area:
            raise BadOption("format", _("Between censuses, the errors by area come only as CSV."))
        content = io.BytesIO()
        with new_book(content, self.title) as book:
            book.add_table(self.ranking)
            found = [Note(_("Backtest"), self.subtitle), Note(_("Recommendation"), self.recommendation)]
            warnings = [Note(_("Warning"), warning) for warning in self.warnings]
            book.add_notes(self.title, [*found, *self.notes, *warnings, *self.left_out])
        return File("xlsx", content.getvalue())


def compute_between(
    dataset: Dataset, request: BetweenRequest, inputs: Inputs | None = None, *, remember: bool = False
) -> BetweenReport:
    """`remember` is for a page that asks for the same test again and again."""
    counts = inputs or load(dataset, request.source)
    if request.truth == counts.source.name:
        raise BadOption("truth", _("A source cannot be scored on itself. Choose another, or clear this."))
    truth = load(dataset, request.truth, "truth", counts) if request.truth else None
    counts = corrected(counts) if request.corrected else counts
    control = _control(dataset, request.control, counts, truth)
    geography, tree = counts.geography, counts.geography.tree
    only = None
    if request.where != Where():
        only = np.isin(
            np.arange(len(tree)), request.where.select(geography, tree, list(zip(range(len(tree)))))
        )
    given, true, larger = counts.territory, *(each.territory if each else None for each in (truth, control))

    def work() -> Between:
        cost.expect(counts=4 * (true or given).counts.size)
        progress.stage(_("Testing the methods"))
        return backtest_between(
            given,
            true,
            control=larger,
            methods=request.methods,
            target=request.target,
            only=only,
            day_count=request.day_count,
            track=progress.track,
        )

    with worded(geography):
        test = remembered("between", (given, true, larger, only, request), work) if remember else work()
    days = list(map(day, test.dates))
    facts = {
        "dates": ", ".join(days) if len(days) <= _LISTED else f"{days[0]} – {days[-1]}",
        "areas": number(test.scores[0].areas),
    }
    if truth:
        subtitle = _("Scored on the source “%(source)s”, between the counts: %(dates)s. Areas: %(areas)s.")
    else:
        subtitle = _(
            "Each of these counts was left out, and estimated from the others: %(dates)s. Areas: %(areas)s."
        )
    lines = [subtitle % (facts | {"source": source_label(request.truth)})]
    if control:
        lines.append(
            _("The larger areas are those of “%(source)s”.") % {"source": control.source.short_label}
        )
    named = ((_("Source"), counts), (_("True figures"), truth), (_("Larger areas"), control))
    return BetweenReport(
        title=_("%(dataset)s: backtest between censuses") % {"dataset": dataset.name},
        subtitle=" ".join(lines),
        test=test,
        geography=geography,
        notes=[
            dataset_note(dataset),
            *(source_note(label, source) for label, source in named if source),
            figures_note(counts),
            option_note("day_count", request.day_count),
            version_note(),
        ],
        warnings=[_("So few figures were scored that the ranking may be chance.")] * (len(test.area) < _FEW),
        left_out=[Note(_(CURVES[method].name), str(nothing_to_score("methods"))) for method in test.left_out],
    )


def _control(dataset: Dataset, name: str, counts: Inputs, truth: Inputs | None) -> Inputs | None:
    if not name:
        return None
    if name == HELD_OUT and (name == counts.source.name or not dataset.sources.filter(name=name).exists()):
        return truth or counts
    return counts if name == counts.source.name else load(dataset, name, "control", counts)
