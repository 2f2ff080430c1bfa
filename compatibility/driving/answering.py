"""Answers cases on a copy of the stored data."""

import json
from pathlib import Path

from compatibility.answers import answers_path, write_answers
from compatibility.cases import all_cases
from compatibility.driving import database
from compatibility.driving.driver import Driver
from compatibility.driving.storing import NAMES
from compatibility.steps import Command


def answer_cases(chosen: set[str], folder: Path) -> None:
    """No answer depends on which other cases are chosen."""
    driver = Driver(json.loads(NAMES.read_text("utf-8")))
    driver.require(Command("migrate --skip-checks"))
    database.keep()
    was_written = False
    for case in all_cases():
        if case.name in chosen:
            if case.writes or was_written:
                database.put_back()
                driver.site.sessions.clear()
            was_written = case.writes
            write_answers(answers_path(folder, case), [driver.take(step) for step in case.steps])
