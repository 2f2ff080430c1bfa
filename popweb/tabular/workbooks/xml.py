"""Streaming XML that anyone may have written."""

from collections.abc import Callable, Iterator
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse


def stream(
    open_file: Callable[[], IO[bytes]], starts: bool = False
) -> tuple[str, Iterator[tuple[str, Element]]]:
    """The root's namespace, in braces, and each element as it ends and, with `starts`, as it starts too.

    Entities can only be declared before the root. So defusedxml, which refuses them, reads that far, and the
    standard parser, which is several times faster, reads the rest.
    """
    with open_file() as file:
        _event, root = next(iterparse(file, events=("start",)))
    events = ElementTree.iterparse(open_file(), events=("start", "end") if starts else ("end",))
    return root.tag[: root.tag.find("}") + 1], events
