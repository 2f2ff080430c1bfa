import math
from pathlib import Path

import numpy as np
import pytest

from methods.core import errors
from methods.core.dates import regular_dates
from methods.core.flags import Flag
from methods.interpolation.series import estimate_series
from tests.methods.interpolation.mera import mera_spline
from tests.methods.small import day, estimate, flagged, territory

DECADES = [1980, 1990, 2000, 2010]

SMOOTH = ["spline", "monotone", "karup-king"]


def test_meras_karup_king_table():
    """Her Cuadro 1, with 0.168 for the misprinted 0.680. Each area has 1000 more people at one census."""
    table = np.loadtxt(
        Path(__file__).parents[3] / "fixtures/karup_king_fifths.csv", delimiter=",", skiprows=1
    )
    country = territory(DECADES, (5000 + 1000 * np.eye(4)).tolist())
    series = estimate(country, range(1980, 2011, 2), method="karup-king")
    assert series.unrounded[1:] == pytest.approx(5000 + 1000 * table[:, 1:].T, abs=1e-6)


def test_karup_king_takes_the_four_nearest_counts_of_a_longer_series():
    counts = [900, 1000, 1300, 1400, 1900, 2000]
    series = estimate(territory(range(1960, 2011, 10), [counts]), [1962, 1984, 2008], method="karup-king")
    assert series.unrounded[1] == pytest.approx(
        [
            np.dot(counts[:4], [0.656, 0.552, -0.272, 0.064]),
            np.dot(counts[1:5], [-0.072, 0.696, 0.424, -0.048]),
            np.dot(counts[2:], [0.064, -0.272, 0.552, 0.656]),
        ]
    )


@pytest.mark.parametrize(("every", "first"), [("year", "2000-06-30"), ("quarter", "2000-03-31")])
def test_leap_years_and_calendar_quarters_count_as_equal(every, first):
    dates = regular_dates(day(first), day("2008-12-31"), every)
    dates = [date.replace(month=6, day=30) for date in dates] if every == "year" else dates
    counts = list(range(1000, 1000 + 10 * len(dates), 10))
    series = estimate_series(territory([str(date) for date in dates], [counts]), dates, method="karup-king")
    assert series.population[1].tolist() == counts


def test_karup_king_refuses_too_few_or_uneven_counts():
    with pytest.raises(errors.TooFewCounts, match="spline") as few:
        estimate(territory(DECADES[:3], [[1, 2, 3]]), [1985], method="karup-king")
    assert (few.value.counts, few.value.needed) == (3, 4)
    with pytest.raises(errors.UnequalSpacing, match="spline") as uneven:
        estimate(territory([1980, 1991, 2000, 2010], [[1, 2, 3, 4]]), [1985], method="karup-king")
    assert (uneven.value.shortest, uneven.value.longest) == ((day(1991), day(2000)), (day(1980), day(1991)))


def test_the_spline_solves_meras_equations():
    censuses, years = [1951, 1964, 1973, 1985, 1993, 2005], range(1951, 2006)
    counts = np.random.default_rng(0).integers(1000, 2000, (8, 6))
    series = estimate(territory(censuses, counts.tolist()), years, method="spline")
    assert series.unrounded[1:] == pytest.approx(mera_spline(censuses, counts, years), rel=1e-10)


def test_top_down_gives_a_parent_the_spline_of_its_own_counts():
    counts = np.array([[1000, 3000, 3500, 3600], [5000, 4000, 4200, 6000]])
    series = estimate(territory(DECADES, counts.tolist()), [1995], method="spline", reconcile="top-down")
    parts, whole = (
        mera_spline(DECADES, counts, [1995]),
        mera_spline(DECADES, counts.sum(axis=0)[None], [1995]),
    )
    assert series.population[0] == whole.round()
    assert series.unrounded[1:] == pytest.approx(parts / parts.sum() * whole.round())


@pytest.mark.parametrize("method", SMOOTH)
def test_the_growth_rate_has_no_step_at_a_census(method):
    series = estimate(territory(DECADES, [[1000, 1500, 1600, 2200]]), [1990, "1990-01-02"], method=method)
    assert series.growth_rate[1, 0] == pytest.approx(series.growth_rate[1, 1], abs=0.01)


