"""Fictional censuses whose age groups differ, through the commands and the library."""

import io
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

import methods
from methods.ages.labels import read_ages
from tests.helpers import run, upload
from tests.methods.frames.support import assert_same
from tests.series.test_categories import assert_margins_add_up

FIVES = [*(f"{age}-{age + 4}" for age in range(0, 80, 5)), "80+"]
SINGLES = [*map(str, range(65)), "65 y más"]
INFANTS = ["Menos de 1 año", "1 a 4", *FIVES[1:], "Ignorado"]
BY = ("--by", "sex,age_group")
DATES = ("--dates", "2000-01-01,2004-03-01,2010-01-01")


def counts(*censuses, column="age_group"):
    """Each census is its year and its labels."""
    random = np.random.default_rng(censuses[0][0])
    return f"code,name,parent_code,parent_name,date,sex,{column},population\n" + "".join(
        f"{code},{code},Z,Fictional,{year}-01-01,{sex},{label},{random.integers(size // 2, size)}\n"
        for year, labels in censuses
        for code, size in (("A", 900), ("B", 3), ("C", 60))
        for sex in ("male", "female")
        for label in labels
    )


def cells(rows):
    return {(r["code"], r["date"], r["sex"], r["age_group"]): int(r["population"]) for r in rows}


def summed(fine, labels):
    """Into the groups of `labels`, without the totals over ages."""
    groups, ranges, sums = read_ages(labels), read_ages({key[-1] for key in fine} - {""}), Counter()
    for (*key, label), people in fine.items():
        for group, ends in groups.items() if label else ():
            span = ranges[label]
            if span == ends or (span and ends and ends[0] <= span[0] <= span[1] <= ends[1]):
                sums[*key, group] += people
    return dict(sums)


def by_age(rows):
    return {key: people for key, people in cells(rows).items() if key[-1]}


@pytest.mark.parametrize("method", ["period", "cohort", "blend"])
def test_every_choice_of_groups_is_a_sum_of_the_same_single_years(dataset, method):
    upload(dataset, counts((2000, FIVES), (2010, FIVES)))
    options = (*BY, *DATES, "--age-method", method)
    singles, _ = run("series", *options, "--ages", "single")
    assert_margins_add_up(singles, ["sex", "age_group"])
    assert min(cells(singles).values()) >= 0
    assert summed(cells(singles), FIVES) == by_age(run("series", *options)[0])
    own, _ = run("series", *options, "--ages", "0,18,65")
    assert summed(cells(singles), ["0-17", "18-64", "65+"]) == by_age(own)
    split = {row["age_group"] for row in own if "ages_split" in row["flag"]}
    assert split == {"0-17", "18-64"}
    totals = {key: people for key, people in cells(run("series", *BY, *DATES)[0]).items() if not key[-1]}
    assert totals.items() <= cells(singles).items()


@pytest.mark.parametrize("by", ["sex,age_group", "age_group,sex"])
def test_each_census_keeps_the_counts_of_its_own_groups(dataset, by):
    first, second = counts((2000, SINGLES), column="age"), counts((2010, INFANTS))
    upload(dataset, first, second)
    rows, said = run("series", "--by", by, *DATES)
    assert [row["age_group"] for row in rows if row["date"] == "2000-01-01" and not row["sex"]][1:17] == [
        *INFANTS[:14],
        "65 y más",
        "Ignorado",
    ]
    assert "finest that all share" in said
    rows, _ = run("series", "--by", by, *DATES, "--ages", "0,1,...,80")
    assert_margins_add_up(rows, ["sex", "age_group"])
    for text, labels in ((first, SINGLES), (second, INFANTS)):
        counted = {
            (c, d, s, a): n
            for c, _, _, _, d, s, a, n in pd.read_csv(io.StringIO(text), dtype={6: str}).values
        }
        assert counted.items() <= summed(cells(rows), labels).items()
    split = {(r["date"][:4], r["age_group"]) for r in rows if "ages_split" in r["flag"]}
    assert split >= {("2000", "80+"), ("2004", "7"), ("2004", "80+"), ("2010", "7")}
    assert split.isdisjoint({("2000", "7"), ("2004", "0"), ("2010", "0"), ("2010", "80+")})


@pytest.mark.parametrize("options", [BY, ("--by", "age_group,sex"), (*BY, "--ages", "0,1,18")])
def test_unstated_ages_can_be_shared_out(dataset, options):
    upload(dataset, counts((2000, INFANTS), (2010, FIVES)))
    apart, spread = (run("series", *options, *DATES, *more)[0] for more in ((), ("--spread-unstated",)))
    assert_margins_add_up(spread, ["sex", "age_group"])
    apart, spread = (
        {key[-1]: people for key, people in cells(rows).items() if key[:3] == ("A", "2000-01-01", "male")}
        for rows in (apart, spread)
    )
    factor = apart[""] / (apart[""] - apart.pop("Ignorado"))
    assert spread.pop("") == apart.pop("")
    assert spread == pytest.approx({label: people * factor for label, people in apart.items()}, abs=2)


