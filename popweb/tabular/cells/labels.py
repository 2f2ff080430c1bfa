"""Codes and names."""

import re
import unicodedata
from collections.abc import Collection

from popweb.lib.text import unguard_formula
from popweb.tabular.grid import Cell, text_of

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")
_FOOTNOTES = re.compile(
    r"^(?:\([0-9]{1,2}\)|\*+) ?(?=\w)|"
    r"(?: ?(?:\((?:[0-9]{1,2}|\*+|[a-z])\)|\[\w{1,2}\]|[*†¹²³⁰⁴-⁹])| \w/){1,6}$"
)
#: Formulas that exporters write to keep Excel from dropping a code's zeros.
_QUOTED_CODE = re.compile(r'=(?:T\()?"([^"]*)"\)?')
_JOINED_CODE = re.compile(r'=CONCAT[A-Z]*\(([0-9 ,;"]*)\)', re.IGNORECASE)
#: "9 de Julio" is a name.
_CODE_THEN_NAME = re.compile(r"([0-9][0-9.]*)(?: ?[-–:] ?| (?!de ))(.*[^\W\d].*)")
_NAME_THEN_CODE = re.compile(r"(.*[^\W\d].*?) ?[(\[]([0-9]{2,})[)\]]")


def clean_text(cell: Cell) -> str:
    text = text_of(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()
    return unguard_formula(text)


def clean_name(cell: Cell) -> str:
    """Without footnote marks, and without the dots that show a level or lead the eye."""
    text = clean_text(cell).lstrip(". ")
    if text.casefold() == "t o t a l":
        return text.replace(" ", "")
    return _FOOTNOTES.sub("", text.rstrip(". ") if text.endswith("..") else text).strip()


def clean_code(cell: Cell) -> str:
    text = text_of(cell)
    if text.isdigit():
        return text
    if match := _QUOTED_CODE.fullmatch(text):
        return match[1].strip()
    if match := _JOINED_CODE.fullmatch(text):
        # As in Excel, an unquoted 01 is the number 1.
        parts = [part.strip() for part in re.split("[,;]", match[1])]
        return "".join(part.lstrip("0") or "0" if part.isdigit() else part.strip('" ') for part in parts)
    text = clean_text(text)
    return re.sub("[' ]", "", text) if re.fullmatch("'?[0-9][0-9 ]*", text) else text


def split_code_and_name(cell: Cell) -> tuple[str, str]:
    """From "05001 Medellín", "05001 - Medellín" or "Medellín (05001)". The code is empty if there is none."""
    text = clean_text(cell)[:300]
    if match := _CODE_THEN_NAME.fullmatch(text):
        return match[1].rstrip("."), clean_name(match[2])
    if match := _NAME_THEN_CODE.fullmatch(text):
        return match[2], clean_name(match[1])
    return "", clean_name(text)


def indent_of(cell: Cell) -> int:
    """The spaces or dots typed before a name."""
    return len(cell) - len(cell.lstrip(" .\xa0\t")) if isinstance(cell, str) else 0


def lost_zeros(codes: Collection[str], shortest: int = 4) -> dict[str, str]:
    """The codes that are one digit short of their fellows, each with its zero put back.

    Nothing is changed in codes under `shortest` digits, or in a plain numbering such as 999, 1000.
    """
    if not all(code.isascii() and code.isdigit() and len(code) < 20 for code in codes):
        return {}
    widths = {len(code) for code in codes}
    if restored := _lost_at_each_level(codes, sorted(widths)):
        return restored
    for width in widths:
        if width >= shortest and width - 1 in widths and not widths & {width - 2, width + 1}:
            short = [code for code in codes if len(code) == width - 1]
            numbering = width > 2 and "9" * (width - 1) in short and "1".ljust(width, "0") in codes
            # Codes that begin as the longer ones do lack a last digit, and not a first.
            starts = {code[:2] for code in short}
            begin_alike = width > 4 and starts <= {code[:2] for code in codes if len(code) == width}
            is_whole = numbering or (begin_alike and (len(starts) > 2 or width == 7))
            if not is_whole and not any(code.startswith("0") and int(code) for code in short):
                restored |= {code: f"0{code}" for code in short}
    return restored


def _lost_at_each_level(codes: Collection[str], widths: list[int]) -> dict[str, str]:
    """In a list such as 5, 5001, 11, 11001, where with its zero every code begins with its parent's."""
    short, full = widths[::2], widths[1::2]
    if not 2 < len(widths) < len(codes) or [width + 1 for width in short] != full:
        return {}
    restored = {code: f"0{code}" for code in codes if len(code) in short}
    whole = {restored.get(code, code) for code in codes}
    above = dict(zip(full[1:], full, strict=False))
    has_parents = all(code[: above[len(code)]] in whole for code in whole if len(code) in above)
    is_numbering = {"99", "100", "101"}.issubset(codes)
    return restored if has_parents and not is_numbering else {}
