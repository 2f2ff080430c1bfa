"""The part of a sheet that a preview shows, with each column's role."""

from dataclasses import dataclass, field
from typing import NamedTuple

from popweb.imports.forms import EDITABLE_COLUMNS, ColumnForm
from popweb.imports.importing import Preview
from popweb.imports.layout import IGNORE, Layout
from popweb.tabular.grid import column_name, text_of

_TITLES, _FIRST, _LAST, _NOTES, _FAULTY = 6, 8, 2, 2, 6
_ROWS_WITHOUT_A_TABLE = 25


class ShownCell(NamedTuple):
    text: str
    is_faulty: bool
    is_used: bool


class ShownRow(NamedTuple):
    number: int
    #: "header", "body", or "aside" for titles and notes.
    part: str
    cells: list[ShownCell]
    follows_gap: bool


@dataclass
class Excerpt:
    sheet: str
    letters: list[str]
    rows: list[ShownRow]
    columns: list[ColumnForm] = field(default_factory=list)
    #: The roles on the page, as a layout, to tell later which of them were changed.
    shown: str = Layout().to_json()
    #: Whether a column can have a category and a date of its own.
    has_details: bool = False


def excerpt_of(preview: Preview) -> Excerpt:
    reading, kind = preview.reading, preview.kind
    if reading:
        table = reading.tables[0]
        sheet, header, body = table.sheet, table.header_rows, table.body
    elif preview.workbook.sheets:
        sheet, header, body = preview.workbook.sheets[0], range(0), []
    else:
        return Excerpt("", [], [])
    faults = {error.ref[1:] for error in preview.report.errors if error.ref and error.ref[0] == sheet.name}
    filled = [row for row, cells in enumerate(sheet.rows) if any(cell is not None for cell in cells)]
    if reading:
        titles = [row for row in filled[:200] if row < header.start][-_TITLES:]
        faulty = sorted({row for row, _column in faults})[:_FAULTY]
        rows = sorted({*titles, *header, *body[:_FIRST], *faulty, *body[-_LAST:], *table.footer[:_NOTES]})
    else:
        rows = filled[:_ROWS_WITHOUT_A_TABLE]
    columns = reading.columns[:EDITABLE_COLUMNS] if reading else []
    width = len(columns) or min(max((len(sheet.rows[row]) for row in rows), default=0), EDITABLE_COLUMNS)

    excerpt = Excerpt(sheet.name, [column_name(index) for index in range(width)], [])
    for position, row in enumerate(rows):
        is_body = not body or body[0] <= row <= body[-1]
        part = "header" if row in header else "body" if is_body else "aside"
        cells = [
            ShownCell(
                text_of(sheet.cell(row, c))[:200],
                (row, c) in faults,
                not columns or columns[c].role != IGNORE,
            )
            for c in range(width)
        ]
        follows_gap = (
            is_body and position > 0 and row > rows[position - 1] + 1 and rows[position - 1] not in header
        )
        excerpt.rows.append(ShownRow(row + 1, part, cells, follows_gap))
    if kind:
        excerpt.columns = [ColumnForm(index, column, kind) for index, column in enumerate(columns)]
        excerpt.shown = Layout(kind=kind.name, columns=tuple(columns)).to_json()
        excerpt.has_details = "category" in kind.roles
    return excerpt
