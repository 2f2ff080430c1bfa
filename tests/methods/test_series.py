import csv
import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from benchmarks.common import read_territory
from methods.series import BOUNDARIES, RECONCILIATIONS, estimate_series
from methods.territory import Event, Territory
from methods.tree import Tree


def test_sadinles_half_years():
    with (Path(__file__).parents[2] / "fixtures/colombia_half_years.csv").open() as file:
        rows = list(csv.DictReader(file))
    dates = [dt.date.fromisoformat(row["date"]) for row in rows]
    people = [int(row["population"]) for row in rows]
    territory = Territory(Tree([-1]), [dates[0], dates[-1]], np.array([[people[0], people[-1]]], float))
    assert estimate_series(territory, dates, day_count="century-month").population[0].tolist() == people


def test_a_segregation_takes_its_share_on_the_day():
    counts = np.array([[np.nan, np.nan], [1000, 968], [np.nan, 242]])
    censuses = [dt.date(2000, 1, 1), dt.date(2010, 1, 1)]
    territory = Territory(Tree([-1, 0, 0]), censuses, counts, [Event("segregation", 1, 2, "2005-01-01")])
    series = estimate_series(territory, [dt.date(2004, 12, 31), dt.date(2005, 1, 1)])
    assert series.population.tolist() == [[1100, 1100], [1100, 880], [0, 220]]


@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
@pytest.mark.parametrize("boundaries", BOUNDARIES)
@pytest.mark.parametrize("country", ["colombia", "brazil"])
def test_real_counts_are_kept_and_levels_add_up(real_data, country, boundaries, reconcile):
    territory, _ = read_territory(f"{country}_municipalities.csv", f"{country}_events.csv")
    years = range(territory.dates[0].year + 1, territory.dates[-1].year)
    dates = sorted({*territory.dates, *(dt.date(year, 12, 31) for year in years)})
    series = estimate_series(territory, dates, boundaries=boundaries, reconcile=reconcile)
    at_censuses = series.population[:, [dates.index(date) for date in territory.dates]]
    assert at_censuses[series.tree.depth == 0][0].tolist() == np.nansum(territory.counts, axis=0).tolist()
    if boundaries == "historical":
        counted = ~np.isnan(territory.counts)
        assert (at_censuses[counted] == territory.counts[counted]).all()
    assert series.population.min() >= 0
    for parent, children in enumerate(series.tree.children):
        if children:
            assert (series.population[children].sum(axis=0) == series.population[parent]).all()
