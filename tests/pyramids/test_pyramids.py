"""Fictional areas whose measures can be worked out by hand."""

import io

import pandas as pd
import pytest
from django.http import QueryDict

import methods
from popweb.releases.actions import save_release
from tests.helpers import COUNTS, run, upload
from tests.series.test_ages import FIVES

HEADER = "code,name,parent_code,parent_name,date,sex,age_group,population\n"
#: Every group has 100 men and 125 women in 2000, and twice as many in 2010.
LEVEL = HEADER + "".join(
    f"{code},<b>{code},Z,Fictional,{year}-01-01,{sex},{label},{people * times}\n"
    for code in "AB"
    for year, times in ((2000, 1), (2010, 2))
    for sex, people in (("Hombres", 100), ("Mujeres", 125))
    for label in FIVES
)
MEASURES = {
    "median_age": 42.5,
    "dependency_ratio": 70,
    "child_dependency_ratio": 30,
    "old_age_dependency_ratio": 40,
    "ageing_index": 400 / 3,
    "sex_ratio": 80,
}


def test_the_command_and_the_library_give_the_measures_at_the_last_two_censuses(dataset):
    upload(dataset, LEVEL)
    rows, _ = run("pyramid")
    assert [(row["code"], row["date"][:4], int(row["population"])) for row in rows][:3] == [
        ("Z", "2000", 7650),
        ("Z", "2010", 15300),
        ("A", "2000", 3825),
    ]
    counts = pd.read_csv(io.StringIO(LEVEL))
    figures = methods.interpolate(counts, "2005-01-01", by="sex", ages="single")
    for row in [*rows, *methods.pyramid(counts).to_dict("records")]:
        assert {name: float(row[name]) for name in MEASURES} == pytest.approx(MEASURES)
    assert methods.pyramid(figures).median_age.tolist() == pytest.approx([42.5] * 3, abs=0.1)


def test_the_page_draws_a_future_date_over_a_past_one(dataset, client, viewer):
    upload(dataset, LEVEL)
    client.force_login(viewer)
    address = f"{dataset.get_absolute_url()}pyramid/?area=A&date=2015-01-01&compare=2000-01-01"
    page = client.get(address, follow=True)
    [panel] = page.context["panels"]
    men, men_before, women, _women_before = panel["chart"].figure["data"]
    assert set(men_before["x"]) == {100}
    assert f"{sum(men['x']) + sum(women['x']):,.0f}" == dict(panel["figures"])["Population"][1]
    assert [is_projected for _date, is_projected in panel["dates"]] == [False, True]
    assert "<b>A" not in page.text
    series = client.get(page.context["explorer"], follow=True).context["result"]
    assert series.population.tolist() == page.context["result"].population.tolist()
    assert series.reports[0].rows[0][5:] == pytest.approx(list(MEASURES.values()))
    assert client.get(f"{address}&format=xlsx").status_code == 200


def test_the_api_has_the_bars(dataset, client, viewer):
    upload(dataset, LEVEL)
    client.force_login(viewer)
    answer = client.get(f"/api/v1/datasets/{dataset.slug}/pyramid?area=B&date=2000-01-01&ages=0,15,65").json()
    [row] = answer["rows"]
    assert (answer["age_groups"], row["male"]) == (["0-14", "15-64", "65+"], [300, 1000, 400])
    assert (row["median_age"], row["dependency_ratio"]) == (None, 70)


def test_with_no_ages_the_page_says_what_to_upload(dataset, client, viewer):
    upload(dataset, f"{COUNTS}A,Alto,Z,Fictional,2000-01-01,100\n")
    client.force_login(viewer)
    assert "needs counts by age" in client.get(f"{dataset.get_absolute_url()}pyramid/").text


def test_heaping_and_odd_sex_ratios_are_found_but_not_in_a_hamlet(dataset):
    def people(code, sex, age):
        if code == "T":
            return int(sex == "male" and age % 10 == 0)
        is_heap, is_barracks = code == "H" and age % 10 == 0, (code, sex, age) == ("S", "male", 20)
        return 300 if is_heap else 400 if is_barracks else 100

    cells = [(code, sex, age) for code in "HSTU" for sex in ("male", "female") for age in range(90)]
    upload(
        dataset, HEADER + "".join(f"{c},{c},Z,Z,2000-01-01,{s},{a},{people(c, s, a)}\n" for c, s, a in cells)
    )
    found = {(row["finding"], row["code"]): row["detail"] for row in run("check")[0] if row["code"] != "Z"}
    assert found.keys() == {
        ("whipple_index", "H"),
        ("myers_index", "H"),
        ("odd_sex_ratio", "S"),
    }
    # Of 40 ages, 4 end in 0 and 4 in 5: 500 x 16 / 48. Digit 0 has 3 parts in 12, or 15 points too many.
    assert "166.7" in found["whipple_index", "H"]
    assert "15.0" in found["myers_index", "H"]
    assert found["odd_sex_ratio", "S"] == "Aged 20: 400 males and 100 females."


@pytest.mark.parametrize(
    ("kind", "query"),
    [
        ("series", "dates=2004-01-01,2012-01-01&after=project&age_method=blend&age_split=beers"),
        ("project", "dates=2012-01-01&child_woman_ratio=trend"),
    ],
)
def test_a_release_keeps_its_age_groups_and_verifies(dataset, client, owner, kind, query):
    upload(dataset, LEVEL)
    query = QueryDict(f"{query}&by=sex&ages=0,15,18,65")
    release = save_release(user=owner, dataset=dataset, kind=kind, query=query, name="Ages")
    client.force_login(owner)
    assert ",Mujeres,15-17," in client.get(f"{release.get_absolute_url()}?format=csv").getvalue().decode()
    assert "Verified" in client.get(f"{release.get_absolute_url()}verify/").text


def test_an_older_census_in_broad_groups_does_not_blunt_the_pyramid(dataset):
    broad = "".join(
        f"{code},<b>{code},Z,Fictional,1990-01-01,{sex},{label},500\n"
        for code in "AB"
        for sex in ("Hombres", "Mujeres")
        for label in ("0-14", "15-64", "65+")
    )
    upload(dataset, LEVEL + broad)
    assert {float(row["median_age"]) for row in run("pyramid")[0]} == {MEASURES["median_age"]}
