"""The manual and the tutorial, served from their Markdown. Addresses mirror the files, for the links."""

import posixpath
import re
from functools import cache
from pathlib import Path

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.safestring import mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

_SERVED = ("README.md", "docs/**/*.md", "docs/**/*.png", "fixtures/**/*.csv")


@cache
def _files() -> dict[str, Path]:
    root = settings.ASSETS_DIR
    return {path.relative_to(root).as_posix(): path for pattern in _SERVED for path in root.glob(pattern)}


def page(request: HttpRequest, name: str) -> HttpResponseBase:
    if name not in _files():
        raise Http404
    path = _files()[name]
    if path.suffix != ".md":
        return FileResponse(path.open("rb"), as_attachment=path.suffix == ".csv")
    title, text = _rendered(name)
    language = path.stem if path.parent.name == "tutorial" else "en"
    return render(request, "pages/help/manual.html", {"title": title, "text": text, "language": language})


@cache
def _rendered(name: str) -> tuple[str, str]:
    """Its title and its markup. Markup within the Markdown is escaped."""
    parser = MarkdownIt("js-default")
    source = re.sub("<!--.*?-->", "", _files()[name].read_text("utf-8"))
    tokens, titles = parser.parse(source), []
    for token, following in zip(tokens, [*tokens[1:], Token("", "", 0)], strict=True):
        if token.type == "heading_open":
            titles.append(following.content)
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
        elif token.type in ("table_open", "code_block", "fence"):
            # They scroll sideways on a telephone, which must be possible by keyboard.
            token.attrSet("tabindex", "0")
        elif token.type == "th_open" and not following.content:
            # Markdown has no table without a header in every column, but an empty one names nothing.
            token.attrSet("role", "cell")
        for link in (child for child in token.children or () if child.type == "link_open"):
            target = str(link.attrs["href"]).partition("#")[0]
            served = posixpath.normpath(posixpath.join(posixpath.dirname(name), target)) in _files()
            if target and not served and "://" not in target:
                del link.attrs["href"]
    return titles[0], mark_safe(parser.renderer.render(tokens, parser.options, {}))
