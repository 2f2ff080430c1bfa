"""A series that goes on as a projection is held against the two commands that it joins. All is fictional."""

import io
import json

import pandas as pd
import pytest
from django.core.management import CommandError, call_command
from django.http import QueryDict
from django.urls import reverse

import methods
from popweb.exports.files import RESULT_FORMATS, result_file
from popweb.releases.actions import save_release
from popweb.releases.stored import Stored
from popweb.releases.verifying import verify_release
from popweb.timeline.answer import compute_timeline
from popweb.timeline.forms import TimelineForm
from tests.helpers import COUNTS, EVENTS, SEGREGATION, body, figures, open_workbook, run, upload

EARLIER, LATER = "2004-06-30,2010-01-01", "2010-01-02,2013-06-30,2017-06-30"
TIMELINE = ("--after", "project", "--dates", f"{EARLIER},{LATER}")
GROUPS = "grouping,group_code,group_name,code\ng,A,Alfa,001\ng,A,Alfa,002\ng,A,Alfa,003\n"


def by_category(dimensions, cells):
    """Each of the `cells` of an area has another size, and grows at another rate."""
    lines = [
        f"{code},Area {code},N,Norte,{year}-01-01,{cell},"
        f"{(900 - 37 * n) * size + (year - 2000) * (9 + n * size)}\n"
        for code, size in (("001", 1), ("002", 2), ("003", 3))
        for year in (2000, 2010)
        for n, cell in enumerate(cells)
    ]
    return COUNTS.replace("date,", f"date,{dimensions},") + "".join(lines)


AGES = [f"{age}-{age + 4}" for age in range(0, 55, 5)] + ["55+"]
BY_AGE = by_category("sex,age_group", [f"{sex},{age}" for sex in ("male", "female") for age in AGES])
BY_ZONE = by_category("zone", ["urban", "rural"])


def lines(rows):
    return sorted(tuple(v for k, v in row.items() if k not in ("basis", "low", "high")) for row in rows)


def result_of(dataset, query):
    form = TimelineForm(QueryDict(query))
    assert form.is_valid()
    return compute_timeline(dataset, form.request())


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        (SEGREGATION, ()),
        (SEGREGATION, ("--boundaries", "latest", "--area", "N")),
        (SEGREGATION, ("--boundaries", "2000-01-01", "--day-count", "months")),
        ((*SEGREGATION, GROUPS), ("--grouping", "g")),
        ((BY_AGE,), ("--by", "age_group,sex")),
        ((BY_AGE.replace("sex,age_group", "gender,age"),), ("--by", "gender,age", "--ages", "0,18,55")),
        ((BY_AGE, GROUPS), ("--by", "sex", "--grouping", "g")),
    ],
)
def test_its_lines_are_those_of_series_and_of_project(dataset, texts, options):
    upload(dataset, *texts)
    expected = [
        *run("series", "--dates", EARLIER, *options)[0],
        *run("project", "--dates", LATER, *options)[0],
    ]
    assert lines(run("series", *TIMELINE, *options)[0]) == lines(expected)


def test_the_projection_takes_its_own_method(split):
    rows, _ = run("series", *TIMELINE, "--projection-method", "linear", "--dates", "2020-01-01")
    assert (
        figures(rows)["003", "2020-01-01"]
        == figures(run("project", "--method", "linear", "--dates", "2020-01-01")[0])["003", "2020-01-01"]
    )
    with pytest.raises(CommandError, match="--projection-method: It needs 3 censuses"):
        run("series", *TIMELINE, "--projection-method", "quadratic")


def test_only_what_was_counted_is_called_counted(split):
    rows, _ = run(
        "series",
        "--after",
        "project",
        "--boundaries",
        "latest",
        "--dates",
        "2000-01-01,2003-01-01,2011-01-01",
    )
    basis = figures(rows, "basis", str)
    assert [basis["003", f"{year}-01-01"] for year in (2000, 2003, 2011)] == [
        "counted",
        "interpolated",
        "projected",
    ]
    assert [basis[code, "2000-01-01"] for code in ("N", "001", "002")] == [
        "counted",
        "interpolated",
        "interpolated",
    ]


