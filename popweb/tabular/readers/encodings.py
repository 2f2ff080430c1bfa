"""The text of a file whose encoding is not declared."""

import codecs
import re

from popweb.tabular.grid import Unreadable

#: The code pages that can be chosen when the guess is wrong.
CODE_PAGES = ("cp1252", "cp850", "mac_roman", "cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "cp1257")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = re.compile("[áéíóúñüàâãêôõçèïÁÉÍÓÚÑÜÂÃÊÔÕÇºª°\xa0]")
_CAPITAL_INSIDE_WORD = re.compile("[a-z][ÁÉÍÓÚÑÜÂÃÊÔÕÇ]")


def decode(content: bytes, code_page: str = "") -> tuple[str, str]:
    """The text, and the code page if one had to be guessed."""
    encoding = _unicode_form(content)
    try:
        return content.decode(encoding or "utf-8"), ""
    except UnicodeDecodeError as error:
        if encoding or _partly_utf8(content):
            raise Unreadable("encoding", str(content.count(b"\n", 0, error.start) + 1)) from None
    chosen = code_page or _guess_code_page(content)
    return content.decode(chosen, errors="replace"), "" if code_page else chosen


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


def _guess_code_page(content: bytes) -> str:
    """Spanish or Portuguese letters settle it, with cp1252 winning a tie. Other scripts need statistics."""
    sample = b"\n".join(re.findall(rb"[^\r\n]{0,40}[\x80-\xff][^\r\n]{0,40}", content[: 2**20])) or content
    accented = len(re.findall(rb"[\x80-\xff]", sample))

    def fit(code_page: str) -> int:
        text = sample.decode(code_page, errors="replace")
        return len(_WESTERN.findall(text)) - len(_CAPITAL_INSIDE_WORD.findall(text))

    best = max(CODE_PAGES[:3], key=fit)
    has_foreign_word = re.search(rb"[\x80-\xff]{4}", sample)
    if fit(best) >= 0.7 * accented or (accented < 30 and not has_foreign_word):
        return best

    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=list(CODE_PAGES))
    match = matches.best()
    if match is None or any("cp1252" in m.could_be_from_charset and m.chaos <= match.chaos for m in matches):
        return "cp1252"
    return match.encoding
