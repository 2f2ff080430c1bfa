"""Projections from more than totals, through the commands and the pages."""

import io
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError
from django.http import QueryDict

from methods.projection.catalogue import ALL_METHODS, METHODS
from methods.projection.detailed.age_counts import age_counts
from popweb.imports.importing import import_file
from popweb.inputs.loading import load, read_source
from popweb.projections.forms import ProjectionForm
from popweb.projections.project import compute_projection
from popweb.registry.models import Component, Indicator
from popweb.releases.computing import FrozenStore
from tests.helpers import body, figures, open_workbook, run, upload, upload_real

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

FICTIONAL = Path(__file__).parents[2] / "fixtures" / "fictional"
DETAILED = [name for name in ALL_METHODS if name not in METHODS]
BY = ("--by", "sex,age_group")
HEADER = "code,name,parent_code,parent_name,date,sex,age_group,population\n"
GROUPS = [f"{age}-{age + 4}" for age in range(0, 50, 5)]


@pytest.fixture
def ficticia(dataset):
    names = ("census", "events", "ages", "components", "indicators")
    return upload(dataset, *((FICTIONAL / f"{name}.csv").read_text("utf-8") for name in names))


def counts(date, cells, sexes=("male", "female"), code="1"):
    return "".join(
        f"{code},Town {code},P,Province,{date},{sex},{age},{people}\n"
        for sex in sexes
        for age, people in cells.items()
    )


def cells_of(rows, code):
    return {(row["sex"], row["age_group"]): int(row["population"]) for row in rows if row["code"] == code}


def test_the_fictional_data_serve_every_method_with_no_fallback(ficticia):
    census = figures(run("series", "--dates", "2020-03-15")[0])
    for method in DETAILED:
        rows, _ = run("project", "--method", method, "--dates", "2020-03-15,2030-06-30")
        assert census.items() <= figures(rows).items()
        assert not any("no_inputs" in row["flag"] for row in rows)
        levels = Counter()
        for row in rows:
            levels[row["date"], row["level"]] += int(row["population"])
        assert len(set(levels.values())) == 2
    assert {row["method"] for row in run("backtest")[0]} >= set(DETAILED)


def test_a_projection_can_be_made_again_from_what_it_read(ficticia):
    requests = [
        ProjectionForm(QueryDict(f"method={method}")) for method in ("crude-components", "housing-unit")
    ]
    requests, inputs = [form.request() for form in requests if form.is_valid()], load(ficticia)
    first = [compute_projection(ficticia, request, inputs).population.tolist() for request in requests]
    frozen = FrozenStore(ficticia)
    frozen.tables = inputs.store.tables
    Indicator.objects.all().delete()
    Component.objects.all().delete()
    assert [
        compute_projection(ficticia, r, read_source(frozen)).population.tolist() for r in requests
    ] == first


def test_labels_are_understood_as_offices_write_them(dataset):
    """One stationary population in two ways. The second has unstated ages and an older open group."""
    first = {"Menos de 1 año": 20, "1 a 4 años": 80, **dict.fromkeys(GROUPS[1:], 100), "50 y más": 200}
    second = {**dict.fromkeys(map(str, range(50)), 18), "50-54": 90, "55+": 90, "No declarado": 120}
    sexes = ("Hombres", "Mujeres")
    upload(dataset, HEADER + counts("2002-04-24", first, sexes), HEADER + counts("2011-01-01", second, sexes))
    cells = cells_of(run("project", "--method", "cohort-ratio", "--dates", "2030-01-01", *BY)[0], "1")
    assert {age: people for (sex, age), people in cells.items() if sex == "Mujeres"} == {
        "": 1200,
        **dict.fromkeys(GROUPS, 100),
        "50+": 200,
    }


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        (["0-14", *GROUPS[3:], "50+"], "at most 10 years, and one has 15"),
        (GROUPS, "must be open"),
        ([*GROUPS[1:], "50+"], "No area has every age group"),
        ([*GROUPS[:4], "20+"], "up to 50, and the open group starts at 20"),
        ([*GROUPS, "elderly"], "“elderly” is not an age group"),
    ],
)
def test_ages_that_cannot_be_used_are_named(dataset, ages, message):
    upload(
        dataset,
        HEADER + "".join(counts(date, dict.fromkeys(ages, 9)) for date in ("2000-01-01", "2010-01-01")),
    )
    with pytest.raises(CommandError, match=message):
        run("project", "--method", "cohort-ratio")


