"""Control totals by sex and single year of age for a fictional country, against the released version.

python -m benchmarks.controls [AREAS]
"""

import csv
import itertools
import json
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.common import verdict
from benchmarks.processes import Cost, measure
from compatibility.released import RELEASED, TODAY, build
from popweb.registry.categories import encode_categories

_CENSUSES = ("2000-06-30", "2010-06-30", "2020-06-30")
_SEXES, _AGES = ("female", "male"), 100
_ONE_DATE = ("--dates", "2015-06-30")
_TWELVE_MONTHS = ("--from", "2015-01-01", "--to", "2015-12-31", "--every", "month")
#: The command, which also writes down how long `split_series` took. Both versions have that function.
_TIMED_COMMAND = """
import pathlib, sys, time
import methods.controls.split as module
from popweb.cli import main

record, split = pathlib.Path(sys.argv.pop(1)), module.split_series

def timed(*arguments, **options):
    start = time.process_time()
    controls = split(*arguments, **options)
    record.write_text(str(time.process_time() - start))
    return controls

module.split_series = timed
main()
"""


class Version(NamedTuple):
    code: Path
    data: Path

    def python(self, *arguments: str | Path) -> Cost:
        settings = {"PYTHONPATH": str(self.code), "POPWEB_DATA_DIR": str(self.data), "DATABASE_URL": ""}
        # Without -P, Python would take the code from the current folder.
        return measure([sys.executable, "-P", *arguments], settings)


class Run(NamedTuple):
    command: float
    calculation: float
    megabytes: float


def store_country(version: Version, areas: int) -> None:
    """Regions of 35 areas. One cell of each area is imported, and the others go straight into the table."""
    version.data.mkdir()
    lines = ["code,name,parent_code,parent_name,date,sex,age,population"]
    for area, date in itertools.product(range(areas), _CENSUSES):
        lines.append(f"A{area},Area {area},R{area // 35},Region {area // 35},{date},male,0,1")
    (version.data / "areas.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    version.python("-m", "popweb", "import", version.data / "areas.csv", "--dataset", "fictional")

    rng = np.random.default_rng(0)
    pyramids = np.exp(-((np.arange(_AGES) / rng.uniform(35, 65, (areas, len(_SEXES), 1))) ** 2))
    expected = pyramids.reshape(areas, -1) * rng.lognormal(5, 1.2, (areas, 1))
    cells = [encode_categories({"sex": sex, "age": str(age)}) for sex in _SEXES for age in range(_AGES)]
    with closing(sqlite3.connect(next(version.data.glob("*.sqlite3")))) as database, database:
        area_pk = dict(database.execute("SELECT code, id FROM registry_area"))
        database.execute("DELETE FROM registry_count")
        for (census,) in database.execute("SELECT id FROM registry_census ORDER BY date").fetchall():
            expected = expected * rng.uniform(0.9, 1.3, (areas, 1)) * rng.uniform(0.9, 1.1, expected.shape)
            database.executemany(
                "INSERT INTO registry_count (census_id, area_id, categories, population) VALUES (?, ?, ?, ?)",
                (
                    (census, area_pk[f"A{area}"], cell, people)
                    for area, counts in enumerate(rng.poisson(expected).tolist())
                    for cell, people in zip(cells, counts, strict=True)
                ),
            )


def run(version: Version, dates: tuple[str, ...], output: Path) -> Run:
    record = version.data / "seconds"
    request = ["--dataset", "fictional", "--by", "sex,age", *dates, "--output", output]
    cost = version.python("-c", _TIMED_COMMAND, record, "series", *request)
    return Run(cost.seconds, json.loads(record.read_text()), cost.megabytes)


def figures(file: Path) -> list[tuple[str, ...]]:
    with file.open(encoding="utf-8", newline="") as lines:
        return [(row["code"], row["sex"], row["age"], row["population"]) for row in csv.DictReader(lines)]


def main(areas: int) -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        released, today = Version(folder / "code", folder / "released"), Version(TODAY, folder / "today")
        build(RELEASED[-1], released.code)
        store_country(released, areas)
        shutil.copytree(released.data, today.data)
        today.python("-m", "popweb", "migrate")
        before = run(released, _ONE_DATE, folder / "released.csv")
        one = min(run(today, _ONE_DATE, folder / "one.csv") for _ in range(2))
        twelve = run(today, _TWELVE_MONTHS, folder / "twelve.csv")
        same = figures(folder / "released.csv") == figures(folder / "one.csv")

    print(f"{areas:,} areas by sex and {_AGES} ages, in processor time")
    for label, each in (("released, one date", before), ("one date", one), ("twelve months", twelve)):
        times = f"command {each.command:.2f} s, calculation {each.calculation:.2f} s"
        print(f"{label}: {times}, {each.megabytes:.0f} MB")
    met = [same]
    for part in ("command", "calculation"):
        old, new, year = (getattr(each, part) for each in (before, one, twelve))
        print(
            f"{part}: {old / new:.1f} times as fast, {new / old:.2f} of the time ({verdict(new / old, 0.2)})"
        )
        print(f"{part}: twelve months take {year / new:.1f} times one date ({verdict(year / new, 6)})")
        met += [new / old <= 0.2, year / new <= 6]
    print("The figures are the released version's." if same else "The figures DIFFER from the released ones.")
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main(int(sys.argv[1]) if sys.argv[1:] else 1100))
