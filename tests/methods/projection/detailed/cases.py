"""Fictional evidence. Age tables have eleven groups, the last of them 50+, unless they say otherwise."""

import numpy as np

from methods.projection.catalogue import cohorts_of
from methods.projection.detailed.evidence import Evidence
from methods.projection.detailed.indicators import Value
from methods.projection.detailed.splitting import split
from methods.projection.projecting import project
from tests.methods.projection.territories import day, territory


def aged(parents, tables, *, first=2000, step=10, indicators=(), events=()):
    """`tables` is the last rows x censuses x sexes x groups."""
    tables = np.array(tables, dtype=float)
    own = territory(parents, tables.sum(axis=(2, 3)), first=first, step=step, events=events)
    blank = np.full((len(parents) - len(tables), *tables.shape[1:]), np.nan)
    ages = dict(zip(own.dates, np.concatenate([blank, tables]).swapaxes(0, 1), strict=True))
    return own, Evidence(indicators, ages=ages)


def values(name, by_area):
    """`by_area` gives each area's value in each year."""
    return [
        Value(area, day(year), name, value) for area, own in by_area.items() for year, value in own.items()
    ]


def assumptions(area=0, *, fertility=0.0, survival=1.0, birth_survival=1.0, net_migration_rate=0.0):
    return [
        Value(area, day(2000), "fertility", fertility, None, (15, 49)),
        Value(area, day(2000), "survival", survival),
        Value(area, day(2000), "birth_survival", birth_survival),
        Value(area, day(2000), "net_migration_rate", net_migration_rate),
    ]


def projected(own, evidence, method, *years, **options):
    return project(own, list(map(day, years)), method=method, evidence=evidence, **options)


def by_age(projection, official=None):
    """Areas x dates x sexes x groups."""
    known = projection.known
    return split(
        known,
        cohorts_of(projection.model, known),
        projection.population[known.rows],
        projection.dates,
        top_down=projection.fitted,
        official=official or {},
    ).population
