import csv
import re
from collections import Counter
from pathlib import Path

import pytest
from django.core.management import CommandError

from methods.projection.catalogue import ALL_METHODS
from methods.projection.flags import ProjectionFlag
from methods.projection.method import Family
from popweb.projections.result import PROJECTION_FLAGS
from tests.helpers import COUNTS, add_demo, body, figures, open_workbook, run, upload

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def demo(db):
    add_demo()
    return lambda *arguments: run(*arguments, dataset="demo-ficticia")[0]


def test_every_method_family_and_flag_has_words():
    assert all(method.name and method.explanation for method in ALL_METHODS.values())
    assert {method.family for method in ALL_METHODS.values()} == set(Family)
    assert {flag.code for flag in ProjectionFlag} <= {flag.code for flag in PROJECTION_FLAGS.flags}


def test_independent_lines_continue_on_the_latest_boundaries(split):
    rows, _ = run("project", "--dates", "2020-01-01", "--method", "linear", "--control", "none")
    assert list(rows[0]) == [
        "code",
        "name",
        "level",
        "date",
        "population",
        "growth_rate",
        "flag",
        "low",
        "high",
    ]
    assert [int(row["population"]) for row in rows] == [2820, 1420, 968 + 168, 242 + 42, 1400, 1400]


def test_the_default_starts_at_the_census_adds_up_and_has_intervals(demo):
    rows = demo("project", "--dates", "2020-03-15,2030-06-30")
    counts = figures(demo("series", "--dates", "2020-03-15"))
    assert counts.items() <= figures(rows).items()
    levels = Counter()
    for row in rows:
        levels[row["date"], row["level"]] += int(row["population"])
        assert int(row["low"]) <= int(row["population"]) <= int(row["high"])
    assert len(set(levels.values())) == 2


def test_larger_areas_come_from_an_official_source(demo):
    rows = demo("project", "--control", "projection", "--dates", "2030-07-01", "--level", "1")
    with (FIXTURES / "fictional/projection.csv").open(encoding="utf-8") as file:
        assert figures(rows) == figures(row for row in csv.DictReader(file) if row["date"] == "2030-07-01")


def test_a_fixed_figure_is_met_and_its_reason_is_in_the_notes(demo, tmp_path):
    request = ["project", "--dates", "2030-06-30", "--fix", "102,2030-06-30,120000,A new port, from 2026"]
    fixed, free = figures(demo(*request)), figures(demo(*request[:3]))
    assert (fixed["102", "2030-06-30"], fixed["1", "2030-06-30"]) == (120_000, free["1", "2030-06-30"])
    demo(*request, "--output", tmp_path / "p.xlsx")
    workbook = open_workbook((tmp_path / "p.xlsx").read_bytes())
    assert ["Fixed", "Bahía Mansa (102), 30 Jun 2030: 120,000. A new port, from 2026"] in body(
        workbook["Notes"]
    )
    assert {"Low", "High", "Weights", "Base"} <= set(workbook.sheetnames)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("project --method cubic", "--method: It needs 4 censuses to project from, and has 2"),
        ("project --method pearl-reed", "--method: It needs bounds in people"),
        ("project --method linear --bounds 0,1", "--bounds: This method does not use"),
        ("project --bounds 5,1", "--bounds: Write the lower"),
        ("project --dates 2005-01-01", "ask for a series"),
        ("project --control official", "--control: There is no source"),
        ("project --fix 001,2020-01-01,5000", "--fix: .* and a reason"),
        ("project --fix 001,2001-01-01,5,why", r"--fix: Álamo \(001\): a figure can be fixed only after"),
        ("project --method growth-differential --differential 001,nan", "--differential: Write a code"),
        ("project --fix 001,2020-01-01,120,000,port", "--fix: .* without commas"),
        ("project --method growth-differential --differential 001,1 --differential Álamo,2", "two diff"),
        ("project --method growth-differential --differential 003,1", r"Cerro \(003\) is not projected as"),
        ("project --method growth-differential --differential N,1 --control none", "takes no differential"),
        ("backtest --methods linear --bounds 0,1", "--bounds: This method does not use"),
        ("backtest --methods aibi --exclude-declining", "--exclude-declining: This method does not use"),
        ("backtest --target 2000-01-01", "--target: .* Choose one of: 2010-01-01"),
        ("backtest --methods linear,magic", "--methods: “magic” is not one of"),
        ("backtest --methods linear", "--methods: Linear. It needs 2 censuses"),
        ("backtest", "^Only one census comes before"),
    ],
)
def test_refusals_name_the_option(split, arguments, message):
    with pytest.raises(CommandError, match=message):
        run(*arguments.split())


def test_the_backtest_command_gives_granadoss_table(dataset):
    upload(dataset, (FIXTURES / "rio_negro.csv").read_text("utf-8"))
    with (FIXTURES / "projections.csv").open(encoding="utf-8") as file:
        hers = [
            r
            for r in csv.DictReader(file)
            if r["code"].startswith("05") and r["method"] == "linear" and r["prorated"] == "yes"
        ]
    request = [
        "backtest",
        "--target",
        "1985-10-15",
        "--control",
        "census",
        "--day-count",
        "celade",
        "--methods",
        "linear,aibi",
    ]
    rows, report = run(*request, "--by-area")
    assert list(rows[0]) == ["method", "code", "name", "projected", "actual", "error", "flag"]
    linear = [row for row in rows if row["method"] == "linear"]
    assert [int(row["projected"]) for row in linear] == pytest.approx(
        [int(row["population"]) for row in hers], abs=2
    )
    assert "fitted to its parent's figure in the held-out census" in report
    summary = {row["method"]: row for row in run(*request)[0]}
    assert (
        ",".join(summary["linear"])
        == "method,areas,mape,medape,chi_square,over_5,over_10,positive,best,worst,coverage"
    )
    assert float(summary["linear"]["mape"]) == pytest.approx(
        sum(abs(float(row["error"])) for row in linear) / len(linear)
    )