def test_monotone_stays_between_the_counts_where_the_spline_is_flagged():
    country = territory(DECADES, [[1000, 20, 10, 10], [100_000, 2000, 1000, 1000]])
    years = range(1990, 2001)
    monotone, spline = (estimate(country, years, method=method) for method in ("monotone", "spline"))
    assert (np.diff(monotone.unrounded[1]) < 0).all()
    assert monotone.population[1, [0, -1]].tolist() == [20, 10]
    assert not (monotone.flags & Flag.OVERSHOOT).any()
    assert (spline.population[2] < 1000).any()
    assert ((spline.flags == Flag.OVERSHOOT) == (spline.unrounded < [[1009.5], [9.5], [999.5]])).all()


def test_monotone_holds_for_a_slow_member_of_a_fast_union():
    counts = [[1000, 500, 510, 510], [None, 1000, 5000, 5500]]
    country = territory(DECADES, counts, [("segregation", 1, 2, "1985-01-01")])
    series = estimate(country, range(1990, 2011), method="monotone")
    assert np.diff(series.unrounded).min() > -1e-9
    assert not (series.flags & Flag.OVERSHOOT).any()


@pytest.mark.parametrize("boundaries", ["historical", "latest", "comparable"])
def test_areas_linked_by_an_event_bend_as_their_union(boundaries):
    counts = [[1000, 1500, 1200, 1650], [None, None, 400, 550]]
    country, years = territory(DECADES, counts, [("segregation", 1, 2, "1995-01-01")]), range(1980, 2011)
    series = estimate(country, years, method="spline", boundaries=boundaries)
    union = mera_spline(DECADES, np.array([[1000, 1500, 1600, 2200]]), years)[0]
    assert series.unrounded[0] == pytest.approx(union)
    if boundaries != "comparable":
        assert series.unrounded[2] == pytest.approx(union / 4 * series.exists[2])


@pytest.mark.parametrize("method", SMOOTH)
def test_fallbacks_are_flagged_and_leave_other_areas_alone(method):
    usual = [10_000, 15_000, 17_000, 22_000]
    country = territory(DECADES, [usual, [None, None, 100, 144], [50, 60, 70, 0], [80, 0, 100, 144]])
    series, alone = (estimate(c, [2005], method=method) for c in (country, territory(DECADES, [usual])))
    assert series.unrounded[1:, 0] == pytest.approx([alone.unrounded[1, 0], 120, 35, 120])
    assert flagged(series) == {
        2: {Flag.TOO_FEW_COUNTS, Flag.UNEXPLAINED_AREA},
        3: {Flag.ZERO_COUNT},
        4: {Flag.TOO_FEW_COUNTS},
    }


def test_with_two_counts_every_level_says_that_the_spline_is_the_exponential():
    series = estimate(territory([2000, 2010], [[100, 144]]), [2005], method="spline")
    assert series.population[:, 0].tolist() == [120, 120]
    assert flagged(series) == {0: {Flag.TOO_FEW_COUNTS}, 1: {Flag.TOO_FEW_COUNTS}}


@pytest.mark.parametrize(
    ("method", "dates"), [("karup-king", DECADES), ("spline", ["1989-12-25", *DECADES[1:]])]
)
def test_a_curve_that_would_swing_wildly_gives_way_to_the_exponential(method, dates):
    series = estimate(territory(dates, [[1000, 20, 10, 10]]), [1995], method=method)
    assert series.unrounded[1, 0] == pytest.approx(math.sqrt(200))
    assert flagged(series)[1] == {Flag.CURVE_UNSTABLE}


@pytest.mark.parametrize(("method", "weak"), [("spline", True), ("karup-king", True), ("monotone", False)])
def test_the_end_intervals_of_a_long_series(method, weak):
    country = territory([1970, *DECADES], [[1000, 1100, 1250, 1400, 1500]])
    series = estimate(country, [1975, 1985, 1995, 2005, 2010], method=method)
    assert series.flags.tolist() == [[Flag.END_INTERVAL * weak, 0, 0, *[Flag.END_INTERVAL * weak] * 2]] * 2
