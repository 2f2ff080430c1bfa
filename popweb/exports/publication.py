"""What makes a workbook a publication: its cover, and the look of its sheets on paper."""

import io
import math
import struct
import textwrap
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from popweb import __version__
from popweb.exports.book import NAVY, Book
from popweb.lib.formats import day
from popweb.office.models import Office
from popweb.results.result import About, Note
from popweb.tabular.spreadsheets import write_text

#: Of the cover's two columns, in characters.
_LABEL, _TEXT = 22, 72
#: In pixels.
_LOGO_HEIGHT, _LOGO_WIDTH = 72, 300


class Publication(NamedTuple):
    """How a workbook is to be published."""

    long_sheet: bool = False
    #: A release's own, and what else its cover must say.
    citation: str = ""
    remarks: Sequence[Note] = ()


def asked_publication(is_asked: Callable[[str], object]) -> Publication | None:
    """From the parameters or flags `publication` and `long_sheet`. The second implies the first."""
    long_sheet = bool(is_asked("long_sheet"))
    return Publication(long_sheet) if long_sheet or is_asked("publication") else None


def cover_notes(title: str, about: About, office: Office, publication: Publication) -> list[Note]:
    today = timezone.localdate()
    parts = [office.name, title, _("Calculated on %(date)s") % {"date": day(today)}]
    citation = " ".join(f"{part.removesuffix('.')}." for part in parts if part)
    return [
        *publication.remarks,
        Note(_("Source"), "\n".join(about.sources)),
        Note(_("Method"), about.method),
        Note(_("Citation"), publication.citation or citation),
        Note(_("Made with"), f"popweb {__version__}, {day(today)}"),
    ]


def write_cover(book: Book, sheet: Any, title: str, lead: str, office: Office, notes: Sequence[Note]) -> None:
    """Once the other sheets are there to be listed."""
    sheet.hide_gridlines(2)
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    sheet.set_column(0, 0, _LABEL)
    sheet.set_column(1, 1, _TEXT)

    def style(**settings: Any) -> Any:
        return book.workbook.add_format({"text_wrap": True, "valign": "top", "align": "left", **settings})

    def across(row: int, text: str, size: int, space: int, **settings: Any) -> None:
        look = style(size=size, **settings)
        sheet.set_row(row, _height(text, (_LABEL + _TEXT) * 21 // (2 * size), size) + space)
        sheet.merge_range(row, 0, row, 1, "", look)
        write_text(sheet, row, 0, text, look)

    row = int(_add_logo(sheet, bytes(office.logo)))
    if office.name:
        across(row, office.name, 13, 12, color="#56636f", bold=True)
        row += 1
    across(row, title, 20, 8, color=NAVY, bold=True)
    across(row + 1, lead, 11, 8, color="#56636f", bottom=2, bottom_color=NAVY)
    row += 3
    label, plain = style(bold=True, color=NAVY), style()
    for note in (note for note in notes if note.text):
        sheet.set_row(row, _height(note.text, _TEXT, 10) + 12)
        write_text(sheet, row, 0, note.label, label)
        write_text(sheet, row, 1, note.text, plain)
        row += 1
    across(row + 1, _("Contents"), 13, 4, color=NAVY, bold=True, bottom=1, bottom_color="#aab5bf")
    link = style(color="#17609a", underline=1, valign="vcenter")
    described = style(valign="vcenter")
    for line, (name, description) in enumerate(book.contents.items(), row + 2):
        sheet.set_row(line, max(_height(description, _TEXT, 10), _height(name, _LABEL, 10)) + 4)
        sheet.write_url(line, 0, "internal:'{}'!A1".format(name.replace("'", "''")), link, name)
        write_text(sheet, line, 1, description, described)


def _height(text: str, width: int, size: int) -> int:
    """In points. No spreadsheet makes a merged row tall enough by itself."""
    lines = sum(len(textwrap.wrap(line, width)) or 1 for line in text[:4000].split("\n"))
    return min(math.ceil(lines * size * 1.35), 390)


def _add_logo(sheet: Any, logo: bytes) -> bool:
    """A logo that cannot be measured is left out."""
    from xlsxwriter.exceptions import XlsxWriterException
    from xlsxwriter.image import Image

    with suppress(XlsxWriterException, struct.error, ZeroDivisionError):
        if logo:
            image = Image(io.BytesIO(logo))
            scale = min(
                _LOGO_HEIGHT / (image.height * 96 / image.y_dpi),
                _LOGO_WIDTH / (image.width * 96 / image.x_dpi),
            )
            sheet.set_row_pixels(0, _LOGO_HEIGHT + 12)
            # In XlsxWriter's mode for large files, a row with no cell loses its height.
            sheet.write_string(0, 0, "")
            options = {"x_scale": scale, "y_scale": scale, "decorative": True}
            sheet.insert_image(0, 0, "logo", {"image_data": io.BytesIO(logo), **options})
            return True
    return False
