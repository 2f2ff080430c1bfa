"""How the sheets of a publication are laid out on A4 paper."""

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
_SMALLEST = 58
#: A header or a footer holds 255 characters, with its codes.
_MARGIN_TEXT = 230


def set_margins(sheet: Any, title: str, note: str, publisher: str) -> None:
    """Every page says what it holds, and whose it is."""
    title = _in_margin(title, _MARGIN_TEXT // 2)
    sheet.set_margins(left=0.4, right=0.4, top=0.95, bottom=0.7)
    options = {"scale_with_doc": False}
    note = _in_margin(note, _MARGIN_TEXT - len(title))
    sheet.set_header(f"&L&11&B{title}&B\n&8 {note}" if note else f"&L&11&B{title}", options)
    sheet.set_footer(f"&L&8 {_in_margin(publisher, 170)}&R&8&A, &P / &N", options)


def set_pages(sheet: Any, table: Table, widths: Sequence[int], last_row: int) -> None:
    """As few pages across as stay legible, each with the frozen columns. The spreadsheet finds the scale, so
    it holds whatever font there is."""
    sheet.print_area(HEADER_ROW, 0, last_row, len(widths) - 1)
    # A column has a little padding.
    padded = [width + 1 for width in widths]
    if sum(padded) <= _UPRIGHT * 1.35:
        sheet.set_portrait()
    repeated, rest = sum(padded[: table.frozen]), sum(padded[table.frozen :])
    sheet.fit_to_pages(max(math.ceil(rest / max(PAGE * 100 / _SMALLEST - repeated, PAGE / 2)), 1), 0)


def _in_margin(text: str, room: int) -> str:
    """There an ampersand begins a code, unless it is doubled."""
    text = " ".join("".join(filter(str.isprintable, text)).split())
    ends = itertools.accumulate(2 if letter == "&" or ord(letter) > 0xFFFF else 1 for letter in text)
    kept = sum(end < room for end in ends)
    return text[:kept].replace("&", "&&").replace("&[", "& [") + "…" * (kept < len(text))