def test_a_missing_part_of_a_shared_group_is_flagged(dataset):
    text = counts((2000, ["0-64", "65+"]), (2010, ["0-64", "65-79", "80+"]))
    upload(
        dataset,
        "".join(
            line
            for line in text.splitlines(True)
            if not line.startswith("C,C,Z,Fictional,2010-01-01,male,80")
        ),
    )
    rows, _ = run("series", *BY, "--dates", "2005-01-01", "--level", "1")
    assert {row["code"] for row in rows if "category_assumed_zero" in row["flag"]} == {"C"}


@pytest.mark.parametrize("by", ["age_group", "sex,age_group", "age_group,sex"])
def test_a_single_year_that_is_left_out_has_nobody_only_if_it_is_always_small(dataset, by):
    text = counts((2000, SINGLES), (2010, SINGLES))

    def series(code, row, source):
        """With the area's people of 30 in 2000 left out, or written as `row`."""
        cell = f"^({code},.*,2000-01-01,[a-z]+,30),.*\n"
        upload(dataset, re.sub(cell, row, text, flags=re.MULTILINE), source=source)
        return run("series", "--source", source, "--by", by, *DATES, "--ages", "0,18,65")[0]

    left_out, zeros = series("B", "", "left-out"), series("B", r"\1,0\n", "zeros")
    assert [row["population"] for row in left_out] == [row["population"] for row in zeros]
    assert {row["code"] for row in left_out if "category_assumed_zero" in row["flag"]} == {"B"}
    with pytest.raises(CommandError, match="no count of “30”"):
        series("A", "", "large")


def test_a_large_generation_moves_through_single_years_though_an_older_census_has_groups():
    rows = [(1990, label, 5000) for label in FIVES] + [
        (year, label, 2000 if label == str(year - 1989) else 1000)
        for year in (2000, 2010)
        for label in SINGLES
    ]
    frame = pd.DataFrame([("A", f"{year}-01-01", *cell) for year, *cell in rows])
    frame.columns = ["code", "date", "age", "population"]
    found = methods.interpolate(frame, "2005-01-01", ages="single", age_method="cohort")
    people = found.set_index("age_group").population
    assert people["16"] == pytest.approx(2000, rel=0.05)
    assert people["17"] == pytest.approx(1000, rel=0.05)
    assert people.index[-1] == "80+"


def test_the_growth_rate_of_a_split_age_is_that_of_its_figures(dataset):
    upload(
        dataset,
        counts((2000, FIVES), (2010, FIVES)).replace("\n", "000\n").replace("population000", "population"),
    )
    options = ("--ages", "0,18,23", "--age-method", "cohort", "--area", "A")
    rows, _ = run("series", *options, "--dates", "2004-03-01,2004-04-01,2004-05-01")
    before, now, after = (row for row in rows if row["age_group"] == "18-22")
    rate = 100 * np.log(int(after["population"]) / int(before["population"])) * 366 / 61
    assert float(now["growth_rate"]) == pytest.approx(rate, abs=0.01)


@pytest.mark.parametrize(
    ("labels", "options", "words"),
    [
        (FIVES, ("--ages", "0,15,90"), "No group can start at 90"),
        (FIVES, ("--ages", "15,65"), "from 0 upwards"),
        (FIVES, ("--ages", "single", "--by", "sex,zone"), "at most one other"),
        (FIVES[3:], ("--ages", "0,20"), "leave some ages out"),
        (["young", "old"], ("--ages", "0,20"), "“old” is not an age group"),
    ],
)
def test_groups_that_the_counts_cannot_give_are_refused(dataset, labels, options, words):
    upload(dataset, counts((2000, labels), (2010, labels)))
    with pytest.raises(CommandError, match=words):
        run("series", *DATES, *options)


def test_a_projection_keeps_its_groups_and_the_census_s_single_years(dataset):
    last = counts((2010, SINGLES))
    upload(dataset, counts((2000, FIVES)), last)
    options = (*BY, "--dates", "2010-01-01,2014-06-30", "--child-woman-ratio", "trend")
    singles, _ = run("project", *options, "--ages", "single")
    assert_margins_add_up(singles, ["sex", "age_group"])
    assert summed(cells(singles), [*FIVES[:13], "65+"]) == by_age(run("project", *options)[0])
    counted = {(c, d, s, a): n for c, _, _, _, d, s, a, n in pd.read_csv(io.StringIO(last), dtype=str).values}
    assert {key: int(n) for key, n in counted.items()}.items() <= summed(cells(singles), SINGLES).items()
    split = {row["age_group"] for row in singles if "ages_split" in row["flag"] and row["date"] < "2014"}
    assert split == {*map(str, range(65, 80)), "80+"}
    timeline, _ = run("series", *options, "--ages", "single", "--after", "project")
    assert cells(timeline) == cells(singles)


