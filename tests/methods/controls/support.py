"""Ways to write a source of categories, and what must hold of any result."""

import datetime as dt

import numpy as np

from methods.controls.census_tables import CategoryCounts
from methods.controls.flags import ControlFlag
from methods.controls.sparse_cells import ALL
from methods.controls.split import split_series
from methods.interpolation.series import estimate_series

BLANK = np.nan


def day(year):
    return dt.date(year, 1, 1)


def source_of(dates, entries, **options):
    """`entries` is {(area, label, ...): its counts}."""
    index = np.array(list(entries))
    counts = np.array(list(entries.values()), dtype=float).reshape(len(entries), -1)
    return CategoryCounts(dates, index[:, 0], index[:, 1:], counts, **options)


def split(territory, source, dates, method="exponential", boundaries="historical", reconcile="bottom-up"):
    options = {"method": method, "boundaries": boundaries, "day_count": "actual"}
    series = estimate_series(territory, dates, reconcile=reconcile, extrapolate=True, **options)
    controls = split_series(series, source, method=method, day_count="actual")
    check(series, controls)
    return series, controls


def by_cell(table, field="population"):
    """{(row, label, ...): its figures}"""
    cells = np.column_stack([table.row, table.categories]).tolist()
    return dict(zip(map(tuple, cells), getattr(table, field).tolist(), strict=True))


def _assert_adds_up(cells, figures, whole_cells, wholes):
    places = np.unique(np.vstack([cells, whole_cells]), axis=0, return_inverse=True)[1]
    gaps = np.zeros((len(places), figures.shape[1]), dtype=np.int64)
    np.add.at(gaps, places, np.vstack([figures, -wholes]))
    assert not gaps.any()


def check(series, controls):
    tree = series.tree
    divided = tree.above(series.exists)
    for table in [*controls.margins, *filter(None, [controls.cross])]:
        _assert_adds_up(
            table.row[:, None], table.population, np.arange(len(tree))[:, None], series.population
        )
        child = tree.parent[table.row] >= 0
        _assert_adds_up(
            np.column_stack([tree.parent[table.row], table.categories])[child],
            table.population[child],
            np.column_stack([table.row, table.categories]),
            table.population * divided[table.row],
        )
        assert table.population.min(initial=0) >= 0
        assert not table.population[table.unrounded == 0].any()
        assert not table.flags[~series.exists[table.row]].any()
        assert not np.isinf(table.growth_rate).any()
    near = [(controls.margins[d], True) for d in range(len(controls.margins))]
    if cross := controls.cross:
        for dimension, margin in enumerate(controls.margins):
            _assert_adds_up(
                np.column_stack([cross.row, cross.categories[:, dimension]]),
                cross.population,
                np.column_stack([margin.row, margin.categories[:, dimension]]),
                margin.population,
            )
            assert (margin.categories[:, 1 - dimension] == ALL).all()
        # On a census day, the second margin of areas counted together gives way to their count of the cross.
        second = 0 if controls.partial == (True, False) else 1
        shared = ControlFlag.SHARES_BORROWED | ControlFlag.SHARES_RECAST
        excepted = np.isin(series.dates, controls.censuses[second]) & (cross.flags & shared > 0).any(axis=0)
        near[second] = (controls.margins[second], ~excepted)
        near.append((cross, ~divided[cross.row]))
    for table, guaranteed in near:
        assert (np.abs(table.population - table.unrounded) * guaranteed < 1).all()
