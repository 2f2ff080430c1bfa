"""All the figures here are fictional."""

import datetime as dt
import itertools
import math

import numpy as np
import pytest

from methods.boundaries.territory import Event, Territory
from methods.controls.errors import ImpossibleTable, MissingCategory
from methods.controls.flags import ControlFlag
from methods.controls.sparse_cells import ALL, REST
from methods.core.flags import Flag
from methods.core.tree import Tree
from tests.methods.controls.support import BLANK, by_cell, day, source_of, split

CENSUSES = [day(2000), day(2010)]
STATES, SIZES, CITY = (1, 2, 3), (0, 1), 0
SIZE = {
    (1, 0): (600_000, 790_000),
    (1, 1): (400_000, 380_000),
    (2, 0): (100_000, 180_000),
    (2, 1): (500_000, 520_000),
    (3, 0): (50_000, 51_000),
    (3, 1): (250_000, 330_000),
}
#: One city across states 1 and 2, by size of locality.
IN_CITY = {(1, 0): (450_000, 640_000), (1, 1): (20_000, 30_000), (2, 0): (60_000, 90_000)}
MERA = {(state, size, ALL): counts for (state, size), counts in SIZE.items()} | {
    (state, size, CITY): counts for (state, size), counts in IN_CITY.items()
}
TOTALS = {1: (1_030_000, 1_260_000), 2: (590_000, 720_000), 3: (310_000, 400_000)}


def country(parents, counts, events=(), dates=CENSUSES):
    figures = np.full((len(parents), len(dates)), np.nan)
    figures[list(counts)] = list(counts.values())
    return Territory(Tree(parents), dates, figures, events)


PROJECTION = country([-1, 0, 0, 0], TOTALS)


def flags(table):
    return {
        cell: [ControlFlag.within(bits & sum(ControlFlag)) for bits in own]
        for cell, own in by_cell(table, "flags").items()
    }


def plain_raking(table, rows, columns):
    table = dict(table)
    for _ in range(300):
        for side, totals in ((1, columns), (0, rows)):
            for name, total in totals.items():
                cells = [cell for cell in table if cell[side] == name]
                factor = total / sum(table[cell] for cell in cells)
                table |= {cell: table[cell] * factor for cell in cells}
    return table


def plain_procedure(year, totals):
    """Mera's steps 3 to 9, one figure at a time."""

    def apply_shares(counts, total):
        grown = {name: a * (b / a) ** ((year - 2000) / 10) if a else 0 for name, (a, b) in counts.items()}
        return {name: total * people / sum(grown.values()) for name, people in grown.items()}

    seed = {}
    for state in STATES:
        seed |= apply_shares({(state, size): SIZE[state, size] for size in SIZES}, totals[state])
    nation = {size: sum(np.array(SIZE[state, size]) for state in STATES) for size in SIZES}
    sizes = plain_raking(seed, totals, apply_shares(nation, sum(totals.values())))
    figures = {(state, size, ALL): people for (state, size), people in sizes.items()}
    for state in STATES:
        cross = {(size, CITY): np.array(IN_CITY.get((state, size), (0, 0))) for size in SIZES}
        cross |= {(size, REST): SIZE[state, size] - cross[size, CITY] for size in SIZES}
        places = {place: cross[0, place] + cross[1, place] for place in (CITY, REST)}
        places = {place: people for place, people in apply_shares(places, totals[state]).items() if people}
        table = plain_raking(apply_shares(cross, 1), {size: sizes[state, size] for size in SIZES}, places)
        figures |= {(state, *cell): people for cell, people in table.items() if cell[1] in places}
        figures |= {(state, ALL, place): people for place, people in places.items()}
    for (_, *category), people in list(figures.items()):
        figures[0, *category] = figures.get((0, *category), 0) + people
    return figures, seed


def everything(controls, field="population"):
    tables = [*controls.margins, *filter(None, [controls.cross])]
    return {cell: own for table in tables for cell, own in by_cell(table, field).items()}


