"""A line of progress in a terminal, which keeps out of the way of what a command writes."""

import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from django.core.management import BaseCommand
from django.core.management.base import OutputWrapper
from django.utils import translation
from django.utils.translation import gettext as _

from popweb.lib.progress import Progress, watch

#: A command that takes fewer seconds shows nothing.
DELAY = 1.0
_BAR = 20


class _Line:
    def __init__(self, stream: TextIO) -> None:
        self.stream, self.width, self.lock = stream, 0, threading.RLock()

    def show(self, text: str) -> None:
        """With no escape codes, which not every console of Windows knows."""
        text = text[: shutil.get_terminal_size().columns - 1]
        with self.lock:
            if text or self.width:
                self.stream.write(f"\r{text:{self.width}}\r")
                self.stream.flush()
            self.width = len(text)


class _Output(OutputWrapper):
    def __init__(self, stream: Any, line: _Line) -> None:
        super().__init__(stream)
        self.line = line

    def write(self, *args: Any, **kwargs: Any) -> None:
        with self.line.lock:
            self.line.show("")
            super().write(*args, **kwargs)


@contextmanager
def progress_line(command: BaseCommand) -> Iterator[None]:
    stdout, stderr = command.stdout, command.stderr
    line, progress, over = _Line(stderr._out), Progress(), threading.Event()

    @translation.override(translation.get_language())
    def draw() -> None:
        start = time.monotonic()
        over.wait(DELAY)
        while not over.wait(0.1):
            line.show(_describe(progress, time.monotonic() - start))

    command.stderr = _Output(stderr._out, line)
    command.stdout = _Output(stdout._out, line) if stdout.isatty() else stdout
    drawer = threading.Thread(target=draw)
    drawer.start()
    try:
        with watch(progress):
            yield
    finally:
        over.set()
        drawer.join()
        line.show("")
        command.stdout, command.stderr = stdout, stderr


def _describe(progress: Progress, seconds: float) -> str:
    label = progress.label or _("Working")
    text, fraction = f"{seconds:3.0f} s  {label}", progress.fraction
    return text if fraction is None else f"{text}  [{'#' * int(fraction * _BAR):{_BAR}}] {fraction:.0%}"