def test_by_default_it_runs_from_the_first_census_to_ten_years_after_the_last(split):
    dates = sorted({row["date"] for row in run("series", "--after", "project")[0]})
    assert dates == [f"{year}-12-31" for year in range(2000, 2021)]
    with pytest.raises(CommandError, match="set “after” to “project”"):
        run("series", "--to", "2020-12-31")


def test_a_change_after_the_last_census_shows_from_its_day(split):
    upload(split, EVENTS + "2015-01-01,merger,002,001,\n")
    found = figures(run("series", *TIMELINE)[0])
    before = figures(run("project", "--boundaries", "2013-06-30", "--dates", "2013-06-30")[0])
    after = figures(run("project", "--dates", "2017-06-30")[0])
    assert ("002", "2013-06-30") in before
    assert {key: people for key, people in found.items() if key[1] > "2011"} == before | after


@pytest.mark.parametrize("boundaries", ["comparable", "comparable-period"])
def test_comparable_areas_are_sums_of_the_projection(split, boundaries):
    found = figures(run("series", *TIMELINE, "--boundaries", boundaries)[0])
    projected = figures(run("project", "--dates", LATER)[0])
    for date in LATER.split(","):
        assert found["001+002", date] == projected["001", date] + projected["002", date]
        assert found["003", date] == projected["003", date]


@pytest.mark.parametrize("boundaries", ["comparable", "comparable-period"])
def test_a_recoded_area_is_once_in_the_categories_of_its_union(dataset, boundaries):
    recoded = BY_AGE.replace("001,Area 001,N,Norte,2010", "009,Area 001,N,Norte,2010")
    upload(dataset, recoded, EVENTS + "2005-01-01,recode,001,009,\n")
    rows, _ = run("series", *TIMELINE, "--by", "sex", "--boundaries", boundaries)
    total, men, women = (figures(r for r in rows if r["sex"] == sex) for sex in ("", "male", "female"))
    assert total == {key: men[key] + women[key] for key in total}


def test_other_categories_share_out_the_projected_totals(dataset):
    upload(dataset, BY_ZONE)
    rows, _ = run("series", *TIMELINE, "--by", "zone")
    projected = figures(run("project", "--dates", LATER)[0])
    urban, rural = (figures(row for row in rows if row["zone"] == zone) for zone in ("urban", "rural"))
    assert {key: urban[key] + rural[key] for key in projected} == projected
    assert all(
        "shares_extrapolated" in row["flag"] for row in rows if row["zone"] and row["basis"] == "projected"
    )


def test_flags_of_categories_and_of_the_projection_stay_apart(dataset):
    upload(dataset, BY_ZONE)
    rows, _ = run("series", "--after", "project", "--by", "zone", "--area", "001", "--dates", "2030-01-01")
    assert [set(row["flag"].split()) for row in rows[:2]] == [
        {"long_horizon"},
        {"long_horizon", "shares_extrapolated"},
    ]


def test_a_survey_is_calibrated_to_the_projection(split, tmp_path):
    (survey := tmp_path / "survey.csv").write_text("area,weight\n003,1\n003,3\n")
    columns = ("--code-column", "area", "--weight-column", "weight")
    rows, _ = run("calibrate", survey, *columns, "--date", "2017-06-30", "--after", "project")
    people = figures(run("project", "--dates", "2017-06-30")[0])["003", "2017-06-30"]
    assert sum(float(row["calibrated_weight"]) for row in rows) == pytest.approx(people)