def test_an_official_source_gives_the_parents_cells(dataset):
    flat, official = (
        dict.fromkeys([*GROUPS, "50+"], 100),
        dict(zip([*GROUPS, "50+"], range(150, 260, 10), strict=True)),
    )
    upload(
        dataset, HEADER + "".join(counts(d, flat, code=c) for d in ("2000-01-01", "2010-01-01") for c in "12")
    )
    parent = counts("2020-01-01", official).replace("1,Town 1,P,Province", "P,Province,,")
    upload(dataset, HEADER + parent, source="official")
    rows, _ = run(
        "project", "--method", "cohort-ratio", "--control", "official", "--dates", "2020-01-01", *BY
    )
    for code, part in (("P", 1), ("2", 0.5)):
        assert {age: cells_of(rows, code)["male", age] for age in official} == {
            a: part * n for a, n in official.items()
        }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            "project --method housing-unit",
            "--method: It lacks: dwellings; household_size; collective_population",
        ),
        ("project --method crude-components", "--method: It lacks: births, deaths and migration"),
        ("project --by sex", "--by: It lacks: counts by sex and age at the last census"),
        ("project --by zone", "--by: A projection can be split by sex"),
        ("project --indicator wages", "--indicator: This method does not use"),
        (
            "project --method indicator-regression --indicator wages,-1",
            "--indicator: Name each indicator once",
        ),
        (
            "project --method indicator-regression --indicator wages,12.5",
            "--indicator: “wages” is not an indicator",
        ),
        ("project --method berry --dates 2200-01-01", "at most 100 years"),
        ("project --corrected", "--corrected: .* has no corrections"),
        ("backtest --by sex", "--by: The census of 1 Jan 2010 has no counts by sex and age"),
    ],
)
def test_refusals_name_the_option(split, arguments, message):
    with pytest.raises(CommandError, match=message):
        run(*arguments.split())


def test_an_input_that_has_no_effect_is_reported(split):
    rows = "".join(f"{code},2010,land_area,{land}\n" for code, land in (("003", 5), ("S", 5)))
    upload(split, "code,date,indicator,value\n" + rows)
    with pytest.raises(CommandError, match="needs 3 observations of areas with all their inputs, and has 1"):
        run("project", "--method", "density-growth")
    upload(split, "code,date,indicator,value\n003,2010,class,a\n001,2010,class,a\nS,2010,class,a\n")
    upload(split, "code,name,parent_code,parent_name,date,population\n" + "".join(
        f"004,Dunas,S,Sur,{year}-01-01,50\n" for year in (2000, 2010)
    ), "code,date,indicator,value\n004,2010,class,a\n")  # fmt: skip
    rows, report = run("project", "--method", "berry", "--dates", "2020-01-01")
    assert "Its values for these are not used: Sur (S)." in report
    assert [row["code"] for row in rows if "used_lin_exp" in row["flag"]] == ["002"]


def test_corrected_figures_are_projected_and_backtested(ficticia):
    request = ["--dates", "2030-06-30", "--level", "0", "--method", "cohort-ratio"]
    [counted], said = run("project", *request)
    upload(ficticia, "code,date,omission_rate\n" + "".join(f"FI,{year},20\n" for year in (2010, 2020)))
    [corrected], told = run("project", *request, "--corrected")
    assert int(corrected["population"]) == pytest.approx(int(counted["population"]) / 0.8, rel=1e-3)
    assert ("Figures as counted." in said, "Figures corrected for omission." in told) == (True, True)
    rows, told = run("backtest", "--methods", "linear", "--by-area", "--corrected")
    census = pd.read_csv(FICTIONAL / "census.csv").query("date == '2020-03-15' and parent_code != 'FI'")
    assert sum(int(row["actual"]) for row in rows) == pytest.approx(census.population.sum() / 0.8, abs=1)
    assert "Figures corrected for omission." in told


def test_the_page_draws_pyramids_and_the_workbook_has_the_working(client, owner, ficticia):
    client.force_login(owner)
    url = "/datasets/test/project/?method=cohort-component&area=101&dates=2030-03-15&by=age_group"
    response = client.get(url)
    projected, census, *_ = response.context["charts"][-1].figure["data"]
    men = [
        line for line in (FICTIONAL / "ages.csv").read_text("utf-8").split("\n") if line.startswith("101,")
    ]
    assert census["x"][::3] == [int(line.split(",")[-1]) for line in men if ",2020-03-15,male," in line]
    assert projected["text"][-1] == "80+"
    book = open_workbook(client.get(f"{url}&format=xlsx").content)
    for *_, start, births, deaths, migration, end in body(book["Balance"]):
        assert start + births - deaths + migration == pytest.approx(end)
    assert {"Indicators", "By sex and age"} <= set(book.sheetnames)
    assert "wage_growth" in client.get("/datasets/test/project/?method=indicator-regression").text
    assert "Errors by sex and age" in client.get("/datasets/test/backtest/?by=sex,age_group").text


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_a_filled_template_makes_its_method_available(client, owner, dataset, language):
    upload(dataset, HEADER + counts("2000-01-01", dict.fromkeys([*GROUPS, "50+"], 100)))
    client.force_login(owner)
    page = client.get("/datasets/test/project/").text
    assert "disabled>Cohort component. It lacks: fertility; survival;" in page
    assert client.get("/datasets/test/project/?template=linear").status_code == 404
    response = client.get(
        "/datasets/test/project/?template=cohort-component", headers={"accept-language": language}
    )
    book, content = open_workbook(response.content), io.BytesIO()
    for row in book.active.iter_rows(min_row=2):
        row[4].value = {"fertility": 0, "net_migration_rate": 0, "sex_ratio_at_birth": None}.get(
            row[3].value, 0.5
        )
    book.save(content)
    import_file(dataset=dataset, user=None, file_name="filled.xlsx", content=content.getvalue())
    rows, _ = run("project", "--method", "cohort-component", "--dates", "2005-01-01", "--level", "0")
    assert rows[0]["population"] == "1100"


