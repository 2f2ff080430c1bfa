"""Territories for the projection tests. All but Granados's are fictional."""

import csv
import datetime as dt
from pathlib import Path

import numpy as np

from methods.boundaries.territory import Territory
from methods.core.tree import Tree

FIXTURES = Path(__file__).parents[3] / "fixtures"


def day(year):
    return dt.date(year, 1, 1)


def territory(parents, counts, *, first=1990, step=10, events=()):
    """`counts` are those of the last rows; the rows before them are parents with no counts of their own."""
    counts = np.array(counts, dtype=float)
    figures = np.vstack([np.full((len(parents) - len(counts), counts.shape[1]), np.nan), counts])
    return Territory(Tree(parents), [day(first + step * k) for k in range(counts.shape[1])], figures, events)


def siblings(*counts, **keywords):
    """Row 0 is the parent of the rest."""
    return territory([-1] + [0] * len(counts), counts, **keywords)


def country(seed=0, *, states=3, each=8, censuses=5, persistence=0.6, step=10):
    """A root, states and towns, whose growth keeps part of its last value from one interval to the next."""
    random = np.random.default_rng(seed)
    towns = states * each
    people, rate = [np.exp(random.normal(9, 1, towns))], random.normal(0, 0.012, towns)
    for _ in range(censuses - 1):
        people.append(people[-1] * np.exp(step * (0.01 + rate)))
        rate = persistence * rate + random.normal(0, 0.012 * np.sqrt(1 - persistence**2), towns)
    parents = [-1, *[0] * states, *np.repeat(np.arange(1, states + 1), each)]
    return territory(parents, np.rint(people).T, first=2020 - step * (censuses - 1), step=step)


def fixture_rows(name):
    with (FIXTURES / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def granados(name):
    """One of her regions, with its ten areas in order of code."""
    rows = sorted(fixture_rows(name), key=lambda row: (row["code"], row["date"]))
    counts = np.array([float(row["population"]) for row in rows]).reshape(10, 4)
    dates = [dt.date.fromisoformat(row["date"]) for row in rows[:4]]
    return Territory(Tree([-1] + [0] * 10), dates, np.vstack([np.full(4, np.nan), counts]))
