"""Groups are checked against sums worked by hand. Everything here is fictional."""

import math
import re

import pytest
from django.core.management import CommandError
from django.http import QueryDict
from django.urls import reverse

from popweb.exports.files import RESULT_FORMATS
from popweb.registry.models import Dataset, GroupArea, Grouping
from popweb.releases.actions import save_release
from popweb.releases.causes import Facts, changed_inputs
from popweb.releases.computing import fingerprint, recompute
from popweb.releases.stored import Stored
from tests.helpers import COUNTS, body, figures, open_workbook, run, upload
from tests.series.recalculating import recalculate, sheets_of

GROUPS = "grouping,group_code,group_name,code\n"
CHANGES = "date,kind,from_code,to_code\n"
FLAG = "crosses_group"
DATES = "2000-01-01,2004-12-31,2005-01-01,2010-01-01"


def counts(**censuses):
    """y2000="P/A:1000 Q/B:2000" gives each area's parent, code and count."""
    lines = []
    for year, areas in censuses.items():
        for area in areas.split():
            parent, code, people = area.replace("/", ":").split(":")
            lines.append(f"{code},Area {code},{parent},Region {parent},{year[1:]}-01-01,{people}\n")
    return COUNTS + "".join(lines)


def groups(name="g", **listed):
    return GROUPS + "".join(
        f"{name},{g},Group {g},{code}\n" for g, codes in listed.items() for code in codes.split()
    )


def changes(*rows, date="2005-01-01"):
    return CHANGES + "".join(f"{date},{row.replace(' ', ',')}\n" for row in rows)


def series(*options, dates=DATES, command="series"):
    """Each row's figures in order of date, with a star on those that cross a group; and the warnings."""
    rows, warnings = run(command, "--grouping", "g", "--dates", dates, *options)
    found = {}
    for row in rows:
        found.setdefault(row["code"], []).append(row["population"] + "*" * (FLAG in row["flag"]))
    return {code: " ".join(values) for code, values in found.items()}, re.sub("(?m)^Flag .*\n", "", warnings)


#: All grow by 21 per cent in ten years, so by 10 per cent in five.
FOUR = counts(y2000="P/A:1000 P/B:2000 Q/C:4000 Q/D:8000", y2010="P/A:1210 P/B:2420 Q/C:4840 Q/D:9680")


@pytest.fixture
def four(dataset):
    return upload(dataset, FOUR, groups(H1="A C", H2="B D"), groups("metro", M1="B C"))


def test_groups_that_cover_everybody_have_a_total_and_others_have_none(four):
    assert series(dates="2005-01-01,2010-01-01") == (
        {"TOTAL": "16500 18150", "H1": "5500 6050", "H2": "11000 12100"},
        "",
    )
    [row], _ = run("series", "--grouping", "metro", "--dates", "2005-01-01")
    assert [row[key] for key in ("code", "name", "level", "population")] == ["M1", "Group M1", "1", "6600"]
    assert {row["code"] for row in run("series", "--dates", "2005-01-01")[0]} == {*"ABCDPQ", "TOTAL"}


def test_area_and_level_pick_groups(four):
    assert list(series("--area", "group h2")[0]) == ["H2"]
    assert list(series("--level", "1")[0]) == ["H1", "H2"]
    assert list(series("--level", "0")[0]) == ["TOTAL"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--grouping health", "no grouping “health”. The groupings are: g, metro"),
        ("--grouping g --area A", "“A” does not identify a group of this grouping. Give one of: H1, H2"),
        ("--grouping metro --area TOTAL", "does not identify a group"),
        ("--grouping metro --level 0", "where they cover the whole territory"),
    ],
)
def test_a_wrong_request_is_refused(four, options, message):
    with pytest.raises(CommandError, match=message):
        run("series", *options.split())


def test_an_area_beside_its_parent_counts_once(dataset):
    upload(dataset, FOUR, groups(G="P A C"))
    assert series(dates="2005-01-01")[0] == {"G": "7700"}


UNEVEN = counts(y2000="P/A:1003 P/B:2001 Q/C:37 Q/D:8000", y2010="P/A:1777 P/B:1999 Q/C:21 Q/D:9683")


