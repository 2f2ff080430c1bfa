"""Memory and time for a long chain of segregations on the latest boundaries: `python -m benchmarks.chain`.

The country is fictional. Each new area is cut from the one before it, or all from the first.
"""

import datetime as dt
import sys
import time
import tracemalloc

import numpy as np

from methods.boundaries.territory import Event, Territory
from methods.core.dates import regular_dates
from methods.core.tree import Tree
from methods.interpolation.series import estimate_series

CENSUSES = [dt.date(2000, 1, 1), dt.date(2020, 1, 1)]
MEGABYTES = 400


def chain(length: int, from_first: bool) -> Territory:
    counts = np.full((length + 2, 2), np.nan)
    counts[1, 0], counts[1:, 1] = 1000 * length, 1200
    days = [str(CENSUSES[0] + dt.timedelta(days=1 + link)) for link in range(length)]
    events = [
        Event("segregation", 1 if from_first else 1 + link, 2 + link, day) for link, day in enumerate(days)
    ]
    return Territory(Tree([-1] + [0] * (length + 1)), CENSUSES, counts, events)


def main() -> int:
    dates, peak = regular_dates(*CENSUSES, "month"), 0.0
    for from_first in (False, True):
        for length in (600, 6000):
            territory, start = chain(length, from_first), time.process_time()
            estimate_series(territory, dates, boundaries="latest")
            seconds = time.process_time() - start
            tracemalloc.start()
            estimate_series(territory, dates, boundaries="latest")
            megabytes = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            peak = max(peak, megabytes)
            shape = "from the first" if from_first else "each from the last"
            print(f"{length} segregations, {shape}: {seconds:.2f} s, {megabytes:.0f} MB allocated")
    return int(peak > MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