def test_brazils_states_by_age_beat_a_constant_structure(dataset, real_data):
    upload_real(dataset, real_data, "brazil_states_by_age_sex")
    request = ["backtest", "--target", "2010-08-01", "--methods", "cohort-ratio", *BY]
    overall, cells = run(*request)[0][0], run(*request, "--by-area")[0]
    assert (len(cells), sum(int(row["actual"]) for row in cells)) == (
        27 * 34,
        pytest.approx(190_755_799, abs=100),
    )
    for column, measure in (("projected", "mape"), ("constant", "constant_mape")):
        errors = [abs(int(row[column]) / int(row["actual"]) - 1) for row in cells]
        assert float(overall[measure]) == pytest.approx(100 * sum(errors) / len(errors))
    assert float(overall["mape"]) < float(overall["constant_mape"]) / 2


def test_the_counties_of_texas_follow_their_crude_rates(dataset, real_data):
    counts, components = (
        pd.read_csv(real_data / "data" / f"us_counties_{name}.csv", dtype={"code": str})
        for name in ("annual", "components")
    )
    counts = counts[counts.code.str.startswith("48") & ~counts.date.between("2016", "2019")]
    components = components[components.code.str.startswith("48")]
    upload(dataset, counts.to_csv(index=False), components.to_csv(index=False))
    rows, _ = run("backtest", "--methods", "crude-components", "--by-area")

    people = counts.pivot(index="code", columns="date", values="population").to_numpy()[:, :-1]
    lived = np.sqrt(people[:, :-1] * people[:, 1:]).sum(axis=1)
    before = components[components.start < "2015"].groupby("code").sum(numeric_only=True)
    expected = people[:, -1] * np.exp(4 * (before.births - before.deaths + before.net_migration) / lived)
    assert len(expected) == 254
    assert {row["code"]: int(row["projected"]) for row in rows} == pytest.approx(
        expected.to_dict(), rel=5e-4, abs=1
    )


def test_chiles_communes_add_up_in_2034(dataset, real_data):
    upload_real(dataset, real_data, "chile_communes_by_age_sex")
    rows, _ = run("project", "--method", "cohort-ratio", "--dates", "2034-06-30", *BY)
    sums = {level: Counter() for level in "012"}
    for row in rows:
        sums[row["level"]][row["sex"], row["age_group"]] += int(row["population"])
    assert sums["0"] == sums["1"] == sums["2"]
    assert sum(people for cell, people in sums["2"].items() if all(cell)) == sums["0"]["", ""]
    assert len({row["code"] for row in rows if row["level"] == "2"}) == 346


@pytest.mark.parametrize(
    ("men", "women", "oldest"),
    [("M", "F", "más de 50"), ("H", "M", "Más de 49 años"), ("V", "M", "over 50"), ("1", "2", ">49")],
)
def test_sexes_are_known_as_a_pair_and_an_open_group_by_the_age_it_is_over(dataset, men, women, oldest):
    ages = [*GROUPS, oldest]
    cells = (
        counts(date, dict.fromkeys(ages, people), [sex])
        for date in ("2000-01-01", "2010-01-01")
        for sex, people in ((men, 10), (women, 20))
    )
    upload(dataset, HEADER + "".join(cells))
    tables = age_counts(load(dataset))
    assert tables.sexes == (men, women)
    assert [table[0].tolist() for table in tables.tables.values()] == [[[10] * 11, [20] * 11]] * 2
    assert tables.remarks == ["Sex 1 is read as male, and sex 2 as female."] * (men == "1")


def test_an_initial_is_no_sex_without_its_pair(dataset):
    upload(dataset, HEADER + counts("2010-01-01", dict.fromkeys([*GROUPS, "50+"], 9), ["M", "X"]))
    assert "“M” is not a known sex" in age_counts(load(dataset)).remarks[0]


@pytest.mark.parametrize(
    ("ages", "is_said"), [("50-54", True), ("55+", True), ("50+", False), ("45-49", False)]
)
def test_an_assumption_for_a_part_of_the_open_group_is_said_to_be_unused(dataset, ages, is_said):
    values = ["fertility,0.05,15-49", "survival,0.9,0+", "birth_survival,0.9,", "net_migration_rate,0,"]
    upload(
        dataset,
        HEADER + counts("2010-01-01", dict.fromkeys([*GROUPS, "50+"], 100)),
        "code,date,indicator,value,age_group\n"
        + "".join(f"P,2010-01-01,{value}\n" for value in [*values, f"survival,0.5,{ages}"]),
    )
    _, errors = run("project", "--method", "cohort-component", "--dates", "2015-01-01")
    assert ("is 50+. Values for only a part of it are not used: survival." in errors) == is_said
