import math
from collections import Counter

import pandas as pd
import pytest
from django.core.management import CommandError

from popweb.inputs import scope
from popweb.series import totals
from tests.helpers import COUNTS, figures, open_workbook, run, upload, upload_real


def test_every_level_is_listed_in_outline_order(split):
    rows, errors = run("series", "--dates", "2005-01-01")
    assert list(rows[0]) == ["code", "name", "level", "date", "population", "growth_rate", "flag"]
    assert [(row["code"], row["level"], row["population"]) for row in rows] == [
        ("TOTAL", "0", "1700"),
        ("N", "1", "1100"),
        ("001", "2", "880"),
        ("002", "2", "220"),
        ("S", "1", "600"),
        ("003", "2", "600"),
    ]
    assert float(rows[2]["growth_rate"]) == pytest.approx(10 * math.log(1.21), abs=1e-6)
    assert not errors


def test_an_area_has_no_row_before_it_exists(split):
    rows, _ = run(
        "series",
        "--area",
        "002",
        "--from",
        "2004-11-01",
        "--to",
        "2005-02-28",
        "--every",
        "month",
        "--at",
        "mid",
    )
    assert [row["date"] for row in rows] == ["2005-01-15", "2005-02-15"]


def test_latest_boundaries_carry_an_area_back_and_say_so(split):
    rows, errors = run(
        "series", "--dates", "2000-01-01", "--boundaries", "latest", "--area", "N", "--level", "2"
    )
    assert [(row["code"], row["population"], row["flag"]) for row in rows] == [
        ("001", "800", "carried_back"),
        ("002", "200", "carried_back"),
    ]
    assert "carried_back" in errors


def test_comparable_boundaries_give_the_union_that_holds_the_area(split):
    rows, _ = run("series", "--dates", "2005-01-01", "--boundaries", "comparable", "--area", "002")
    assert [(row["code"], row["name"], row["population"]) for row in rows] == [
        ("001+002", "Álamo + Bravo", "1100")
    ]


def test_top_down_interpolates_the_root_from_its_own_counts(split):
    rows, _ = run("series", "--dates", "2005-01-01", "--reconcile", "top-down", "--level", "0")
    assert figures(rows) == {("TOTAL", "2005-01-01"): round(math.sqrt(1400 * 2110))}


def test_extrapolation_is_asked_for_and_flagged(split):
    rows, _ = run("series", "--dates", "2015-01-01", "--area", "003", "--extrapolate")
    assert (rows[0]["population"], rows[0]["flag"]) == ("1350", "extrapolated")


def test_a_repeated_dates_flag_adds_dates(split):
    rows, _ = run("series", "--level", "0", "--dates", "2005-01-01", "--dates", "2001-01-01,2002-01-01")
    assert [row["date"][:4] for row in rows] == ["2001", "2002", "2005"]


@pytest.mark.parametrize("more", ["--dates 2001-01-01", "--dates 2006-01-01 --level 1"])
def test_an_area_asked_for_is_never_left_out_in_silence(split, more):
    _, errors = run("series", "--area", "S", "--area", "002", *more.split())
    assert "at this level: Bravo (002)." in errors


@pytest.mark.parametrize(
    ("later", "is_short"),
    [
        (["0-79,,900"], True),
        (["0-79,,900", "80+,,0"], False),
        (["0-79,,900", ",,900"], False),
        (["0-79,,900", "80-89,,40", "90+,,9"], False),
        (["0-79,,900", "80+,,49", ",Puerto Claro,30"], False),
    ],
)
def test_a_total_that_lacks_a_category_is_warned_of(dataset, later, is_short):
    earlier = ["0-79,,800", "80+,,40", ",Puerto Claro,20", ",Villa Sur,10"]
    lines = [f"A,Alto,2000-01-01,{own}" for own in earlier] + [f"A,Alto,2010-01-01,{own}" for own in later]
    upload(dataset, "\n".join(["code,name,date,age_group,city,population", *lines, ""]))
    _, errors = run("series", "--dates", "2005-01-01")
    assert ("upload the total: Alto (A) 1 Jan 2010." in errors) if is_short else not errors


def test_working_in_parts_changes_nothing(split, monkeypatch):
    whole, _ = run("series", "--every", "quarter")
    monkeypatch.setattr(totals, "_AT_ONCE", 20)
    assert run("series", "--every", "quarter")[0] == whole


