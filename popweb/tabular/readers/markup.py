"""Telling a web page or XML from CSV, and the encoding that it declares."""

import codecs
import email
import re
from contextlib import suppress

_MARKUP = re.compile(r"[\s\ufeff]*<[?!a-zA-Z]")
_DECLARED = re.compile(
    rb"<(?:meta|\?xml)[^<>]{0,300}?(?:charset|encoding)\s*=\s*[\"']?([\w-]{3,20})", re.IGNORECASE
)
_SEARCHED = 10_000


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text))


def declared_code_page(content: bytes) -> str:
    """Pages often claim a Unicode that they are not in, and say Latin-1 where they mean Windows's version."""
    if is_markup(content[:_SEARCHED].decode("latin-1")) and (
        declared := _DECLARED.search(content, 0, _SEARCHED)
    ):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(declared[1].decode()).name
            if not name.startswith(("utf", "ascii")) and b"<a>".decode(name) == "<a>":
                return "cp1252" if name == "iso8859-1" else name
    return ""


def without_envelope(content: bytes) -> bytes:
    """The pages of a "single file web page", which is written like an email. Any other file is unchanged."""
    if not content.startswith(b"MIME-Version:"):
        return content
    parts = (
        part for part in email.message_from_bytes(content).walk() if part.get_content_type() == "text/html"
    )
    return b"".join(page for part in parts if isinstance(page := part.get_payload(decode=True), bytes))
