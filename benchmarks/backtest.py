"""A backtest of Brazil against importing Brazil, and batched curve fits against fitting area by area.

    POPWEB_REAL_DATA=... python -m benchmarks.backtest

Time is the processor's. The import goes into an empty database; the backtest starts from arrays.
"""

import os
import tempfile
import time
from collections.abc import Callable
from itertools import count

import numpy as np

from benchmarks.common import best_time, data_file, read_territory, verdict
from methods.core.arrays import Floats
from methods.projection.backtesting import backtest, hold_out
from methods.projection.catalogue import METHODS
from methods.projection.curves import GOMPERTZ
from methods.projection.regression import levelling

FILES = ("brazil_municipalities.csv", "brazil_events.csv")
#: Fitting area by area is timed on so many, and scaled up.
SAMPLE = 200


def seconds(work: Callable[[], object]) -> float:
    return best_time(work, repeats=3, clock=time.process_time)


def time_import(folder: str) -> float:
    os.environ.update(POPWEB_DATA_DIR=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="popweb.settings")
    import django

    django.setup()
    from django.db import connections

    from popweb.imports.importing import import_file
    from popweb.registry.actions import create_dataset
    from popweb.server.database import prepare_database

    prepare_database()
    numbers = count()

    def load() -> None:
        dataset = create_dataset(user=None, slug=f"brazil-{next(numbers)}", name="Brazil")
        for name in FILES:
            import_file(dataset=dataset, user=None, file_name=name, content=data_file(name).read_bytes())

    taken = seconds(load)
    connections.close_all()
    return taken


def main() -> None:
    brazil, _ = read_territory(*FILES)
    target = brazil.dates[-1]
    with tempfile.TemporaryDirectory() as folder:
        importing = time_import(folder)
    closed = [name for name, method in METHODS.items() if method.closed_form]
    testing = seconds(lambda: backtest(brazil, target, methods=closed))
    print(f"Import: {importing:.2f} s")
    ratio = testing / importing
    print(f"Backtest of the closed-form methods: {testing:.2f} s, {ratio:.2f} of it ({verdict(ratio, 1)})")
    print(f"Backtest of every method: {seconds(lambda: backtest(brazil, target)):.2f} s")

    towns = hold_out(brazil, target).base.levels[-1]

    def fit(people: Floats) -> None:
        with np.errstate(all="ignore"):
            levelling(GOMPERTZ)(towns.times, people, np.array([10.0]))

    batched = seconds(lambda: fit(towns.people))
    apart = seconds(lambda: [fit(town[None]) for town in towns.people[:SAMPLE]]) * len(towns.rows) / SAMPLE
    print(f"Gompertz for {len(towns.rows):,} areas: {batched:.2f} s batched, {apart:.0f} s one by one")
    raise SystemExit(ratio > 1)


if __name__ == "__main__":
    main()
