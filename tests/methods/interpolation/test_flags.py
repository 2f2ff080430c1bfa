"""Each flag of the two-point curves, on the rows it concerns and no others, with the figure it explains."""

from dataclasses import replace

import numpy as np
import pytest

from methods.core.flags import Flag
from tests.methods.small import estimate, flagged, territory

DECADE = [2000, 2010]
STEADY = [500, 500]


def outcome(counts, events=(), dates=DECADE, on=2005, parents=None, **options):
    series = estimate(territory(dates, counts, events, parents), [on], **options)
    return series.population[:, 0].tolist(), flagged(series)


def on(rows, *flags):
    return {row: set(flags) for row in rows}


def test_extrapolated():
    assert outcome([STEADY], on=2011, extrapolate=True) == ([500, 500], on([0, 1], Flag.EXTRAPOLATED))


def test_held_constant():
    people, flags = outcome([[None, 70]], on=2020, extrapolate=True)
    assert people == [70, 70]
    assert Flag.HELD_CONSTANT in flags[1]


def test_a_figure_that_grows_with_its_parent_is_not_called_constant():
    people, flags = outcome([STEADY, [None, 220]], on=2020, extrapolate=True, reconcile="top-down")
    assert people[2] > 220
    assert flags[2] & {Flag.HELD_CONSTANT, Flag.FOLLOWS_PARENT} == {Flag.FOLLOWS_PARENT}


@pytest.mark.parametrize(
    ("counts", "flag"), [([1000, 12100], Flag.IMPLAUSIBLE_GROWTH), ([0, 90], Flag.ZERO_COUNT)]
)
def test_a_census_day_has_the_flags_of_the_rate_that_it_shows(counts, flag):
    country = territory([2000, 2010, 2020], [[*counts, counts[-1]], [500, 500, 500]])
    series = estimate(country, [2000, 2010, 2020])
    assert [flagged(series, column) for column in range(3)] == [{1: {flag}}, {1: {flag}}, {}]


def test_floored_at_zero():
    people, flags = outcome([[200, 110], STEADY], on=2030, extrapolate=True, method="linear")
    assert people == [500, 0, 500]
    assert flags == on([0, 2], Flag.EXTRAPOLATED) | on([1], Flag.EXTRAPOLATED, Flag.FLOORED_AT_ZERO)


@pytest.mark.parametrize("method", ["exponential", "geometric"])
def test_zero_count(method):
    assert outcome([[0, 100], STEADY], method=method) == ([550, 50, 500], on([1], Flag.ZERO_COUNT))


def test_implausible_growth_spares_tiny_areas():
    assert outcome([[100, 900], [10, 90], [900, 100]])[1] == on([1, 3], Flag.IMPLAUSIBLE_GROWTH)


def test_missing_count():
    result = outcome([[100, None, 400], [500] * 3], dates=[1990, 2000, 2010], on=2000)
    assert result == ([700, 200, 500], on([0, 1], Flag.MISSING_COUNT))


def test_a_missing_count_is_what_its_counted_parent_leaves_over():
    counts = {0: [600, 750, 900], 1: [100, None, 400], 2: [500] * 3}
    assert outcome(counts, dates=[1990, 2000, 2010], on=2000)[0] == [750, 250, 500]


def test_parent_mismatch():
    counts = {0: [1100, 1100], 1: STEADY, 2: STEADY}
    assert outcome(counts) == ([1000, 500, 500], on([0], Flag.PARENT_MISMATCH))
    assert outcome(counts, reconcile="top-down") == ([1100, 550, 550], on([0, 1, 2], Flag.PARENT_MISMATCH))


def test_an_unexplained_area():
    counts = [STEADY, [None, 220]]
    assert outcome(counts) == ([500, 500, 0], on([0], Flag.UNEXPLAINED_WITHIN))
    assert outcome(counts, on=2010) == ([720, 500, 220], on([2], Flag.UNEXPLAINED_AREA))


@pytest.mark.parametrize(
    ("date", "eve", "first_day", "flag"),
    [
        ("2003", "2003-06-30", "2003-07-01", Flag.EVENT_YEAR_ONLY),
        ("2003-02", "2003-02-14", "2003-02-15", Flag.EVENT_MONTH_ONLY),
        ("", "2004-12-31", "2005-01-01", Flag.EVENT_DATE_UNKNOWN),
        ("1997-05-09", "2000-01-01", "2000-01-02", Flag.EVENT_DATE_MOVED),
        ("2011-05-09", "2009-12-31", "2010-01-01", Flag.EVENT_DATE_MOVED),
    ],
)
def test_an_assumed_day(date, eve, first_day, flag):
    country = territory(DECADE, [[1000, 800], [None, 200], STEADY], [("segregation", 1, 2, date)])
    series = estimate(country, [eve, first_day])
    assert series.population[2].tolist() == [0, 200]
    assert flagged(series, 1) == on([1, 2], flag)