def test_every_format_shows_where_the_projection_starts(split):
    result = result_of(split, "after=project&area=003&dates=2005-01-01,2010-01-01,2015-01-01")
    files = {name: result_file(result, name).content for name in RESULT_FORMATS}
    texts = {name: "".join(content) for name, content in files.items() if not isinstance(content, bytes)}
    assert list(pd.read_csv(io.StringIO(texts["sdmx-csv"]))["OBS_STATUS"]) == ["E", "A", "F"]
    assert texts["excel-csv"].endswith(";projected\r\n")
    assert json.loads(texts["jsonstat"])["dimension"]["date"]["category"]["note"] == {
        "2015-01-01": ["Projected"]
    }
    assert 'VALUENOTE("Date","2015-01-01")="Projected"' in texts["px"]
    book = open_workbook(files["xlsx"])
    assert [line[-1] for line in body(book["Basis"])] == ["Interpolated", "Counted", "Projected"]
    assert "Projected after 1 Jan 2010" in book["Figures"]["A2"].value


@pytest.mark.parametrize("route", ["series", "control-totals"])
def test_a_page_projects_when_its_dates_pass_the_last_census(split, owner, client, route):
    client.force_login(owner)

    def header(**query):
        response = client.get(reverse(route, args=["test"]), {"format": "csv", "from": "2009-01-01", **query})
        return b"".join(response).decode().splitlines()[0]

    assert header(to="2012-12-31").endswith(",basis")
    assert header(to="2009-12-31").endswith(",flag")
    assert header(to="2012-12-31", extrapolate="on").endswith(",flag")


def test_a_release_keeps_the_basis_and_verifies(split):
    query = QueryDict("from=2009-01-01&to=2012-12-31")
    stored = Stored(save_release(user=None, dataset=split, kind="series", query=query, name="Fictional"))
    assert stored.options["after"] == ["project"]
    assert verify_release(stored).revisions.agree
    written = io.StringIO()
    call_command(
        "series",
        "--dataset=test",
        "--after=project",
        "--from=2009-01-01",
        "--to=2012-12-31",
        stdout=written,
        stderr=io.StringIO(),
    )
    assert "".join(result_file(stored.result(), "csv").content) == written.getvalue()


@pytest.mark.parametrize(
    ("counts", "by", "grouped"),
    [(BY_AGE, "sex,age_group", False), (BY_ZONE, "zone", True)],
    ids=["ages", "groups"],
)
def test_the_library_agrees_with_the_command(dataset, counts, by, grouped):
    upload(dataset, counts, GROUPS)
    rows, _ = run("series", *TIMELINE, "--by", by, *["--grouping", "g"] * grouped)
    frame = methods.interpolate(
        pd.read_csv(io.StringIO(counts), dtype={"code": str}),
        f"{EARLIER},{LATER}".split(","),
        after="project",
        by=by.split(","),
        groups=pd.read_csv(io.StringIO(GROUPS), dtype=str) if grouped else None,
        grouping="g" if grouped else None,
    )
    for column in ("population", "flag", "basis"):
        assert frame[column].astype(str).tolist() == [row[column] for row in rows]


def test_a_release_is_verified_by_the_edition_that_it_names(split):
    query = QueryDict("to=2012-12-31&intervals=on")
    stored = Stored(save_release(user=None, dataset=split, kind="series", query=query, name="Fictional"))
    assert verify_release(stored).revisions.agree
    stored.edition = 1
    revisions = verify_release(stored).revisions
    assert revisions.intervals
    assert not revisions.revised


def test_a_later_census_of_one_area_is_a_count_within_the_projection(split):
    upload(split, COUNTS + "002,Bravo,N,Norte,2013-06-30,300\n")
    rows, _ = run("series", *TIMELINE)
    later = [row for row in rows if row["date"] > "2010-01-01"]
    assert lines(later) == lines(run("project", "--dates", LATER)[0])
    assert [(row["code"], row["date"]) for row in later if row["basis"] != "projected"] == [
        ("002", "2013-06-30")
    ]


def test_the_api_projects_only_when_asked(split, client):
    split.is_public = True
    split.save()
    address = "/api/v1/datasets/test/series?area=003&dates=2010-01-01,2012-01-01"
    assert client.get(address).status_code in (400, 422)
    rows = client.get(f"{address}&after=project&person_years=true").json()["rows"]
    assert [row["basis"] for row in rows] == ["counted", "projected"]
    assert all(row["population"] < row["person_years"] < 1.1 * row["population"] for row in rows)
