"""Small files for the tests to import. Every figure in them is fictional."""

import datetime as dt
import io
import zipfile
from dataclasses import dataclass, field
from textwrap import dedent
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt

COUNTS = """\
code,name,parent_code,parent_name,date,population
05001,Río Añil,05,Montaña,1993-10-24,1535955
05002,San José,05,Montaña,1993-10-24,24310
08001,Puerto Ébano,08,Costa,1993-10-24,987
05001,Río Añil,05,Montaña,2005-06-30,1801442
05002,San José,05,Montaña,2005-06-30,20118
05003,La Peña,05,Montaña,2005-06-30,7406
08001,Puerto Ébano,08,Costa,2005-06-30,1250
"""
EVENTS = """\
date,kind,from_code,to_code,population,note
1998-02-17,segregation,05002,05003,,Ordenanza 4
2001,transfer,05001,05002,1200,
"""


@dataclass
class Styled:
    value: object
    bold: bool = False
    indent: int = 0
    number_format: str = "General"


@dataclass
class Page:
    """A sheet. Merged ranges are (top, left, bottom, right), from 0."""

    rows: list
    merged: list = field(default_factory=list)
    hidden: bool = False
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()


@dataclass
class Footnoted:
    """Text that ends in a raised mark."""

    text: str
    mark: str


def as_bytes(content):
    return dedent(content).lstrip("\n").encode() if isinstance(content, str) else content


def workbook(sheets, file_format="xlsx"):
    """`sheets` is a list of rows, a `Page`, or a dictionary of either by name."""
    named = sheets if isinstance(sheets, dict) else {"Data": sheets}
    pages = {name: page if isinstance(page, Page) else Page(page) for name, page in named.items()}
    content = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[file_format](pages, content)
    return content.getvalue()


def region(**people):
    """A table of areas with no codes, under a total that names no area."""
    rows = {"Total": sum(people.values())} | people
    return "Municipio,2005-06-30\n" + "".join(f"{name},{figure}\n" for name, figure in rows.items())


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def rewritten(content, member, old, new):
    """A workbook with some of its XML changed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in members[member]
    return zipped(members | {member: members[member].replace(old.encode(), new.encode())})


def _styled(cell):
    if isinstance(cell, Styled):
        return cell
    return Styled(cell, number_format="yyyy-mm-dd" if isinstance(cell, dt.date) else "General")


def _cells(page):
    for row, cells in enumerate(page.rows):
        yield from ((row, column, _styled(cell)) for column, cell in enumerate(cells) if cell is not None)


def _xlsx(pages, content):
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, page in pages.items():
            sheet = book.add_worksheet(name)
            if page.hidden:
                sheet.hide()
            else:
                sheet.activate()
            for span in page.merged:
                sheet.merge_range(*span, "")
            for row in page.hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for column in page.hidden_columns:
                sheet.set_column(column, column, options={"hidden": True})
            for row, column, cell in _cells(page):
                if isinstance(text := cell.value, Footnoted):
                    sheet.write_rich_string(
                        row, column, text.text, book.add_format({"font_script": 1}), text.mark
                    )
                    continue
                style = {"bold": cell.bold, "indent": cell.indent, "num_format": cell.number_format}
                sheet.write(row, column, cell.value, book.add_format(style))


def _xls(pages, content):
    book = xlwt.Workbook()
    for name, page in pages.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for top, left, bottom, right in page.merged:
            sheet.merge(top, bottom, left, right)
        for line in (*map(sheet.row, page.hidden_rows), *map(sheet.col, page.hidden_columns)):
            line.hidden = True
        for row, column, cell in _cells(page):
            if isinstance(text := cell.value, Footnoted):
                raised = xlwt.easyfont("escapement superscript")
                sheet.write_rich_text(row, column, [text.text, (text.mark, raised)])
                continue
            style = xlwt.easyxf(f"font: bold {cell.bold}; align: indent {cell.indent}", cell.number_format)
            sheet.write(row, column, cell.value, style)
    book.save(content)


def _ods(pages, content):
    names = {
        "office": "office",
        "table": "table",
        "text": "text",
        "style": "style",
        "fo": "xsl-fo-compatible",
    }
    spaces = " ".join(f'xmlns:{a}="urn:oasis:names:tc:opendocument:xmlns:{b}:1.0"' for a, b in names.items())
    styles = '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
    styles += (
        '<style:style style:name="up"><style:text-properties style:text-position="super 58%"/></style:style>'
    )
    shown = {False: "", True: ' table:visibility="collapse"'}
    for bold, indent in ((bold, indent) for bold in (False, True) for indent in range(4)):
        styles += (
            f'<style:style style:name="{bold}{indent}"><style:text-properties '
            f'fo:font-weight="{"bold" if bold else "normal"}" fo:margin-left="{3 * indent}mm"/></style:style>'
        )
    tables = ""
    for name, page in pages.items():
        spans = {(top, left): (low - top + 1, right - left + 1) for top, left, low, right in page.merged}
        tables += f'<table:table table:name={quoteattr(name)} table:style-name="{"hidden" * page.hidden}">'
        for column in range(max(page.hidden_columns, default=0) + 1):
            tables += f"<table:table-column{shown[column in page.hidden_columns]}/>"
        for row, cells in enumerate(page.rows):
            line = "".join(_ods_cell(_styled(c), *spans.get((row, i), (1, 1))) for i, c in enumerate(cells))
            tables += f"<table:table-row{shown[row in page.hidden_rows]}>{line}</table:table-row>"
        tables += "</table:table>"
    document = f"<office:document-content {spaces}>{styles}{tables}</office:document-content>"
    content.write(zipped({"content.xml": document}))


def _ods_cell(cell, height, width):
    if cell.value is None:
        return "<table:table-cell/>"
    value = 'office:value-type="string"'
    if isinstance(cell.value, Footnoted):
        text = f'{cell.value.text}<text:span text:style-name="up">{cell.value.mark}</text:span>'
        return f"<table:table-cell {value}><text:p>{text}</text:p></table:table-cell>"
    if isinstance(cell.value, dt.date):
        value = f'office:value-type="date" office:date-value="{cell.value.isoformat()}"'
    elif not isinstance(cell.value, str):
        kind = "percentage" if cell.number_format.endswith("%") else "float"
        value = f'office:value-type="{kind}" office:value="{cell.value}"'
    text = str(cell.value).zfill(len(cell.number_format) if cell.number_format[0] == "0" else 0)
    return (
        f'<table:table-cell table:style-name="{cell.bold}{cell.indent}" {value} '
        f'table:number-rows-spanned="{height}" table:number-columns-spanned="{width}">'
        f"<text:p>{escape(text)}</text:p></table:table-cell>"
    )
