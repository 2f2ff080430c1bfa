"""The time of `popweb suggest`: against Brazil's monthly series as CSV, and as the areas grow to 35,000.

POPWEB_REAL_DATA=... python -m benchmarks.suggesting
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import methods
from benchmarks.common import best_time, data_file, verdict
from benchmarks.invented_changes import invented
from benchmarks.national import MONTHLY
from benchmarks.processes import popweb

#: The most that it may take of the series' time, and of ten times its own for a tenth of the areas.
OF_THE_SERIES, OF_LINEAR = 3, 1.5


def against_the_series() -> float:
    with tempfile.TemporaryDirectory() as name:
        folder, output = Path(name), ("--output", Path(name, "out.csv"))
        for file in ("brazil_municipalities.csv", "brazil_municipalities.topojson"):
            popweb(folder, "import", data_file(file), "--dataset", "brazil")
        commands = [MONTHLY, ("suggest", "--dataset", "brazil")]
        runs = [[popweb(folder, *command, *output) for command in commands] for _ in range(3)]
    series, suggestions = (min(costs).seconds for costs in zip(*runs, strict=True))
    ratio = suggestions / series
    print(
        f"Brazil: series {series:.2f} s, suggestions {suggestions:.2f} s; "
        f"{ratio:.2f} ({verdict(ratio, OF_THE_SERIES)})"
    )
    return ratio


def growth(with_map: bool, is_flat: bool) -> float:
    """`is_flat` puts all the areas under one parent, where each has the most candidates."""
    seconds = []
    for provinces in (35, 350):
        counts, outlines, _changes = invented(provinces, 0.02)
        counts = counts.drop(columns=["parent_code"] * is_flat)
        work = partial(methods.suggest, counts, outlines=outlines if with_map else None)
        seconds.append(best_time(work, 2, time.process_time))
    ratio = seconds[1] / seconds[0] / 10
    case = f"{'a' if with_map else 'no'} map, {'one parent' if is_flat else 'provinces'}"
    print(
        f"{case}: {seconds[0]:.2f} s for 3,500 areas, {seconds[1]:.2f} s for 35,000; "
        f"{ratio:.2f} ({verdict(ratio, OF_LINEAR)})"
    )
    return ratio


if __name__ == "__main__":
    ratios = [growth(True, False), growth(False, False), growth(True, True)]
    raise SystemExit(against_the_series() > OF_THE_SERIES or max(ratios) > OF_LINEAR)
