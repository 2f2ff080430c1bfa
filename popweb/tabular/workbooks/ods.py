"""OpenDocument spreadsheets, streamed.

The libraries for this format either build the whole document in memory or read an error cell as a blank.
"""

import datetime as dt
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter
from xml.etree.ElementTree import Element

from popweb.tabular.grid import PLAIN, Cell, Fault, Look, Percent, Sheet, Span, Workbook
from popweb.tabular.workbooks.formats import as_shown, without_superscripts
from popweb.tabular.workbooks.xml import Opener, events

_OFFICE, _TABLE, _TEXT, _STYLE, _FO, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "xsl-fo-compatible", "datastyle")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
#: How a copy of another file's sheet is named, when a formula refers to it.
_LINKED = re.compile("'.+'#")
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 0.353}


@dataclass
class _Styles:
    """By name."""

    looks: dict[str | None, Look] = field(default_factory=dict)
    hidden: set[str | None] = field(default_factory=set)
    raised: set[str | None] = field(default_factory=set)
    #: The name of a cell style's number style, and the parts of a date that each of those shows.
    number_styles: dict[str | None, str | None] = field(default_factory=dict)
    date_formats: dict[str | None, str] = field(default_factory=dict)

    def add(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name")
        parent = style.get(f"{_STYLE}parent-style-name", "")
        self.number_styles[name] = style.get(f"{_STYLE}data-style-name", self.number_styles.get(parent))
        settings = {key: value for part in style for key, value in part.attrib.items()}
        self.looks[name] = _look(settings, self.looks.get(parent, PLAIN))
        if settings.get(f"{_TABLE}display") == "false":
            self.hidden.add(name)
        if re.match("super|[1-9]", settings.get(f"{_STYLE}text-position", "")):
            self.raised.add(name)

    def add_date_format(self, style: Element) -> None:
        parts = (part[0] for part in ("day", "month", "year") if style.find(f"{_NUMBER}{part}") is not None)
        self.date_formats[style.get(f"{_STYLE}name")] = "-".join(parts)


def read_ods(parts: list[Opener], wanted: str) -> Workbook:
    """`parts` open its named styles and then its content. A flat file has them in one."""
    workbook = Workbook()
    styles = _Styles()
    sheet, row = None, 0
    column_styles: list[tuple[int, str | None]] = []
    for event, element in chain.from_iterable(map(events, parts)):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name") in styles.hidden
                name = element.get(f"{_TABLE}name", "")
                sheet = None if _LINKED.match(name) else workbook.open_sheet(name, hidden, wanted)
                row, column_styles = 0, []
        elif element.tag == f"{_STYLE}style":
            styles.add(element)
        elif element.tag == f"{_NUMBER}date-style":
            styles.add_date_format(element)
        elif element.tag == f"{_TABLE}table-column":
            start = column_styles[-1][0] if column_styles else 0
            end = start + _count(element, "columns-repeated")
            if sheet is not None and _is_hidden(element):
                sheet.hidden_columns.append(range(start, end))
            column_styles.append((end, element.get(f"{_TABLE}default-cell-style-name")))
        elif element.tag == f"{_TABLE}table-row":
            if sheet is not None:
                _read_row(workbook, sheet, row, element, styles, column_styles)
                if _is_hidden(element):
                    sheet.hidden_rows.append(range(row, row + _count(element, "rows-repeated")))
            row += _count(element, "rows-repeated")
            element.clear()
    return workbook


def _read_row(
    workbook: Workbook,
    sheet: Sheet,
    row: int,
    element: Element,
    styles: _Styles,
    column_styles: list[tuple[int, str | None]],
) -> None:
    column = 0
    for cell in element:
        repeats = _count(cell, "columns-repeated")
        style = cell.get(f"{_TABLE}style-name") or element.get(f"{_TABLE}default-cell-style-name")
        if style is None and (index := bisect_right(column_styles, column, key=itemgetter(0))) < len(
            column_styles
        ):
            style = column_styles[index][1]
        value = _value(cell, styles, style) if cell.tag == f"{_TABLE}table-cell" else None
        if value is not None:
            look = styles.looks.get(style, PLAIN)
            for down in range(_count(element, "rows-repeated")):
                for across in range(repeats):
                    workbook.put(sheet, row + down, column + across, value, look)
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                sheet.merged.append(Span(row, column, row + height - 1, column + width - 1))
        column += repeats


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _value(cell: Element, styles: _Styles, style: str | None) -> Cell:
    text = "\n".join(without_superscripts(_runs(line, styles)) for line in cell.findall(f"{_TEXT}p"))
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if "error" in (kind, cell.get(_CALC_TYPE)) or (formula and text.startswith(("#", "Err:"))):
        return Fault(text)
    if kind in ("float", "percentage", "currency"):
        value = float(cell.attrib[f"{_OFFICE}value"])
        if kind == "percentage":
            return Percent(value)
        return text if re.fullmatch("0[0-9]+", text) and float(text) == value else value
    if kind == "date":
        moment = dt.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:19])
        return as_shown(moment, styles.date_formats.get(styles.number_styles.get(style), ""))
    if formula and kind is None and cell.find(f"{_TEXT}p") is None:
        return Fault("=" + formula.partition("=")[2])
    return text if text.strip() else None


def _runs(element: Element, styles: _Styles) -> Iterator[tuple[str, bool]]:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        yield " " * min(int(element.get(f"{_TEXT}c", 1)), 100), False
    is_raised = element.get(f"{_TEXT}style-name") in styles.raised
    yield element.text or "", is_raised
    for part in element:
        yield from _runs(part, styles)
        yield part.tail or "", is_raised


def _look(settings: dict[str, str], inherited: Look) -> Look:
    margin = re.fullmatch(r"([0-9.]+)(mm|cm|in|pt)", settings.get(f"{_FO}margin-left", ""))
    indent = round(float(margin[1]) * _MILLIMETRES[margin[2]]) if margin else inherited.indent
    weight = settings.get(f"{_FO}font-weight")
    return Look(indent, weight in ("bold", "600", "700", "800", "900") if weight else inherited.bold)