@pytest.mark.parametrize("method", ["exponential", "geometric"])
@pytest.mark.parametrize("year", [1997, 2000, 2004, 2010, 2016])
def test_the_whole_procedure_against_plain_loops(year, method):
    series, controls = split(PROJECTION, source_of(CENSUSES, MERA), [day(year)], method)
    expected, seed = plain_procedure(year, {state: series.population[state, 0] for state in STATES})
    before, after = (
        plain_procedure(t, {s: a * (b / a) ** ((t - 2000) / 10) for s, (a, b) in TOTALS.items()})[0]
        for t in (year - 0.001, year + 0.001)
    )
    unrounded, rates = everything(controls, "unrounded"), everything(controls, "growth_rate")
    assert controls.partial == (False, True)
    assert {cell for cell, (people,) in unrounded.items() if people} == {c for c in expected if expected[c]}
    for cell in filter(expected.get, expected):
        # The cross is raked to the sizes' whole numbers, which moves it by a fraction of a person.
        assert unrounded[cell][0] == pytest.approx(expected[cell], abs=1e-4 if ALL in cell else 1)
        rate = math.log(after[cell] / before[cell]) / 0.002
        rate = math.expm1(rate) if method == "geometric" else rate
        assert rates[cell][0] == pytest.approx(100 * rate, abs=1e-4)
    moved = by_cell(controls.margins[0], "moved")
    for cell, people in seed.items():
        assert moved[*cell, ALL][0] == pytest.approx(expected[*cell, ALL] - people, abs=1e-4)
    outside = [ControlFlag.SHARES_EXTRAPOLATED] * (not 2000 <= year <= 2010)
    assert all(own == [outside] for cell, own in flags(controls.cross).items() if expected.get(cell))


def test_a_second_dimension_leaves_the_first_alone_in_either_order():
    dates = [day(2003), day(2012)]
    both = split(PROJECTION, source_of(CENSUSES, MERA), dates)[1]
    sizes = split(PROJECTION, source_of(CENSUSES, SIZE), dates)[1]
    assert both.margins[0].population.tolist() == sizes.margins[0].population.tolist()
    swapped = split(PROJECTION, source_of(CENSUSES, {(a, k, j): n for (a, j, k), n in MERA.items()}), dates)[
        1
    ]
    assert {(a, j, k): n for (a, k, j), n in everything(swapped).items()} == everything(both)


def test_a_city_alone_is_the_sum_of_its_parts():
    entries = {(state, ALL): (1000, 1000) for state in STATES} | {
        (1, CITY): (100, 400),
        (2, CITY): (500, 500),
    }
    controls = split(
        country([-1, 0, 0, 0], dict.fromkeys(STATES, (2000, 2000))), source_of(CENSUSES, entries), [day(2005)]
    )[1]
    figures = by_cell(controls.margins[0], "unrounded")
    assert figures[0, CITY][0] == pytest.approx(2000 * 200 / (200 + math.sqrt(900 * 600)) + 1000)
    assert figures[3, REST] == [2000]
    assert (3, CITY) not in figures


def test_margins_with_no_cross_are_taken_as_independent():
    entries = {(0, 0, ALL): 60, (0, 1, ALL): 40, (0, ALL, 0): 30, (0, ALL, 1): 70}
    controls = split(country([-1], {0: (100, 100)}), source_of([day(2000)], entries), [day(2000), day(2005)])[
        1
    ]
    assert controls.cross.population[:, 1].tolist() == [18, 42, 12, 28]
    assumed = ControlFlag.CROSS_ASSUMED
    assert flags(controls.cross)[0, 0, 0] == [[assumed], [ControlFlag.SHARES_HELD, assumed]]
    assert flags(controls.margins[1])[0, ALL, 0] == [[], [ControlFlag.SHARES_HELD]]


def test_an_impossible_table_names_the_area_and_the_date():
    source = source_of([day(2000)], {(1, 0): 500, (1, 1): 0, (2, 0): 0, (2, 1): 500})
    with pytest.raises(ImpossibleTable) as caught:
        split(country([-1, 0, 0], {1: (300, 300), 2: (700, 700)}), source, [day(2005)])
    error = caught.value
    assert (error.area, error.date, error.category) == (0, day(2005), (0,))
    assert (error.target, error.reached) == pytest.approx((500, 300))


