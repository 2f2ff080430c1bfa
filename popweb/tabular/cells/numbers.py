"""Numbers of people, as offices print them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum

from methods.core.text import fold
from popweb.tabular.grid import Cell, text_of


class Gap(Enum):
    """A cell with no figure. A dash means zero to some offices and "did not exist" to others."""

    BLANK = "blank"
    DASH = "dash"


_DASHES = re.compile("[-‐‑‒–—―−]{1,3}")
_UNKNOWN = {"x", "(x)", "na", "n/a", "n.a.", "nd", "n/d", "n.d.", "n.d", "s/d", "s.d.", "s/i", "nan", "null"}
_FOOTNOTE = re.compile(
    r"^\([0-9]{1,2}\) ?(?=[0-9])|"
    r"(?<=[0-9])(?: ?(?:\((?:[0-9]{1,2}|\*+|[a-z])\)|\[\w{1,2}\]|[*†¹²³⁰⁴-⁹])| \w/| [bdep]{1,2})+$"
)
_SCIENTIFIC = re.compile(r"([0-9])(?:[.,]([0-9]+))?[eE]\+?([0-9]{1,2})")
_LONGEST = 40


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last are the South Asian way: 12,34,567.
    whole = (
        rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{group}][0-9]{{2}})+[{group}][0-9]{{3}}"
    )
    return re.compile(rf"([-−+]?)({whole})(?:[{decimal}]([0-9]+))?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def gap_in(cell: Cell) -> Gap | None:
    if cell is None:
        return Gap.BLANK
    if not isinstance(cell, str):
        return None
    text = cell.strip()
    if _DASHES.fullmatch(text):
        return Gap.DASH
    return Gap.BLANK if not text.strip(".…/:*") or fold(text) in _UNKNOWN else None


def readings(cell: str) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that can read it: 1.234 has two, and 1.234.567 one."""
    text = text_of(cell)
    if len(text) > _LONGEST:
        return {}
    text = _FOOTNOTE.sub("", text.removeprefix("'"))
    if match := _SCIENTIFIC.fullmatch(text):
        decimals = match[2] or ""
        # Excel writes 1535955 as 1.54E+06 in a narrow column, and the lost digits cannot be recovered.
        # R writes 100000 as 1e+05, with a small e, and only where that is shorter.
        exact = len(decimals) >= int(match[3]) or ("e+" in text and len(text) <= int(match[3]))
        return dict.fromkeys(_GRAMMARS, Decimal(f"{match[1]}.{decimals}e{match[3]}")) if exact else {}
    found = {}
    for mark, grammar in _GRAMMARS.items():
        if match := grammar.fullmatch(text):
            sign = "-" if match[1] in ("-", "−") else ""
            found[mark] = Decimal(f"{sign}{re.sub('[^0-9]', '', match[2])}.{match[3] or ''}")
    return found


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(readings(cell) or _SCIENTIFIC.fullmatch(cell.strip()))
    return isinstance(cell, int | float)


def rough_value(cell: Cell) -> float:
    """For trying sums: 1.234 is taken as 1234, and a cell with no number as 0."""
    if isinstance(cell, str):
        is_digits = cell.isdecimal() and len(cell) < _LONGEST
        return float(cell if is_digits else max(readings(cell).values(), default=0))
    return cell if isinstance(cell, int | float) and abs(cell) < 1e15 else 0


class Marks:
    """What a column's text shows about its decimal mark."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.votes = dict.fromkeys(_GRAMMARS, 0)
        #: The cells that can be read in two ways.
        self.ambiguous: list[str] = []
        #: Whether some cell that can be read in only one way has three decimals.
        self.three_decimals = False
        for cell in cells:
            if isinstance(cell, str) and not cell.isdigit():
                found = readings(cell)
                if len(set(found.values())) == 2:
                    self.ambiguous.append(cell)
                elif len(found) == 1:
                    [(mark, value)] = found.items()
                    self.votes[mark] += 1
                    self.three_decimals |= value.as_tuple().exponent == -3

    @property
    def decimal(self) -> str:
        """Empty if no cell shows it."""
        return max(self.votes, key=self.votes.__getitem__) if any(self.votes.values()) else ""
