"""Excel's "XML Spreadsheet 2003", which many web sites serve under the name .xls."""

import datetime as dt
import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from popweb.tabular.grid import PLAIN, Cell, Fault, Look, Sheet, Span, Workbook
from popweb.tabular.workbooks.formats import as_shown, without_superscripts
from popweb.tabular.workbooks.xml import events

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{NAMESPACE}}}"
_NAMED_FORMATS = {"Percent": "0%"}
#: A number format and a look, by id.
_Styles = dict[str, tuple[str, Look]]


def read_xml_spreadsheet(content: bytes, wanted: str) -> Workbook:
    workbook = Workbook()
    styles: _Styles = {}
    sheet, row, column = None, -1, -1
    for event, element in events(lambda: io.BytesIO(content)):
        if event == "start":
            if element.tag == f"{_SS}Worksheet":
                sheet, row, column = workbook.open_sheet(_get(element, "Name"), False, wanted), -1, -1
        elif element.tag == f"{_SS}Style":
            styles[_get(element, "ID")] = _style(element, styles)
        elif element.tag == f"{_SS}Column" and sheet:
            columns = _extent(element, column, "Span")
            sheet.hidden_columns += [columns] * (_get(element, "Hidden") == "1")
            column = columns[-1]
        elif element.tag == f"{_SS}Row":
            rows = _extent(element, row, "Span")
            if sheet:
                _read_row(workbook, sheet, rows[0], element, styles)
                sheet.hidden_rows += [rows] * (_get(element, "Hidden") == "1")
            row = rows[-1]
            element.clear()
        elif element.tag.endswith("}Visible") and "Hidden" in (element.text or "") and sheet:
            # A sheet says that it is hidden only after its cells.
            sheet.hidden = True
    workbook.sheets = [sheet for sheet in workbook.sheets if wanted or not sheet.hidden]
    return workbook


def _get(element: Element | None, name: str) -> str:
    return "" if element is None else element.get(f"{_SS}{name}") or element.get(name) or ""


def _extent(element: Element, previous: int, more: str) -> range:
    """A row, a column or a cell follows the previous one, unless it has an index."""
    start = int(_get(element, "Index") or previous + 2) - 1
    return range(start, start + 1 + int(_get(element, more) or 0))


def _style(style: Element, styles: _Styles) -> tuple[str, Look]:
    number_format, look = styles.get(_get(style, "Parent"), ("", PLAIN))
    number_format = _get(style.find(f"{_SS}NumberFormat"), "Format") or number_format
    indent, bold = _get(style.find(f"{_SS}Alignment"), "Indent"), _get(style.find(f"{_SS}Font"), "Bold")
    look = Look(int(indent or look.indent), bold == "1" if bold else look.bold)
    return _NAMED_FORMATS.get(number_format, number_format), look


def _read_row(workbook: Workbook, sheet: Sheet, row: int, cells: Element, styles: _Styles) -> None:
    column = -1
    for cell in cells.iterfind(f"{_SS}Cell"):
        columns, below = _extent(cell, column, "MergeAcross"), int(_get(cell, "MergeDown") or 0)
        number_format, look = styles.get(_get(cell, "StyleID") or _get(cells, "StyleID"), ("", PLAIN))
        workbook.put(sheet, row, columns[0], _value(cell, number_format), look)
        if below or len(columns) > 1:
            sheet.merged.append(Span(row, columns[0], row + below, columns[-1]))
        column = columns[-1]


def _value(cell: Element, number_format: str) -> Cell:
    data = cell.find(f"{_SS}Data")
    if data is None:
        return Fault(formula) if (formula := _get(cell, "Formula")) else None
    kind, text = _get(data, "Type"), without_superscripts(_runs(data, False))
    try:
        if kind == "Number":
            return as_shown(float(text), number_format)
        if kind == "DateTime":
            return as_shown(dt.datetime.fromisoformat(text[:19]), number_format)
    except ValueError:
        return text
    return Fault(text) if kind == "Error" else as_shown(text == "1", "") if kind == "Boolean" else text


def _runs(element: Element, is_raised: bool) -> Iterator[tuple[str, bool]]:
    yield element.text or "", is_raised
    for part in element:
        yield from _runs(part, is_raised or part.tag.endswith("}Sup"))
        yield part.tail or "", is_raised
