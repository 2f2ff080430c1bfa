"""Writing tables to an xlsx workbook, row by row, in one style."""

import datetime as dt
import io
import itertools
import textwrap
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from popweb.exports import zip_file
from popweb.exports.printing import FONT, PAGE, set_margins, set_pages
from popweb.exports.sheet_rows import Numbers, SheetRows
from popweb.exports.titles import Period, whole_date_format
from popweb.lib import progress
from popweb.lib.errors import Refusal
from popweb.results.result import Note
from popweb.results.tables import (
    FIRST_EXCEL_DATE,
    HEADER_ROW,
    Cell,
    Column,
    Kind,
    Mark,
    Marked,
    Run,
    Table,
    Value,
)
from popweb.tabular.spreadsheets import new_workbook, write_text

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS, _COLUMNS = 1_048_576, 16_384
#: The per cent to which a table may shrink to fit a page.
_SMALLEST_PRINT = 60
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


class House(NamedTuple):
    """How the sheets of a publication differ from plain ones."""

    author: str
    #: At the foot of every page.
    footer: str
    #: The result's dates, and how they head columns. Others, such as those of censuses, are shown whole.
    dates: Sequence[dt.date]
    period: Period
    #: The columns of later dates have a lighter header.
    projected_after: dt.date | None

    def period_in(self, table: Table) -> Period:
        dates = [column.title for column in table.columns if isinstance(column.title, dt.date)]
        return self.period if dates == list(self.dates) else Period("", whole_date_format())


