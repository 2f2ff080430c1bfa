"""What a cell's formatting says about its value."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import cache

from popweb.tabular.grid import Cell, Percent

_PERCENT = re.compile(r"[0#] ?%")
_ORDINAL = re.compile("[oº°]|st|nd|rd|th|er|ro")
#: What a number format prints as it stands, and its colours and conditions.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard')


def without_superscripts(runs: Iterable[tuple[str, bool]]) -> str:
    """A cell's text from its runs, each raised or not. Left in, a footnote 1 would turn 250 into 2501."""
    runs = list(runs)
    kept = "".join(text for text, is_raised in runs if not is_raised or _ORDINAL.fullmatch(text.strip()))
    return kept if kept.strip() else "".join(text for text, _is_raised in runs)


@cache
def date_parts(number_format: str) -> frozenset[str]:
    """Which of d, m, y, h and s a format shows. One that has a place for digits shows a number."""
    shown = _LITERAL.sub("", number_format.lower().partition(";")[0])
    return frozenset(() if re.search("[0#?]", re.sub(r"s\.0+", "s", shown)) else set(shown) & set("dmyhs"))


@cache
def changes_numbers(number_format: str) -> bool:
    """Whether the format makes a number a date, a percentage or a code."""
    return bool(date_parts(number_format) or _PERCENT.search(number_format) or _is_code(number_format))


def _is_code(number_format: str) -> bool:
    return number_format.startswith("00") and not number_format.strip("0")


def as_shown(value: object, number_format: str) -> Cell:
    """Keep the zeros of a code formatted 00000, and the precision of a date formatted mmm-yy."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if _is_code(number_format) and value == int(value):
            return str(int(value)).zfill(len(number_format))
        # A quoted or escaped sign is only printed, and does not multiply.
        return Percent(value) if _PERCENT.search(number_format) else value
    if isinstance(value, dt.datetime) and value.time() != dt.time.min:
        return value
    if isinstance(value, dt.date):
        day = dt.date(value.year, value.month, value.day)
        if day.day == 1 and date_parts(number_format) & set("dmy") == set("my"):
            return day.isoformat()[: len("2002-02")]
        return day
    return None if value is None else str(value)
