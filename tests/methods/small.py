"""Small fictional territories, written by hand. Whole years stand for their 1 January."""

import datetime as dt

import numpy as np

from methods.boundaries.territory import Event, Territory
from methods.core.flags import Flag
from methods.core.tree import Tree
from methods.interpolation.series import estimate_series

#: Those that do not depend on the dates asked for.
BOUNDARIES = ("historical", "latest", "comparable")


def day(when):
    return dt.date(when, 1, 1) if isinstance(when, int) else dt.date.fromisoformat(when)


def territory(dates, counts, events=(), parents=None):
    """`counts` are of rows 1, 2...; a dict gives them by row. Unless `parents` says so, all are in row 0."""
    counts = counts if isinstance(counts, dict) else dict(enumerate(counts, 1))
    tree = Tree(parents or [-1] + [0] * max(counts))
    figures = np.array([counts.get(row, [None] * len(dates)) for row in range(len(tree))], dtype=float)
    return Territory(tree, [day(date) for date in dates], figures, [Event(*event) for event in events])


def estimate(territory, dates, **options):
    return estimate_series(territory, [day(date) for date in dates], **options)


def flagged(series, column=0):
    """The set of flags of each row that has any."""
    return {row: set(Flag.within(bits)) for row, bits in enumerate(series.flags[:, column].tolist()) if bits}
