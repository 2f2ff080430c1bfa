"""A series fitted to official totals. Everything here is fictional."""

import io
from collections import Counter

import pandas as pd
import pytest
from django.core.management import CommandError
from django.http import QueryDict

import methods
from popweb.releases.actions import save_release
from popweb.releases.stored import Stored
from popweb.releases.verifying import verify_release
from tests.helpers import COUNTS, EVENTS, SEGREGATION, body, figures, open_workbook, run, upload

MONTHS = ("--every", "month", "--from", "2000-01-01", "--to", "2010-01-01", "--at", "start")
PARENTS = {"001": "N", "002": "N", "003": "S"}
NAMES = {"N": "Norte", "S": "Sur"}


def official(first=2000, **regions):
    lines = (
        f"{code},{NAMES[code]},{first + year}-01-01,{people}\n"
        for code, yearly in regions.items()
        for year, people in enumerate(yearly)
    )
    return "code,name,date,population\n" + "".join(lines)


NORTH = [1000, 1003, 1001, 1040, 1100, 1111, 1170, 1171, 1200, 1230, 1331, 1340, 1360]
SOUTH = [400, 470, 480, 530, 600, 610, 700, 777, 800, 850, 900, 950, 990]


@pytest.fixture
def controlled(split):
    return upload(split, official(N=NORTH, S=SOUTH), source="official")


def series(*options):
    return run("series", "--control", "official", *options)


@pytest.mark.parametrize(
    "options",
    [
        (),
        ("--method", "auto", "--boundaries", "latest"),
        ("--method", "geometric", "--reconcile", "top-down"),
        ("--method", "linear", "--boundaries", "comparable"),
        ("--boundaries", "comparable-period"),
    ],
)
def test_every_month_adds_up_to_the_series_of_the_control(controlled, options):
    rows = series(*MONTHS, *options)[0]
    stated = figures(run("series", "--source", "official", *MONTHS, *options)[0])
    sums = Counter()
    for (code, date), people in figures(row for row in rows if row["level"] == "2").items():
        sums[PARENTS[code[:3]], date] += people
    assert {key: people for key, people in figures(rows).items() if key in stated} == stated
    assert sums == {key: people for key, people in stated.items() if key[0] in NAMES}


def test_areas_keep_their_shares_and_grow_as_their_control_does(controlled):
    rows = series("--dates", "2010-01-01")[0]
    assert [figures(rows)[code, "2010-01-01"] for code in ("001", "002")] == [1065, 266]
    # ln(1331 / 1230) and ln(900 / 850), since both areas of Norte keep their shares.
    rates = figures(rows, "growth_rate", float)
    assert [rates[code, "2010-01-01"] for code in ("002", "003")] == pytest.approx([7.891637, 5.715841])


def test_the_gap_at_a_census_is_told_listed_and_flagged(controlled, tmp_path):
    rows, warnings = series("--dates", "2000-01-01,2010-01-01", "--area", "001")
    assert "2,231 people and the census 2,110, a gap of 121 (5.73 per cent)" in warnings
    assert [row["flag"] for row in rows] == ["", "control_disagrees"]
    series("--area", "001", "--output", tmp_path / "out.xlsx")
    lines = body(open_workbook((tmp_path / "out.xlsx").read_bytes())["Gaps"])
    assert [line[4:] for line in lines if line[0] == "N"] == [[1210, 1331, 121, 10]]


def test_an_area_that_the_control_lacks_keeps_its_own_figures(split):
    upload(split, official(N=NORTH), source="official")
    found, plain = figures(series(*MONTHS)[0]), figures(run("series", *MONTHS)[0])
    assert all(found[key] == plain[key] for key in plain if key[0] in ("S", "003"))
    assert found["N", "2003-01-01"] == 1040


def test_a_control_s_own_categories_are_said_to_be_unused(dataset):
    lines = (
        f"001,Álamo,N,Norte,{year}-01-01,50,{sex}\n" for year in (2000, 2010) for sex in ("male", "female")
    )
    by_sex = COUNTS.replace("population", "population,sex") + "".join(lines)
    upload(upload(dataset, by_sex), by_sex, source="official")
    assert "Only totals are taken" in series("--by", "sex")[1]
    assert "Only totals are taken" not in series()[1]


def test_with_person_years_the_date_refused_is_one_that_was_asked_for(controlled):
    with pytest.raises(CommandError, match="31 Dec 2012 is outside"):
        series("--after", "project", "--person-years", "--from", "2010", "--to", "2015")


def test_a_missing_figure_of_one_area_leaves_the_others_theirs(split):
    upload(split, official(N=NORTH, S=SOUTH).replace("S,Sur,2006-01-01,700\n", ""), source="official")
    found = figures(series("--dates", "2006-01-01")[0])
    assert found["N", "2006-01-01"] == NORTH[6]
    assert found["S", "2006-01-01"] == round((SOUTH[5] * SOUTH[7]) ** 0.5)


