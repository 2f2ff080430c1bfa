"""A crosswalk as CSV or as a workbook."""

import io
from collections.abc import Iterator
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from methods.interpolation.crosswalk import DECIMALS
from popweb.crosswalks.answer import GLOSSARY, CrosswalkResult, Line
from popweb.exports.book import new_book
from popweb.exports.files import File
from popweb.results.notes import caution_notes
from popweb.results.tables import HEADER_ROW, Cell, Column, Kind, Mark, Marked, Table
from popweb.tabular.spreadsheets import csv_line

_COLUMNS = ("from_code", "to_code", "share", "from_name", "to_name", "flag")
_flag_codes = cache(GLOSSARY.codes)


def crosswalk_file(result: CrosswalkResult, file_format: str) -> File:
    return File(file_format, _workbook(result) if file_format == "xlsx" else _csv(result))


def by_column(line: Line) -> dict[str, Any]:
    """With the names that the CSV and the API give them."""
    return dict(zip(_COLUMNS, [*_cells(line), _flag_codes(line.flags)], strict=True))


def _cells(line: Line) -> list[Cell]:
    return [line.origin.code, line.target.code, line.share, line.origin.name, line.target.name]


def _csv(result: CrosswalkResult) -> Iterator[str]:
    yield csv_line(_COLUMNS)
    for line in result.lines:
        share = f"{line.share:.{DECIMALS}f}".rstrip("0").removesuffix(".")
        yield csv_line(list((by_column(line) | {"share": share}).values()))


def _workbook(result: CrosswalkResult) -> bytes:
    labels = cache(GLOSSARY.labels)
    columns = [
        *(Column(title, Kind.CODE) for title in (_("From code"), _("To code"))),
        Column(_("Share"), Kind.SHARE),
        *(Column(title, Kind.NAME) for title in (_("From area"), _("To area"))),
        Column(_("Flags"), Kind.PROSE),
    ]
    rows = (
        [*_cells(line), Marked(labels(line.flags), Mark.NOTED) if line.flags else None]
        for line in result.lines
    )
    content = io.BytesIO()
    with new_book(content, result.title) as book:
        sheet = book.add_table(Table(_("Crosswalk"), result.title, result.subtitle, columns, rows))
        sheet.fit_to_pages(1, 0)
        sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(result.lines), len(columns) - 1)
        book.add_notes(result.title, [*result.notes, *caution_notes(result.warnings, result.legend)])
    return content.getvalue()