def test_a_national_target_that_is_barely_out_of_reach_is_reported_as_missed():
    source = source_of([day(2000)], {(1, 0): 500, (1, 1): 0, (2, 0): 0, (2, 1): 500})
    controls = split(country([-1, 0, 0], {1: (495, 495), 2: (505, 505)}), source, [day(2000)])[1]
    assert by_cell(controls.margins[0])[0, 0] == [495]
    assert flags(controls.margins[0])[0, 0] == [[ControlFlag.TARGET_MISSED]]
    assert [(warning.target, warning.reached) for warning in controls.warnings] == [(500, 495)]


def test_a_city_that_is_a_states_only_large_locality_follows_it():
    entries = {cell: n for cell, n in MERA.items() if cell != (1, 1, CITY)} | {(1, 0, CITY): SIZE[1, 0]}
    controls = split(PROJECTION, source_of(CENSUSES, entries), [day(2005), day(2006)])[1]
    figures = everything(controls)
    assert figures[1, ALL, CITY] == figures[1, 0, ALL]
    assert flags(controls.margins[1])[1, ALL, CITY] == [[ControlFlag.TARGET_MISSED]] * 2
    assert [(warning.area, warning.date) for warning in controls.warnings] == [(1, day(2005))]


def test_a_category_grows_from_zero_along_a_line():
    source = source_of(CENSUSES, {(0, 0): (0, 100), (0, 1): (100, 100)})
    dates = [day(1995), day(2000), day(2005)]
    table = split(country([-1], {0: (100, 200)}), source, dates, "linear")[1].margins[0]
    assert table.population.tolist() == [[0, 0, 50], [50, 100, 100]]
    assert table.growth_rate[:, 2] == pytest.approx([20, 0], abs=1e-3)
    assert np.isnan(table.growth_rate[0, :2]).all()
    assert (table.flags[:, 2] & Flag.ZERO_COUNT).tolist() == [Flag.ZERO_COUNT, 0]


def test_areas_borrow_the_shares_of_the_parent_that_was_counted():
    territory = country([-1, 0, 1, 1], {2: (101, 101), 3: (299, 299)})
    table = split(territory, source_of([day(2000)], {(1, 0): 100, (1, 1): 300}), [day(2000)])[1].margins[0]
    assert [by_cell(table)[row, 0] for row in range(4)] == [[100], [100], [25], [75]]
    assert [flags(table)[row, 0][0] for row in range(4)] == [[], [], *[[ControlFlag.SHARES_BORROWED]] * 2]


def test_categories_counted_lower_down_are_added_up():
    source = source_of([day(2000)], {(1, 0): 10, (1, 1): 30, (2, 0): 50, (2, 1): 10})
    table = split(country([-1, 0, 0], {0: (110, 110)}), source, [day(2000)])[1].margins[0]
    assert by_cell(table) == {(0, 0): [66], (0, 1): [44]}
    assert not table.flags.any()


SEGREGATION = country(
    [-1, 0, 0], {1: (1000, 968), 2: (BLANK, 242)}, [Event("segregation", 1, 2, "2005-01-01")]
)
ZONES = source_of(
    CENSUSES, {(1, 0): (500, 605), (1, 1): (500, 363), (2, 0): (BLANK, 0), (2, 1): (BLANK, 242)}
)


def test_a_rural_area_leaves_with_rural_people_only():
    table = split(SEGREGATION, ZONES, [dt.date(2004, 12, 31), day(2005)])[1].margins[0]
    assert table.population.tolist() == [[550, 550], [550, 550], [550, 550], [550, 330], [0, 0], [0, 220]]
    assert table.growth_rate[table.population > 0] == pytest.approx(10 * math.log(1.21), abs=1e-4)
    assert flags(table)[1, 0] == [[], [ControlFlag.SHARES_RECAST]]
    assert flags(table)[0, 0] == [[], []]


def test_areas_linked_by_an_event_grow_as_their_union_does():
    entries = {(1, CITY): (100, 500), (2, CITY): (BLANK, 20), (1, ALL): (1000, 968), (2, ALL): (BLANK, 242)}
    dates = [dt.date(2004, 12, 31), day(2005)]
    table = split(SEGREGATION, source_of(CENSUSES, entries), dates)[1].margins[0]
    inside, outside = math.sqrt(100 * 520), math.sqrt(900 * 690)
    expected = 1100 * inside / (inside + outside)
    assert by_cell(table, "unrounded")[0, CITY] == [pytest.approx(expected, abs=0.2), pytest.approx(expected)]


