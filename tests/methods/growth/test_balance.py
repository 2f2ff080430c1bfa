import numpy as np
import pytest

from methods.boundaries.territory import Event
from methods.core.errors import OverlappingPeriods
from methods.growth.balance import MissingPeriod, balance
from methods.growth.flags import BalanceFlag
from methods.interpolation.registers import Components, Registered
from tests.methods.growth.places import day, register, territory, yearly

DECADE = ["2000-01-01", "2010-01-01"]
TWO = territory(DECADE, None, [1000, 1300], [500, 450])
YEARS = range(2000, 2010)


def over_the_decade(place, *rows):
    return balance(place, register(*rows), *map(day, DECADE))


def test_the_world():
    world = territory(["2005-07-01", "2010-07-01"], [6_514_095_000, 6_916_185_000])
    found = balance(world, register((0, "2005-07-01", "2010-06-30", 674_580_000, 272_490_000)), *world.dates)
    assert (found.expected[0], found.gap[0]) == (6_916_185_000, 0)


def test_costa_rica_with_its_first_census_corrected_and_neither_moved():
    place = territory(["2000-06-30", "2011-06-30"], [3_924_484, 4_301_712])
    found = balance(place, register((0, "2000-07-01", "2011-06-30", 802_130, 184_523)), *place.dates)
    assert (found.expected[0], found.gap[0]) == (4_542_091, -240_379)


def test_levels_add_up_and_so_do_the_crude_rates():
    found = over_the_decade(TWO, *yearly(1, YEARS, 30, 10, 5), *yearly(2, YEARS, 8, 6, -4))
    assert found.expected.tolist() == [1730, 1250, 480]
    assert found.gap.tolist() == [20, 50, -30]
    assert found.crude_rate(found.births)[1] == pytest.approx(1000 * 30 / 1150)
    assert not found.flags.any()


def test_a_hole_is_named_and_never_counted_as_zero():
    found = over_the_decade(TWO, *yearly(1, YEARS, 30, 10, 5), *yearly(2, set(YEARS) - {2003, 2004}, 8, 6, 0))
    assert np.isnan(found.gap).tolist() == [True, False, True]
    assert MissingPeriod("births", day("2003-01-01"), day("2004-12-31"), 2) in found.missing_periods
    assert (found.flags & BalanceFlag.BIRTHS_OR_DEATHS_MISSING > 0).tolist() == [True, False, True]


def test_without_migration_the_gap_includes_it():
    found = over_the_decade(TWO, *yearly(1, YEARS, 30, 10), *yearly(2, YEARS, 8, 6, -4))
    assert found.gap.tolist() == [30, 100, -30]
    assert found.flags.tolist() == [BalanceFlag.MIGRATION_MISSING] * 2 + [0]


def test_a_date_inside_a_period_divides_it_by_days():
    rows = [(area, "1999-12-02", "2010-01-30", 3713 * area, 0, 0) for area in (1, 2)]
    found = over_the_decade(TWO, *rows)
    assert found.births.tolist() == [3 * 3653, 3653, 2 * 3653]
    assert (found.flags & BalanceFlag.PERIOD_PRORATED).all()


def test_a_parent_keeps_its_own_components_and_says_if_they_differ():
    found = over_the_decade(
        TWO, *yearly(0, YEARS, 40, 16, 0), *yearly(1, YEARS, 30, 10, 0), *yearly(2, YEARS, 8, 6, 0)
    )
    assert found.births.tolist() == [400, 300, 80]
    assert found.flags.tolist() == [BalanceFlag.COMPONENTS_MISMATCH, 0, 0]


def test_gross_migration_is_not_added_up():
    rows = [Registered(area, day("2000-01-01"), day("2009-12-31"), 0, 0, 70, 20 * area) for area in (1, 2)]
    found = balance(TWO, Components.of(rows), *TWO.dates)
    assert found.net_migration.tolist() == [80, 50, 30]
    np.testing.assert_array_equal(found.emigrants, [np.nan, 20, 40])


@pytest.mark.parametrize(("since", "births"), [(2005, 220), (2006, 216), (2000, 240), (2008, np.nan)])
def test_a_new_area_is_balanced_with_the_one_it_left(since, births):
    place = territory(
        DECADE, None, [1000, 968], [None, 242], events=[Event("segregation", 1, 2, "2005-03-01")]
    )
    found = over_the_decade(place, *yearly(1, YEARS, 20, 0, 0), *yearly(2, range(since, 2010), 4, 0, 0))
    assert found.members == [(0,), (1, 2)]
    np.testing.assert_array_equal([found.births, found.gap], [[births] * 2, [210 - births] * 2])


@pytest.mark.parametrize(
    ("until", "since", "births"), [(2005, 2005, 200), (2006, 2006, 200), (2004, 2006, np.nan)]
)
def test_a_new_code_takes_over_from_the_old_with_no_hole(until, since, births):
    place = territory(DECADE, None, [1000, None], [None, 1200], events=[Event("recode", 1, 2, "2005-03-01")])
    found = over_the_decade(
        place, *yearly(1, range(2000, until), 20, 0), *yearly(2, range(since, 2010), 20, 0)
    )
    np.testing.assert_array_equal(found.births, [births, births])


def test_components_below_the_counts_must_all_be_there():
    place = territory(DECADE, [1500, 1750], None, None)
    assert np.isnan(over_the_decade(place, *yearly(1, YEARS, 30, 10)).births[0])
    assert over_the_decade(place, *yearly(1, YEARS, 30, 10), *yearly(2, YEARS, 8, 6)).births[0] == 380


def test_no_negative_population_is_expected():
    found = over_the_decade(TWO, *yearly(1, YEARS, 0, 0, 0), *yearly(2, YEARS, 0, 60, 0))
    assert np.isnan(found.expected[2])
    assert found.flags[2] == BalanceFlag.EXPECTED_NEGATIVE


def test_periods_may_overlap_only_with_different_components():
    register((0, "2000-01-01", "2009-12-31", None, None, 5), *yearly(0, YEARS, 1, 1))
    with pytest.raises(OverlappingPeriods, match="2000-12-31"):
        register((0, "2000-12-31", "2001-12-31", 1, None), *yearly(0, [2000], 1, 1))
