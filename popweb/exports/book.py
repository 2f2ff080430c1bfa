"""Writing tables to an xlsx workbook, row by row, in one style."""

import datetime as dt
import io
import itertools
import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from popweb.lib import progress
from popweb.lib.errors import Refusal
from popweb.results.expression import Formula
from popweb.results.result import Note
from popweb.results.tables import FIRST_EXCEL_DATE, HEADER_ROW, Cell, Column, Kind, Mark, Marked, Run, Table
from popweb.tabular.spreadsheets import new_workbook, write_text

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ROWS, _COLUMNS = 1_048_576, 16_384
#: The characters across a printed page, and the per cent to which a table may shrink to fit it.
_PAGE, _SMALLEST_PRINT = 150, 60
#: Prose is narrowed, down to this, before a table is shrunk.
_NARROWEST_PROSE = 30
NAVY = "#12314b"
_DATE = "yyyy-mm-dd"
#: Without the indent, a level of 1 and the category 15-19 beside it would read as 115-19.
_LEFT = {"align": "left", "indent": 1}
#: The width and format of each kind of column.
_KINDS: dict[Kind, tuple[int, dict[str, Any]]] = {
    Kind.CODE: (14, {"num_format": "@", **_LEFT}),
    Kind.CATEGORY: (22, {"num_format": "@", **_LEFT}),
    Kind.NAME: (33, {"num_format": "@", **_LEFT}),
    Kind.PROSE: (80, {"text_wrap": True, **_LEFT}),
    Kind.DATE: (13, {"num_format": _DATE, **_LEFT}),
    Kind.SMALL: (7, {"num_format": "0"}),
    Kind.PEOPLE: (13, {"num_format": "#,##0"}),
    Kind.DECIMAL: (15, {"num_format": "#,##0.00"}),
    Kind.PRECISE: (18, {"num_format": "0.000000"}),
    Kind.SHARE: (15, {"num_format": "0.0000000000"}),
}


