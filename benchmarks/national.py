"""Brazil's municipalities at every month end of 1991-2022, which the benchmarks of whole commands ask for."""

from pathlib import Path

from benchmarks.common import data_file
from benchmarks.processes import popweb
from compatibility.released import TODAY

COUNTS = "brazil_municipalities.csv"
MONTHLY = ["series", "--dataset", "brazil", "--from", "1991-09-01", "--to", "2022-08-01", "--every", "month"]


def import_brazil(folder: Path, tree: Path = TODAY) -> None:
    for name in (COUNTS, "brazil_events.csv"):
        popweb(folder, "import", data_file(name).resolve(), "--dataset", "brazil", tree=tree)