@pytest.mark.parametrize("options", ["", "--reconcile top-down", "--method linear"])
def test_a_group_is_the_sum_of_whole_numbers(dataset, options):
    upload(dataset, UNEVEN, groups(G="A C"))
    areas = figures(run("series", "--every", "month", *options.split())[0])
    grouped = figures(run("series", "--every", "month", "--grouping", "g", *options.split())[0])
    assert grouped == {
        ("G", date): areas["A", date] + areas["C", date] for code, date in areas if code == "A"
    }


@pytest.mark.parametrize("method", ["exponential", "geometric", "linear"])
def test_the_growth_rate_is_that_of_the_unrounded_sum(dataset, method):
    upload(dataset, counts(y2000="P/A:13 P/B:29 Q/C:7", y2010="P/A:31 P/B:17 Q/C:9"), groups(G="A B"))
    upload(dataset, counts(y2000="P/E:5", y2010="P/E:50"))
    options = ["--method", method, "--dates", "2003-01-01"]
    [row], _ = run("series", "--grouping", "g", *options)
    if method == "linear":
        expected = (1.8 - 1.2) / (13 + 5.4 + 29 - 3.6)
    else:
        parts = [
            (start * (end / start) ** 0.3, math.log(end / start) / 10) for start, end in [(13, 31), (29, 17)]
        ]
        expected = sum(people * rate for people, rate in parts) / sum(people for people, _ in parts)
    assert float(row["growth_rate"]) == pytest.approx(
        100 * (math.expm1(expected) if method == "geometric" else expected), abs=1e-6
    )


# With no growth, a group on one territory has one figure on every date.
MERGER = counts(y2000="P/A:10 P/B:20 Q/C:40", y2010="P/M:30 Q/C:40"), changes("merger A M", "merger B M")
SPLIT = counts(y2000="P/A:30 Q/C:40", y2010="P/A:10 P/N:20 Q/C:40"), changes("segregation A N")
RECODE = counts(y2000="P/A:10 Q/C:40 P/D:5", y2010="P/Z:10 Q/C:40 P/D:5"), changes("recode A Z")
MOVE = counts(y2000="P/A:10 P/B:20 Q/C:40", y2010="P/A:10 Q/B:20 Q/C:40"), changes("move B Q")
SHIFT = counts(y2000="P/A:10 P/B:20 P/D:5", y2010="P/B:10 P/C:20 P/D:5"), changes("recode A B", "recode B C")
LATER = counts(y1990="P/A:10 P/B:20 Q/C:40", y2000="P/A:10 P/B:20 Q/C:40"), changes("merger A B")
EARLIER = counts(y2010="P/Z:10 Q/C:40", y2020="P/Z:10 Q/C:40"), changes("recode A Z")


@pytest.mark.parametrize("boundaries", ["historical", "latest", "comparable", "2000-01-01"])
@pytest.mark.parametrize(
    ("history", "listed", "expected"),
    [
        (MERGER, {"G": "M"}, {"G": 30}),
        (MERGER, {"G": "A B"}, {"G": 30}),
        (MERGER, {"G": "M", "H": "C"}, {"TOTAL": 70, "G": 30, "H": 40}),
        (SPLIT, {"G": "A N"}, {"G": 30}),
        (SPLIT, {"G": "A", "H": "C"}, {"TOTAL": 70, "G": 30, "H": 40}),
        (RECODE, {"G": "A C"}, {"G": 50}),
        (RECODE, {"G": "Z"}, {"G": 10}),
        (RECODE, {"G": "A Z"}, {"G": 10}),
        (MOVE, {"G": "B"}, {"G": 20}),
        (MOVE, {"G": "P", "H": "Q"}, {"TOTAL": 70, "G": 10, "H": 60}),
        (SHIFT, {"G": "A", "H": "B"}, {"G": 10, "H": 20}),
        (SHIFT, {"G": "B", "H": "C"}, {"G": 10, "H": 20}),
        (LATER, {"G": "B"}, {"G": 30}),
        (LATER, {"G": "A B"}, {"G": 30}),
    ],
)
def test_a_group_keeps_its_territory_through_changes(dataset, history, listed, expected, boundaries):
    upload(dataset, *history, groups(**listed))
    assert series("--boundaries", boundaries, "--extrapolate") == (
        {code: " ".join([str(people)] * 4) for code, people in expected.items()},
        "",
    )


