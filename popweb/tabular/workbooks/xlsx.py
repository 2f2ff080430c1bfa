"""xlsx, through openpyxl's streaming sheet parser.

Its public read-only mode hides merged ranges, gives a blank for a formula that was never calculated, and
pads rows out to a stray cell. The parser underneath has none of these faults.
"""

import io
import re
from functools import cache
from typing import Any
from zipfile import ZipFile

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from popweb.tabular.grid import Fault, Look, Sheet, Span, Workbook
from popweb.tabular.workbooks.formats import as_shown, without_superscripts


class _UnsizedSheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """To size a sheet that does not state its size, openpyxl would parse all of it, wanted or not."""


class _Reader(ExcelReader):
    def read_worksheets(self) -> None:
        book: Any = self.wb
        for sheet, part in self.parser.find_sheets():
            if part.target in self.valid_files and "chartsheet" not in part.Type:
                book._sheets.append(_UnsizedSheet(book, sheet.name, part.target, self.shared_strings))
                book._sheets[-1].sheet_state = sheet.state


class _Parser(WorkSheetParser):
    #: Libraries that cannot calculate store 0 for each formula, and ask for a recalculation on opening.
    zero_is_placeholder = False

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if isinstance(cell["value"], CellRichText):
            cell["value"] = without_superscripts(
                (str(run), isinstance(run, TextBlock) and run.font.vertAlign == "superscript")
                for run in cell["value"]
            )
        if not cell["value"] and (formula := element.find(FORMULA_TAG)) is not None:
            unstored = cell["value"] is None and element.get("t") != "str"
            if unstored or (cell["value"] == 0 and self.zero_is_placeholder):
                cell.update(data_type="e", value=f"={formula.text or ''}")
        return cell


def read_xlsx(content: bytes, archive: ZipFile, wanted: str) -> Workbook:
    reader = _Reader(io.BytesIO(content), read_only=True, keep_links=False, rich_text=True)
    reader.read()
    book: Any = reader.wb
    uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    workbook = Workbook()
    for source in book.worksheets:
        if sheet := workbook.open_sheet(source.title, source.sheet_state != "visible", wanted):
            parser = _Parser(
                source._get_source(),
                source._shared_strings,
                data_only=True,
                epoch=book.epoch,
                date_formats=book._date_formats,
                rich_text=True,
            )
            parser.zero_is_placeholder = uncalculated
            _fill(workbook, sheet, source, parser)
    return workbook


def _fill(workbook: Workbook, sheet: Sheet, source: Any, parser: Any) -> None:
    @cache
    def style(style_id: int) -> tuple[str, Look]:
        cell: Any = ReadOnlyCell(source, 1, 1, None, style_id=style_id)
        try:
            return cell.number_format, Look(int(cell.alignment.indent), bool(cell.font.b))
        except IndexError:  # Some report generators write no styles at all.
            return "", Look()

    for _row, cells in parser.parse():
        for cell in cells:
            if (value := cell["value"]) is not None:
                number_format, look = style(cell["style_id"] or 0)
                value = Fault(value) if cell["data_type"] == "e" else as_shown(value, number_format)
                workbook.put(sheet, cell["row"] - 1, cell["column"] - 1, value, look)
    for span in parser.merged_cells.mergeCell if parser.merged_cells else []:
        sheet.merged.append(Span(span.min_row - 1, span.min_col - 1, span.max_row - 1, span.max_col - 1))
    sheet.hidden_rows = [
        range(int(row) - 1, int(row))
        for row, settings in parser.row_dimensions.items()
        if _is_hidden(settings)
    ]
    sheet.hidden_columns = [
        range(int(settings["min"]) - 1, int(settings.get("max", settings["min"])))
        for settings in parser.column_dimensions.values()
        if _is_hidden(settings)
    ]


def _is_hidden(settings: dict[str, str]) -> bool:
    return settings.get("hidden") in ("1", "true")
