"""Searching that ignores accents and case, the same on SQLite and PostgreSQL."""

import re
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from methods.core.text import fold

_MOST_WORDS = 10
_LONGEST_WORD = 200
_MOST_KEYS = 500
_ACCENTED = [letter for letter in map(chr, range(0xC0, 0x250)) if letter.isalpha()]


def search_words(term: str) -> list[str]:
    """Folded, and without the brackets of a pasted "Bogotá (11001)"."""
    words = (word.strip('(),"')[:_LONGEST_WORD] for word in fold(term.replace("\0", " ")).split())
    return [word for word in words if word][:_MOST_WORDS]


def text_contains(field: str, word: str) -> Q:
    """For tables of modest size. A large one stores its text folded, as `Area.search_name` does."""
    return Q(**{f"{field}__iregex": "".join(map(_with_any_accent, word))})


def refers_to(fields: list[str], rows: QuerySet[Any]) -> Q:
    """Any of these foreign keys leads to one of `rows`. A few rows are found once, and then by index."""
    keys = list(rows.order_by().values_list("pk", flat=True)[: _MOST_KEYS + 1])
    if len(keys) <= _MOST_KEYS:
        return Q(*((f"{field}__in", keys) for field in fields), _connector=Q.OR)
    return Q(*(Exists(rows.filter(pk=OuterRef(field))) for field in fields), _connector=Q.OR)


def _with_any_accent(letter: str) -> str:
    variants = "".join(other for other in _ACCENTED if fold(other) == letter)
    return f"[{letter}{variants}]" if variants else re.escape(letter)
