"""A whole import of an xlsx file, against `pandas.read_excel` alone and against ten times the rows.

    python -m benchmarks.importing

Each run is a process of its own with an empty database. Time is the processor's, and both time and memory
include the child process that opens the workbook. The areas and figures are fictional.
"""

import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter

from benchmarks.common import verdict

ROWS = 100_000
DATES = ("1985-10-15", "1993-10-24", "2005-06-30", "2018-06-30")
REPEATS = 3


def write_counts(path: Path, rows: int) -> None:
    chance = random.Random(1)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["code", "name", "parent_code", "parent_name", "date", "population"])
        for row in range(rows):
            area, census = divmod(row, len(DATES))
            parent = f"{area // 100:04}"
            place = [f"{parent}{area % 100:02}", f"Villa {area}", parent, f"Región {parent}"]
            sheet.write_row(row + 1, 0, [*place, DATES[census], chance.randrange(500, 90_000)])


def usage() -> tuple[float, float]:
    """Seconds so far, and the peaks of this process and of its child together, in MB."""
    own, child = resource.getrusage(resource.RUSAGE_SELF), resource.getrusage(resource.RUSAGE_CHILDREN)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return sum(part.ru_utime + part.ru_stime for part in (own, child)), (
        own.ru_maxrss + child.ru_maxrss
    ) / unit


def run_pandas(path: Path, rows: int) -> float:
    import openpyxl  # noqa: F401 - Loading it is not part of the reading.
    import pandas as pd

    start = usage()[0]
    assert len(pd.read_excel(path, engine="openpyxl")) == rows
    return usage()[0] - start


def run_import(path: Path, rows: int) -> float:
    import django

    django.setup()
    from popweb.imports.importing import import_file
    from popweb.registry.actions import create_dataset
    from popweb.registry.models import Count
    from popweb.server.database import prepare_database

    prepare_database()
    dataset = create_dataset(user=None, slug="benchmark", name="Benchmark")
    start = usage()[0]
    import_file(dataset=dataset, user=None, file_name=path.name, content=path.read_bytes())
    seconds = usage()[0] - start
    assert Count.objects.count() == rows
    return seconds


def apart(job: str, path: Path, rows: int) -> list[float]:
    with tempfile.TemporaryDirectory() as data:
        settings = {"POPWEB_DATA_DIR": data, "DATABASE_URL": "", "DJANGO_SETTINGS_MODULE": "popweb.settings"}
        command = [sys.executable, "-m", "benchmarks.importing", job, str(path), str(rows)]
        return json.loads(subprocess.check_output(command, env=os.environ | settings))


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.xlsx"), Path(folder, "large.xlsx")
        apart("write", small, ROWS)
        apart("write", large, 10 * ROWS)
        pandas, _memory = min(apart("pandas", small, ROWS) for _ in range(REPEATS))
        seconds, memory = min(apart("import", small, ROWS) for _ in range(REPEATS))
        large_seconds, large_memory = apart("import", large, 10 * ROWS)
    print(f"pandas.read_excel, {ROWS:,} rows: {pandas:.1f} s")
    print(f"import, {ROWS:,} rows: {seconds:.1f} s, {memory:,.0f} MB")
    print(f"import, {10 * ROWS:,} rows: {large_seconds:.1f} s, {large_memory:,.0f} MB")
    ratios = [
        ("import / pandas", seconds / pandas, 1),
        ("time for ten times the rows", large_seconds / seconds, 12),
        ("memory for ten times the rows", large_memory / memory, 12),
    ]
    for label, ratio, limit in ratios:
        print(f"{label}: {ratio:.2f} ({verdict(ratio, limit)})")
    return all(ratio <= limit for _label, ratio, limit in ratios)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit(0 if main() else 1)
    job = {"write": write_counts, "pandas": run_pandas, "import": run_import}[sys.argv[1]]
    print(json.dumps([job(Path(sys.argv[2]), int(sys.argv[3])), usage()[1]]))
