"""Raking against ipfn, and how controlled rounding grows with the table. All the tables are fictional.

python -m benchmarks.raking
"""

import sys
import time
import timeit
from collections.abc import Callable

import numpy as np
from ipfn.ipfn import ipfn
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.common import verdict
from methods.controls.raking import TOLERANCE, nearest_fit
from methods.controls.rounding import controlled_round
from methods.core.arrays import Floats, Integers

CATEGORIES, DATES, STATES = 4, 120, 27
#: Raking may take this share of ipfn's time.
SHARE_OF_IPFN = 1 / 20
#: A cell of the largest table may take this many times as long to round as one of an eighth of its size.
ABOUT_LINEAR = 1.5


def cpu_time(work: Callable[[], object]) -> float:
    """The least of three runs. These last too long to escape other work on the machine by the clock."""
    return min(timeit.repeat(work, timer=time.process_time, repeat=3, number=1))


def raking() -> bool:
    random = np.random.default_rng(0)
    seeds = random.lognormal(13, 1, (400, 32, CATEGORIES))
    wanted = seeds * random.lognormal(0, 0.1, seeds.shape)
    rows, columns = wanted.sum(axis=2), wanted.sum(axis=1)

    def ours() -> Floats:
        table, row, column = np.indices(seeds.shape).reshape(3, -1)
        row, column = table * 32 + row, table * CATEGORIES + column
        return nearest_fit(seeds.ravel(), row, column, rows.ravel(), columns.ravel())

    def theirs() -> Floats:
        options = {"convergence_rate": TOLERANCE, "rate_tolerance": 0}
        tables = zip(seeds.copy(), rows, columns, strict=True)
        return np.ravel([ipfn(seed, totals, [[0], [1]], **options).iteration() for seed, *totals in tables])

    np.testing.assert_allclose(ours(), theirs(), rtol=100 * TOLERANCE)
    own, other = cpu_time(ours), cpu_time(theirs)
    print(f"Raking 400 tables of 32 x 4 to {TOLERANCE:g}: {own:.3f} s; ipfn {other:.2f} s")
    print(f"  {other / own:.0f} times faster; share of its time {verdict(own / other, SHARE_OF_IPFN)}")
    return own / other <= SHARE_OF_IPFN


def tables_to_round(areas: int) -> tuple[Floats, Integers, list[Integers]]:
    """Dates x cells; each cell's area; and its category within its state and within the nation."""
    random = np.random.default_rng(areas)
    totals = random.lognormal(9, 1.2, (DATES, areas, 1)).round()
    cells = totals * random.dirichlet(np.ones(CATEGORIES), (DATES, areas))
    area, category = np.indices((areas, CATEGORIES)).reshape(2, -1)
    return cells.reshape(DATES, -1), area, [area % STATES * CATEGORIES + category, category]


def seconds_to_round(areas: int) -> float:
    dates, area, levels = tables_to_round(areas)
    seconds = cpu_time(lambda: [controlled_round(cells, area, levels) for cells in dates])
    print(f"Rounding {areas:,} areas x {CATEGORIES} categories x {DATES} dates: {seconds:.2f} s")
    return seconds


def rounding() -> bool:
    per_area = [seconds_to_round(areas) / areas for areas in (696, 1392, 2785, 5570)]
    growth = per_area[-1] / per_area[0]
    print(f"  time per cell, largest over smallest: {growth:.2f}; {verdict(growth, ABOUT_LINEAR)}")
    return growth <= ABOUT_LINEAR


def nearness() -> None:
    """The cells' distance from their unrounded values, against the least that the same sums allow."""
    (cells, *_), area, levels = tables_to_round(5570)
    parts, index = cells % 1, np.arange(len(cells))
    sums = sparse.vstack([sparse.csr_array((np.ones(len(cells)), (own, index))) for own in (area, *levels)])
    low, high = np.floor(sums @ parts + 1e-6), np.ceil(sums @ parts - 1e-6)
    best = linprog(1 - 2 * parts, sparse.vstack([sums, -sums]), np.append(high, -low), bounds=(0, 1))
    own, least = np.abs(controlled_round(cells, area, levels) - cells).mean(), np.abs(best.x - parts).mean()
    print(f"Mean rounding error of a cell: {own:.4f} people; the least possible is {least:.4f}")


if __name__ == "__main__":
    met = [raking(), rounding()]
    nearness()
    sys.exit(not all(met))
