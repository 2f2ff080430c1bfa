import pytest

from methods.core.dates import DAY_COUNTS, middle_of, regular_dates
from tests.methods.small import day


@pytest.mark.parametrize(
    ("day_count", "date", "years"),
    [
        ("actual", "2001-01-01", 2001),
        ("actual", "2000-07-02", 2000.5),
        ("actual", "2001-12-31", 2001 + 364 / 365),
        ("century-month", "2000-02-29", 2000 + 2 / 12),
        ("century-month", "2001-06-15", 2001 + 5.5 / 12),
        ("months", "2000-06-28", 2000.5),
        ("celade", "1985-10-15", 1985.75 + 15 / 365),
    ],
)
def test_day_counts(day_count, date, years):
    assert DAY_COUNTS[day_count].years(day(date)) == pytest.approx(years, abs=1e-9)


@pytest.mark.parametrize(
    ("every", "at", "count", "first_two"),
    [
        ("month", "end", 12, ["2000-01-31", "2000-02-29"]),
        ("month", "mid", 12, ["2000-01-15", "2000-02-15"]),
        ("month", "start", 12, ["2000-01-01", "2000-02-01"]),
        ("quarter", "end", 4, ["2000-03-31", "2000-06-30"]),
        ("quarter", "mid", 4, ["2000-02-15", "2000-05-15"]),
        ("half", "mid", 2, ["2000-04-01", "2000-10-01"]),
        ("half", "start", 2, ["2000-01-01", "2000-07-01"]),
        ("year", "mid", 1, ["2000-07-01"]),
        ("year", "end", 1, ["2000-12-31"]),
    ],
)
def test_regular_dates(every, at, count, first_two):
    dates = regular_dates(day(2000), day("2000-12-31"), every, at)
    assert (len(dates), dates[:2]) == (count, [day(date) for date in first_two])


def test_regular_dates_stay_within_the_span():
    assert regular_dates(day("2000-04-01"), day("2000-09-29"), "quarter") == [day("2000-06-30")]
    assert regular_dates(day("2000-04-01"), day("2000-04-29"), "month") == []


def test_a_date_known_in_part_stands_for_its_middle():
    days = [middle_of(text) for text in ("2002", "2002-02", "2002-02-07")]
    assert days == [day("2002-07-01"), day("2002-02-15"), day("2002-02-07")]


@pytest.mark.parametrize(
    ("every", "first"),
    [("year", "2000-06-30"), ("half", "2000-03-31"), ("quarter", "2000-02-15"), ("month", "2000-01-15")],
)
def test_mid_year_can_be_30_june(every, first):
    assert regular_dates(day(2000), day("2000-12-31"), every, "30-june")[0] == day(first)
