"""Opening a file in a process of its own, so that no file can exhaust, stall or crash this one."""

import gc
import os
import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from popweb.tabular import limits
from popweb.tabular.grid import Unreadable


def read_apart(module: str, *arguments: Any) -> Any:
    """What the function that `module` serves returns for these arguments. Raises `Unreadable`."""
    return unpickled(run_apart(module, *arguments))


def run_apart(module: str, *arguments: Any) -> bytes:
    paths = [str(Path(__file__).parents[2]), *sys.path]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", module],
            input=pickle.dumps(arguments),
            capture_output=True,
            timeout=limits.READ_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        raise Unreadable("effort", "") from None
    if done.returncode:
        raise Unreadable("effort" if done.returncode < 0 else "damaged", "")
    return done.stdout


def unpickled(answer: bytes) -> Any:
    result = pickle.loads(answer)
    if isinstance(result, Unreadable):
        raise result
    return result


def serve(read: Callable[..., Any]) -> None:
    """The child's side: pickled arguments in, and a pickled answer or `Unreadable` out."""
    if sys.platform != "win32":
        import resource

        # macOS refuses this limit, and so does a system that has set a lower one.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (limits.READ_MEMORY_BYTES, limits.READ_MEMORY_BYTES))
    # Nearly all that is made here is kept to the end, so looking for garbage only costs time.
    gc.disable()
    warnings.simplefilter("ignore")
    try:
        result = read(*pickle.load(sys.stdin.buffer))
    except Unreadable as problem:
        result = problem
    except MemoryError:
        result = Unreadable("effort", "")
    except Exception:  # A damaged file can fail anywhere in the libraries, with any type of error.
        result = Unreadable("damaged", "")
    pickle.dump(result, sys.stdout.buffer)
