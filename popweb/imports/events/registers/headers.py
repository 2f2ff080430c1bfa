"""Knowing the header of a register, which may have no figures under it."""

from collections import Counter

from popweb.imports.events.registers import words
from popweb.imports.events.registers.profiles import dates_named, stem_of
from popweb.tabular.cells.numbers import is_number

_HINTS = words.OLD, words.NEW, words.CODE, words.NAME, words.DATE, words.SHARE


def heads_register(texts: list[str]) -> bool:
    """For a file that is said to hold boundary changes. A band over the header has fewer such words."""
    if len(texts) < 2 or any(map(is_number, texts)) or texts[0].endswith(":"):
        return False
    is_band = len(texts) < 4 and not any(map(words.CODE.are_in, texts))
    hinted = [text for text in texts if dates_named(text) or any(hint.are_in(text) for hint in _HINTS)]
    is_under_bands = len(set(texts)) < len(texts)
    return not is_band and not is_under_bands and len(hinted) >= max(2, len(texts) / 4)


def surely_heads_register(texts: list[str]) -> bool:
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
