import io
import time

import pytest
from django.core.management import call_command

from popweb.lib import progress
from popweb.management import terminal
from popweb.management.base import PopwebCommand


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def screen(self):
        lines = []
        for written in self.getvalue().split("\n"):
            line = ""
            for part in written.split("\r"):
                line = part + line[len(part) :]
            lines.append(line.rstrip())
        return lines


class Slow(PopwebCommand):
    """Halfway through, it waits until the stream shows as much."""

    def __init__(self, stream):
        super().__init__(stdout=stream, stderr=stream, no_color=True)
        self.stream = stream

    def handle(self, *args, **options):
        progress.stage("Counting")
        for item in progress.track(range(2)):
            deadline = time.monotonic() + (10 if self.stream.isatty() else 0.3)
            while item and "50%" not in self.stream.getvalue() and time.monotonic() < deadline:
                time.sleep(0.02)
        self.tell("Note")
        self.stdout.write("a,b")


@pytest.fixture(autouse=True)
def _no_delay(db, monkeypatch):
    monkeypatch.setattr(terminal, "DELAY", 0)


def test_a_terminal_shows_a_bar_that_leaves_no_trace():
    stream = Terminal()
    call_command(Slow(stream))
    assert "Counting  [##########          ] 50%" in stream.getvalue()
    assert stream.screen() == ["Note", "a,b", ""]


def test_a_pipe_gets_no_progress():
    stream = io.StringIO()
    call_command(Slow(stream))
    assert stream.getvalue() == "Note\na,b\n"