def test_areas_beside_a_controlled_one_share_what_is_left_of_the_nation():
    def frame(*lines):
        return pd.DataFrame(lines, columns=["code", "parent_code", "date", "population"])

    days = ("2000-01-01", "2010-01-01")
    areas = [
        ("1", "N", 600),
        ("2", "N", 400),
        ("3", "S", 300),
        ("4", "S", 100),
        ("N", "X", 1000),
        ("S", "X", 400),
    ]
    counts = frame(*((code, parent, day, people) for code, parent, people in areas for day in days))
    control = frame(
        *((*area, day, people) for *area, people in [("N", "X", 1100), ("X", "", 2000)] for day in days)
    )
    with pytest.warns(UserWarning, match="a gap of 600"):
        found = methods.interpolate(counts, "2003-01-01", control=control).set_index("code")["population"]
    assert found[["1", "2", "3", "4"]].tolist() == [660, 440, 675, 225]


@pytest.mark.parametrize("on_latest", [False, True])
def test_an_area_that_changes_parent_makes_no_false_gap(dataset, on_latest):
    """The control agrees with the counts, on either boundaries, so it must change nothing."""
    areas = [
        ("001", "N", 2000, 900),
        ("001", "N", 2010, 900),
        ("003", "S", 2000, 400),
        ("003", "S", 2010, 400),
    ]
    areas += [("002", "N", 2000, 100), ("002", "S", 2010, 100)]
    counts = "".join(f"{a},Area {a},{p},{NAMES[p]},{year}-01-01,{n}\n" for a, p, year, n in areas)
    upload(dataset, COUNTS + counts, EVENTS + "2004-07-01,move,002,S,\n")
    before = 0 if on_latest else 5
    north, south = [1000] * before + [900] * (11 - before), [400] * before + [500] * (11 - before)
    upload(dataset, official(N=north, S=south), source="official")
    for boundaries in ("historical", "latest"):
        options = (*MONTHS, "--boundaries", boundaries)
        assert figures(series(*options)[0]) == figures(run("series", *options)[0])


def test_dates_outside_the_control_are_refused_and_left_out_by_default(split):
    upload(split, official(2004, N=NORTH[4:9], S=SOUTH[4:9]), source="official")
    assert {row["date"] for row in series()[0]} == {f"{year}-12-31" for year in range(2004, 2008)}
    with pytest.raises(CommandError, match="--control: This source runs from 1 Jan 2004 to 1 Jan 2008"):
        series(*MONTHS)
    with pytest.raises(CommandError, match="cannot control itself"):
        run("series", "--control", "census")


def test_with_a_projection_each_part_is_fitted_as_its_own_command_fits_it(controlled):
    found = figures(series("--after", "project", "--dates", "2008-03-01,2011-03-01")[0])
    projected = figures(run("project", "--control", "official", "--dates", "2011-03-01")[0])
    assert found == figures(series("--dates", "2008-03-01")[0]) | projected


def test_an_official_projection_controls_only_the_projection(split):
    upload(split, official(2010, N=NORTH[10:], S=SOUTH[10:]), source="official")
    rows, warnings = series("--after", "project", "--dates", "2005-01-01,2012-01-01")
    assert figures(rows)["N", "2005-01-01"] == 1100
    assert figures(rows)["N", "2012-01-01"] == 1360
    assert "only the figures after 1 Jan 2010 are fitted" in warnings


def test_the_projection_leads_from_the_census_to_a_control_that_starts_later(split):
    upload(split, official(2012, S=[1600, 1700]), source="official")
    assert figures(series("--after", "project", "--dates", "2011-01-01")[0])["S", "2011-01-01"] == 1200


def test_intervals_are_around_the_fitted_figures_and_a_known_total_has_none(controlled):
    rows = {row["code"]: row for row in series("--intervals", "--dates", "2007-01-01")[0]}
    assert [rows["N"][column] for column in ("low", "population", "high")] == ["1171"] * 3
    assert int(rows["002"]["low"]) < int(rows["002"]["population"]) < int(rows["002"]["high"])


def test_a_release_keeps_the_control(controlled):
    query = QueryDict("control=official")
    stored = Stored(save_release(user=None, dataset=controlled, kind="series", query=query, name="Fictional"))
    controlled.sources.get(name="official").censuses.first().counts.update(population=1)
    assert verify_release(stored).revisions.agree


def test_the_library_agrees_with_the_command(controlled):
    counts, events, control = (
        pd.read_csv(io.StringIO(text), dtype=str) for text in (*SEGREGATION, official(N=NORTH, S=SOUTH))
    )
    with pytest.warns(UserWarning, match="a gap of 121"):
        frame = methods.interpolate(counts, "2007-05-15", events=events, control=control)
    assert frame["population"].tolist() == [
        int(row["population"]) for row in series("--dates", "2007-05-15")[0]
    ]
