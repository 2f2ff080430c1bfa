"""Small fictional territories. Row 0 is the root, and the others lie directly within it unless `parents`."""

import datetime as dt

import numpy as np

from methods.boundaries.territory import Territory
from methods.core.tree import Tree
from methods.interpolation.registers import Components, Registered

day = dt.date.fromisoformat


def territory(dates, *counts, events=(), parents=None):
    tree = Tree(parents or [-1] + [0] * (len(counts) - 1))
    rows = [[None] * len(dates) if row is None else row for row in counts]
    return Territory(tree, list(map(day, dates)), np.array(rows, dtype=float), events)


def register(*rows):
    """Each row is an area, its first and last days, births, deaths and perhaps net migration."""
    return Components.of(
        Registered(area, day(first), day(last), births, deaths, net_migration=net[0] if net else None)
        for area, first, last, births, deaths, *net in rows
    )


def yearly(area, years, *figures):
    return [(area, f"{year}-01-01", f"{year}-12-31", *figures) for year in years]
