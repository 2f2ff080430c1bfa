"""The text of a file whose encoding is not declared."""

import codecs
import re

from popweb.tabular.code_pages import WIDE_PAGES, Guess, guess_code_page
from popweb.tabular.grid import Unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(content: bytes, code_page: str = "") -> tuple[str, Guess | None]:
    """The text, and the guess if its code page had to be guessed."""
    encoding = _unicode_form(content)
    try:
        return content.decode(encoding or "utf-8"), None
    except UnicodeDecodeError as error:
        if encoding or (code_page not in WIDE_PAGES and _partly_utf8(content)):
            raise Unreadable("encoding", _line_of(error)) from None
    if not code_page:
        guess = guess_code_page(content)
        return content.decode(guess.code_page, errors="replace"), guess
    try:
        return content.decode(code_page), None
    except UnicodeDecodeError as error:
        raise Unreadable("encoding", _line_of(error)) from None


def _line_of(error: UnicodeDecodeError) -> str:
    return str(error.object.count(b"\n", 0, error.start) + 1)


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _partly_utf8(content: bytes) -> bool:
    """Two files pasted together, or one cut inside a letter. No single code page reads it rightly."""
    text = content.decode("utf-8", errors="replace")
    good = len(re.findall("[\xc0-\xff]", text))
    return good > 0 and good * 10 >= text.count("\ufffd")
