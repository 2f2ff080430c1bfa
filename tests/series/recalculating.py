"""Another program's reading of a workbook's formulas. A workbook here is {sheet's name: its rows}."""

import csv
import datetime as dt
import io
from contextlib import closing

import openpyxl
from openpyxl.utils.datetime import to_excel

from tests.helpers import libreoffice

# Every sheet, in UTF-8, with text in quotes and numbers unformatted.
_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,false,false,false,-1"


def sheets_of(content, *, formulas):
    """With `formulas`, a calculated cell has its formula in place of its stored value."""
    with closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)) as book:
        return {sheet.title: list(map(list, sheet.values)) for sheet in book.worksheets}


def recalculate(books, folder):
    """LibreOffice's values. It gets no stored value, nor any styling, which takes it longer than the sums."""
    paths = [folder / f"{index}.xlsx" for index in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        _save(book, path)
    libreoffice("--convert-to", _CSV, *paths, folder=folder)
    return [
        {name: _read(folder / f"{index}-{name}.csv", rows) for name, rows in book.items() if name != "Chart"}
        for index, book in enumerate(books)
    ]


def _save(book, path):
    bare = openpyxl.Workbook(write_only=True)
    for name in [name for name in book if name != "Chart"]:
        sheet = bare.create_sheet(name)
        for row in book[name]:
            sheet.append([to_excel(cell) if isinstance(cell, dt.date) else cell for cell in row])
    bare.save(path)


def _read(path, original):
    """In the shape of the original, since a CSV file leaves out the empty cells at a sheet's edges."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file, quoting=csv.QUOTE_NONNUMERIC)
        cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != ""}
    return [[cells.get((r, c)) for c in range(len(row))] for r, row in enumerate(original)]
