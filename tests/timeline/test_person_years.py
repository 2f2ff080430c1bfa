"""Person-years against integrals worked by hand. Everything here is fictional."""

import datetime as dt
import io
import math

import pandas as pd
import pytest
from django.core.management import CommandError
from django.http import QueryDict

import methods
from popweb.releases.actions import save_release
from popweb.releases.stored import Stored
from popweb.releases.verifying import verify_release
from tests.helpers import COUNTS, EVENTS, SEGREGATION, body, figures, open_workbook, run, upload

YEAR_2005 = ("--from", "2005", "--to", "2005")
GROUPS = "grouping,group_code,group_name,code\ng,A,Alfa,003\n"


def lived(*options):
    rows = run("series", "--person-years", *options)[0]
    return figures(rows, "person_years", lambda text: float(text) if text else None)


def exponential(start, end, first, last):
    """From `first` to `last`, in years after 2000, on the curve from `start` in 2000 to `end` in 2010."""
    rate = math.log(end / start) / 10
    return start * (math.exp(rate * last) - math.exp(rate * first)) / rate


@pytest.mark.parametrize(
    ("options", "date", "first", "last"),
    [
        ((), "2005-12-31", 5, 6),
        (("--at", "mid"), "2005-07-01", 5, 6),
        (("--every", "month", "--at", "start"), "2005-02-01", 5 + 31 / 365, 5 + 59 / 365),
        (("--every", "quarter"), "2005-06-30", 5 + 90 / 365, 5 + 181 / 365),
    ],
)
def test_they_are_the_integral_of_the_curve_over_the_calendar_period(split, options, date, first, last):
    assert lived(*YEAR_2005, *options)["003", date] == pytest.approx(
        exponential(400, 900, first, last), rel=1e-7
    )


def test_a_line_gives_its_middle_figure_and_equal_months_are_twelfths(split):
    assert lived(*YEAR_2005, "--method", "linear")["003", "2005-12-31"] == pytest.approx(675)
    by_months = lived(*YEAR_2005, "--method", "linear", "--day-count", "months", "--every", "month")
    assert by_months["003", "2005-02-28"] == pytest.approx((400 + 50 * (5 + 1 / 12)) / 12)


def test_people_change_area_on_the_day_of_a_segregation(dataset):
    upload(dataset, SEGREGATION[0], EVENTS + "2005-04-11,segregation,001,002,\n")
    found, day = lived(*YEAR_2005), 5 + 100 / 365
    assert found["002", "2005-12-31"] == pytest.approx(0.2 * exponential(1000, 1210, day, 6))
    assert found["001", "2005-12-31"] + found["002", "2005-12-31"] == pytest.approx(
        exponential(1000, 1210, 5, 6)
    )


def counts(*lines):
    return COUNTS + "".join(
        f"{code},Area {code},N,Norte,{year}-01-01,{people}\n" for code, year, people in lines
    )


def test_an_area_that_ends_within_a_period_keeps_a_line_for_its_years(dataset):
    upload(
        dataset,
        counts(("1", 2000, 635), ("2", 2000, 365), ("1", 2010, 1000)),
        EVENTS + "2005-04-11,merger,2,1,\n",
    )
    rows = {row["code"]: row for row in run("series", "--person-years", *YEAR_2005)[0]}
    assert (rows["2"]["population"], rows["2"]["flag"]) == ("0", "part_of_period")
    assert [float(rows[code]["person_years"]) for code in "N12"] == pytest.approx([1000, 900, 100])


def test_a_recoded_area_has_its_whole_period_under_the_code_of_the_date(dataset):
    upload(dataset, counts(("1", 2000, 500), ("2", 2010, 500)), EVENTS + "2005-04-11,recode,1,2,\n")
    assert lived(*YEAR_2005, "--level", "1") == {("2", "2005-12-31"): pytest.approx(500)}


def test_a_period_beyond_the_counts_is_blank_unless_it_is_projected(split):
    rows, warnings = run("series", "--person-years", "--at", "start", "--from", "2009", "--area", "003")
    assert [bool(row["person_years"]) for row in rows] == [True, False]
    assert "no person-years: 1 Jan 2010" in warnings
    found = lived("--after", "project", "--projection-method", "exponential", "--dates", "2010-01-01")
    assert found["TOTAL", "2010-01-01"] == pytest.approx(exponential(1400, 2110, 10, 11))


def test_they_are_the_mean_of_the_days_under_any_option(split):
    official = "code,name,date,population\nS,Sur,2005-01-01,500\nS,Sur,2005-07-01,700\nS,Sur,2006-01-01,550\n"
    upload(upload(split, GROUPS), official, source="official")
    options = ("--control", "official", "--grouping", "g")
    days = ",".join(str(dt.date(2005, 1, 1) + dt.timedelta(days=day)) for day in range(366))
    daily = [
        int(row["population"]) for row in run("series", *options, "--dates", days)[0] if row["code"] == "A"
    ]
    trapezoids = (sum(daily) - (daily[0] + daily[-1]) / 2) / 365
    assert lived(*options, *YEAR_2005)["A", "2005-12-31"] == pytest.approx(trapezoids, abs=0.05)


def test_given_dates_may_not_share_a_period(split):
    with pytest.raises(CommandError, match="--person-years: 1 Feb 2005 and 1 Mar 2005 are in one period"):
        lived("--dates", "2005-02-01,2005-03-01")
    assert len(lived("--dates", "2005-02-01,2005-03-01", "--every", "month", "--area", "003")) == 2


def test_a_workbook_and_a_release_keep_them(split, tmp_path):
    run("series", "--person-years", *YEAR_2005, "--area", "003", "--output", tmp_path / "out.xlsx")
    [line] = body(open_workbook((tmp_path / "out.xlsx").read_bytes())["Person-years"])
    assert line[-1] == pytest.approx(exponential(400, 900, 5, 6))
    query = QueryDict("person_years=on&area=003&every=half&from=2005&to=2005")
    stored = Stored(save_release(user=None, dataset=split, kind="series", query=query, name="Fictional"))
    assert stored.result().person_years.sum() == pytest.approx(line[-1])
    assert verify_release(stored).revisions.agree


@pytest.mark.parametrize("grouping", [None, "g"])
def test_the_library_takes_the_period_from_the_dates(grouping):
    counts, events, groups = (pd.read_csv(io.StringIO(text), dtype=str) for text in (*SEGREGATION, GROUPS))
    grouped = {"groups": groups, "grouping": grouping} if grouping else {}
    frame = methods.interpolate(
        counts, ["2005-06-30", "2005-12-31"], events=events, person_years=True, **grouped
    )
    years = frame.groupby("code")["person_years"].sum()
    assert years["A" if grouping else "003"] == pytest.approx(exponential(400, 900, 5, 6))