@pytest.mark.parametrize(
    ("option", "children"),
    [("held", [800, 800]), ("trend", [640, 640 * 0.8**0.5]), ("parent", [720, 720 * 0.9**0.5])],
)
def test_the_child_woman_ratio_goes_on_changing_by_half_as_much_each_decade(option, children):
    """Every group has 1,000 people, but for the children of A in 2010, who are a fifth fewer."""
    frame = pd.read_csv(io.StringIO(counts((2000, FIVES), (2010, FIVES)))).query("code != 'C'")
    is_fewer = (frame.code == "A") & (frame.date == "2010-01-01") & frame.age_group.isin(FIVES[:2])
    frame["population"] = np.where(is_fewer, 800, 1000)
    keywords = {"method": "cohort-ratio", "by": ["sex", "age_group"], "control": "none"}
    result = methods.project(frame, ["2020-01-01", "2030-01-01"], child_woman_ratio=option, **keywords)
    boys = result.query("code == 'A' and sex == 'male' and age_group == '0-4'").population
    # The girls of 5-9 in 2010 are 15-19 in 2020, and two more small cohorts follow them by 2030.
    women = np.array([5800, 5400 + children[0] - 800]) / 6000
    assert boys.tolist() == pytest.approx(children * women, abs=1)


def one_area(**censuses):
    """Without sexes. Each keyword is a census, as y2000, and gives the people of each label."""
    rows = [("A", f"{year[1:]}-01-01", *cell) for year, ages in censuses.items() for cell in ages.items()]
    return pd.DataFrame(rows, columns=["code", "date", "age_group", "population"])


def projected(counts, **keywords):
    """The people of 2020 by age. A series that goes on as a projection must agree."""
    found = methods.project(counts, "2020-01-01", by="age_group", **keywords)
    continued = methods.interpolate(counts, "2020-01-01", by="age_group", after="project", **keywords)
    people = dict(zip(found.age_group, found.population, strict=True))
    assert people == dict(zip(continued.age_group, continued.population, strict=True))
    return people


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_broad_groups_are_projected_at_their_own_rates():
    counts = one_area(
        y2000={"0-14": 4000, "15-64": 5000, "65+": 1000},
        y2010={"0-14": 3000, "15-64": 5000, "65-79": 1500, "80+": 500},
    )
    grown = {"0-14": 2250, "15-64": 5000, "65+": 4000}
    expected = {"": 10_000, **{label: people / 1.125 for label, people in grown.items()}}
    assert projected(counts) == pytest.approx(expected, abs=4)
    assert projected(counts, ages=[0, 80])["80+"] == pytest.approx(expected["65+"] / 4, abs=2)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_ten_year_groups_are_projected_by_cohorts():
    tens = dict.fromkeys([*(f"{age}-{age + 9}" for age in range(0, 90, 10)), "90+"], 10_000)
    people = projected(one_area(y2000=tens | {"50-59": 15_000}, y2010=tens | {"60-69": 15_000}))
    assert people["70-79"] / people["60-69"] == pytest.approx(1.5, rel=0.01)


def test_single_years_to_the_oldest_person_need_no_open_group():
    years = dict.fromkeys(map(str, [*range(100), 103]), 100)
    people = projected(one_area(y2000=years, y2010=years), ages=[0, 15, 65])
    assert people == {"": 10_100, "0-14": 1500, "15-64": 5000, "65+": 3600}


def test_the_library_gives_what_the_commands_do(dataset):
    text = counts((2000, FIVES), (2010, FIVES))
    upload(dataset, text)
    frame, options = (
        pd.read_csv(io.StringIO(text)),
        ("--by", "sex", "--ages", "0,3,18", "--age-split", "beers"),
    )
    keywords = {"by": "sex", "ages": [0, 3, 18], "age_split": "beers"}
    rows, _ = run("series", *options, "--age-method", "blend", "--dates", "2004-03-01")
    assert_same(methods.interpolate(frame, "2004-03-01", age_method="blend", **keywords), rows)
    rows, _ = run("project", *options, "--child-woman-ratio", "parent", "--dates", "2019-03-01")
    assert_same(methods.project(frame, "2019-03-01", child_woman_ratio="parent", **keywords), rows)