def test_a_backtest_of_one_area_or_level_scores_only_those(demo):
    everywhere = demo("backtest", "--methods", "auto", "--by-area")
    inside = [row for row in everywhere if row["code"].startswith("1")]
    assert demo("backtest", "--methods", "auto", "--by-area", "--area", "1") == inside
    [summary] = demo("backtest", "--methods", "auto", "--area", "1")
    assert float(summary["mape"]) == pytest.approx(
        sum(abs(float(row["error"])) for row in inside) / len(inside), abs=1e-5
    )
    assert [
        row["code"] for row in demo("backtest", "--methods", "auto", "--by-area", "--level", "1")
    ] == list("1234")


def test_the_backtest_page_leads_to_a_projection_and_a_workbook(client, demo):
    url = "/datasets/demo-merida/backtest/?control=census&day_count=celade"
    response = client.get(url)
    [bars] = response.context["charts"][0].figure["data"]
    errors = response.context["score"].error
    assert sum(bars["y"]) == len(errors)
    assert 1 <= bars["x"][-1] / abs(errors).max() < 2.5
    followed = client.get(response.context["project_url"])
    assert followed.context["form"].cleaned_data["method"] == response.context["report"].recommended.method
    assert followed.context["result"].is_projection
    workbook = open_workbook(client.get(f"{url}&format=xlsx").content)
    total = body(workbook["Projections"])[-1]
    assert set(total[4:]) == {total[3]}
    assert [row[1] for row in body(workbook["Errors"])[-10:-8]] == ["Areas", "Mean error"]


def test_the_page_fixes_a_figure_and_says_why_a_method_is_unavailable(client, demo):
    query = "fix_area=5&fix_date=2020-12-31&fix_people=400&fix_reason=250+homes"
    response = client.get(f"/datasets/demo-costa-rica/project/?{query}", follow=True)
    assert "Guanacaste (5), 31 Dec 2020: 400. 250 homes" in response.text
    assert "disabled>Cubic. It needs 4 censuses to project from, and has 2." in response.text


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--method linear", "Larger areas are projected first"),
        ("--method linear --no-prorate", "projected independently"),
        ("--method aibi --control none", "share out their parent's own"),
        ("--control none", "Larger areas are projected first"),
    ],
)
def test_the_notes_say_how_the_larger_areas_were_really_found(split, tmp_path, arguments, said):
    _, told = run("project", *arguments.split(), "--output", tmp_path / "p.xlsx")
    assert said in dict(body(open_workbook((tmp_path / "p.xlsx").read_bytes())["Notes"]))["Larger areas"]
    assert ("even where sums are asked for" in told) == (arguments == "--control none")


def test_a_source_sets_the_default_dates_and_is_refused_where_it_would_do_nothing(split):
    upload(split, COUNTS + "N,Norte,,,2012-07-01,1300\nN,Norte,,,2014-07-01,1400\n", source="official")
    rows, _ = run("project", "--control", "official", "--at", "mid", "--area", "N", "--level", "1")
    assert [row["date"][:4] for row in rows] == ["2012", "2013", "2014"]
    with pytest.raises(CommandError, match="would take nothing from the source"):
        run("project", "--control", "official", "--method", "linear", "--no-prorate")


def test_a_backtest_says_what_was_not_fitted_and_explains_its_flags(demo, tmp_path):
    request = ["backtest", "--methods", "linear,housing-unit"]
    _, told = run(*request, "--control", "census", "--no-prorate", "--by-area", dataset="demo-ficticia")
    assert "Nothing is prorated" in told
    assert "Flag scored_as_union:" in told
    demo(*request, "--output", tmp_path / "b.xlsx")
    workbook = open_workbook((tmp_path / "b.xlsx").read_bytes())
    notes = dict(body(workbook["Notes"]))
    assert notes["Larger areas"].endswith("They are sums under: Housing unit.")
    assert notes["Scored together"].endswith("(scored_as_union)")
    assert next(row for row in body(workbook["Flags"]) if "+" in row[0])[2] == "scored_as_union"


def test_one_method_alone_is_not_recommended(split):
    assert "Only Constant share was tested" in run("backtest", "--control", "census")[1]


def test_the_page_keeps_a_half_filled_figure_and_the_split_of_a_backtest(client, split, owner):
    client.force_login(owner)
    query = "fix=001,2020-01-01,900,Dam&fix_area=002&fix_date=2020-01-01&fix_people=300&by=sex,age_group"
    page = client.get(f"/datasets/test/project/?{query}").text
    assert "a whole number of people and a reason" in page
    assert 'name="fix_people" value="300"' in page
    assert page.count('name="fix"') == 1
    assert re.search('value="age_group"[^>]* checked', page)


def test_the_map_of_errors_shows_their_flags(client, demo):
    response = client.get("/datasets/demo-ficticia/backtest/?methods=linear")
    assert "Base carried back" in str(response.context["map"])


def test_a_differential_may_have_a_decimal_comma(split):
    def projected(rates):
        return run("project", "--method", "growth-differential", "--differential", f"001,{rates}")[0]

    assert projected("1,5") == projected("1.5") == projected("1.5/1,5") != projected("1/5")
