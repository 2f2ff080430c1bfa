"""xlsx, both Transitional and Strict, streamed.

openpyxl takes three times as long, and refuses the Strict form and styles that Excel accepts. calamine gives
no styles, and reads an error cell as a blank.
"""

import datetime as dt
import posixpath
import re
from collections.abc import Iterator
from functools import cache, partial
from string import ascii_letters, digits
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from popweb.tabular.grid import PLAIN, Cell, Fault, Look, Sheet, Span, Unreadable, Workbook, kept
from popweb.tabular.workbooks.formats import as_shown, changes_numbers, date_parts, without_superscripts
from popweb.tabular.workbooks.xml import elements, namespace

#: Of the formats that a file names only by number, those that say something about the value.
_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 22, *range(27, 32), 36, *range(50, 59)), "d-m-y"),
    **dict.fromkeys((*range(18, 22), 45, 46, 47), "h:m"),
    16: "d-m",
    17: "m-y",
}
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


class _Style(NamedTuple):
    #: Empty unless it changes what a number means.
    number_format: str = ""
    look: Look = PLAIN


class _Package:
    """The parts of the archive. Their names are not case-sensitive."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.members = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}

    def root(self, part: str) -> Element:
        """A missing part is an empty one: some report generators write no styles at all."""
        return fromstring(self.archive.read(self.members[part])) if part in self.members else Element("")

    def stream(self, part: str, depth: int) -> tuple[str, Iterator[Element]]:
        open_part = partial(self.archive.open, self.members[part])
        return namespace(open_part), elements(open_part, depth)

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, unquote(link.attrib["Target"]))).lower()[1:],
            )
            for link in self.root(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def read_xlsx(archive: ZipFile, wanted: str) -> Workbook:
    package = _Package(archive)
    main = dict(package.related("").values()).get("officeDocument", "xl/workbook.xml")
    if not main.endswith(".xml") or not (book := package.root(main)).tag.endswith("}workbook"):
        raise Unreadable("format", "")
    parts = package.related(main)
    reader, workbook = _Reader(package, book, dict(parts.values())), Workbook()
    for listed in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in listed.items() if name.endswith("}id")), "")
        kind, part = parts.get(link, ("", ""))
        hidden = listed.get("state", "visible") != "visible"
        if kind == "worksheet" and (
            sheet := workbook.open_sheet(_unescaped(listed.get("name", "")), hidden, wanted)
        ):
            reader.fill(workbook, sheet, part)
    return workbook


class _Reader:
    def __init__(self, package: _Package, book: Element, parts: dict[str, str]) -> None:
        self.package = package
        self.styles = _styles(package.root(parts.get("styles", "xl/styles.xml")))
        self.strings = _shared_strings(package, parts.get("sharedStrings", "xl/sharedstrings.xml"))
        self.from_1904 = _setting(book, "workbookPr", "date1904") in _TRUE
        # Libraries that cannot calculate store 0 for each formula, and ask for a recalculation on opening.
        self.zero_is_placeholder = _setting(book, "calcPr", "fullCalcOnLoad") in _TRUE

    def fill(self, workbook: Workbook, sheet: Sheet, part: str) -> None:
        space, parts = self.package.stream(part, 2)
        row_tag, column_tag, merge_tag = f"{space}row", f"{space}col", f"{space}mergeCell"
        row = -1
        for element in parts:
            if element.tag == merge_tag:
                first, _colon, last = element.attrib["ref"].replace("$", "").partition(":")
                sheet.merged.append(Span(*_place(first), *_place(last or first)))
            elif element.tag == row_tag:
                first = element[0].get("r", "") if len(element) else ""
                row = int(float(element.get("r") or first.lstrip(ascii_letters) or row + 2)) - 1
                self._read_row(workbook, sheet, row, element, space)
                if element.get("hidden") in _TRUE:
                    sheet.hidden_rows.append(range(row, row + 1))
            elif element.tag == column_tag and element.get("hidden") in _TRUE:
                start = int(element.attrib["min"])
                sheet.hidden_columns.append(range(start - 1, int(element.get("max", start))))

    def _read_row(self, workbook: Workbook, sheet: Sheet, row: int, cells: Element, space: str) -> None:
        """Most of an import's reading is spent here, so shared text and plain numbers are settled first."""
        values: list[Cell] = []
        strings, styles, value_tag, unstyled = self.strings, self.styles, f"{space}v", _Style()
        column = -1
        for cell in cells:
            attributes = cell.attrib
            column = _column(attributes["r"].rstrip(digits)) if "r" in attributes else column + 1
            number_format, look = styles.get(attributes.get("s", "0"), unstyled)
            kind, stored = attributes.get("t", "n"), cell.findtext(value_tag)
            if kind == "s" and stored:
                value = strings[int(stored)]
            elif kind == "n" and stored and stored.isdecimal() and stored != "0" and not number_format:
                value = int(stored)
            else:
                value = (
                    kept(self._other_value(cell, kind, stored, number_format, space)) if len(cell) else None
                )
            if look is not PLAIN:
                sheet.set_look(row, column, value, look)
            if column == len(values):
                values.append(value)
            elif value is not None:
                values.extend([None] * (column + 1 - len(values)))
                values[column] = value
        workbook.put_row(sheet, row, values)

    def _other_value(
        self, cell: Element, kind: str, stored: str | None, number_format: str, space: str
    ) -> Cell:
        if (inline := cell.find(f"{space}is")) is not None:
            return _text(inline, space)
        if kind in ("str", "inlineStr"):
            return _unescaped(stored or "")
        formula = cell.find(f"{space}f")
        if formula is not None and (not stored or (stored == "0" and self.zero_is_placeholder)):
            return Fault(f"={formula.text or ''}")
        if not stored:
            return None
        if kind == "e":
            return Fault(stored)
        if kind == "b":
            return as_shown(stored in _TRUE, "")
        if kind == "d":
            is_day = re.match("[0-9]{4}-", stored)
            return as_shown(dt.datetime.fromisoformat(stored[:19]) if is_day else stored, number_format)
        number = float(stored)
        return as_shown(self._moment(number) if date_parts(number_format) else number, number_format)

    def _moment(self, serial: float) -> dt.datetime | dt.time | Fault:
        """Excel counts days from 1900, which it takes for a leap year, or from 1904."""
        start = (
            dt.datetime(1904, 1, 1)
            if self.from_1904
            else dt.datetime(1899, 12, 31 if 0 < serial < 60 else 30)
        )
        try:
            moment = start + dt.timedelta(seconds=round(serial * 86_400))
        except OverflowError:
            return Fault("#VALUE!")
        return moment.time() if 0 <= serial < 1 else moment


