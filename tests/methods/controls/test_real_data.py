import datetime as dt

import numpy as np
import pandas as pd
import pytest

from benchmarks.common import read_territory
from methods.controls.flags import ControlFlag
from methods.core.dates import regular_dates
from methods.interpolation.options import RECONCILIATIONS
from tests.methods.controls.support import by_cell, source_of, split
from tests.methods.small import BOUNDARIES


def read_zones(path, codes):
    rows = pd.read_csv(path, dtype={"code": str})
    rows["area"] = rows.code.map({code: row for row, code in enumerate(codes)})
    rows["label"] = rows.zone.map({"cabecera": 0, "resto": 1})
    table = rows.pivot(index=["area", "label"], columns="date", values="population")
    dates = [dt.date.fromisoformat(date) for date in table.columns]
    return source_of(dates, dict(zip(table.index, table.to_numpy(), strict=True)))


def test_colombias_departments_by_zone_at_every_mid_month(real_data):
    territory, codes = read_territory("colombia_departments_annual.csv")
    zones = read_zones(real_data / "data/colombia_departments_by_zone.csv", codes)
    dates = regular_dates(dt.date(2003, 1, 1), dt.date(2012, 12, 31), "month", "mid")
    series, controls = split(territory, zones, dates, method="spline")
    table, nation = controls.margins[0], codes.index("CO")
    assert table.population.shape == (2 * sum(":unassigned" not in code for code in codes), 120)

    start, end = np.array([zones.counts[zones.categories[:, 0] == zone, 1:].sum(axis=0) for zone in (0, 1)]).T
    fractions = np.array([(date - zones.dates[1]) / (zones.dates[2] - zones.dates[1]) for date in dates])
    grown = start[:, None] * (end / start)[:, None] ** fractions
    shares = table.population[table.row == nation] / series.population[nation]
    assert shares == pytest.approx(grown / grown.sum(axis=0), abs=1e-5)
    after = [date > zones.dates[-1] for date in dates]
    assert ((table.flags & ControlFlag.SHARES_EXTRAPOLATED > 0) == after)[table.population[:, 0] > 0].all()
    assert not controls.warnings


@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
@pytest.mark.parametrize("boundaries", BOUNDARIES)
def test_colombias_municipalities_by_zone_with_their_events(real_data, boundaries, reconcile):
    territory, codes = read_territory("colombia_municipalities.csv", "colombia_events.csv")
    zones = read_zones(real_data / "data/colombia_municipalities_by_zone.csv", codes)
    dates = sorted({*territory.dates, *(dt.date(year, 12, 31) for year in range(1983, 2022, 4))})
    series, controls = split(territory, zones, dates, boundaries=boundaries, reconcile=reconcile)
    assert not controls.warnings
    figures, at_censuses = np.zeros((2, len(series.tree), 4)), [dates.index(date) for date in zones.dates]
    for (row, zone), people in by_cell(controls.margins[0]).items():
        figures[zone, row] = np.array(people)[at_censuses]
    counts = np.zeros((2, len(codes), 4))
    counts[zones.categories[:, 0], zones.area] = np.nan_to_num(zones.counts)
    counts = np.array([territory.tree.add_up(zone) for zone in counts])
    counts = np.stack([counts[:, list(members)].sum(axis=1) for members in series.members], axis=1)
    # Only today's areas carried back have other people than were counted under their codes.
    same = counts.sum(axis=0) == series.population[:, at_censuses]
    carried_back = np.zeros(same.shape, dtype=bool)
    for event in territory.events if boundaries == "latest" else ():
        changed = list(territory.tree.borders_between(event.origin, event.target))
        carried_back[changed] |= np.isnan(territory.counts[event.target])
    assert same[~carried_back].all()
    assert (figures == counts)[:, same].all()
