"""A million fictional records raked to three margins, against pandas reading and writing them as CSV.

python -m benchmarks.calibration [AREAS]
"""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import verdict
from benchmarks.processes import measure, popweb

_RECORDS = 1_000_000
_AGES = [*(f"{age}-{age + 4}" for age in range(0, 80, 5)), "80+"]
_CATEGORIES = {"sex": ["female", "male"], "age_group": _AGES, "zone": ["rural", "urban"]}
_PANDAS = (
    "import sys, pandas; pandas.read_csv(sys.argv[1], dtype={'code': str}).to_csv(sys.argv[2], index=False)"
)
_VARIANTS = {
    "raked": (),
    "trimmed": ("--trim", "0.9,1.1"),
    "by household": ("--household-column", "household"),
}


def write_files(folder: Path, areas: int) -> None:
    """Counts at two censuses, and a survey of households of three that has exact ages."""
    rng = np.random.default_rng(0)
    codes = np.array([f"{area:05}" for area in range(1, areas + 1)])
    cells = itertools.product(codes, ["2010-06-30", "2020-06-30"], *_CATEGORIES.values())
    counts = pd.DataFrame(cells, columns=["code", "date", *_CATEGORIES])
    people = rng.poisson(50 * _RECORDS / (len(counts) / 2), len(counts))
    counts.assign(name="Area " + counts.code, population=people).to_csv(folder / "counts.csv", index=False)
    household = np.arange(_RECORDS) // 3
    survey = {
        "household": household,
        "code": rng.choice(codes, _RECORDS)[household],
        "zone": rng.choice(_CATEGORIES["zone"], _RECORDS, p=[0.48, 0.52])[household],
        "sex": rng.choice(_CATEGORIES["sex"], _RECORDS, p=[0.52, 0.48]),
        "age": rng.integers(85, size=_RECORDS),
        "income": rng.lognormal(7, 1, _RECORDS).round(2),
        "weight": rng.uniform(25, 75, _RECORDS).round(6)[household],
    }
    pd.DataFrame(survey).to_csv(folder / "survey.csv", index=False)


def main(areas: int) -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_files(folder, areas)
        popweb(folder, "import", folder / "counts.csv", "--dataset", "fictional")
        survey, output = folder / "survey.csv", folder / "calibrated.csv"
        request = ["calibrate", survey, "--dataset", "fictional", "--date", "2015-06-30", "--output", output]
        request += ["--code-column", "code", "--weight-column", "weight", "--margins", ",".join(_CATEGORIES)]
        theirs = min(measure([sys.executable, "-c", _PANDAS, survey, output]) for _ in range(2))
        ours = {
            label: min(popweb(folder, *request, *flags) for _ in range(1 if flags else 2))
            for label, flags in _VARIANTS.items()
        }
    print(f"{_RECORDS:,} records in {areas:,} areas, in processor time of the whole command")
    for label, cost in {"pandas": theirs, **ours}.items():
        print(f"{label}: {cost.seconds:.1f} s, {cost.seconds / theirs.seconds:.2f}x, {cost.megabytes:.0f} MB")
    times = ours["raked"].seconds / theirs.seconds
    print(f"Raking takes {times:.2f} times as long as pandas ({verdict(times, 2)})")
    return times <= 2


if __name__ == "__main__":
    raise SystemExit(not main(int(sys.argv[1]) if sys.argv[1:] else 100))
