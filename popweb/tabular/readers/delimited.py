"""CSV and its relatives."""

import csv
import io
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from popweb.tabular import limits
from popweb.tabular.grid import ESCAPED_RETURN, Cell, Sheet, Unreadable, Workbook

#: A tie goes to the earlier one, since a comma is the likeliest to be part of a value.
_SEPARATORS = "\t;|,"
#: The lines that show how a file is written, and how much of each.
_SAMPLED_LINES, _SAMPLED_LENGTH = 2000, 5000
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])', re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_OTHER_FORMAT = re.compile(r"\s*(%PDF|\{\s*\"|\[\s*\{)")

csv.field_size_limit(limits.FILE_BYTES)


def read_delimited(text: str) -> Workbook:
    text = text.replace("\ufeff", "").replace(ESCAPED_RETURN, "").rstrip("\x1a")
    if not text.strip():
        raise Unreadable("empty", "")
    if _OTHER_FORMAT.match(text) or len(_CONTROL.findall(text, 0, 1000)) > 10:
        raise Unreadable("format", "")
    if control := _CONTROL.search(text):
        raise Unreadable("control", str(text.count("\n", 0, control.start()) + 1))
    if max(text.count("\n"), text.count("\r")) > limits.ROWS:
        raise Unreadable("rows", "")

    sample = [line[0][:_SAMPLED_LENGTH] for line in islice(re.finditer("[^\r\n]+", text), _SAMPLED_LINES)]
    widths = {candidate: _usual_width(sample, candidate) for candidate in _SEPARATORS}
    declared = _DECLARED.match(text)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: widths[candidate][1])
    if text.count(separator) > limits.CELLS:
        raise Unreadable("cells", "")
    # Spaces after a closing quote would make a strict reader take it for an unclosed one.
    text = re.sub(rf'(?<=[^"{separator}\r\n])" +(?=[{separator}\r\n])', '"', text)

    sheet = Sheet(separator=separator, ends_abruptly=not text.endswith(("\n", "\r")))
    workbook = Workbook(sheets=[sheet])
    is_spaced = any(re.search(f'[{separator}] +"[^"{separator}]', line) for line in sample)
    # Codes, names and dates repeat down a long table, and one copy of each is enough.
    seen: dict[str, Cell] = {}
    for fields, has_stray_quote in _records(text, separator, is_spaced, widths[separator][0]):
        if has_stray_quote:
            sheet.stray_quotes.append(len(sheet.rows))
        workbook.grow(sheet, len(sheet.rows), len(fields) - 1, len(fields))
        sheet.rows.append([seen.setdefault(field, field) if field.strip() else None for field in fields])
    return workbook


def _usual_width(sample: list[str], separator: str) -> tuple[int, int]:
    """The commonest number of fields above one, and how many lines have it."""
    widths = Counter(len(next(csv.reader([line], delimiter=separator))) for line in sample)
    del widths[1]
    return widths.most_common(1)[0] if widths else (1, 0)


def _records(text: str, separator: str, is_spaced: bool, width: int) -> Iterator[tuple[list[str], bool]]:
    """Each record, and whether it has a stray quotation mark. Such a mark never reaches beyond its line."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=is_spaced)
    while (start := lines.tell()) < len(text):
        fields, lines_before = None, reader.line_num
        with suppress(csv.Error):
            fields = next(reader)
        if (
            reader.line_num > lines_before + 1
            and fields
            and _are_rows(text[start : lines.tell()], separator, width)
        ):
            fields = None
        if fields is not None:
            yield fields, False
            continue
        lines.seek(start)
        line = lines.readline()
        fields = _split_leniently(line.rstrip("\r\n"), separator)
        if not line.endswith(("\n", "\r")) and re.search(f'[{separator}]"[^"]*$', line):
            # The file may have been cut inside its last figure.
            raise Unreadable("quotes", str(text.count("\n", 0, start) + 1))
        yield fields, True


def _are_rows(record: str, separator: str, width: int) -> bool:
    """Whether a value that spans lines is really whole rows of figures, between two stray marks."""
    rows = [_split_leniently(line, separator) for line in record.splitlines() if line]
    if any(len(row) != width for row in rows):
        return False
    return any(all(field[:1].isdigit() for field in column) for column in zip(*rows, strict=True))


def _split_leniently(line: str, separator: str) -> list[str]:
    """A quoted value ends at a mark before a separator. A mark that is never closed is dropped."""
    closings = [found.start() for found in re.finditer(f'"(?=[{separator}]|$)', line)]
    next_opening = re.compile(f'[{separator}]"[^"{separator}]')
    fields: list[str] = []
    start = 0
    while start <= len(line) and len(fields) <= limits.COLUMNS:
        following = bisect_right(closings, start) if line.startswith('"', start) else len(closings)
        if following < len(closings) and not next_opening.search(line, start, closings[following]):
            end = closings[following] + 1
            fields.append(line[start + 1 : end - 1].replace('""', '"'))
        else:
            end = found if (found := line.find(separator, start)) >= 0 else len(line)
            bare = line[start:end]
            fields.append(bare.strip('"') if bare.count('"') == 1 else bare)
        start = end + 1
    return fields