def _setting(parent: Element, tag: str, name: str, default: str = "") -> str:
    """An attribute of a child. `default` stands for it only where the child is there."""
    child = parent.find(f"{{*}}{tag}")
    return "" if child is None else child.get(name, default)


def _styles(root: Element) -> dict[str, _Style]:
    formats = _BUILT_IN | {
        int(listed.attrib["numFmtId"]): listed.get("formatCode", "")
        for listed in root.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts = root.iterfind("{*}fonts/{*}font")
    bold = {str(index) for index, font in enumerate(fonts) if _setting(font, "b", "val", "1") in _TRUE}
    styles = {}
    for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        number_format = formats.get(int(style.get("numFmtId") or 0), "")
        look = Look(int(float(_setting(style, "alignment", "indent") or 0)), style.get("fontId", "0") in bold)
        styles[str(index)] = _Style(
            number_format if changes_numbers(number_format) else "", look if any(look) else PLAIN
        )
    return styles


def _shared_strings(package: _Package, part: str) -> list[Cell]:
    if part not in package.members:
        return []
    space, strings = package.stream(part, 1)
    return [kept(_text(string, space)) for string in strings if string.tag == f"{space}si"]


def _text(string: Element, space: str) -> str:
    text = string.findtext(f"{space}t") or ""
    if runs := string.findall(f"{space}r"):
        text += without_superscripts(
            (run.findtext(f"{space}t") or "", _setting(run, "rPr/{*}vertAlign", "val") == "superscript")
            for run in runs
        )
    return _unescaped(text)


def _unescaped(text: str) -> str:
    """_x000D_ stands for a carriage return. A character that is not text becomes a space."""

    def character(escape: re.Match[str]) -> str:
        found = chr(int(escape[1], 16))
        return found if found.isprintable() or found in "\r\n" else " "

    return _ESCAPE.sub(character, text) if "_x" in text else text


@cache
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise Unreadable("damaged", "")
    return (
        sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters.upper()[::-1]))
        - 1
    )


def _place(name: str) -> tuple[int, int]:
    letters = name.rstrip(digits)
    return int(name[len(letters) :]) - 1, _column(letters)
