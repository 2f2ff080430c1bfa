"""A page's text, links, form fields and chart data, without its layout."""

import json
from html.parser import HTMLParser
from typing import Any

_CONTROLS = {"a", "button", "form", "input", "option", "select", "textarea"}
_LOOKS = {"class", "id", "style"}
_WORDING = {"alt", "aria-label", "data-failure", "lang", "title"}
_NOT_TEXT = {"script", "style"}


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []
        self.charts: dict[str, Any] = {}
        self.script: dict[str, str | None] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if ("name", "seen") in attrs:
            # A checksum that only the version which made the page ever reads.
            attrs = [own for own in attrs if own[0] != "value"]
        if tag in _NOT_TEXT:
            self.script = dict(attrs)
        elif kept := [
            name if value is None else f"{name}={value}"
            for name, value in sorted(attrs, key=lambda own: own[0])
            if name in _WORDING or (tag in _CONTROLS and name not in _LOOKS)
        ]:
            self.lines.append(f"<{tag} {' '.join(kept)}>")

    def handle_endtag(self, tag: str) -> None:
        self.script = None

    def handle_data(self, data: str) -> None:
        if self.script is None:
            if text := " ".join(data.split()):
                self.lines.append(text)
        elif self.script.get("type") == "application/json":
            self.charts[self.script.get("id") or str(len(self.charts))] = json.loads(data)


def page(content: bytes) -> dict[str, Any]:
    reader = _Reader()
    reader.feed(content.decode())
    reader.close()
    return {"text": reader.lines, "charts": reader.charts}
