"""A source's suggested boundary changes, as lines of CSV or of the API, and as a workbook to fill in."""

import io
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from methods.boundaries.territory import EVENT_KINDS
from methods.interpolation.build import build_history
from methods.suggestions.renumbering import renumberings
from methods.suggestions.suggest import COLUMNS, Unexplained, lines, lowest_codes, ranked, suggest
from popweb.checks.notes import notes_of
from popweb.exports.book import new_book
from popweb.exports.files import File
from popweb.inputs.loading import Inputs
from popweb.inputs.notes import dataset_note, source_note
from popweb.lib import cost, progress
from popweb.lib.formats import some_of, worded
from popweb.maps.neighbours import load_neighbours
from popweb.results.result import Note
from popweb.results.tables import HEADER_ROW, Cell, Column, Kind, Mark, Marked, Table
from popweb.tabular.spreadsheets import csv_lines

#: An unexplained area takes about as long as this many counts.
_COUNTS_PER_AREA = 100


class Suggested(NamedTuple):
    inputs: Inputs
    areas: list[Unexplained]
    has_map: bool

    @property
    def warnings(self) -> list[str]:
        alone = [self.inputs.geography.label(each.area) for each in self.areas if not each.suggestions]
        found = [
            _("Nothing can be suggested for these areas: %(areas)s.") % {"areas": some_of(alone)}
        ] * bool(alone)
        if self.areas and not self.has_map:
            found.append(
                _("The dataset has no map of these areas. With one, suggestions are right far more often.")
            )
        return found


def compute_suggestions(inputs: Inputs) -> Suggested:
    history, geography = build_history(inputs.territory), inputs.geography
    if not any(each.unexplained.any() or each.runs for each in renumberings(geography, history)):
        return Suggested(inputs, [], False)
    cost.expect(counts=_COUNTS_PER_AREA * int(history.unexplained.sum()))
    progress.stage(_("Weighing the candidates"))
    neighbours = load_neighbours(inputs.store.dataset, lowest_codes(geography, history))
    return Suggested(inputs, suggest(geography, history, neighbours, notes_of(inputs)), bool(neighbours))


def suggestion_lines(suggested: Suggested) -> list[tuple[Any, ...]]:
    return lines(suggested.inputs.geography, suggested.areas, worded)


def suggestions_file(suggested: Suggested, file_format: str) -> File:
    if file_format == "xlsx":
        return File("xlsx", _workbook(suggested))
    return File("csv", csv_lines([COLUMNS, *suggestion_lines(suggested)]))


def _workbook(suggested: Suggested) -> bytes:
    """Its headers are those that the importer of boundary changes knows."""
    geography, dataset = suggested.inputs.geography, suggested.inputs.store.dataset
    columns = [
        Column(_("Accept"), Kind.CODE),
        Column(pgettext("header", "date"), Kind.CODE),
        Column(pgettext("header", "kind"), Kind.CATEGORY),
        Column(pgettext("header", "from_code"), Kind.CODE),
        Column(pgettext("header", "from_name"), Kind.NAME),
        Column(pgettext("header", "to_code"), Kind.CODE),
        Column(pgettext("header", "to_name"), Kind.NAME),
        Column(_("Rank"), Kind.SMALL),
        Column(_("Confidence"), Kind.DECIMAL),
        Column(pgettext("header", "note"), Kind.CATEGORY),
        Column(_("Reason"), Kind.NAME),
    ]
    rows: list[list[Cell]] = []
    for _area, rank, one in ranked(suggested.areas):
        ends = [geography.codes[one.origin], one.names[0], geography.codes[one.target], one.names[1]]
        cells: list[Cell] = [Marked(text, Mark.STRONG if rank == 1 else Mark.NONE) for text in ends]
        kind = _(EVENT_KINDS[one.kind].name)
        rows.append(["", one.date, kind, *cells, rank, round(one.confidence, 3), "", one.reason(worded)])
    guide = _(
        "Under “Accept”, write yes in each row that you take, or confirmed if a record bears it out. Add the "
        "date if you know it. For an area that is not offered, add a row with its kind and codes. Then "
        "upload this file as it is."
    )
    title, content = _("Suggested boundary changes"), io.BytesIO()
    with new_book(content, title) as book:
        sheet = book.add_table(
            Table(_("Suggestions"), f"{title}: {dataset.name}", guide, columns, rows, frozen=1)
        )
        last = HEADER_ROW + len(rows)
        sheet.autofilter(HEADER_ROW, 0, last, len(columns) - 1)
        sheet.set_column(3, 3, 18)
        sheet.set_column(5, 5, 18)
        sheet.set_column(len(columns) - 1, len(columns) - 1, 160)
        to_fill = {"type": "no_errors", "format": book.workbook.add_format({"bg_color": "#fdf3dc"})}
        sheet.conditional_format(HEADER_ROW + 1, 0, last + 1, 1, to_fill)
        answers = {"validate": "list", "source": [_("yes"), _("confirmed"), _("no")], "show_error": False}
        sheet.data_validation(HEADER_ROW + 1, 0, last + 1, 0, answers)
        meaning = _(
            "The chance, from 0 to 1, that people passed between the two areas. An area may have two "
            "parents, so its chances can add up to more than 1."
        )
        notes = [dataset_note(dataset), source_note(_("Source"), suggested.inputs)]
        notes += [Note(_("Accept"), guide), Note(_("Confidence"), meaning)]
        book.add_notes(title, notes + [Note(_("Warning"), warning) for warning in suggested.warnings])
    return content.getvalue()