class _Worksheet(Worksheet):
    """Lets a row end in ready-made cells. XlsxWriter takes several times as long to write them one by one."""

    def __init__(self) -> None:
        super().__init__()
        self.endings: dict[int, str] = {}

    def _xml_end_tag(self, tag: str) -> None:
        if tag == "row" and self.endings:
            self.fh.write(self.endings.pop(min(self.endings)))
        super()._xml_end_tag(tag)


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[Kind, Mark], Any] = {}

    def style(self, kind: Kind, mark: Mark = Mark.NONE) -> Any:
        if (kind, mark) not in self._styles:
            style = {"valign": "top", "bold": Mark.STRONG in mark, **_KINDS[kind][1]}
            if Mark.NOTED in mark:
                style |= {"italic": True, "bg_color": "#fdf3dc"}
            self._styles[kind, mark] = self.workbook.add_format(style)
        return self._styles[kind, mark]

    def add_sheet(self, name: str, title: str, note: str) -> Any:
        progress.stage(_("Writing the sheet “%(sheet)s”") % {"sheet": name})
        sheet = self.workbook.add_worksheet(name, _Worksheet)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_footer("&L&A&R&P / &N")
        write_text(sheet, 0, 0, title, self.workbook.add_format({"bold": True, "size": 14, "color": NAVY}))
        write_text(sheet, 1, 0, note, self.workbook.add_format({"color": "#56636f"}))
        return sheet

    def add_table(self, table: Table) -> Any:
        if len(table.columns) > _COLUMNS:
            raise _too_big()
        sheet = self.add_sheet(table.name, table.title, table.note)
        widths = _widths(table)
        self._write_header(sheet, table, widths)
        kinds, prefix = [column.kind for column in table.columns], f"'{table.name}'!"
        plain = [self.style(kind) for kind in kinds]
        prose = [column for column, kind in enumerate(kinds) if kind is Kind.PROSE]
        for row, cells in enumerate(progress.track(table.rows), HEADER_ROW + 1):
            if row >= _ROWS:
                raise _too_big()
            if prose:
                _fit_height(sheet, row, [(cells[at], widths[at]) for at in prose if at < len(cells)])
            for column, cell in enumerate(cells):
                if isinstance(cell, Run):
                    sheet.endings[row] = self._cells_of(cell, kinds[column], xl_rowcol_to_cell(row, column))
                elif isinstance(cell, Marked):
                    _write(sheet, row, column, cell.value, self.style(kinds[column], cell.mark), prefix)
                elif cell is not None:
                    _write(sheet, row, column, cell, plain[column], prefix)
        return sheet

    def _cells_of(self, run: Run, kind: Kind, first: str) -> str:
        """A cell with no address follows the one before."""
        styles = (self.style(kind, mark)._get_xf_index() for mark in (run.mark, run.mark | Mark.NOTED))
        starts = [f'<c s="{style}"><v>' for style in styles]
        cells = [
            f"{starts[noted]}{value:.15g}</v></c>" if value == value else "<c/>"
            for value, noted in zip(run.values.tolist(), run.noted.tolist(), strict=True)
        ]
        return f'<c r="{first}"{"".join(cells)[2:]}'

    def add_records(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """Bare data for another program: the header is the first row, and cells keep their types."""
        sheet = self.workbook.add_worksheet(name)
        moment = self.workbook.add_format({"num_format": f"{_DATE} hh:mm:ss"})
        styles = {dt.date: self.style(Kind.DATE), dt.datetime: moment}
        sheet.set_column(0, len(header) - 1, 19)
        sheet.freeze_panes(1, 0)
        for row, cells in enumerate(itertools.chain([header], progress.track(rows))):
            if row >= _ROWS or len(cells) > _COLUMNS:
                raise _too_big()
            for column, cell in enumerate(cells):
                _write(sheet, row, column, cell, styles.get(type(cell)), "")

    def add_notes(self, title: str, notes: Sequence[Note]) -> None:
        columns = [Column(_("Subject"), Kind.NAME), Column(_("Note"), Kind.PROSE)]
        rows: list[list[Cell]] = [[Marked(note.label, Mark.STRONG), note.text] for note in notes]
        self.add_table(Table(_("Notes"), title, "", columns, rows, frozen=0))

    def _write_header(self, sheet: Any, table: Table, widths: Sequence[int]) -> None:
        base = {"bold": True, "color": "white", "bg_color": NAVY, "text_wrap": True, "num_format": _DATE}
        left, right = (self.workbook.add_format(base | side) for side in (_LEFT, {"align": "right"}))
        _fit_height(sheet, HEADER_ROW, [(c.title, widths[at]) for at, c in enumerate(table.columns)])
        for index, column in enumerate(table.columns):
            style = _KINDS[column.kind][1]
            sheet.set_column(index, index, widths[index])
            _write(sheet, HEADER_ROW, index, column.title, left if "align" in style else right, "")
        if sum(widths) * _SMALLEST_PRINT <= _PAGE * 100:
            sheet.fit_to_pages(1, 0)
        else:
            sheet.set_print_scale(_SMALLEST_PRINT)
        sheet.freeze_panes(HEADER_ROW + 1, table.frozen)
        sheet.repeat_rows(HEADER_ROW)
        if table.frozen:
            sheet.repeat_columns(0, table.frozen - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


@contextmanager
def new_book(content: io.BytesIO, title: str) -> Iterator[Book]:
    with new_workbook(content) as workbook:
        workbook.set_properties({"title": title})
        yield Book(workbook)
        progress.stage(_("Packing the workbook"))


def _write(sheet: Any, row: int, column: int, value: Cell, style: Any, prefix: str) -> None:
    if isinstance(value, int | float):
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif isinstance(value, Formula):
        sheet.write_formula(row, column, value.text.replace(prefix, ""), style, value.value)
    elif isinstance(value, dt.date) and value.toordinal() >= FIRST_EXCEL_DATE.toordinal():
        sheet.write_datetime(row, column, value, style)
    elif value:
        write_text(sheet, row, column, str(value), style)


def value_axis(number_format: str) -> dict[str, Any]:
    """The settings of a chart's axis of figures."""
    return {"num_format": number_format, "major_gridlines": {"visible": True, "line": {"color": "#d9dfe5"}}}


def _widths(table: Table) -> list[int]:
    """In a table with prose, codes and names take no more room than they need, and the prose has the rest."""
    kinds = [column.kind for column in table.columns]
    widths = [_KINDS[kind][0] for kind in kinds]
    if Kind.PROSE not in kinds or sum(widths) <= _PAGE:
        return widths
    for at, column in enumerate(table.columns):
        if column.kind in (Kind.CODE, Kind.NAME) and isinstance(table.rows, list):
            cells = [*str(column.title).split(), *(row[at] for row in table.rows if at < len(row))]
            widths[at] = min(widths[at], 4 + max(len(str(cell)) for cell in cells))
    spare = _PAGE - sum(width for width, kind in zip(widths, kinds, strict=True) if kind is not Kind.PROSE)
    prose = max(_NARROWEST_PROSE, spare // kinds.count(Kind.PROSE))
    return [
        min(width, prose) if kind is Kind.PROSE else width for width, kind in zip(widths, kinds, strict=True)
    ]


def _fit_height(sheet: Any, row: int, cells: Sequence[tuple[Cell, int]]) -> None:
    """Cells come with their widths. Not every spreadsheet makes a row tall enough for wrapped text."""
    wrapped = (textwrap.wrap(text[:2000], width - 3) for text, width in cells if isinstance(text, str))
    if (lines := max(map(len, wrapped), default=1)) > 1:
        sheet.set_row(row, min(15 * lines + 2, 409))


def _too_big() -> Refusal:
    return Refusal(_("This is more than a worksheet can hold. Narrow the request, or take it as CSV."))
