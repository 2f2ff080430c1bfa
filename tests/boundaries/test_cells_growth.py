"""Rates, the balance, and the curves that follow other figures, against the country of cells."""

import datetime as dt
from itertools import pairwise

import numpy as np
import pytest

from methods.controls.matching import areas_by_code
from methods.core.flags import Flag
from methods.growth.balance import balance
from methods.growth.corrections import Correction, correct
from methods.growth.intervals import interval_ends
from methods.interpolation.build import build_history
from methods.interpolation.registers import Components, Registered
from methods.interpolation.series import estimate_series
from tests.boundaries.cells import CENSUSES, LAST, ROOT
from tests.boundaries.recount import recount, untouched
from tests.boundaries.test_cells import DAY, by_code, invent, is_traceable

SEEDS = range(16)


def registers(country, places):
    """Births and deaths that explain all growth, in periods that end at every change."""
    cuts = {dt.date(year, 1, 1) for year in range(1990, 2027)} | {event[0] for event in country.events}
    periods = []
    for start, stop in pairwise(sorted(cuts)):
        for code, area in country.map_on(start).items():
            change = country.people(area.cells, stop) - country.people(area.cells, start)
            row = places.row_on(code, start)
            periods.append(Registered(row, start, stop - DAY, 10**6 + change, 10**6, net_migration=0))
    return Components.of(periods)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_area_that_keeps_its_territory_has_its_own_rate(seed):
    country, places, territory = invent(seed, alike=False)
    history = build_history(territory)
    for interval, (first, last) in enumerate(pairwise(CENSUSES)):
        ends = interval_ends(history, interval)
        row_of = {places.codes[row]: row for row in np.flatnonzero(ends.listed)}
        assert row_of.keys() == country.truth(last, last).keys()
        for code, area in country.map_on(last).items():
            if is_traceable(country, area.cells, first, last):
                found = ends.start[row_of[code]], ends.end[row_of[code]]
                assert found == pytest.approx([round(country.people(area.cells, d)) for d in (first, last)])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_balance_closes_between_censuses_and_after_the_last(seed):
    country, places, territory = invent(seed, alike=True)
    for first, last in (CENSUSES[1:3], (CENSUSES[2], LAST), (CENSUSES[3], LAST)):
        found = balance(territory, registers(country, places), first, last)
        assert np.abs(found.gap / found.counted)[found.exists].max() < 1e-4, (first, last)
        lowest = found.exists & ~found.tree.above(found.exists)
        assert found.counted[lowest].sum() == pytest.approx(country.truth(last, last)[ROOT], rel=1e-5)


def test_the_balance_has_no_row_for_people_not_yet_assigned():
    _country, places, territory = invent(1, alike=True, with_events=False)
    dates = dt.date(1993, 1, 1), dt.date(1998, 1, 1)
    assert (estimate_series(territory, dates).flags & Flag.NOT_ASSIGNED).any()
    found = balance(territory, Components.of([Registered(places.row_of[ROOT], *dates, 5, 3)]), *dates)
    assert all(places.area[found.members[row][0]] >= 0 for row in np.flatnonzero(found.exists))


@pytest.mark.parametrize("seed", SEEDS)
def test_components_carry_the_whole_through_changes_after_the_last_census(seed):
    country, places, territory = invent(seed, alike=False)
    dates, components = [dt.date(2005, 1, 1), dt.date(2023, 1, 1), LAST], registers(country, places)
    for view in ("historical", "latest", str(CENSUSES[1])):
        series = estimate_series(
            territory, dates, method="components", components=components, boundaries=view
        )
        whole = [country.truth(date, date)[ROOT] for date in dates[1:]]
        assert series.population[places.row_of[ROOT], 1:] == pytest.approx(whole, rel=2e-6), view
        assert (series.flags[:, 1:][series.exists[:, 1:]] & Flag.POSTCENSAL > 0).all(), view


@pytest.mark.parametrize("seed", SEEDS)
def test_das_gupta_follows_a_series_that_is_on_the_map_of_each_of_its_dates(seed):
    country, places, territory = invent(seed, alike=True)
    dates = [dt.date(year, 1, 1) for year in range(1990, 2021, 5)]

    def bulging(cells, date):
        return country.people(cells, date) * (1 if date in CENSUSES else 1.02)

    earlier = recount(country, places, [({}, bulging)], dates).territory
    for view in ("historical", "latest"):
        series = estimate_series(territory, dates, method="das-gupta", follow=earlier, boundaries=view)
        for column, date in list(enumerate(dates))[1::2]:
            truth = country.truth(date, LAST if view == "latest" else date)
            expected = {code: 1.02 * people for code, people in truth.items()}
            assert by_code(places, series, column) == pytest.approx(expected, rel=1e-4), (view, date)


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if untouched(invent(seed, alike=True)[0])][:4])
def test_a_corrected_total_includes_the_area_that_was_left_blank(seed):
    country, places, _territory = invent(seed, alike=True)
    blank, census = untouched(country)[0], CENSUSES[-1]
    source = recount(country, places, [({}, country.people)], blank=lambda *cell: cell == (blank, census))
    truth = {code: 1.04 * people for code, people in country.truth(census, census).items()}
    territory, _factors = correct(
        source.territory, [Correction(places.row_of[ROOT], 3, None, round(truth[ROOT]))]
    )
    series = estimate_series(territory, [census])
    assert by_code(places, series, 0) == pytest.approx(truth, rel=1e-5)
    assert series.flags[places.row_of[blank], 0] & Flag.MISSING_COUNT


@pytest.mark.parametrize("seed", SEEDS)
def test_a_surveys_old_or_new_code_leads_to_an_area_with_its_people(seed):
    country, places, territory = invent(seed, alike=True)
    date = dt.date(2005, 1, 1)
    shown, now = estimate_series(territory, [date]).exists[:, 0], country.map_on(date)
    area_of = areas_by_code(places, shown, date.toordinal())
    assert all(shown[area_of[code]] and places.codes[area_of[code]] == code for code in now)
    for day, kind, origin, target, *_amounts in country.events:
        gone, made = origin not in now and day < date, target not in now and day > date
        if (
            kind == "recode"
            and (gone or made)
            and len(places.rows_with(code := origin if gone else target)) == 1
        ):
            cells = country.map_on(day - DAY * gone).get(code)
            holders = [other for other, area in now.items() if cells and area.cells == cells.cells]
            assert holders in ([], [places.codes[area_of[code]]])
