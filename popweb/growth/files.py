"""A listing, or the calculator's answers, as CSV or as a workbook."""

import io
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from popweb.exports.book import new_book
from popweb.exports.csv_file import decimal
from popweb.exports.files import File
from popweb.growth.calculator import Section
from popweb.growth.listing import Listing
from popweb.growth.workbook_charts import add_charts
from popweb.results.notes import caution_notes, version_note
from popweb.results.result import Note
from popweb.results.tables import HEADER_ROW, Cell, Column, Kind, Mark, Marked, Table, Value, area_columns
from popweb.tabular.spreadsheets import csv_line, csv_lines


def listing_file(listing: Listing, file_format: str) -> File:
    return File(file_format, _workbook(listing) if file_format == "xlsx" else _csv(listing))


def _figures(listing: Listing) -> Iterator[tuple[float, ...]]:
    return zip(*(measure.values.tolist() for measure in listing.measures.values()), strict=True)


def _csv(listing: Listing) -> Iterator[str]:
    yield csv_line(["code", "name", "level", "start", "end", *listing.measures, "flag"])
    codes, measures = cache(listing.glossary.codes), listing.measures.values()
    for row, period, figures, bits in zip(
        listing.rows, listing.periods, _figures(listing), listing.flags.tolist(), strict=True
    ):
        numbers = (
            decimal(value) if measure.decimals or math.isnan(value) else f"{value:z.0f}"
            for measure, value in zip(measures, figures, strict=True)
        )
        yield (
            ",".join([csv_line([row.code, row.name, row.level, *period])[:-1], *numbers, codes(bits)]) + "\n"
        )


def _workbook(listing: Listing) -> bytes:
    """A measure that no line has is left out."""
    labels = cache(listing.glossary.labels)
    known = {key: measure for key, measure in listing.measures.items() if np.isfinite(measure.values).any()}
    shown = replace(listing, measures=known)

    def rows() -> Iterator[list[Cell]]:
        for row, period, figures, bits in zip(
            listing.rows, listing.periods, _figures(shown), listing.flags.tolist(), strict=True
        ):
            cells: list[Value] = [row.code, row.name, *period, row.level, *figures]
            marked = [Marked(cell, Mark.STRONG) for cell in cells] if row.is_total else cells
            yield [*marked, Marked(labels(bits), Mark.NOTED) if bits else None]

    *names, level = area_columns()
    columns = [*names, Column(_("From"), Kind.DATE), Column(_("Until"), Kind.DATE), level]
    columns += [Column(m.label, Kind.DECIMAL if m.decimals else Kind.PEOPLE) for m in known.values()]
    columns.append(Column(_("Flags"), Kind.PROSE))
    notes = [*listing.notes, *caution_notes(listing.warnings, listing.legend)]
    content = io.BytesIO()
    with new_book(content, listing.title) as book:
        sheet = book.add_table(Table(_("Figures"), listing.title, listing.subtitle, columns, rows()))
        sheet.fit_to_pages(2, 0)
        sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(listing.rows), len(columns) - 1)
        add_charts(book, listing)
        for table in listing.tables():
            book.add_table(table).fit_to_pages(1, 0)
        book.add_notes(listing.title, notes)
    return content.getvalue()


def calculator_file(sections: list[Section], file_format: str) -> File:
    lines = [(section, line) for section in sections for line in section.lines]
    if file_format == "csv":
        rows = (
            f"{line.key},{decimal(line.value)},{line.date or ''},{decimal(line.error)}\n"
            for _section, line in lines
        )
        return File("csv", [*csv_lines([["measure", "value", "date", "error"]]), *rows])
    columns = [Column(title, Kind.NAME) for title in (_("Subject"), _("Measure"))]
    columns += [
        Column(_("Formula"), Kind.PROSE),
        Column(_("Result"), Kind.PRECISE),
        Column(_("Unit"), Kind.CODE),
    ]
    columns += [Column(_("Date"), Kind.DATE), Column(_("Error"), Kind.PRECISE)]
    cells: list[list[Cell]] = [
        [s.title, line.label, f"{line.formula} = {line.filled}", line.value, line.unit, line.date, line.error]
        for s, line in lines
    ]
    content, title = io.BytesIO(), _("Growth calculator")
    with new_book(content, title) as book:
        book.add_table(Table(_("Figures"), title, "", columns, cells, frozen=0)).fit_to_pages(1, 0)
        book.add_notes(title, [*(Note(s.title, s.note) for s in sections if s.note), version_note()])
    return File("xlsx", content.getvalue())
