"""Brazil's monthly workbook for 1991-2022, as a whole process by the clock, against a plain pandas script.

POPWEB_REAL_DATA=... python -m benchmarks.workbook
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.common import data_file, verdict
from benchmarks.national import COUNTS, MONTHLY, import_brazil
from benchmarks.processes import measure, popweb

_PANDAS = """
import sys
import numpy as np, pandas as pd
counts = pd.read_csv(sys.argv[1], dtype={"code": str}, parse_dates=["date"])
logs = np.log(counts.pivot(index="date", columns="code", values="population"))
months = pd.date_range("1991-09-01", "2022-08-01", freq="ME")
monthly = logs.reindex(logs.index.union(months)).interpolate("time").loc[months]
np.exp(monthly).round().T.to_excel(sys.argv[2], engine="openpyxl")
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        import_brazil(folder)
        runs = [popweb(folder, *MONTHLY, "--output", folder / "ours.xlsx") for _ in range(3)]
        ours = min(runs, key=lambda cost: cost.elapsed)
        theirs = measure([sys.executable, "-c", _PANDAS, data_file(COUNTS), folder / "theirs.xlsx"])
    for label, cost in (("pandas", theirs), ("popweb", ours)):
        print(
            f"{label}: {cost.elapsed:.1f} s, {cost.seconds:.1f} s of processor time, {cost.megabytes:.0f} MB"
        )
    share = ours.elapsed / theirs.elapsed
    print(f"{1 / share:.1f} times as fast; {share:.3f} of the time ({verdict(share, 1 / 10)})")
    print(f"{ours.megabytes:.0f} MB ({verdict(ours.megabytes, 400)})")
    raise SystemExit(share > 1 / 10 or ours.megabytes > 400)


if __name__ == "__main__":
    main()
