"""Another program's reading of a workbook's formulas. A workbook here is {sheet's name: its rows}."""

import csv
import datetime as dt
import io
import itertools
from contextlib import closing
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from methods.boundaries.places import resolve
from methods.boundaries.published import Published
from methods.boundaries.source import CategoryEntries
from popweb.exports.workbook import result_workbook
from popweb.inputs.loading import Geography, Inputs, StoredEvent
from popweb.registry.models import Source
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


def figures_in(book):
    return [row[3:] for row in book["Figures"][4:]]


def assert_recalculates(results, folder):
    contents = [result_workbook(result, formulas=True) for result in results]
    live = [sheets_of(content, formulas=True) for content in contents]
    for result, content, written, again in zip(
        results, contents, live, recalculate(live, folder), strict=True
    ):
        assert all(cell is None or cell.startswith("=") for row in figures_in(written) for cell in row)
        assert [[cell or 0 for cell in row] for row in figures_in(again)] == result.population.tolist()
        for name, rows in list(sheets_of(content, formulas=False).items())[2:-1]:
            if name != "Remainders":
                pairs = zip(itertools.chain(*rows[4:]), itertools.chain(*again[name][4:]), strict=True)
                numbers = [(a, b) for a, b in pairs if isinstance(a, int | float)]
                assert [b for _, b in numbers] == pytest.approx([a for a, _ in numbers], rel=1e-9, abs=1e-7)


def inputs_of(territory, places=None):
    """Without `places`, each row has its number as its code."""
    if places is None:
        codes = [f"{row:03}" for row in range(len(territory.tree))]
        plain = resolve(Published(codes, codes, territory.tree.parent.tolist(), [], []))
        size = len(codes)
        rows = {name: getattr(plain, name)[:size] for name in ("codes", "names", "since", "until", "area")}
        places = replace(
            plain, **rows, tree=territory.tree, events=territory.events, unassigned=np.full(size, -1)
        )
    events = [StoredEvent(0, event, "") for event in territory.events]
    geography = Geography(
        **places.fields(),
        area_pks=np.arange(len(places.shown_as)),
        stored_events=events,
        idle_events=[],
        inferred={},
    )
    no_categories = CategoryEntries(*np.zeros((4, 0), dtype=np.int64), [])
    return Inputs(territory, no_categories, territory.counts, Source(), geography, None)
