"""The time and peak memory of a whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from compatibility.released import TODAY


class Cost(NamedTuple):
    #: Of processor time, on all threads.
    seconds: float
    megabytes: float
    #: Seconds by the clock.
    elapsed: float


def measure(command: Sequence[str | Path], environment: Mapping[str, str] | None = None) -> Cost:
    settings = os.environ | {"OPENBLAS_NUM_THREADS": "1", **(environment or {})}
    start = time.perf_counter()
    process = subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert process.stderr is not None
    messages = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(messages.decode())
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, time.perf_counter() - start)


def popweb(folder: Path, *arguments: str | Path, tree: Path = TODAY) -> Cost:
    """The code in `tree`, on the embedded database in `folder`. Its bytecode is kept, as when installed."""
    environment = {"POPWEB_DATA_DIR": str(folder), "DATABASE_URL": ""}
    environment |= {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": ""}
    return measure([sys.executable, "-P", "-m", "popweb", *arguments], environment)
