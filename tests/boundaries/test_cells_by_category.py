"""Categories against the country of cells. Each cell has its own urban share, which may rise."""

import datetime as dt

import numpy as np
import pytest

from methods.controls.flags import ControlFlag
from methods.controls.labelled import labelled_counts
from methods.controls.split import split_series
from methods.core.flags import Flag
from methods.interpolation.series import estimate_series
from tests.boundaries.cells import CENSUSES, LAST, years
from tests.boundaries.recount import recount, untouched
from tests.boundaries.test_cells import DAY, around_changes, invent, is_traceable, views
from tests.methods.controls.support import check

SEEDS = range(12)


def zones(country, rise=0.004):
    def urban(cells, date):
        return sum(country.people([c], date) * (0.2 + c / 150 + rise * (years(date) - 1990)) for c in cells)

    return [({"zone": "rural"}, lambda *at: country.people(*at) - urban(*at)), ({"zone": "urban"}, urban)]


def split(source, dates, view="historical"):
    series = estimate_series(source.territory, dates, boundaries=view, extrapolate=True)
    counts = labelled_counts(source, ["zone"]).counts
    controls = split_series(series, counts, method="exponential", day_count="actual")
    check(series, controls)
    table, urban, flags = controls.margins[0], np.zeros_like(series.population), np.zeros_like(series.flags)
    of = table.categories[:, 0] == 1
    urban[table.row[of]], flags[table.row[of]] = table.population[of], table.flags[of]
    return series, urban, flags


def assert_smooth(series, urban):
    whole = urban[series.tree.levels[0][0]]
    assert np.abs(np.diff(whole) / whole[1:])[np.diff(series.dates) == DAY].max() < 0.0003


@pytest.mark.parametrize("seed", SEEDS)
def test_every_count_by_category_is_kept_and_no_national_category_jumps(seed):
    country, places, _territory = invent(seed, alike=False)
    parts, dates = zones(country), around_changes(country)
    source = recount(country, places, parts)
    for view, map_date in [*views(country), ("comparable", None), ("comparable-period", None)]:
        series, urban, _flags = split(source, dates, view)
        assert_smooth(series, urban)
        for census in () if view.startswith("comparable") else CENSUSES:
            column = dates.index(census)
            found = {
                places.codes[row]: urban[row, column] for row in np.flatnonzero(series.exists[:, column])
            }
            counted = {area.cells for area in country.map_on(census).values()}
            for code, area in country.map_on(map_date or census).items():
                if area.cells in counted and is_traceable(country, area.cells, census, map_date or census):
                    assert found[code] == round(parts[1][1](area.cells, census)), (view, census, code)


@pytest.mark.parametrize("seed", SEEDS)
def test_people_not_yet_assigned_have_flagged_shares(seed):
    country, places, _territory = invent(seed, alike=False, with_events=False)
    dates = [date + step * DAY for date in CENSUSES for step in (-1, 0, 1)][1:-1]
    series, urban, flags = split(recount(country, places, zones(country)), dates)
    assert_smooth(series, urban)
    spare = (series.flags & Flag.NOT_ASSIGNED > 0) & (series.population > 100)
    assert (flags[spare] & (ControlFlag.SHARES_RECAST | ControlFlag.SHARES_BORROWED) > 0).all()
    assert (np.abs(urban[spare] / series.population[spare] - 0.42) < 0.25).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_blank_and_a_special_census_leave_the_other_counts_and_the_nation_whole(seed):
    country, places, _territory = invent(seed, alike=False)
    parts, special = zones(country), dt.date(2015, 3, 1)
    town, blank = min(country.map_on(special)), [*untouched(country), None][0]
    censuses = sorted([*CENSUSES, special])
    source = recount(
        country,
        places,
        parts,
        censuses,
        blank=lambda code, date: code == blank and date == CENSUSES[seed % 2 + 2],
        absent=lambda code, date: date == special and code != town,
    )
    dates = sorted({*around_changes(country), special - DAY, special, special + DAY})
    series, urban, flags = split(source, dates)
    assert_smooth(series, urban)
    for census in censuses:
        for code, area in country.map_on(census).items():
            cell, truth = (places.row_on(code, census), dates.index(census)), parts[1][1](area.cells, census)
            if np.isnan(source.territory.counts[cell[0], censuses.index(census)]):
                assert flags[cell] & ControlFlag.SHARES_ESTIMATED
                share = truth / country.people(area.cells, census)
                assert urban[cell] / series.population[cell] == pytest.approx(share, abs=0.12)
            else:
                assert urban[cell] == round(truth)


@pytest.mark.parametrize("seed", range(24))
def test_after_the_last_census_each_area_passes_on_its_own_mix(seed):
    """The areas of the last census are each of one mix throughout, so that the truth can be known."""
    country, places, _territory = invent(seed, alike=True)
    mix = {
        c: 0.1 + i / 20 for i, area in enumerate(country.map_on(CENSUSES[-1]).values()) for c in area.cells
    }

    def urban(cells, date):
        return sum(country.people([cell], date) * mix[cell] for cell in cells)

    parts = [({"zone": "rural"}, lambda *at: country.people(*at) - urban(*at)), ({"zone": "urban"}, urban)]
    _series, found, _flags = split(recount(country, places, parts), CENSUSES[-1:], "latest")
    truth = {code: urban(area.cells, CENSUSES[-1]) for code, area in country.map_on(LAST).items()}
    assert {code: found[places.row_on(code, LAST), 0] for code in truth} == pytest.approx(truth, rel=1e-4)
