"""Handling of users' text."""

import re
import unicodedata

_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
#: Unicode's classes of right-to-left letters, and of the controls that turn the text after them.
_RIGHT_TO_LEFT = {"R", "AL", "AN", "RLE", "RLO", "RLI"}


def isolate(text: str) -> str:
    """For a name within a line. Between two right-to-left names, an arrow would point the wrong way."""
    is_turned = not _RIGHT_TO_LEFT.isdisjoint(map(unicodedata.bidirectional, text))
    return f"\N{FIRST STRONG ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}" if is_turned else text


def guard_formula(text: str) -> str:
    """Put an apostrophe before CSV text that a spreadsheet would otherwise run as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unguard_formula(text: str) -> str:
    """The inverse of `guard_formula`."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