def test_a_code_from_before_the_first_census_finds_its_place(dataset):
    upload(
        dataset,
        EARLIER[0],
        "date,kind,from_code,to_code,from_name\n2005-01-01,recode,A,Z,Old\n",
        groups(G="A"),
    )
    assert series(dates="2010-01-01,2015-01-01") == ({"G": "10 10"}, "")


@pytest.mark.parametrize(
    ("history", "listed", "boundaries", "expected", "named"),
    [
        (
            SPLIT,
            {"G": "A", "H": "N C"},
            "historical",
            {"G": "30* 30* 10 10", "H": "40* 40* 60 60"},
            "(A) → Area N",
        ),
        (SPLIT, {"G": "A", "H": "N C"}, "latest", {"G": "10 10 10 10", "H": "60 60 60 60"}, ""),
        (SPLIT, {"G": "A"}, "historical", {"G": "30* 30* 10 10"}, "(A) → Area N"),
        (SPLIT, {"G": "A"}, "2000-01-01", {"G": "30* 30* 30* 30*"}, "(A) → Area N"),
        (
            SPLIT,
            {"G": "A", "H": "N C"},
            "comparable",
            {"H": "40* 40* 40* 40*", "TOTAL:unassigned": "30* 30* 30* 30*"},
            "(A+N)",
        ),
        (
            MERGER,
            {"G": "A", "H": "B C"},
            "historical",
            {"G": "10 10", "H": "60 60 40* 40*", "TOTAL:unassigned": "30* 30*"},
            "counted in none: Area M (M)",
        ),
        (MERGER, {"G": "A", "H": "B C"}, "2000-01-01", {"G": "10 10 10 10", "H": "60 60 60 60"}, ""),
    ],
)
def test_a_change_across_groups_is_flagged_and_named(dataset, history, listed, boundaries, expected, named):
    upload(dataset, *history, groups(**listed))
    found, warnings = series("--boundaries", boundaries)
    assert found.pop("TOTAL", None) == ("70 70 70 70" if "H" in listed else None)
    assert found == expected
    assert named in warnings if named else not warnings


def test_people_not_yet_assigned_join_a_group_only_if_it_has_their_whole_parent(dataset):
    unexplained = counts(y2000="P/A:30 P/B:5 Q/C:40", y2010="P/A:30 P/B:5 P/N:20 Q/C:40")
    upload(dataset, unexplained, groups(G="A B N", H="C"), groups("apart", G="A N", H="B"))
    middle = str(round((35 * 55) ** 0.5))
    assert series(dates="2005-01-01")[0]["G"] == middle
    rows, warnings = run("series", "--grouping", "apart", "--dates", "2005-01-01")
    assert [(row["population"], FLAG in row["flag"]) for row in rows] == [("30", True), ("5", True)]
    assert "(P:unassigned)" in warnings


@pytest.mark.parametrize("boundaries", ["historical", "latest"])
@pytest.mark.parametrize(("listed", "expected"), [("A N", "30* 50"), ("A X", "37 30*"), ("P", "42 55")])
def test_an_area_that_comes_or_goes_unexplained_is_missed_at_the_other_census(
    dataset, listed, expected, boundaries
):
    upload(
        dataset,
        counts(y2000="P/A:30 P/B:5 P/X:7 Q/C:40", y2010="P/A:30 P/B:5 P/N:20 Q/C:40"),
        groups(G=listed),
    )
    found, warnings = series("--boundaries", boundaries, dates="2000-01-01,2010-01-01")
    assert found == {"G": expected}
    assert ("no recorded change says why" in warnings) == ("*" in expected)


@pytest.mark.parametrize("command", ["series", "project"])
@pytest.mark.parametrize(
    ("change", "listed", "expected"),
    [("merger,A,B,", "B", "30"), ("segregation,B,N,", "B N", "20"), ("segregation,B,N,0.25", "A N", "15")],
)
def test_a_change_after_the_last_census(dataset, command, change, listed, expected):
    events = f"date,kind,from_code,to_code,share,to_name\n2005-01-01,{change},Area {change.split(',')[2]}\n"
    upload(dataset, LATER[0], events, groups(G=listed))
    options = ["--extrapolate"] if command == "series" else ["--method", "linear"]
    assert series(*options, dates="2010-01-01", command=command)[0] == {"G": expected}


