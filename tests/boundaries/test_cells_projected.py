"""Projections and backtests against the country of cells."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from methods.core.flags import Flag
from methods.interpolation.registers import Components, Registered
from methods.projection import errors
from methods.projection.backtesting import backtest
from methods.projection.catalogue import ALL_METHODS, cohorts_of
from methods.projection.detailed.evidence import Evidence
from methods.projection.detailed.indicators import Value
from methods.projection.fixed import Fixed
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import project
from tests.boundaries.cells import CENSUSES, LAST, ROOT
from tests.boundaries.recount import recount, untouched
from tests.boundaries.test_cells import by_code, invent

SEEDS = range(16)
CENSUS, AHEAD = CENSUSES[-1], dt.date(2030, 1, 1)


def totals(country, places, *dates, **left_out):
    return recount(country, places, [({}, country.people)], *dates, **left_out).territory


def maps(country):
    return [("latest", LAST), *((str(date), date) for date in (CENSUS, dt.date(2023, 1, 1), CENSUSES[1]))]


def evidence_of(country, places):
    """Each figure is under the code that its area has on its date. Dwellings grow by a tenth after 2020."""
    values, periods, ages = [], [], {}
    for date in (*CENSUSES, AHEAD):
        ages[date] = np.full((len(places.codes), 2, 17), np.nan)
        for code, area in country.map_on(date).items():
            row, people = places.row_on(code, date), country.people(area.cells, min(date, CENSUS))
            ages[date][row] = np.outer([1, 1], np.linspace(1.8, 0.2, 17)) * people / 34
            stock = people * (1.1 if date == AHEAD else 1) / 3
            stated = {"dwellings": stock, "employment": stock, "collective_population": 0, "class": "all"}
            stated |= {
                "land_area": len(area.cells),
                "distance": np.mean([*area.cells]),
                "wages": min(area.cells),
            }
            values += [Value(row, date, name, value) for name, value in stated.items()]
    for code, area in country.map_on(CENSUS).items():
        born = 0.02 * country.people(area.cells, dt.date(2019, 12, 16)) * 31 / 365.25
        days = dt.date(2019, 12, 1), dt.date(2019, 12, 31)
        periods.append(Registered(places.row_on(code, CENSUS), *days, born, born / 2, net_migration=0))
    whole = {"fertility": 0.06, "survival": 0.97, "birth_survival": 0.98, "net_migration_rate": 0}
    for date in CENSUSES[-2:]:
        values += [
            Value(places.row_of[ROOT], date, *each) for each in (whole | {"household_size": 3}).items()
        ]
    del ages[AHEAD]
    return Evidence(values, Components.of(periods), ages, {"wages": 0})


@pytest.mark.parametrize("seed", SEEDS)
def test_where_all_cells_grow_alike_the_exponential_is_right_on_every_map(seed):
    country, places, territory = invent(seed, alike=True)
    for boundaries, date in maps(country):
        found = project(territory, [AHEAD], method="exponential", boundaries=boundaries)
        assert by_code(places, found, 0) == pytest.approx(country.truth(AHEAD, date), rel=2e-5), boundaries


@pytest.mark.parametrize("seed", SEEDS)
def test_evidence_reaches_the_areas_of_every_map(seed):
    country, places, territory = invent(seed, alike=True)
    evidence = evidence_of(country, places)
    for boundaries, date in maps(country)[:2]:
        for method, growth in (("housing-unit", 1.1), ("crude-components", np.exp(0.1))):
            found = project(territory, [AHEAD], method=method, boundaries=boundaries, evidence=evidence)
            rows = found.known.rows[found.known.base.lowest]
            lacking = found.flags[rows, 0] & ProjectionFlag.NO_INPUTS > 0
            assert not lacking.any()
            if method == "crude-components" or date == LAST:
                truth = {code: people * growth for code, people in country.truth(CENSUS, date).items()}
                assert by_code(places, found, 0) == pytest.approx(truth, rel=1e-4), (method, boundaries)
        start = cohorts_of(None, found.known).tables(np.zeros(1))[:, 0]
        assert start[:, 0, 0] == pytest.approx(found.known.base.people[:, -1] * 1.8 / 34)


@pytest.mark.parametrize("seed", [1, 2])
def test_every_method_keeps_the_areas_of_the_map_and_adds_up(seed):
    country, places, territory = invent(seed, alike=False)
    evidence = evidence_of(country, places)
    for name, method in ALL_METHODS.items():
        bounds = (0, 1e9) if "bounds" in method.options and not method.needs_parent else None
        boundaries, date = maps(country)[0 if seed == 1 else 3]
        found = project(
            territory, [AHEAD], method=name, bounds=bounds, evidence=evidence, boundaries=boundaries
        )
        people = by_code(places, found, 0)
        assert people.keys() == country.truth(AHEAD, date).keys(), name
        assert sum(people[code] for code in country.map_on(date)) == people[ROOT], name


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("source_map", [CENSUS, LAST])
def test_an_official_source_may_be_on_the_old_map_or_the_new(seed, source_map):
    country, places, territory = invent(seed, alike=True)
    dates, counts = [dt.date(2021, 1, 1), AHEAD], np.full((len(places.codes), 2), np.nan)
    for column, date in enumerate(dates):
        for code, people in country.truth(date, source_map).items():
            if code in country.regions:
                counts[places.row_on(code, source_map), column] = round(people * (1 + 0.05 * column))
    source = replace(territory, dates=dates, counts=counts, short=None, blank=None, repeated=None)
    for boundaries, date in maps(country)[:2]:
        found = project(territory, [AHEAD], method="exponential", control=source, boundaries=boundaries)
        truth = {code: people * 1.05 for code, people in country.truth(AHEAD, date).items()}
        assert by_code(places, found, 0) == pytest.approx(truth, rel=2e-5), boundaries


@pytest.mark.parametrize("seed", SEEDS)
def test_a_fixed_figure_follows_its_place_or_is_refused(seed):
    country, places, territory = invent(seed, alike=True)
    latest = {area.name: code for code, area in country.map_on(LAST).items()}
    for code, area in country.map_on(CENSUS).items():
        fixed = [Fixed(places.row_on(code, CENSUS), AHEAD, 123_456)]
        try:
            found = project(territory, [AHEAD], method="exponential", control="none", fixed=fixed)
        except errors.NotOnTheMap:
            assert any(event[1] == "merger" and event[0] > CENSUS for event in country.events)
        else:
            assert by_code(places, found, 0)[latest[area.name]] == 123_456


@pytest.mark.parametrize("seed", range(20, 40))
def test_a_special_census_moves_only_its_own_town(seed):
    country, places, territory = invent(seed, alike=False)
    for special in (dt.date(2015, 3, 1), dt.date(2027, 3, 1)):
        town = min(country.map_on(special))
        with_special = totals(
            country,
            places,
            sorted([*CENSUSES, special]),
            absent=lambda code, date, on=(special, town): date == on[0] and code != on[1],
        )
        dates = sorted([max(special, CENSUS), AHEAD])
        usual, found = project(territory, dates), project(with_special, dates)
        others = ~territory.tree.add_up(np.arange(len(places.codes)) == places.row_on(town, special))
        assert found.unrounded[others] == pytest.approx(usual.unrounded[others])
        assert found.learnt.weights == usual.learnt.weights
        if special > CENSUS:
            assert by_code(places, found, 0)[town] == round(country.truth(special, special)[town])
        tests = [backtest(each, methods=["auto"]) for each in (territory, with_special)]
        assert tests[1].target == CENSUS
        assert tests[1].scores[0].measures == tests[0].scores[0].measures


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if untouched(invent(seed, alike=False)[0])])
def test_a_blank_at_the_last_census_is_projected_and_neither_learnt_from_nor_scored(seed):
    country, places, _territory = invent(seed, alike=False)
    row = places.row_of[blank := untouched(country)[0]]
    territory = totals(country, places, blank=lambda code, date: (code, date) == (blank, CENSUS))
    found = project(territory, [AHEAD])
    assert found.flags[row, 0] & Flag.MISSING_COUNT
    assert not found.known.base.observed[found.known.place[row], -1]
    test = backtest(territory, methods=["exponential"])
    assert test.uncounted == [row]
    counts = {code: people for code, _name, _parent, date, people in country.counts() if date == CENSUS}
    assert test.actual.sum() == sum(counts.values()) - counts[blank]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_backtest_starts_from_the_counts_of_its_base_and_later_events_change_no_training(seed):
    country, _places, territory = invent(seed, alike=False)
    for base, target in ((1, 2), (2, 3)):
        test = backtest(territory, CENSUSES[target], methods=["exponential"])
        for people, census in ((test.start, base), (test.actual, target)):
            assert people.tolist() == [
                np.nansum(territory.counts[list(rows), census]) for rows in test.members
            ]
            assert people.sum() == np.nansum(territory.counts[:, census])
    if all(event[1] == "recode" for event in country.events if event[0] > CENSUS):
        learnt = [
            project(territory, [AHEAD], boundaries=each).learnt.weights for each in ("latest", str(CENSUS))
        ]
        assert learnt[0] == pytest.approx(learnt[1])