def test_an_event_from_before_the_source_does_not_apply_and_needs_no_flag():
    assert outcome([STEADY, STEADY], [("segregation", 1, 2, "2003")]) == ([1000, 500, 500], {})


def test_event_not_applied():
    result = outcome([STEADY] * 3, [("merger", 1, 2, "2003")])
    assert result == ([1500, 500, 500, 500], on([1, 2], Flag.EVENT_NOT_APPLIED))


def test_negative_transfer_is_kept_and_reaches_the_parents_it_crosses():
    counts, events = {3: [1000, 1200], 4: [1000, 800]}, [("transfer", 3, 4, "2005-01-01")]
    assert outcome(counts, events, parents=[-1, 0, 0, 1, 2]) == (
        [2000, 1200, 800, 1200, 800],
        on([1, 2, 3, 4], Flag.NEGATIVE_TRANSFER),
    )


def test_split_assumed():
    events = [("transfer", 1, 2, "2003-01-01"), ("transfer", 1, 2, "2007-01-01")]
    assert outcome([[1000, 800], [1000, 1200]], events) == ([2000, 900, 1100], on([1, 2], Flag.SPLIT_ASSUMED))


def test_share_adjusted():
    # Area 1 would have to give away 500 of its 100 people before 3 makes them good.
    events = [("segregation", 1, 2, "2003-01-01"), ("transfer", 3, 1, "2007-01-01")]
    people, flags = outcome([[100, 100], [None, 500], [1000, 500]], events)
    assert people[1:] == [round(1100 * part / 1600) for part in (100, 500, 1000)]
    assert flags == on([1, 2, 3], Flag.SHARE_ADJUSTED)


def test_stated_not_used():
    events = [("segregation", 1, 2, "2003-01-01", 150), ("segregation", 1, 3, "2004-01-01")]
    assert outcome([[1000, 700], [None, 200], [None, 100]], events) == (
        [1000, 700, 200, 100],
        on([1, 2, 3], Flag.STATED_NOT_USED),
    )


def test_assumed_dissolved():
    events = [("segregation", 1, target, "2003-01-01") for target in (2, 3)]
    assert outcome([[1000, None], [None, 600], [None, 400]], events) == (
        [1000, 0, 600, 400],
        on([2, 3], Flag.ASSUMED_DISSOLVED),
    )


@pytest.mark.parametrize(
    ("counts", "on_date"),
    [([300, None], 2010), ([300, None], 2015), ([None, 300], 2000), ([None, 300], 1995)],
)
def test_a_sum_is_flagged_at_and_beyond_a_census_that_lacks_one_of_its_areas(counts, on_date):
    people, flags = outcome([counts, STEADY], on=on_date, extrapolate=True)
    assert people[0] == 500
    assert Flag.UNEXPLAINED_WITHIN in flags[0]


def test_a_total_bears_out_that_an_area_is_absent():
    assert outcome({0: [800, 500], 1: [300, None], 2: STEADY}, on=2010) == ([500, 0, 500], {})


def test_a_mismatch_further_down_is_flagged_on_the_sums_above_it():
    counts = {0: [900, 900], 1: [900, 900], 2: STEADY}
    assert outcome(counts, parents=[-1, 0, 1]) == ([500] * 3, on([0, 1], Flag.PARENT_MISMATCH))


def test_an_extrapolation_keeps_the_doubts_about_its_rate():
    flags = outcome([[100, None, 400]], dates=[1990, 2000, 2010], on=2015, extrapolate=True)[1]
    assert flags[1] == {Flag.EXTRAPOLATED, Flag.MISSING_COUNT}


def test_a_missing_count_is_filled_between_a_census_by_parts_and_one_that_counts_it_whole():
    counts = {0: [None, 700, None], 1: [None, None, 400], 2: [500, None, 500], 3: [100, None, None]}
    people, _ = outcome(counts, dates=[1990, 2000, 2010], on=2000, parents=[-1, 0, 0, 1])
    assert people[:3] == [700, 200, 500]


def test_a_short_count_is_flagged_on_the_areas_that_share_its_rate():
    whole = territory(DECADE, [[1000, 968], [None, 242], STEADY], [("segregation", 1, 2, "2005-01-01")])
    short = np.zeros(whole.counts.shape, dtype=bool)
    short[1, 0] = True
    assert flagged(estimate(replace(whole, short=short), [2006])) == on([0, 1, 2], Flag.MISSING_COUNT)
