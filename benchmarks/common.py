"""What the benchmarks share: real data, timing, and a report that fails on a missed target."""

import csv
import datetime as dt
import os
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from methods.boundaries.places import resolve
from methods.boundaries.published import Published
from methods.boundaries.source import Entries, source_counts
from methods.boundaries.territory import Event, Territory


def data_file(name: str) -> Path:
    folder = os.environ.get("POPWEB_REAL_DATA")
    if not folder:
        raise SystemExit("Skipped: set POPWEB_REAL_DATA to the folder that holds data/.")
    return Path(folder) / "data" / name


def read_territory(counts: str, events: str | None = None) -> tuple[Territory, list[str]]:
    """A two-level file in the plain long layout, without the database. Also gives each row's code."""
    with data_file(counts).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    parents = {"TOTAL": None} | {row["parent_code"]: "TOTAL" for row in rows}
    parents |= {row["code"]: row["parent_code"] for row in rows}
    codes, dates = sorted(parents), sorted({row["date"] for row in rows})
    index = {code: position for position, code in enumerate(codes)}
    changes = []
    if events:
        with data_file(events).open(encoding="utf-8") as file:
            changes = [
                Event(row["kind"], index[row["from_code"]], index[row["to_code"]], row["date"])
                for row in csv.DictReader(file)
            ]
    area, census = np.array([(index[row["code"]], dates.index(row["date"])) for row in rows]).T
    people = np.array([float(row["population"]) for row in rows])
    entries = Entries(
        [dt.date.fromisoformat(date) for date in dates], area, census, np.full(len(rows), -1), people, []
    )
    published = Published(codes, codes, [index.get(parents[code] or "", -1) for code in codes], changes)
    places = resolve(published, entries.dates, entries.counted(len(codes)))
    return source_counts(places, entries).territory, places.codes


def best_time(
    work: Callable[[], object], repeats: int = 9, clock: Callable[[], float] = time.perf_counter
) -> float:
    """Seconds of the quickest run, which is the one least disturbed by other work on the machine."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def verdict(value: float, limit: float) -> str:
    return f"target {limit:g}: {'met' if value <= limit else 'MISSED'}"
