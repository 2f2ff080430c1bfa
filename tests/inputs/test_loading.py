import itertools
import random

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from popweb.inputs.loading import load
from popweb.lib.errors import Refusal
from popweb.registry.actions import create_dataset
from tests.helpers import COUNTS, EVENTS, figures, run, upload


def counts(inputs, code):
    return inputs.territory.counts[inputs.geography.row_of[code]].tolist()


def test_blank_is_not_zero(split):
    first, last = counts(load(split), "002")
    assert np.isnan(first)
    assert last == 242


def test_a_total_is_given_or_else_the_sum_of_one_split(dataset):
    upload(
        dataset,
        """code,name,date,sex,zone,population
A,Alto,2000-01-01,male,,40
A,Alto,2000-01-01,female,,60
A,Alto,2000-01-01,,urban,70
A,Alto,2000-01-01,,rural,30
B,Bajo,2000-01-01,male,,5
B,Bajo,2000-01-01,female,,6
B,Bajo,2000-01-01,,,12
""",
    )
    inputs = load(dataset)
    assert (counts(inputs, "A"), counts(inputs, "B")) == ([100], [12])
    assert inputs.dimensions == ["sex", "zone"]


def test_queries_do_not_grow_with_the_areas(dataset):
    def queries(areas):
        lines = (f"A{i},Area {i},P{i % 9},Parent {i % 9},2000-01-01,{i}\n" for i in range(areas))
        upload(dataset, COUNTS + "".join(lines))
        with CaptureQueriesContext(connection) as captured:
            load(dataset)
        return len(captured)

    assert queries(2) == queries(300)


def test_areas_are_found_by_code_or_by_a_name_that_only_one_has(split):
    upload(split, COUNTS + "004,Cerro,N,Norte,2010-01-01,5\n")
    geography = load(split).geography
    assert geography.codes[geography.find("ALAMO")] == "001"
    with pytest.raises(Refusal, match="003, 004"):
        geography.find("Cerro")


def test_an_unknown_source_lists_the_others(split):
    with pytest.raises(Refusal, match="The sources are: census"):
        load(split, "official")


@pytest.mark.parametrize(
    ("column", "first", "second", "is_short"),
    [
        ("zone", {"urban": 500, "rural": 400}, {"urban": 600}, True),
        ("zone", {"urban": 500, "rural": 400}, {"urban": 600, "": 1000}, False),
        ("zone", {"urban": 500, "rural": 0}, {"urban": 600}, False),
        ("zone", {"urban": 500, "rural": 400}, {"cabecera": 600, "resto": 400}, False),
        ("zone", {"urban": 500, "rural": 400, "not stated": 3}, {"urban": 600, "rural": 400}, False),
        ("sex", {"": 900}, {"male": 500}, True),
    ],
)
def test_a_total_that_lacks_a_category_is_flagged_wherever_it_is_used(
    dataset, client, owner, column, first, second, is_short
):
    other = {"sex": {"male": 50, "female": 50}, "zone": {"": 100}}[column]
    areas = [("A", 2000, first), ("A", 2010, second), ("B", 2000, other), ("B", 2010, other)]
    lines = (f"{a},{a},P,P,{y}-01-01,{label},{n}\n" for a, y, cells in areas for label, n in cells.items())
    upload(dataset, f"code,name,parent_code,parent_name,date,{column},population\n" + "".join(lines))
    for command in ("series --dates 2005-01-01", "project --dates 2015-01-01", "rates"):
        doubted = {row["code"] for row in run(*command.split())[0] if "missing_count" in row["flag"]}
        assert doubted == ({"P", "A"} if is_short else set())
    assert (
        "missing_count" in run("series", "--dates", "2005-01-01", "--area", "A")[0][0]["flag"]
    ) == is_short
    client.force_login(owner)
    assert client.get("/datasets/test/areas/A/").text.count("Lacks a category") == is_short


def test_a_backtest_says_when_the_held_out_count_lacks_a_category(dataset):
    cells = itertools.product("AB", (1990, 2000, 2010), ("urban", "rural"))
    lines = (
        f"{a},{a},{y}-01-01,{zone},500\n" for a, y, zone in cells if (a, y, zone) != ("A", 2010, "rural")
    )
    upload(dataset, "code,name,date,zone,population\n" + "".join(lines))
    rows, told = run("backtest", "--methods", "linear", "--by-area")
    assert {row["code"]: (float(row["error"]), row["flag"]) for row in rows} == {
        "A": (100, "missing_count"),
        "B": (0, ""),
    }
    assert "upload the total: A (A) 1 Jan 2010." in told


def test_a_table_of_one_sex_is_flagged_alike_in_a_part_and_in_the_whole(dataset):
    upload(
        dataset,
        """code,name,date,sex,zone,population
A,Alto,2000-01-01,male,,40
A,Alto,2000-01-01,female,,60
A,Alto,2010-01-01,female,urban,70
B,Bajo,2000-01-01,male,urban,5
B,Bajo,2000-01-01,female,urban,6
B,Bajo,2010-01-01,,,12
""",
    )
    for area in ("A", "TOTAL"):
        rows, _ = run("series", "--dates", "2010-01-01", "--area", area)
        assert {row["code"]: row["flag"] for row in rows}["A"] == "missing_count"


@pytest.mark.parametrize("boundaries", ["historical", "latest", "comparable"])
def test_the_order_of_uploaded_rows_changes_nothing_even_in_a_tie(owner, boundaries):
    """Equal areas tie for each person that rounding leaves over."""
    counts = [f"{a},{a},P,P,{y}-01-01,{n}\n" for a in "ABCDE" for y, n in ((2000, 100), (2010, 171))]
    counts += [f"{a},{a},P,P,2010-01-01,40\n" for a in "FG"]
    events = [f"2004-01-01,segregation,{a},{b},\n" for a, b in ("AF", "BF", "BG", "AG")]
    arguments = ["--every", "year", "--reconcile", "top-down", "--boundaries", boundaries]
    results = []
    for seed in range(3):
        shuffled = ("".join(random.Random(seed).sample(rows, len(rows))) for rows in (counts, events))
        dataset = create_dataset(user=owner, slug=f"order-{seed}", name="Fictional")
        upload(dataset, *map(str.__add__, (COUNTS, EVENTS), shuffled))
        results.append(run("series", *arguments, dataset=dataset.slug)[0])
    assert results[0] == results[1] == results[2]
    people = figures(results[0])
    assert any(people["C", date] != people["E", date] for code, date in people if code == "C")
