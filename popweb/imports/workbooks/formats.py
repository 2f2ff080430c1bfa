"""What an Excel number format says about a cell's value."""

import datetime as dt
import re

from popweb.imports.grid import Cell


def as_shown(value: object, number_format: str) -> Cell:
    """Keep the zeros of a code formatted 00000, and the precision of a date formatted mmm-yy."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if number_format.startswith("00") and not number_format.strip("0") and value == int(value):
            return str(int(value)).zfill(len(number_format))
        return value
    if isinstance(value, dt.date):
        day = dt.date(value.year, value.month, value.day)
        shown = re.sub(r'\[[^\]]*\]|"[^"]*"', "", number_format).lower()
        if day.day == 1 and "y" in shown and "m" in shown and "d" not in shown:
            return day.isoformat()[: len("2002-02")]
        return day
    return None if value is None else str(value)
