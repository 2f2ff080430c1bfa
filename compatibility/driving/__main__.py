"""`TREE store DATA`, or `TREE answer FOLDER` with the names of the cases on standard input."""

import gc
import sys
from importlib import import_module
from pathlib import Path

from compatibility.driving.clock import set_clock


def main(tree: str, task: str, subject: str) -> None:
    set_clock(days_later=0 if task == "store" else 1)
    for name in ("popweb.wsgi", "methods"):
        origin = Path(str(import_module(name).__file__))
        if not origin.is_relative_to(tree):
            raise SystemExit(f"{name} came from {origin}, and not from {tree}.")
    gc.freeze()

    # These need Django to be set up.
    from compatibility.driving.answering import answer_cases
    from compatibility.driving.storing import store

    if task == "store":
        store(subject)
    else:
        answer_cases(set(sys.stdin.read().splitlines()), Path(subject))


main(*sys.argv[1:])
