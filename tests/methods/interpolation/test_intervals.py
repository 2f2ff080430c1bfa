import datetime as dt

import numpy as np
import pytest
from scipy import sparse

from methods.core.arrays import NO_BOUND
from methods.core.flags import Flag
from methods.interpolation.intervals import CORRELATION
from methods.interpolation.series import estimate_series
from tests.methods.small import estimate, territory
from tests.methods.webs import Country

DECADES = [1990, 2000, 2010]
STEADY = np.array([10_000, 11_000, 12_100])
SEGREGATION = [[40_000, 30_000, 33_000], [None, 14_000, 15_400], STEADY]


def widths(country, dates, **options):
    series = estimate(country, dates, intervals=True, **options)
    return series.errors.widths(series.population)


@pytest.mark.parametrize("censuses", [2, 3])
def test_there_is_no_width_at_a_count_and_most_midway(censuses):
    country = territory(DECADES[:censuses], [STEADY[:censuses]])
    series = estimate(country, range(1990, 2001), intervals=True)
    low, high = series.interval
    assert low[:, [0, 10]].tolist() == high[:, [0, 10]].tolist() == [[10_000, 11_000]] * 2
    assert ((low < series.population) & (series.population < high))[:, 1:10].all()
    assert (np.diff((high / low)[1, :6]) > 0).all()
    assert (np.diff((high / low)[1, 5:]) < 0).all()


def test_small_and_unsteady_areas_are_less_sure():
    _sum, usual, small, unsteady = widths(
        territory(DECADES, [STEADY, STEADY / 10, [10_000, 11_000, 9000]]), [1995]
    )
    assert small > 1.5 * usual
    assert unsteady > 1.1 * usual


def test_a_sum_is_surer_than_its_parts_but_not_as_if_they_were_independent():
    found = widths(territory(DECADES, [STEADY * 100] * 4), [1995])[:, 0]
    assert found[0] / found[1] == pytest.approx(np.sqrt((1 + 3 * CORRELATION) / 4), rel=1e-4)


def test_a_known_total_has_no_width_and_narrows_its_parts():
    series = estimate(territory(DECADES, [STEADY] * 2), [1995], intervals=True)
    free = series.errors.widths(series.population)[:, 0]
    given = series.errors.given(np.array([[True], [False], [False]])).widths(series.population)[:, 0]
    assert given == pytest.approx([0, *free[1:] * np.sqrt((1 - CORRELATION) / 2)])


def test_carried_back_areas_are_unsure_at_a_census_but_their_sum_is_not():
    country = territory(DECADES, SEGREGATION, [("segregation", 1, 2, "1993-01-01")])
    series = estimate(country, [1990, 1995, 2000], intervals=True, boundaries="latest")
    found = series.errors.widths(series.population)
    assert (found[:, 0] > 0).tolist() == [False, True, True, False]
    assert found[2, 0] > found[2, 1] > 2 * found[3, 1]
    assert not found[:, 2].any()
    both = series.errors.summed(sparse.csr_array([[0, 1, 1, 0]]))
    assert [end[0, 0] for end in both.around(series.population[[1]] + series.population[[2]])] == [40_000] * 2
    assert widths(country, [1995])[2] == pytest.approx(found[2, 1], rel=0.01)


@pytest.mark.parametrize(
    ("counts", "event"),
    [
        (SEGREGATION, ("segregation", 1, 2, "1993-01-01", None, 0.3)),
        ([[40_000, 54_000, 60_000], [9000, None, None]], ("merger", 2, 1, "1993-01-01")),
    ],
)
def test_a_stated_share_or_a_merger_carries_a_count_back_exactly(counts, event):
    assert not widths(territory(DECADES, counts, [event]), [1990], boundaries="latest").any()


def test_a_missing_count_is_no_count():
    found = widths(territory(DECADES, [STEADY, STEADY, [10_000, None, 12_100]]), [1995, 2000])
    assert (found[:, 1] > 0).tolist() == [True, False, False, True]
    assert found[3, 0] > found[1, 0]


def test_an_extrapolated_figure_has_no_interval():
    series = estimate(territory(DECADES, [STEADY]), [1989, 2011], intervals=True, extrapolate=True)
    assert (np.array(series.interval) == NO_BOUND).all()


@pytest.mark.parametrize(
    "boundaries", ["historical", "latest", "comparable", "comparable-period", "2003-05-05"]
)
def test_any_web_of_events_has_sound_intervals(boundaries):
    for seed in range(12):
        country = Country(seed, 100).messy()
        first, last = country.dates[0], country.dates[-1]
        dates = sorted({*country.dates, *(first + (last - first) * k / 9 for k in range(9))})
        options = {
            "boundaries": boundaries,
            "carry_back": ["group-rate", "trend"][seed % 2],
            "intervals": True,
        }
        options["method"] = ["auto", "linear", "exponential"][seed % 3]
        series = estimate_series(country, dates, **options)
        low, high = series.interval
        assert ((low >= 0) & (low <= series.population) & (series.population <= high)).all()
        part = estimate_series(country, dates[3:5], period=(first, last), **options)
        np.testing.assert_array_equal(part.interval, np.array(series.interval)[:, :, 3:5])
        on_census = np.isin(np.array(dates, dt.date), country.dates)
        doubted = series.flags & (Flag.MISSING_COUNT | Flag.CARRIED_BACK | Flag.EARLIER_BOUNDARIES) > 0
        assert (low == high)[~doubted & on_census].all()