def test_a_source_of_larger_areas_gives_only_the_groups_that_hold_them_whole(four):
    upload(four, "code,date,population\nP,2000-01-01,5\nQ,2000-01-01,7\n", source="regions")
    upload(four, groups("mixed", G="A B", H="C"))
    rows, warnings = run("series", "--grouping", "mixed", "--source", "regions", "--dates", "2000-01-01")
    assert figures(rows) == {("G", "2000-01-01"): 5}
    assert "counted in none: Region Q (Q)" in warnings


def test_a_listed_area_with_no_figures_is_named(four):
    upload(four, "code,parent_code,date,population\nE,P,2000-01-01,5\n", source="other")
    upload(four, groups("more", G="A E"))
    rows, warnings = run("series", "--grouping", "more", "--dates", "2005-01-01")
    assert [(row["population"], row["flag"]) for row in rows] == [("1100", FLAG)]
    assert "no recorded change says why: E (E)" in warnings


def test_a_hamlet_does_not_flag_its_group_and_a_town_does(dataset):
    tripled = counts(y2000="P/A:100 P/B:90000 P/C:500", y2010="P/A:900 P/B:90000 P/C:500")
    upload(dataset, tripled, groups(G="A B"), groups("small", G="A C"))
    for name, flag in (("g", ""), ("small", "implausible_growth")):
        assert run("series", "--grouping", name, "--dates", "2005-01-01")[0][0]["flag"] == flag


def test_rates_come_from_the_sums_at_both_ends(dataset):
    upload(dataset, UNEVEN, groups(G="A C", H="B D"))
    rows = {row["code"]: row for row in run("rates", "--grouping", "g")[0]}
    assert [(code, row["start_population"], row["end_population"]) for code, row in rows.items()] == [
        ("TOTAL", "11041", "13480"),
        ("G", "1040", "1798"),
        ("H", "10001", "11682"),
    ]
    assert float(rows["G"]["exponential_rate"]) == pytest.approx(10 * math.log(1798 / 1040), abs=1e-6)


@pytest.mark.parametrize(
    ("history", "listed", "people"), [(SPLIT, "A", "10"), (MERGER, "A B", "30"), (MOVE, "P", "10")]
)
def test_a_boundary_change_is_not_growth_of_a_group(dataset, history, listed, people):
    upload(dataset, *history, groups(G=listed))
    [row], _ = run("rates", "--grouping", "g")
    assert (row["start_population"], row["end_population"], float(row["exponential_rate"])) == (
        people,
        people,
        0,
    )


def test_the_balance_of_a_group(four):
    upload(
        four,
        "code,start,end,births,deaths,immigrants,emigrants\n"
        "A,2000-01-01,2009-12-31,300,100,5,0\nB,2000-01-01,2009-12-31,500,100,0,0\n"
        "C,2000-01-01,2009-12-31,900,100,0,0\n",
    )
    rows = {row["code"]: row for row in run("balance", "--grouping", "g")[0]}
    wanted = ("start_population", "births", "deaths", "net_migration", "immigrants", "counted", "gap", "flag")
    assert [rows["H1"][key] for key in wanted] == ["5000", "1200", "200", "5", "", "6050", "45", ""]
    assert (rows["H2"]["births"], "births_or_deaths_missing" in rows["H2"]["flag"]) == ("", True)


