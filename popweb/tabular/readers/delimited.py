"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress

from popweb.tabular import limits
from popweb.tabular.grid import Cell, Sheet, Unreadable, Workbook
from popweb.tabular.readers.encodings import decode

#: A tie goes to the earlier one, since a comma is the likeliest to be part of a value.
_SEPARATORS = "\t;|,"
_SAMPLE = 200_000
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])', re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_OTHER_FORMAT = re.compile(r"\s*(<[?!a-zA-Z]|%PDF|\{\s*\"|\[\s*\{)")


def read_delimited(content: bytes, code_page: str = "") -> Workbook:
    text, guess = decode(content, code_page)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if not text.strip():
        raise Unreadable("empty", "")
    if _OTHER_FORMAT.match(text) or len(_CONTROL.findall(text, 0, 1000)) > 10:
        raise Unreadable("format", "")
    if control := _CONTROL.search(text):
        raise Unreadable("control", str(text.count("\n", 0, control.start()) + 1))
    if max(text.count("\n"), text.count("\r")) > limits.ROWS:
        raise Unreadable("rows", "")

    declared = _DECLARED.match(text)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text[:_SAMPLE], candidate))
    if text.count(separator) > limits.CELLS:
        raise Unreadable("cells", "")
    # Spaces after a closing quote would make a strict reader take it for an unclosed one.
    text = re.sub(rf'(?<=[^"{separator}\r\n])" +(?=[{separator}\r\n])', '"', text)

    sheet = Sheet(is_text=True, ends_abruptly=not text.endswith(("\n", "\r")))
    workbook = Workbook(sheets=[sheet], guessed_encoding=guess)
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        strict=True,
        skipinitialspace=bool(re.search(f'[{separator}] +"[^"{separator}\r\n]', text[:_SAMPLE])),
    )
    # Codes, names and dates repeat down a long table, and one copy of each is enough.
    seen: dict[str, Cell] = {}
    lines_read = 0
    try:
        for fields in reader:
            workbook.grow(sheet, len(sheet.rows), len(fields) - 1, len(fields))
            sheet.rows.append([seen.setdefault(field, field) if field.strip() else None for field in fields])
            lines_read = reader.line_num
    except csv.Error:
        raise Unreadable("quotes", str(lines_read + 1)) from None
    return workbook


def _regularity(sample: str, separator: str) -> int:
    """How many lines split into the commonest number of fields above one."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for fields in csv.reader(io.StringIO(sample, newline=""), delimiter=separator):
            widths[len(fields)] += len(fields) > 1
    return max(widths.values(), default=0)