def test_a_lone_census_gives_its_own_counts(dataset):
    upload(dataset, COUNTS + "A,Alto,,,2000-06-01,7\n")
    assert figures(run("series")[0]) == {("A", "2000-06-01"): 7}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--dates 2011-01-01", "--extrapolate: 1 Jan 2011 is outside the counts"),
        ("--dates 01/02/2005", "--dates: “01/02/2005” is not a date"),
        ("--from 2005-02-30", "--from: “2005-02-30” is not a date"),
        ("--from 2006-01-01 --to 2005-01-01", "--from: The start, 1 Jan 2006, is after"),
        ("--from 2005-01-01 --to 2005-03-01", "--every: No such day"),
        ("--dates 2005-01-01 --to 2006-01-01", "--dates: Give either"),
        ("--area 1", "--area: No area has the code or name “1”"),
        ("--level 3", "--level: .* from 0 to 2"),
        ("--method cubic", "--method: .*exponential"),
        ("--source official", "--source: There is no source"),
        ("--area 002 --dates 2001-01-01", "no figures"),
        ("--dates 9000-01-01 --extrapolate", "impossibly large"),
        ("--from 0001-01-01 --to 9999-12-31 --every month --extrapolate", "limit is 12,000"),
        ("--formulas", "--formulas: Formulas need a workbook"),
        ("--dates 2005-01-01 --every month", "--dates: give either"),
        ("--area= --level 0", "--area: it is empty"),
        ("--method das-gupta --follow census", "--follow: A source cannot revise itself"),
        ("--format csv --output figures.xlsx", "ends in .xlsx, but --format is csv"),
        ("--format xlsx --output figures.csv", "ends in .csv, but --format is xlsx"),
        ("--output figures.pdf", "--output: the name must end in"),
    ],
)
def test_refusals_name_the_option(split, arguments, message):
    with pytest.raises(CommandError, match=message):
        run("series", *arguments.split())


def test_too_many_figures_are_refused_with_a_way_to_narrow(split, monkeypatch):
    monkeypatch.setattr(scope, "MOST_FIGURES", 50)
    with pytest.raises(CommandError, match="Choose an area, one level or fewer dates"):
        run("series")
    assert len(run("series", "--level", "0")[0]) == 10


def test_the_output_name_picks_the_format_and_a_refusal_leaves_the_file_alone(split, tmp_path):
    path = tmp_path / "out.xlsx"
    run("series", "--output", path, "--language", "es")
    written = path.read_bytes()
    assert open_workbook(written).sheetnames[0] == "Cifras"
    with pytest.raises(CommandError):
        run("series", "--output", path, "--dates", "1990-01-01")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == written


@pytest.mark.parametrize(
    ("country", "totals"),
    [
        ("colombia", [30_802_221, 36_207_108, 42_888_592, 48_258_494]),
        ("brazil", [93_134_846, 119_011_052, 146_825_475, 169_799_170, 190_755_799, 203_080_756]),
    ],
)
def test_real_countries_import_and_keep_every_count(dataset, real_data, country, totals):
    upload_real(dataset, real_data, f"{country}_municipalities", f"{country}_events")
    counts = figures(run("export")[0])
    dates = sorted({date for _, date in counts})
    for boundaries in ("historical", "latest", "comparable"):
        rows, errors = run("series", "--dates", ",".join(dates), "--boundaries", boundaries)
        by_level = Counter()
        for row in rows:
            by_level[row["level"], row["date"]] += int(row["population"])
        assert all([by_level[level, date] for date in dates] == totals for level in "012")
        assert boundaries != "historical" or counts.items() <= figures(rows).items()
        assert country != "brazil" or all(code in errors for code in ("1504752", "5006275", "2310298"))
        monthly, _ = run("series", "--every", "month", "--level", "0", "--boundaries", boundaries)
        month_ends = pd.date_range(dates[0], dates[-1], freq="ME").strftime("%Y-%m-%d")
        assert [row["date"] for row in monthly] == list(month_ends)


@pytest.mark.parametrize(
    ("boundaries", "people"), [("comparable", {"001+002": "1100"}), ("latest", {"001": "880", "002": "220"})]
)
def test_a_union_is_asked_for_by_its_own_code(split, boundaries, people):
    rows, errors = run("series", "--dates", "2005-01-01", "--area", "001+002", "--boundaries", boundaries)
    assert {row["code"]: row["population"] for row in rows} == people
    assert not errors


def test_shares_with_nothing_to_split_name_both_ways_out(split):
    with pytest.raises(CommandError, match="or clear the source of the shares"):
        run("series", "--shares-from", "census")
