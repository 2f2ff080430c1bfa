"""Workbooks and other zip archives."""

import io
from collections import Counter
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook

#: It holds the time at which the workbook was written.
_PROPERTIES = "docProps/core.xml"


def members(content: bytes) -> dict[str, bytes]:
    with ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != _PROPERTIES}


def cells(content: bytes, formulas: bool) -> dict[str, dict[str, Any]]:
    """Each sheet's cells by address: their formulas, or the values stored for them."""
    book = load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    return {
        sheet.title: {own.coordinate: own.value for row in sheet.rows for own in row if own.value is not None}
        for sheet in book.worksheets
    }


def lost_number(before: bytes, after: bytes) -> str | None:
    """The layout may change, so each number of the first sheet need only be somewhere in the workbook."""
    kept = Counter(number for sheet in cells(after, False).values() for _cell, number in _numbers(sheet))
    title, sheet = next(iter(cells(before, False).items()))
    for cell, number in _numbers(sheet):
        kept[number] -= 1
        if kept[number] < 0:
            return f"{title} > {cell}: {number} is no longer in the workbook"
    return None


def _numbers(sheet: dict[str, Any]) -> list[tuple[str, float]]:
    return [(cell, round(value, 6)) for cell, value in sheet.items() if isinstance(value, int | float)]
