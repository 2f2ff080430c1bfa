"""Handling of users' text."""

import re
import unicodedata

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def fold(text: str) -> str:
    """`text` without accents, case or repeated spaces, for searching and matching."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def guard_formula(text: str) -> str:
    """Put an apostrophe before CSV text that a spreadsheet would otherwise run as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unguard_formula(text: str) -> str:
    """The inverse of `guard_formula`."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
