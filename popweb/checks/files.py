"""Findings as lines of CSV or of the API, and as a workbook."""

import io
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from methods.checks.catalogue import COLUMNS
from popweb.checks.findings import Findings
from popweb.exports.book import new_book
from popweb.exports.files import File
from popweb.inputs.loading import Inputs
from popweb.inputs.notes import dataset_note, source_note
from popweb.lib.formats import worded
from popweb.results.result import Note
from popweb.results.tables import HEADER_ROW, Column, Kind, Table
from popweb.tabular.spreadsheets import csv_lines


def finding_lines(inputs: Inputs, findings: Findings) -> Iterator[list[Any]]:
    """With a cell for each of `COLUMNS`."""
    for key, section in findings.items():
        for areas, date, people, detail in section.findings:
            whole = None if people is None else round(people)
            yield [key, *inputs.geography.describe(areas), date, whole, worded(detail)]


def findings_file(inputs: Inputs, findings: Findings, file_format: str) -> File:
    lines = list(finding_lines(inputs, findings))
    if file_format != "xlsx":
        return File("csv", csv_lines([COLUMNS, *lines]))
    columns = [
        Column(_("Finding"), Kind.NAME),
        Column(_("Code"), Kind.CODE),
        Column(_("Area"), Kind.NAME),
        Column(_("Date"), Kind.DATE),
        Column(_("People"), Kind.PEOPLE),
        Column(_("Detail"), Kind.PROSE),
    ]
    dataset, title, content = inputs.store.dataset, _("Needs attention"), io.BytesIO()
    rows = [[findings[key].name, *cells] for key, *cells in lines]
    with new_book(content, title) as book:
        sheet = book.add_table(Table(title, title, dataset.name, columns, rows, frozen=0))
        sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(rows), len(columns) - 1)
        advice = [Note(section.name, section.advice) for section in findings.values()]
        book.add_notes(title, [dataset_note(dataset), source_note(_("Source"), inputs), *advice])
    return File("xlsx", content.getvalue())
