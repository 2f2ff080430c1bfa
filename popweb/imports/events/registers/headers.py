"""Knowing the header of a register, which may have no figures under it."""

import re
from collections import Counter

from popweb.imports.events.plain import is_plain_header, role_of
from popweb.imports.events.registers import words
from popweb.imports.events.registers.profiles import dates_named, stem_of
from popweb.tabular.cells.labels import clean_text
from popweb.tabular.grid import Sheet

#: How many rows may come before the first codes, and how many of them may be the header.
_SEARCHED, _TALLEST = 200, 4
_DATUM = re.compile(r"[A-Z]{0,5}[0-9][0-9A-Z .,:/%-]*")


def header_rows_of(sheet: Sheet) -> tuple[int, ...]:
    """The first and last, from 1, of the rows over the first that has two codes. Empty if there is none."""
    top, last = None, 0
    for row, cells in enumerate(sheet.rows[:_SEARCHED]):
        texts = [clean_text(cell) for cell in cells if cell is not None]
        if any(role_of(text) == "kind" for text in texts) and is_plain_header(texts):
            return row + 1, row + 1
        if top is not None and sum(bool(_DATUM.fullmatch(text)) for text in texts) > 1:
            return top + 1, last + 1
        if len(texts) > 1 and not texts[0].endswith(":"):
            top = row if top is None or last < row - 1 else max(top, row + 1 - _TALLEST)
            last = row
    return ()


def heads_register(texts: list[str]) -> bool:
    """For a file of no stated kind, which must not be taken from the counts that it may be."""
    sided = [(stem_of(text), words.OLD.are_in(text), words.NEW.are_in(text)) for text in texts]
    has_sides = any((stem, False, True) in sided for stem, old, new in sided if old and not new)
    dated = Counter(stem_of(text) for text in texts if dates_named(text) and not words.PEOPLE.are_in(text))
    has_years = any(stem and columns == 2 for stem, columns in dated.items())
    people = [text for text in texts if words.PEOPLE.are_in(text)]
    if any(words.SHARE.are_in(text) for text in people):
        return has_sides or (has_years and sum(map(words.SHARE.are_in, texts)) > 1 and len(people) < 3)
    has_dates = sum(map(words.DATE.are_in, texts))
    lists_versions = has_dates > 1 and any(words.END.are_in(t) and words.CODE.are_in(t) for t in texts)
    return not people and ((has_sides and has_dates > 0) or lists_versions)
