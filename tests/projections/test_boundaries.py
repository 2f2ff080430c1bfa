"""What rests on a series, through the commands and pages, where the map has changed since the last census."""

import pytest
from django.core.management import CommandError
from django.urls import reverse

import methods
from tests.helpers import COUNTS, run, upload
from tests.methods.frames.support import frame

#: Fictional. Every area grows by a tenth in a decade.
TOWNS = COUNTS + "".join(
    f"{code},{code}town,{region},{region},{year}-01-01,{round(people * growth)}\n"
    for code, region, people in (("A", "N", 1000), ("B", "N", 3000), ("C", "S", 2000), ("D", "S", 4000))
    for year, growth in ((2000, 1), (2010, 1.1))
)
ZONES = "code,name,parent_code,parent_name,date,zone,population\n" + "".join(
    f"{code},{code}town,N,N,{year}-01-01,{zone},{people}\n"
    for code, year, urban, rural in (("A", 2000, 80, 20), ("B", 2000, 10, 90), ("A", 2010, 90, 10))
    for zone, people in (("urban", urban), ("rural", rural))
)
EVENTS = "date,kind,from_code,to_code,share,to_name\n"
MERGER = EVENTS + "2012-01-01,merger,A,B,,\n"


def project(*options):
    rows, _errors = run("project", "--dates", "2020-01-01", *options)
    return {row["code"]: int(row["population"]) for row in rows if row["level"] == "2"}


def test_a_projection_is_on_the_latest_map_or_on_that_of_a_date(dataset):
    upload(dataset, TOWNS, MERGER)
    latest, then = {"B": 4840, "C": 2420, "D": 4840}, {"A": 1210, "B": 3630, "C": 2420, "D": 4840}
    assert project("--method", "exponential") == latest
    for boundaries, expected in (("latest", latest), ("2011-01-01", then)):
        assert project("--method", "exponential", "--boundaries", boundaries) == expected
        found = methods.project(
            frame(TOWNS), "2020-01-01", events=frame(MERGER), method="exponential", boundaries=boundaries
        )
        assert dict(found[found.level == 2][["code", "population"]].values) == expected
    with pytest.raises(CommandError, match="not one of: latest"):
        project("--boundaries", "historical")


def test_a_figure_is_not_fixed_for_an_area_that_has_no_row_of_its_own(dataset):
    upload(dataset, TOWNS, MERGER + "2013-01-01,segregation,C,E,,Etown\n")
    for code in "ACE":
        with pytest.raises(CommandError, match=rf"\({code}\) is not an area by itself"):
            project("--fix", f"{code},2020-01-01,1500,a mine")
    assert project("--fix", "A,2020-01-01,1500,a mine", "--boundaries", "2010-01-01")["A"] == 1500


def test_dwellings_do_not_jump_when_their_area_takes_in_another(dataset):
    values = [("A", 2010, "dwellings", 300), ("B", 2010, "dwellings", 900), ("B", 2020, "dwellings", 1320)]
    values += [(code, 2010, "collective_population", 0) for code in "AB"]
    values += [("N", year, "household_size", 3) for year in (2000, 2010)]
    lines = "".join(f"{code},{year}-01-01,{name},{value}\n" for code, year, name, value in values)
    upload(dataset, TOWNS, MERGER, "code,date,indicator,value\n" + lines)
    assert project("--method", "housing-unit")["B"] == 4400 * 1320 // 1200


def test_a_survey_may_have_the_code_of_an_area_that_has_been_merged(dataset, tmp_path):
    upload(dataset, TOWNS, MERGER)
    (survey := tmp_path / "survey.csv").write_text("area,w\nA,1\nB,3\nC,1\nD,1\n")
    options = ["--date", "2020-01-01", "--extrapolate", "--code-column", "area", "--weight-column", "w"]
    rows, report = run("calibrate", survey, *options)
    assert [float(row["calibrated_weight"]) for row in rows] == [1210, 3630, 2420, 4840]
    assert "holds their people: A." in report


def test_a_blank_area_has_the_categories_that_its_parent_leaves_over(dataset):
    lines = ["B,Btown,N,N,2010-01-01,urban,", "B,Btown,N,N,2010-01-01,rural,"]
    lines += ["N,N,,,2010-01-01,urban,120", "N,N,,,2010-01-01,rural,90"]
    upload(dataset, ZONES + "\n".join(lines))
    rows, _errors = run("series", "--dates", "2010-01-01", "--by", "zone", "--area", "B")
    assert {row["zone"]: int(row["population"]) for row in rows if row["zone"]} == {"urban": 30, "rural": 80}
    assert "shares_estimated" in rows[-1]["flag"]


def test_areas_shown_together_have_their_joint_categories(dataset):
    more = "B,Btown,N,N,2010-01-01,urban,20\nB,Btown,N,N,2010-01-01,rural,80\n"
    upload(dataset, ZONES + more, EVENTS + "2012-01-01,segregation,A,E,,Etown\n2014-01-01,merger,B,E,,\n")
    for view, date in (("latest", "2010-01-01"), ("historical", "2013-01-01")):
        rows, _errors = run("series", "--dates", date, "--by", "zone", "--boundaries", view, "--extrapolate")
        zones = {
            code: {r["zone"]: r["population"] for r in rows if r["code"] == code} for code in ("N", "A+E")
        }
        assert zones["A+E"] == zones["N"]
        assert view != "latest" or zones["N"] == {"": "200", "urban": "110", "rural": "90"}


def test_the_page_offers_the_boundaries_of_a_date(dataset, client):
    upload(dataset, TOWNS, MERGER)
    dataset.is_public = True
    dataset.save()
    query = {"dates": "2020-01-01", "method": "exponential", "boundaries": "2011-01-01"}
    page = client.get(reverse("project", args=[dataset.slug]), query).content.decode()
    assert 'name="boundaries_date" value="2011-01-01"' in page
    assert "3,630" in page
