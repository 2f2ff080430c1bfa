import numpy as np
import pytest

from methods.controls.census_tables import census_tables
from methods.controls.errors import MarginsDisagree, MissingCategory, NoCategories
from methods.controls.sparse_cells import ALL, REST
from methods.core.tree import Tree
from tests.methods.controls.support import BLANK, day, source_of

CENSUSES = [day(2000), day(2010)]
ZONES = {(area, zone): (60, 40) if zone else (40, 60) for area in (1, 2, 3) for zone in (0, 1)}
TOTALS = {(area, ALL): (100, 100) for area in (1, 2, 3)}
SIZES = {(area, zone, ALL): counts for (area, zone), counts in ZONES.items()}
CROSS = {(area, zone, sex): (10, 20) for area in (1, 2, 3) for zone in (0, 1) for sex in (0, 1)}


def tabulated(entries, parents=(-1, 0, 0, 0), **options):
    return census_tables(source_of(CENSUSES, entries, **options), Tree(parents))


def counts(counted):
    cells = counted.cells
    return dict(zip(zip(cells.owner, cells.label, strict=True), cells.value, strict=True))


@pytest.mark.parametrize(
    ("entries", "facts"),
    [
        (ZONES | TOTALS | {(2, ALL): (100, 101)}, (2, (), 101, 100, "categories")),
        (ZONES | TOTALS | {(2, ALL): (100, 99)}, (2, (), 99, 100, "categories")),
        (ZONES | {(0, 1): (180, 125)}, (0, (1,), 125, 120, "areas")),
        (TOTALS | {(1, 0): (50, 120)}, (1, (), 100, 120, "categories")),
        (SIZES | {(3, 1, 0): (50, 45)}, (3, (1, ALL), 40, 45, "categories")),
        (CROSS | {(3, ALL, 0): (20, 41), (3, ALL, 1): (20, 39)}, (3, (ALL, 0), 41, 40, "categories")),
        (SIZES | {(a, ALL, 0): (100, 100 + (a == 2)) for a in (1, 2, 3)}, (2, (), 101, 100, "categories")),
    ],
)
def test_margins_that_disagree_are_named(entries, facts):
    with pytest.raises(MarginsDisagree) as caught:
        tabulated(entries)
    error = caught.value
    assert (error.area, error.category, error.stated, error.summed, error.parts) == facts
    assert error.date == day(2010)


@pytest.mark.parametrize(
    ("entries", "category"),
    [
        (ZONES | {(2, 1): (60, BLANK)}, (1,)),
        (ZONES | TOTALS | {(2, 1): (60, BLANK)}, (1,)),
        (ZONES | TOTALS | {(2, 0): (40, BLANK), (2, 1): (60, BLANK)}, ()),
        (TOTALS | {(1, 0): (50, 50), (2, 0): (50, BLANK)}, (0,)),
        (CROSS | {(2, 1, 0): (10, BLANK)}, (1, 0)),
        (SIZES | {(2, 0, 0): (10, 10), (2, 1, 0): (10, BLANK)}, (1, 0)),
        (SIZES | {(2, 0, 0): (10, 10), (2, 0, ALL): (40, BLANK)}, (0, ALL)),
    ],
)
def test_a_blank_that_could_hide_people_is_refused(entries, category):
    with pytest.raises(MissingCategory) as caught:
        tabulated(entries)
    assert (caught.value.area, caught.value.date, caught.value.category) == (2, day(2010), category)


def test_a_blank_is_zero_where_the_total_leaves_nobody_for_it():
    counted = tabulated(ZONES | TOTALS | {(2, 0): (40, 100), (2, 1): (60, BLANK)}).margins[0][1]
    assert counts(counted)[2, 1] == 0
    assert not counted.assumed


def test_a_usual_category_that_an_area_never_has_is_marked_unless_a_total_bears_it_out():
    entries = {cell: own for cell, own in ZONES.items() if cell != (2, 1)}
    assert tabulated(entries).margins[0][0].assumed == [2]
    assert not tabulated(entries | {(2, ALL): (40, 60)}).margins[0][0].assumed


def test_a_census_with_no_categories_is_passed_over():
    tabulation = tabulated(TOTALS | {cell: (BLANK, own[1]) for cell, own in ZONES.items()})
    assert [counted.census for counted in tabulation.margins[0]] == [1]
    with pytest.raises(NoCategories):
        tabulated(TOTALS)


def test_a_remainder_can_be_asked_for():
    tabulation = tabulated(ZONES | TOTALS | {(2, ALL): (100, 105)}, partial=[True])
    assert counts(tabulation.margins[0][1])[2, REST] == 5


def test_a_state_stands_for_itself_where_only_its_citys_municipalities_are_listed():
    tabulation = tabulated({(1, ALL): (100, 100), (2, ALL): (70, 70), (3, 0): (30, 40)}, (-1, 0, 0, 1))
    assert counts(tabulation.margins[0][0]) == {(1, 0): 30, (1, REST): 70, (2, REST): 70}


@pytest.mark.parametrize(
    "entries", [{(1, 0): (-1, 1)}, {(1, 0): (np.inf, 1)}, {(9, 0): (1, 1)}, {(1, -2): (1, 1)}]
)
def test_malformed_input_is_refused(entries):
    with pytest.raises(ValueError, match="must"):
        tabulated(entries)
