"""Writing the plain layouts: a dataset's own rows, and the empty templates."""

import datetime as dt
import io
from collections.abc import Iterable, Sequence
from itertools import chain, compress
from typing import Any

from django.utils.translation import gettext as _

from popweb.imports.kind import Kind
from popweb.lib.errors import Refusal
from popweb.lib.text import guard_formula
from popweb.results.tables import FIRST_EXCEL_DATE
from popweb.tabular.spreadsheets import csv_lines, new_workbook, write_text

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_EXCEL_ROWS = 1_048_576
Rows = Iterable[Sequence[Any]]


def to_file(rows: Rows, file_format: str, sheet_name: str) -> bytes:
    return "".join(csv_lines(rows)).encode() if file_format == "csv" else _workbook({sheet_name: rows})


def without_columns(rows: Rows, names: Sequence[str]) -> Rows:
    """The first row is the header."""
    rows = iter(rows)
    header = next(rows)
    kept = [name not in names for name in header]
    return (list(compress(row, kept)) for row in chain([header], rows))


def template_file(kind: Kind, file_format: str) -> bytes:
    """Only the header, so that no example can be imported by mistake. The workbook explains each column."""
    columns = kind.template()
    header = [name for name, _explanation in columns]
    if file_format == "csv":
        # Without the mark, Excel misreads the accents in the header.
        return "".join(csv_lines([header])).encode("utf-8-sig")
    guide = [[_("How to fill in each column")], *([f"{name}: {text}"] for name, text in columns)]
    return _workbook({str(kind.label): [header], _("Guide"): guide})


def _workbook(sheets: dict[str, Rows]) -> bytes:
    content = io.BytesIO()
    with new_workbook(content) as book:
        bold, text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
        day, whole = book.add_format({"num_format": "yyyy-mm-dd"}), book.add_format({"num_format": "0"})
        general = book.add_format()
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for row, cells in enumerate(rows):
                if row == _EXCEL_ROWS:
                    raise Refusal(_("There are more rows than a worksheet can hold. Export them as CSV."))
                if row == 0:
                    # As text, what is typed later keeps its zeros and never turns into a date.
                    sheet.set_column(0, len(cells) - 1, 20, text)
                for column, cell in enumerate(cells):
                    if isinstance(cell, dt.date) and cell >= FIRST_EXCEL_DATE:
                        sheet.write_datetime(row, column, cell, day)
                    elif isinstance(cell, int):
                        sheet.write_number(row, column, cell, whole)
                    elif isinstance(cell, float):
                        sheet.write_number(row, column, cell, general)
                    elif cell:
                        # An import takes one apostrophe off '=x, whatever the format.
                        shown = guard_formula(cell) if str(cell).startswith("'") else str(cell)
                        write_text(sheet, row, column, shown, text if row else bold)
    return content.getvalue()
