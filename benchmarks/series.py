"""Brazil's municipalities at every month end of 1970-2022, against one bare `np.exp` of the same shape.

POPWEB_REAL_DATA=FOLDER python -m benchmarks.series
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.common import best_time, read_territory, verdict
from methods.core.dates import regular_dates
from methods.interpolation.options import RECONCILIATIONS
from methods.interpolation.series import estimate_series

TIMES_EXP = 10
MEGABYTES = 1000
ROUNDS = 10


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    territory, _ = read_territory("brazil_municipalities.csv", "brazil_events.csv")
    dates = regular_dates(territory.dates[0], territory.dates[-1], "month")
    exponents = np.random.default_rng(0).uniform(-1, 1, (len(territory.tree), len(dates)))
    print(f"{len(territory.tree)} areas x {len(dates)} dates")
    series = partial(estimate_series, territory, dates)
    targets = {
        f"{view}, {adding}": partial(series, boundaries=view, reconcile=adding)
        for view in ("historical", "latest", "comparable")
        for adding in RECONCILIATIONS
    }
    works = {"np.exp": partial(np.exp, exponents), "spline": partial(series, method="spline"), **targets}
    # In turns, so that a busy spell on the machine falls on all of them alike.
    rounds = [[best_time(work, 2, time.process_time) for work in works.values()] for _ in range(ROUNDS)]
    seconds = dict(zip(works, np.min(rounds, axis=0).tolist(), strict=True))
    bare, missed = seconds["np.exp"], False
    for name, work in targets.items():
        times, memory = seconds[name] / bare, peak_megabytes(work)
        missed |= times > TIMES_EXP or memory > MEGABYTES
        print(
            f"{name:22} {seconds[name]:.3f} s, {times:4.1f} x np.exp ({verdict(times, TIMES_EXP)}), "
            f"{memory:.0f} MB allocated ({verdict(memory, MEGABYTES)})"
        )
    print(f"{'spline':22} {seconds['spline']:.3f} s, {seconds['spline'] / bare:4.1f} x np.exp (no target)")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
