"""How the sheets of a publication are laid out on A4 paper."""

import datetime as dt
import itertools
import math
from collections.abc import Sequence
from typing import Any

from popweb.results.tables import HEADER_ROW, Table

#: The characters across a page on its side, and across an upright one.
PAGE, _UPRIGHT = 150, 102
#: More spreadsheets have it, or a font of the same widths, than have the default.
FONT = {"font_name": "Arial", "font_size": 10}
#: The per cent to which a table may shrink.
_SMALLEST = 55
#: A header or a footer holds 255 characters, with its codes.
_MARGIN_TEXT = 230
#: Excel's limit for a sheet.
_MOST_BREAKS = 1000


def set_margins(sheet: Any, title: str, note: str, publisher: str) -> None:
    """Every page says what it holds, and whose it is."""
    title = _in_margin(title, _MARGIN_TEXT // 2)
    sheet.set_margins(left=0.4, right=0.4, top=0.95, bottom=0.7)
    options = {"scale_with_doc": False}
    note = _in_margin(note, _MARGIN_TEXT - len(title))
    sheet.set_header(f"&L&11&B{title}&B\n&8 {note}" if note else f"&L&11&B{title}", options)
    sheet.set_footer(f"&L&8 {_in_margin(publisher, 170)}&R&8&A, &P / &N", options)


def set_pages(sheet: Any, table: Table, widths: Sequence[float], last_row: int, months: int) -> None:
    """A table of many dates is cut between years. Each page repeats the header and the frozen columns."""
    # A column has a little padding, and printers differ.
    widths = [1.04 * (width + 0.7) for width in widths]
    sheet.print_area(HEADER_ROW, 0, last_row, len(widths) - 1)
    if sum(widths) <= _UPRIGHT * 1.35:
        sheet.set_portrait()
    dates = {at: column.title for at, column in enumerate(table.columns) if isinstance(column.title, dt.date)}
    if sum(widths) * _SMALLEST <= PAGE * 100 or not dates:
        sheet.fit_to_pages(1, 0)
        return
    first = min(dates)
    labels, width = sum(widths[:first]), widths[first]
    room = max(int((PAGE * 100 / _SMALLEST - labels) / width), 1)
    in_a_year = 12 // months if months else 1
    across = min(room, 12) // in_a_year * in_a_year or next(n for n in (6, 3, 2, 1) if n <= room)
    if months in (0, 12):
        across = math.ceil(len(dates) / math.ceil(len(dates) / across))
    skipped = (dates[first].month - 1) // months % across if months else 0
    breaks = range(first + across - skipped, len(widths), across)
    sheet.set_v_pagebreaks(list(breaks[:_MOST_BREAKS]))
    # A scale that the spreadsheet finds itself holds whatever font it has.
    sheet.fit_to_pages(len(breaks) + 1, 0)


def _in_margin(text: str, room: int) -> str:
    """There an ampersand begins a code, unless it is doubled."""
    text = " ".join("".join(filter(str.isprintable, text)).split())
    ends = itertools.accumulate(2 if letter == "&" or ord(letter) > 0xFFFF else 1 for letter in text)
    kept = sum(end < room for end in ends)
    return text[:kept].replace("&", "&&").replace("&[", "& [") + "…" * (kept < len(text))