def by_age(year, growth):
    ages = [f"{age}-{age + 4}" for age in range(0, 65, 5)] + ["65+"]
    return "".join(
        f"{code},{parent},{year}-01-01,{sex},{age},{round(growth**n * (90 + 7 * n - 3 * a + 5 * s))}\n"
        for n, (parent, code) in enumerate(["PA", "PB", "QC", "QD"])
        for s, sex in enumerate(["male", "female"])
        for a, age in enumerate(ages)
    )


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("series", "--dates 2003-05-07 --by sex,age_group"),
        ("project", "--dates 2017-05-07 --by sex,age_group"),
        ("project", "--dates 2017-05-07 --method linear"),
    ],
)
def test_every_category_and_projection_is_the_sum_of_the_areas(dataset, command, options):
    header = "code,parent_code,date,sex,age_group,population\n"
    upload(dataset, header + by_age(2000, 1) + by_age(2010, 1.1), groups(G="A Q", H="B"))

    def cells(rows):
        return {(r["code"], r.get("sex"), r.get("age_group")): int(r["population"]) for r in rows}

    areas, (rows, _) = (
        cells(run(command, *options.split())[0]),
        run(command, "--grouping", "g", *options.split()),
    )
    members = {"TOTAL": ["TOTAL"], "G": "AQ", "H": "B"}
    assert list(cells(rows).items()) == [
        ((group, *key[1:]), sum(areas[code, *key[1:]] for code in codes))
        for group, codes in members.items()
        for key in areas
        if key[0] == "A"
    ]
    assert not any(row.get("low") or row.get("high") for row in rows)


def test_live_formulas_sum_the_areas(dataset, client, owner, tmp_path):
    upload(dataset, *MERGER, groups(G="A", H="B C"))
    client.force_login(owner)
    address = f"/datasets/test/series/?grouping=g&dates={DATES}&format=xlsx&formulas=on"
    book = sheets_of(client.get(address).content, formulas=True)
    assert book["Figures"][5][3].startswith("=SUM(")
    [row] = [row for row in book["Counts"] if row[0] == "C"]
    row[3:5] = 400, 400
    [values] = recalculate([book], tmp_path)
    assert [row[3:] for row in values["Figures"][4:]] == [
        [430] * 4,
        [10, 10, None, None],
        [420, 420, 400, 400],
        [None, None, 30, 30],
    ]


@pytest.mark.parametrize("page", ["series", "project", "rates", "control-totals"])
def test_a_page_offers_the_groupings_and_shows_groups_as_groups(four, client, owner, page):
    client.force_login(owner)
    text = client.get(f"/datasets/test/{page}/?grouping=metro&area=M1").text
    assert '<option value="metro" selected>' in text
    assert 'value="M1" checked> Group M1 (M1)' in text
    assert "covers only part of the territory" in text
    assert "/areas/M1/" not in text
    found = client.get("/datasets/test/area-search/?grouping=g&q=h2").json()["areas"]
    assert [group["code"] for group in found] == ["H2"]


@pytest.mark.parametrize("file_format", RESULT_FORMATS)
def test_groups_come_in_every_format(four, client, owner, file_format):
    client.force_login(owner)
    address = "/datasets/test/series/?grouping=metro&dates=2005-01-01&format="
    content = client.get(address + file_format).getvalue()
    if file_format == "xlsx":
        book = open_workbook(content)
        assert body(book["Figures"]) == [["M1", "Group M1", 1, 6600]]
        assert [row[2] for row in body(book["Groups"])] == ["B", "C"]
    else:
        assert b"M1" in content
        assert (b"Group M1" if file_format == "sdmx-structure" else b"6600") in content


def test_the_api_takes_a_grouping(four, client):
    Dataset.objects.update(is_public=True)
    answer = client.get("/api/v1/datasets/test/series?grouping=metro&dates=2005-01-01").json()
    assert [(row["code"], row["population"]) for row in answer["rows"]] == [("M1", 6600)]


@pytest.mark.parametrize("kind", ["series", "project"])
def test_a_release_keeps_its_grouping(four, client, owner, kind):
    release = save_release(
        user=owner, dataset=four, kind=kind, query=QueryDict("grouping=metro"), name="Metro"
    )
    stored = Stored(release)
    GroupArea.objects.filter(area__code="B").delete()
    today, tables = recompute(stored, today=True)
    [changed] = changed_inputs(Facts(stored.inputs(), stored.options), Facts(tables, stored.options))
    assert [row[0] for row in changed.rows] == ["B"]
    client.force_login(owner)
    assert "Group M1" in client.get(reverse("release-area", args=[release.key, "M1"])).text
    Grouping.objects.all().delete()
    assert fingerprint(recompute(stored)[0]) == fingerprint(stored.result()) != fingerprint(today)