def test_two_dimensions_may_both_leave_a_remainder():
    entries = {(0, ALL, ALL): 100, (0, 0, ALL): 30, (0, ALL, 0): 45, (0, 0, 0): 10}
    cross = split(country([-1], {0: (100, 100)}), source_of([day(2000)], entries), [day(2000)])[1].cross
    assert by_cell(cross) == {(0, 0, 0): [10], (0, 0, REST): [20], (0, REST, 0): [35], (0, REST, REST): [35]}


def test_each_dimension_may_be_counted_at_its_own_level():
    entries = {(state, size, ALL): counts for (state, size), counts in SIZE.items()}
    entries |= {(0, ALL, 0): (900_001, 1_100_000), (0, ALL, 1): (999_999, 1_151_000)}
    totals = {state: np.add(SIZE[state, 0], SIZE[state, 1]) for state in STATES}
    figures = everything(split(country([-1, 0, 0, 0], totals), source_of(CENSUSES, entries), CENSUSES)[1])
    assert {cell: tuple(figures[cell]) for cell in entries} == entries


def test_areas_carried_back_share_their_origins_counts():
    table = split(SEGREGATION, ZONES, [day(2000)], boundaries="latest")[1].margins[0]
    assert table.population[2:, 0].tolist() == [500, 300, 0, 200]


def test_totals_on_newer_boundaries_than_any_census_of_the_shares():
    totals = country([-1, 0, 0], {1: (800, 800), 2: (200, 200)}, [Event("segregation", 1, 2, "1995")])
    table = split(totals, source_of([day(1990)], {(1, 0): 700, (1, 1): 300}), [day(2000)])[1].margins[0]
    assert by_cell(table)[2, 0] == [140]
    assert ControlFlag.SHARES_RECAST in flags(table)[2, 0][0]


def test_an_area_that_one_census_lacks_keeps_its_shares_and_is_named():
    source = source_of(CENSUSES, SIZE | {(3, 0): (50_000, BLANK), (3, 1): (250_000, BLANK)})
    series, controls = split(PROJECTION, source, [day(2005)])
    assert by_cell(controls.margins[0], "unrounded")[3, 0] == pytest.approx(series.population[3] / 6)
    assert flags(controls.margins[0])[3, 0] == [[ControlFlag.SHARES_HELD]]
    assert [(warning.area, warning.date) for warning in controls.warnings] == [(3, day(2010))]


def test_an_area_that_every_census_lacks_is_refused():
    source = source_of(CENSUSES, {cell: counts for cell, counts in SIZE.items() if cell[0] != 3})
    with pytest.raises(MissingCategory) as caught:
        split(PROJECTION, source, [day(2009)])
    assert (caught.value.area, caught.value.date) == (3, day(2010))


def test_shares_from_far_fewer_people_are_flagged():
    table = split(country([-1], {0: (900, 900)}), source_of([day(2000)], {(0, 0): 300}), [day(2000)])[
        1
    ].margins[0]
    assert flags(table)[0, 0] == [[ControlFlag.SOURCES_DIFFER]]


def test_a_country_with_nobody():
    entries = dict.fromkeys(itertools.product([0], SIZES, SIZES), (0, 0))
    controls = split(country([-1], {0: (0, 0)}), source_of(CENSUSES, entries), [day(2000), day(2005)])[1]
    assert controls.cross.population.tolist() == [[0, 0]] * 4


def test_only_the_cells_that_occur_are_held():
    areas = range(1, 601)
    entries = {(area, ALL): (100, 120) for area in areas} | {(area, area // 2): (40, 55) for area in areas}
    territory = country([-1, *[0] * 600], dict.fromkeys(areas, (100, 120)))
    table = split(territory, source_of(CENSUSES, entries), [day(2005)])[1].margins[0]
    assert len(table.row) == 2 * 600 + 301 + 1
