"""Streaming XML that anyone may have written."""

from collections.abc import Callable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, iterparse

from defusedxml import ElementTree as defused

Opener = Callable[[], IO[bytes]]
_CHUNK = 2**16


def namespace(open_file: Opener) -> str:
    """The root's, in braces.

    Entities can only be declared before the root. So defusedxml, which refuses them, reads this far, and the
    standard parser, which is several times faster, reads the rest.
    """
    with open_file() as file:
        _event, root = next(defused.iterparse(file, events=("start",)))
    return root.tag[: root.tag.find("}") + 1]


def events(open_file: Opener) -> Iterator[tuple[str, Element]]:
    """Every element, at its "start" and at its "end"."""
    namespace(open_file)
    return iterparse(open_file(), events=("start", "end"))


def elements(open_file: Opener, depth: int) -> Iterator[Element]:
    """Each whole element at that depth below the root, which is then forgotten. Faster than `events`."""
    namespace(open_file)
    builder = TreeBuilder()
    holder, parser = builder.start("holder", {}), XMLParser(target=builder)
    with open_file() as file:
        while chunk := file.read(_CHUNK):
            parser.feed(chunk)
            yield from _take(holder, depth, is_open=True)
    parser.close()
    yield from _take(holder, depth, is_open=False)


def _take(parent: Element, depth: int, is_open: bool) -> Iterator[Element]:
    """The last child of an element that is open may not be whole yet."""
    whole = parent[:-1] if is_open else parent[:]
    del parent[: len(whole)]
    if not depth:
        yield from whole
        return
    for child in whole:
        yield from _take(child, depth - 1, is_open=False)
    for child in parent:
        yield from _take(child, depth - 1, is_open=True)
