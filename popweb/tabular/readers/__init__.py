"""From a file's bytes to a grid. The format is told from the content, since extensions often lie."""

import time
from functools import lru_cache

from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.lib.formats import number
from popweb.tabular import limits
from popweb.tabular.apart import run_apart, unpickled
from popweb.tabular.grid import Unreadable, Workbook, is_called
from popweb.tabular.readers.delimited import read_delimited
from popweb.tabular.readers.encodings import decode
from popweb.tabular.readers.markup import declared_code_page, is_markup, without_envelope
from popweb.tabular.workbooks.archives import Files

#: How zip (and so xlsx and ods), xls and gzip begin.
_BINARY_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_REMEMBERED_BYTES = 50 * 2**20


def check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise Refusal(_explain("size", ""))


def read_workbook(content: bytes, sheet: str = "", encoding: str = "", remember: bool = True) -> Workbook:
    """The named sheet, or every visible one. A text file has one sheet, with no name.

    An archive is read as the file in it, or with the sheets of all its files, named after them.
    Without `remember`, nothing of the file stays in memory for a second reading.
    """
    check_size(len(content))
    try:
        found = _read(content, sheet, encoding, remember)
        if isinstance(found, dict) and len(found) == 1:
            found = _read(found.popitem()[1], sheet, encoding, False)
        elif isinstance(found, dict):
            found = _read_as_sheets(found, sheet, encoding)
        if isinstance(found, dict):
            raise Unreadable("archive", "")
    except Unreadable as problem:
        raise Refusal(_explain(*problem.args)) from None
    return found


def _read(content: bytes, sheet: str, encoding: str, remember: bool) -> Workbook | Files:
    if content.startswith(_BINARY_MARKS):
        return _read_apart(content, sheet, remember)
    content = without_envelope(content)
    text, guess = decode(content, encoding or declared_code_page(content))
    if is_markup(text):
        workbook = _read_apart(text, sheet, remember)
        assert isinstance(workbook, Workbook)
    else:
        workbook = read_delimited(text)
    workbook.guessed_encoding = guess
    return workbook


def _read_as_sheets(files: Files, wanted: str, encoding: str) -> Workbook:
    """`wanted` may also be the name that a sheet has in each of the files."""
    workbook, deadline = Workbook(), time.monotonic() + limits.READ_SECONDS
    for name, content in files.items():
        try:
            part = _read(content, "", encoding, False) if content.strip() else Workbook()
        except Unreadable as problem:
            raise Refusal(f"{name}: {_explain(*problem.args)}") from None
        if isinstance(part, dict):
            raise Unreadable("archive", "")
        if time.monotonic() > deadline:
            raise Unreadable("effort", "")
        sheets = [sheet for sheet in part.sheets if sheet.rows]
        chosen = [sheet for sheet in sheets if wanted and is_called(sheet.name, wanted)]
        for sheet in chosen or sheets:
            sheet.name = name if len(chosen or sheets) == 1 else f"{name} {sheet.name}"
            workbook.sheet_names.append(sheet.name)
            if chosen or not wanted or is_called(sheet.name, wanted):
                workbook.grow(sheet, 0, 0, sum(map(len, sheet.rows)) + len(sheet.rows))
                workbook.sheets.append(sheet)
        if part.guessed_encoding and not (workbook.guessed_encoding and workbook.guessed_encoding.choices):
            workbook.guessed_encoding = part.guessed_encoding
    return workbook


def _read_apart(content: bytes | str, sheet: str, remember: bool) -> Workbook | Files:
    run = _remembered if remember and len(content) < _REMEMBERED_BYTES else run_apart
    return unpickled(run("popweb.tabular.workbooks", content, sheet))


#: A preview reads its file again after every correction.
_remembered = lru_cache(maxsize=1)(run_apart)


def _explain(reason: str, detail: str) -> str:
    messages = {
        "size": _("The file is larger than %(megabytes)s MB. Split it and import each part."),
        "unpacked": _("The workbook unpacks to more than %(unpacked)s MB. Keep only the sheet you need."),
        "rows": _("The file has more than %(rows)s rows. Split it and import each part."),
        "columns": _(
            "Cell %(detail)s lies beyond the limit of %(columns)s columns. Delete it, or split the table."
        ),
        "cells": _(
            "The file has more than %(cells)s cells. Delete the columns you do not need, or split it."
        ),
        "effort": _("The workbook takes too much time or memory to open. Save the sheet you need as CSV."),
        "damaged": _(
            "The workbook is damaged, incomplete or protected by a password. "
            "Download it again, or open it and save a new copy."
        ),
        "format": _("This is not a spreadsheet that can be read. Save the table as xlsx, xls, ods or CSV."),
        "page": _(
            "This is a web page or XML with no table in it. Open it in a spreadsheet program, "
            "and save the table as xlsx or CSV."
        ),
        "archive": _("The archive holds another archive. Unpack it and choose the tables."),
        "files": _("The archive holds more than %(files)s tables. Split it and import each part."),
        "empty": _("The file is empty."),
        "encoding": _(
            "Line %(detail)s is not in the same encoding as the rest, or is cut short. "
            "Save the file again as CSV UTF-8."
        ),
        "control": _("Line %(detail)s holds a character that is not text. Remove it, or get a new copy."),
        "quotes": _("A quotation mark at line %(detail)s is not closed properly. Close it or remove it."),
    }
    return messages[reason] % {
        "detail": detail,
        "files": number(limits.FILES),
        "megabytes": number(limits.FILE_BYTES // 2**20),
        "unpacked": number(limits.UNPACKED_BYTES // 2**20),
        "rows": number(limits.ROWS),
        "columns": number(limits.COLUMNS),
        "cells": number(limits.CELLS),
    }