class Book:
    """XlsxWriter makes the styles, charts, titles and headers. The rows join its sheets at the end."""

    def __init__(self, workbook: Any, deflater: zip_file.Deflater, house: House | None = None) -> None:
        self.workbook, self._deflater, self.house = workbook, deflater, house
        #: What each sheet holds, by its name.
        self.contents: dict[str, str] = {}
        self._styles: dict[tuple[Kind, Mark], int] = {}
        #: By the name of their sheet in the zip file.
        self._rows: dict[str, SheetRows] = {}

    def _style(self, kind: Kind, mark: Mark = Mark.NONE) -> int:
        if (index := self._styles.get((kind, mark))) is None:
            style = {"valign": "top", "bold": Mark.STRONG in mark, **_KINDS[kind][1]}
            if self.house and kind in (Kind.CODE, Kind.CATEGORY, Kind.NAME):
                style["shrink"] = True
            if Mark.NOTED in mark:
                style |= {"italic": True, "bg_color": "#fdf3dc"}
            index = self._styles[kind, mark] = self._add_style(style)
        return index

    def _add_style(self, style: dict[str, Any]) -> int:
        return int(self.workbook.add_format(style)._get_xf_index())

    def add_sheet(self, name: str, title: str, note: str) -> Any:
        progress.stage(_("Writing the sheet “%(sheet)s”") % {"sheet": name})
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_footer("&L&A&R&P / &N")
        self.contents[name] = note if title == name else title
        if self.house:
            set_margins(sheet, title, note, self.house.footer)
        write_text(sheet, 0, 0, title, self.workbook.add_format({"bold": True, "size": 14, "color": NAVY}))
        write_text(sheet, 1, 0, note, self.workbook.add_format({"color": "#56636f"}))
        return sheet

    def add_table(self, table: Table, depths: Sequence[int] = ()) -> Any:
        """`depths` group the rows, each under the last that is less deep."""
        if len(table.columns) > _COLUMNS:
            raise _too_big()
        sheet = self.add_sheet(table.name, table.title, table.note)
        widths = _widths(table)
        self._write_header(sheet, table, widths)
        kinds = [column.kind for column in table.columns]
        plain = [self._style(kind) for kind in kinds]
        prose = [column for column, kind in enumerate(kinds) if kind is Kind.PROSE]
        rows = self._rows_of(sheet, HEADER_ROW + 1, len(kinds))
        if depths:
            sheet.outline_settings(symbols_below=False)
            sheet.outline_row_level = max(depths)
        for cells, depth in zip(progress.track(table.rows), depths or itertools.repeat(0), strict=False):
            if rows.next_row >= MOST_ROWS:
                raise _too_big()
            values: list[Value] = []
            styles, numbers = plain[: len(cells)], None
            for column, cell in enumerate(cells):
                if isinstance(cell, Marked):
                    values.append(cell.value)
                    styles[column] = self._style(kinds[column], cell.mark)
                elif isinstance(cell, Run):
                    usual, noted = (
                        self._style(kinds[column], m) for m in (cell.mark, cell.mark | Mark.NOTED)
                    )
                    numbers = Numbers(column, cell.values, cell.noted, (usual, noted))
                else:
                    values.append(cell)
            height = _height([(cells[at], widths[at]) for at in prose if at < len(cells)]) if prose else None
            rows.add(values, styles, numbers, height, depth)
        rows.flush()
        if self.house:
            last = rows.next_row - 1, len(kinds) - 1
            set_pages(sheet, table, widths, last[0])
            if table.frozen:
                sheet.autofilter(HEADER_ROW, 0, *last)
        return sheet

    def add_list(
        self, name: str, note: str, columns: Sequence[Column], lines: Iterable[Sequence[Value]]
    ) -> None:
        """For a pivot table, which takes the header from the first row. The note is for the contents."""
        progress.stage(_("Writing the sheet “%(sheet)s”") % {"sheet": name})
        sheet, table = self.workbook.add_worksheet(name), Table(name, name, note, columns, ())
        self.contents[name] = note
        self._write_header(sheet, table, _widths(table), 0)
        sheet.set_landscape()
        sheet.set_paper(9)
        set_margins(sheet, name, note, self.house.footer if self.house else "")
        rows, styles = self._rows_of(sheet, 1, len(columns)), [self._style(column.kind) for column in columns]
        for values in lines:
            rows.add(values, styles)
        rows.flush()
        sheet.autofilter(0, 0, rows.next_row - 1, len(columns) - 1)

    def add_records(self, name: str, header: Sequence[str], records: Iterable[Sequence[Any]]) -> None:
        """Bare data for another program: the header is the first row, and cells keep their types."""
        sheet = self.workbook.add_worksheet(name)
        moment = self._add_style({"num_format": f"{_DATE} hh:mm:ss"})
        styles = {dt.date: self._style(Kind.DATE), dt.datetime: moment}
        sheet.set_column(0, len(header) - 1, 19)
        sheet.freeze_panes(1, 0)
        rows = self._rows_of(sheet, 0, len(header))
        for cells in itertools.chain([header], progress.track(records)):
            if rows.next_row >= MOST_ROWS or len(cells) > _COLUMNS:
                raise _too_big()
            rows.add(cells, [styles.get(type(cell), 0) for cell in cells])
        rows.flush()

    def _rows_of(self, sheet: Any, first_row: int, columns: int) -> SheetRows:
        rows = SheetRows(sheet.name, first_row, columns, self._deflater)
        self._rows[f"xl/worksheets/sheet{sheet.index + 1}.xml"] = rows
        return rows

    def members(self, without_rows: io.BytesIO) -> dict[str, list[zip_file.Piece]]:
        """Those of the file that XlsxWriter made, with the rows put in."""
        with zipfile.ZipFile(without_rows) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        members = {name: [zip_file.deflate(part)] for name, part in parts.items()}
        for name, rows in self._rows.items():
            members[name] = rows.within(parts[name])
            if sum(piece.size for piece in members[name]) > zip_file.MOST_BYTES:
                raise _too_big()
        return members

    def add_notes(self, title: str, notes: Sequence[Note]) -> None:
        columns = [Column(_("Subject"), Kind.NAME), Column(_("Note"), Kind.PROSE)]
        rows: list[list[Cell]] = [[Marked(note.label, Mark.STRONG), note.text] for note in notes]
        self.add_table(Table(_("Notes"), title, "", columns, rows, frozen=0))

    def _write_header(self, sheet: Any, table: Table, widths: Sequence[int], row: int = HEADER_ROW) -> None:
        base = {"bold": True, "color": "white", "bg_color": NAVY, "text_wrap": True, "num_format": _DATE}
        height = _height(
            [(column.title, widths[at] + 2 * bool(column.width)) for at, column in enumerate(table.columns)]
        )
        if self.house:
            # The buttons of a filter sit below the titles.
            base |= {"num_format": self.house.period_in(table).number_format, "valign": "top"}
            height = (height or 17) + 14 * bool(table.frozen)
        left, right = (self.workbook.add_format(base | side) for side in (_LEFT, {"align": "right"}))
        later = self.workbook.add_format(base | {"align": "right", "bg_color": "#4f7694", "italic": True})
        last_count = (self.house and self.house.projected_after) or dt.date.max
        if height:
            sheet.set_row(row, height)
        for index, (title, kind, _width) in enumerate(table.columns):
            sheet.set_column(index, index, widths[index])
            is_later = isinstance(title, dt.date) and title > last_count
            _write_title(
                sheet, row, index, title, left if "align" in _KINDS[kind][1] else later if is_later else right
            )
        if sum(widths) * _SMALLEST_PRINT <= PAGE * 100:
            sheet.fit_to_pages(1, 0)
        else:
            sheet.set_print_scale(_SMALLEST_PRINT)
        sheet.freeze_panes(row + 1, table.frozen)
        sheet.repeat_rows(row)
        if table.frozen:
            sheet.repeat_columns(0, table.frozen - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


@contextmanager
def new_book(content: io.BytesIO, title: str, house: House | None = None) -> Iterator[Book]:
    """Nothing is written to `content` until every part of the workbook is ready."""
    without_rows = io.BytesIO()
    with zip_file.deflating() as deflater:
        with new_workbook(without_rows, **FONT if house else {}) as workbook:
            workbook.set_properties({"title": title, "author": house.author if house else ""})
            book = Book(workbook, deflater, house)
            yield book
            progress.stage(_("Packing the workbook"))
        zip_file.write_zip(content, book.members(without_rows))


def _write_title(sheet: Any, row: int, column: int, title: str | dt.date, style: Any) -> None:
    if isinstance(title, dt.date) and title >= FIRST_EXCEL_DATE:
        sheet.write_datetime(row, column, title, style)
    elif title:
        write_text(sheet, row, column, str(title), style)


def value_axis(number_format: str) -> dict[str, Any]:
    """The settings of a chart's axis of figures."""
    return {"num_format": number_format, "major_gridlines": {"visible": True, "line": {"color": "#d9dfe5"}}}


def _widths(table: Table) -> list[int]:
    """In a table with prose, codes and names take no more room than they need, and the prose has the rest."""
    kinds = [column.kind for column in table.columns]
    widths = [column.width or _KINDS[column.kind][0] for column in table.columns]
    if Kind.PROSE not in kinds or sum(widths) <= PAGE:
        return widths
    for at, column in enumerate(table.columns):
        if column.kind in (Kind.CODE, Kind.NAME) and isinstance(table.rows, list):
            cells = [*str(column.title).split(), *(row[at] for row in table.rows if at < len(row))]
            widths[at] = min(widths[at], 4 + max(len(str(cell)) for cell in cells))
    spare = PAGE - sum(width for width, kind in zip(widths, kinds, strict=True) if kind is not Kind.PROSE)
    prose = max(_NARROWEST_PROSE, spare // kinds.count(Kind.PROSE))
    return [
        min(width, prose) if kind is Kind.PROSE else width for width, kind in zip(widths, kinds, strict=True)
    ]


def _height(cells: Sequence[tuple[Cell, int]]) -> int | None:
    """Cells come with their widths. Not every spreadsheet makes a row tall enough for wrapped text."""
    wrapped = (textwrap.wrap(text[:2000], width - 3) for text, width in cells if isinstance(text, str))
    lines = max(map(len, wrapped), default=1)
    return min(15 * lines + 2, 409) if lines > 1 else None


def _too_big() -> Refusal:
    return Refusal(_("This is more than a worksheet can hold. Narrow the request, or take it as CSV."))
