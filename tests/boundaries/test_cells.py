"""popweb against a country whose every cell is known."""

import datetime as dt
from functools import cache

import numpy as np
import pytest

from methods.boundaries.places import resolve
from methods.boundaries.published import Listing, Published
from methods.boundaries.source import Entries, source_counts
from methods.boundaries.territory import Event
from methods.interpolation.crosswalk import crosswalk
from methods.interpolation.series import estimate_series
from tests.boundaries.cells import CENSUSES, FIRST, LAST, ROOT, Country

SEEDS = range(24)
DAY = dt.timedelta(days=1)


@cache
def invent(seed, alike, with_events=True):
    country = Country(seed, stated=seed % 2, alike=alike)
    counts = country.counts()
    listed = [(code, date, name, parent) for code, name, parent, date, _people in counts]
    listed = sorted([*listed, *country.new_codes * with_events], key=lambda listing: listing[1])
    latest = {region: (region, ROOT) for region in country.regions} | {ROOT: (ROOT, None)}
    latest |= {code: (name, parent) for code, _date, name, parent in listed}
    codes = sorted(latest)
    at = {code: position for position, code in enumerate(codes)}
    published = Published(
        codes,
        [latest[code][0] for code in codes],
        [at.get(latest[code][1], -1) for code in codes],
        [
            Event(kind, at[a], at[b], str(date), *amounts)
            for date, kind, a, b, *amounts in country.events * with_events
        ],
        [Listing(at[code], date, name, at[parent]) for code, date, name, parent in listed],
    )
    area, census, people = np.array([(at[c], CENSUSES.index(date), n) for c, _, _, date, n in counts]).T
    entries = Entries(CENSUSES, area, census, np.full(len(area), -1), people.astype(float), [])
    places = resolve(published, CENSUSES, entries.counted(len(codes)))
    return country, places, source_counts(places, entries).territory


def around_changes(country):
    days = {*CENSUSES, *(date for date, *_rest in country.events)}
    return sorted({FIRST, LAST, *days, *(day - DAY for day in days), *(day + DAY for day in CENSUSES)})


def by_code(places, series, column):
    rows = np.flatnonzero(series.exists[:, column])
    found = {places.describe(series.members[row])[0]: series.population[row, column] for row in rows}
    assert len(found) == len(rows), "A code has two rows on one date."
    return found


