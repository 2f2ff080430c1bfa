"""From a file's bytes to a survey. The format is told from the content."""

import csv
import re
from contextlib import suppress

from django.utils.translation import gettext as _

from methods.controls.calibration import NEW_COLUMNS
from popweb.lib.errors import BadOption, Refusal
from popweb.surveys.labelled_survey import labelled_format, read_labelled
from popweb.surveys.survey import SheetSurvey, Survey, no_records, uneven_row
from popweb.surveys.text_survey import TextSurvey
from popweb.tabular import limits
from popweb.tabular.grid import Unreadable, text_of
from popweb.tabular.readers import check_size, read_workbook
from popweb.tabular.readers.encodings import decode

#: How many readings of a file's words a refusal shows, the likeliest first.
_READINGS = 6
#: The lines that show how a text file is written.
_SAMPLE = 200
_TEXT_BYTES = bytes([*b"\t\n\r", *range(32, 256)])


def read_survey(file_name: str, content: bytes, encoding: str = "") -> Survey:
    try:
        check_size(len(content))
    except Refusal as refusal:
        raise Refusal(f"{file_name}: {refusal}") from None
    if file_format := labelled_format(content):
        survey: Survey = read_labelled(file_name, content, file_format, encoding)
    else:
        survey = _plain_text(file_name, content, encoding) or _first_sheet(file_name, content, encoding)
    for name in set(NEW_COLUMNS).intersection(survey.header):
        message = _("%(file)s already has a column “%(name)s”. Rename it.")
        raise Refusal(message % {"file": file_name, "name": name})
    return survey


def _plain_text(file_name: str, content: bytes, encoding: str) -> Survey | None:
    """None unless the file is CSV whose first line names its columns, with nothing in it to repair."""
    if content[:1000].translate(None, _TEXT_BYTES) or content.translate(None, _TEXT_BYTES):
        return None
    with suppress(Unreadable, Refusal, csv.Error):
        text, guess = decode(content, encoding)
        if any(mark in text for mark in "\ufeff\x85\u2028\u2029") or (guess and guess.choices):
            return None
        has_quotes = '"' in text
        lines = text.splitlines(keepends=has_quotes)
        sample = "".join(line.rstrip("\r\n") + "\n" for line in lines[:_SAMPLE])
        [sheet, *_others] = read_workbook(sample.encode(), remember=False).sheets
        if not sheet.is_text or len(lines) > limits.ROWS:
            return None
        between = re.escape(sheet.separator)
        is_spaced = has_quotes and '" ' in text and re.search(rf'" +[{between}\r\n]', text)
        is_spaced = is_spaced or (has_quotes and ' "' in text and re.search(rf'[{between}] +"', text))
        header = list(map(text_of, next(csv.reader(lines[:1], delimiter=sheet.separator, strict=True))))
        if len(header) > 1 and any(header) and header == list(map(text_of, sheet.rows[0])) and not is_spaced:
            return TextSurvey(
                file_name=file_name,
                header=header,
                format="csv",
                separator=sheet.separator,
                lines=lines[1:],
                has_quotes=has_quotes,
            )
    return None


def _first_sheet(file_name: str, content: bytes, encoding: str) -> Survey:
    """The first with anything in it. Its first row names the columns."""
    try:
        workbook = read_workbook(content, encoding=encoding, remember=False)
    except Refusal as refusal:
        raise Refusal(f"{file_name}: {refusal}") from None
    if (guess := workbook.guessed_encoding) and guess.choices:
        message = _(
            "%(file)s is not in Unicode, and its text could come back garbled. Save it as CSV UTF-8, "
            "or choose its encoding, such as: %(readings)s."
        )
        readings = "; ".join(f"{words} ({page})" for page, words in guess.choices[:_READINGS])
        raise BadOption("encoding", message % {"file": file_name, "readings": readings})
    for sheet in workbook.sheets:
        lines = [line for line, row in enumerate(sheet.rows) if any(cell is not None for cell in row)]
        if len(lines) > 1:
            header, width = sheet.rows[lines[0]], max(map(len, sheet.rows))
            for line in (line for line in lines if sheet.is_text and len(sheet.rows[line]) != len(header)):
                raise uneven_row(file_name, line)
            header, *records = (
                [*sheet.rows[line], *[None] * (width - len(sheet.rows[line]))] for line in lines
            )
            return SheetSurvey(
                file_name=file_name,
                header=list(map(text_of, header)),
                format="csv" if sheet.is_text else "xlsx",
                separator=sheet.separator or ",",
                sheet=sheet.name,
                unread=[other.name for other in workbook.sheets if other is not sheet and other.rows],
                records=records,
                lines=lines[1:],
            )
    raise no_records(file_name)