def views(country):
    """Each with the date of its map, if it has one."""
    chosen = [country.maps[len(country.maps) // 2][0], CENSUSES[1], FIRST]
    return [("historical", None), ("latest", LAST), *((str(date), date) for date in chosen)]


@pytest.mark.parametrize("seed", SEEDS)
def test_where_all_cells_grow_alike_every_figure_is_right(seed):
    country, places, territory = invent(seed, alike=True)
    dates, reconcile = around_changes(country), ["bottom-up", "top-down"][seed // 2 % 2]
    for view, map_date in views(country):
        series = estimate_series(territory, dates, boundaries=view, reconcile=reconcile, extrapolate=True)
        for column, date in enumerate(dates):
            # The counts are themselves rounded, and extrapolation multiplies that.
            expected = pytest.approx(country.truth(date, map_date or date), rel=1e-5, abs=5)
            assert by_code(places, series, column) == expected, (view, date)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_count_is_kept_each_person_counted_once_and_no_total_jumps(seed):
    country, places, territory = invent(seed, alike=False)
    dates = around_changes(country)
    options = {"reconcile": ["bottom-up", "top-down"][seed // 2 % 2], "extrapolate": True}
    options["method"] = ["exponential", "linear", "spline"][seed % 3]
    next_day = np.diff(dates) == DAY
    for view, map_date in [*views(country), ("comparable", None), ("comparable-period", None)]:
        series = estimate_series(territory, dates, boundaries=view, **options)
        lowest = series.exists & ~series.tree.above(series.exists)
        whole = series.population[series.tree.levels[0][0]]
        assert ((series.population * lowest).sum(axis=0) == whole).all(), view
        steps = np.abs(np.diff(series.population)) / np.maximum(series.population[:, 1:], 1)
        steady = series.tree.levels[0] if view == "historical" else slice(None)
        assert steps[steady][:, next_day].max() < 0.001, view
        for census in CENSUSES:
            counts = {
                code: people for code, _name, _parent, date, people in country.counts() if date == census
            }
            assert whole[dates.index(census)] == sum(counts.values()), view
            if not view.startswith("comparable"):
                found, then = by_code(places, series, dates.index(census)), country.map_on(census)
                same = {area.cells: counts[code] for code, area in then.items()}
                # An area whose cells were only ever gathered, or restored, has a real count.
                kept = {
                    code: same[area.cells]
                    for code, area in country.map_on(map_date or census).items()
                    if area.cells in same and is_traceable(country, area.cells, census, map_date or census)
                }
                assert {code: found[code] for code in kept} == kept, (view, census)


def is_traceable(country, cells, *dates):
    """Whether those cells were never divided between the dates, nor part of an area that was."""
    maps = [
        country.map_on(min(dates)),
        *(areas for day, areas in country.maps if min(dates) < day <= max(dates)),
    ]
    return all(cells in {area.cells for area in areas.values()} for areas in maps)


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_event_recorded_no_total_jumps(seed):
    country, places, territory = invent(seed, alike=False, with_events=False)
    dates = [date + step * DAY for date in CENSUSES for step in (-1, 0, 1)][1:-1]
    series = estimate_series(territory, dates, reconcile=["bottom-up", "top-down"][seed % 2])
    whole = series.population[places.row_of[ROOT]]
    assert np.abs(np.diff(whole) / whole[1:])[np.diff(dates) == DAY].max() < 0.001
    # A code that misses a census and comes back is taken for an area that was not counted.
    counted = ~np.isnan(territory.counts)
    gaps = np.maximum.accumulate(counted, axis=1) & np.maximum.accumulate(counted[:, ::-1], axis=1)[:, ::-1]
    for census, has_gap in zip(CENSUSES, (gaps & ~counted).any(axis=0), strict=True):
        assert has_gap or whole[dates.index(census)] == sum(
            row[-1] for row in country.counts() if row[3] == census
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_crosswalk_recasts_one_maps_people_on_another(seed):
    country, places, territory = invent(seed, alike=True)
    dates = [FIRST, CENSUSES[2], country.maps[2][0], country.maps[-2][0], LAST]
    for first, second in zip(dates, [*dates[-2:], *dates[:-2]], strict=True):
        people, found = country.truth(first, first), dict.fromkeys(country.map_on(second), 0.0)
        shares = dict.fromkeys(country.map_on(first), 0.0)
        for origin, target, share in zip(*crosswalk(territory, first, second)[:3], strict=True):
            shares[places.codes[origin]] += share
            found[places.codes[target]] += share * people[places.codes[origin]]
        assert shares == pytest.approx(dict.fromkeys(shares, 1.0))
        assert found == pytest.approx({code: country.truth(first, second)[code] for code in found}, rel=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_census_recast_with_a_crosswalk_is_the_series_on_those_boundaries(seed):
    country, places, territory = invent(seed, alike=False)
    for second in (FIRST, CENSUSES[2], country.maps[2][0], LAST):
        series = estimate_series(territory, CENSUSES, boundaries=str(second))
        for column, census in enumerate(CENSUSES):
            counts = {code: n for code, _name, _parent, date, n in country.counts() if date == census}
            walk, found = crosswalk(territory, census, second), dict.fromkeys(country.map_on(second), 0.0)
            for origin, target, share in zip(*walk[:3], strict=True):
                found[places.codes[target]] += share * counts[places.codes[origin]]
            shown = by_code(places, series, column)
            assert found == pytest.approx({code: shown[code] for code in found}, abs=1), (census, second)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_crosswalk_of_regions_recasts_their_people(seed):
    country, places, territory = invent(seed, alike=True)
    for first, second in ((CENSUSES[0], LAST), (LAST, CENSUSES[1])):
        people, truth = country.truth(first, first), country.truth(first, second)
        found = {area.parent: 0.0 for area in country.map_on(second).values()}
        for origin, target, share in zip(*crosswalk(territory, first, second, level=1)[:3], strict=True):
            found[places.codes[target]] += share * people[places.codes[origin]]
        assert found == pytest.approx({code: truth[code] for code in found}, rel=1e-5)
