import pytest

from popweb.lib.errors import Refusal
from tests.imports import stored
from tests.imports.files import workbook

NAMES = {101: "Alder", 102: "Birch", 103: "Cedar", 104: "Damson", 105: "Elm", 109: "Ivy", 110: "Oak"}


def sheet(year, rows, until=2020):
    """`rows` has (old code, new code, share by people). Shares by land and by jobs are equal parts."""
    header = [f"Kreise\n 1.1.{year}", f"Kreisname {year}", "flächen-\nproportionaler\nSchlüssel"]
    header += [
        "bevöl- \nkerungs- \nproportionaler \nSchlüssel",
        "beschäftigten- \nproportionaler \nSchlüssel",
    ]
    header += [f"Bevölkerung {year} in 1000", f"Kreise\n 1.1.{until}", f"Kreisname {until}"]
    parts = [1 / sum(other == old for other, _new, _share in rows) for old, _new, _share in rows]
    body = [
        [old, NAMES[old], part, share, part, 1.5, new, NAMES[new]]
        for (old, new, share), part in zip(rows, parts, strict=True)
    ]
    return [header, *body]


#: Birch is divided in the 2000s, Cedar gives a tenth to Damson in the 2010s, and Damson then becomes Oak.
FROM_2000 = [
    (101, 101, 1),
    (102, 101, 0.25),
    (102, 109, 0.75),
    (103, 103, 0.9),
    (103, 110, 0.1),
    (104, 110, 1),
]
FROM_2010 = [(101, 101, 1), (109, 109, 1), (103, 103, 0.9), (103, 110, 0.1), (104, 110, 1)]
KEYS = workbook(
    {
        "1990-2020": sheet(1990, [*FROM_2000, (105, 101, 1)]),
        "2000-2020": sheet(2000, FROM_2000),
        "2010-2020": sheet(2010, FROM_2010),
    }
)
DIVIDED = ["merger 0102 0101 0.25", "merger 0102 0109 0.75"]
FIRST, SECOND, THIRD = "0101 0102 0103 0104", "0101 0109 0103 0104", "0101 0109 0103"


def test_the_sheet_of_the_first_census_is_read_by_its_share_of_people(count, load, changes):
    count(y2000=FIRST, y2020=THIRD)
    load("code,name,parent_code,date,population\n0110,Oak,01,2020-01-01,5\n")
    assert changes(KEYS, kind="") == [*DIVIDED, "merger 0104 0110", "segregation 0103 0110 0.1"]
    assert "“2000-2020” is read" in changes.report.notes()[0].text
    assert load(KEYS).upload is None


@pytest.mark.parametrize("named", ["", "2000-2020"])
def test_changes_after_the_last_census_take_the_keys_year(count, changes, dataset, named):
    count(y2000=FIRST, y2010=SECOND)
    late = ["2020-01-01 merger 0104 0110", "2020-01-01 segregation 0103 0110 0.1"]
    assert changes(KEYS, sheet=named) == [*late, *DIVIDED]
    assert (stored.names(dataset)["0110"], stored.parents(dataset)["0110"]) == ("Oak", "01")


def test_a_later_sheet_shows_an_area_that_came_and_went(count, changes):
    count(y2000="0101 0102 0103", y2010="0109 0103")
    keys = {
        "2000": sheet(2000, [(101, 110, 1), (102, 110, 1), (103, 110, 1)]),
        "2010": sheet(2010, [(109, 110, 1), (103, 110, 1)]),
    }
    assert changes(workbook(keys)) == [
        "2020-01-01 merger 0103 0110",
        "2020-01-01 merger 0109 0110",
        "merger 0101 0109",
        "merger 0102 0109",
    ]


TRANSFER = [(101, 101, 0.8), (101, 102, 0.2), (102, 102, 1)]


def test_with_three_censuses_the_sheets_show_when_a_transfer_was(count, changes):
    count(y2000="0101 0102", y2010="0101 0102", y2020="0101 0102")
    keys = {"2000": sheet(2000, TRANSFER), "2010": sheet(2010, [(101, 101, 1), (102, 102, 1)])}
    assert changes(workbook(keys)) == ["2005 transfer 0101 0102 0.2"]


def test_with_three_censuses_the_years_of_one_key_show_it(count, changes):
    count(y2000="0101 0102", y2010="0101 0102", y2020="0101 0102")
    assert changes(workbook(sheet(2010, TRANSFER))) == ["2015 transfer 0101 0102 0.2"]


def test_a_transfer_that_nothing_places_needs_a_date(count, changes):
    count(y2000="0101 0102", y2010="0101 0102", y2020="0101 0102")
    with pytest.raises(Refusal, match=r"from Alder \(0101\) to Birch.*--date"):
        changes(workbook(sheet(2000, TRANSFER)))
    assert changes(workbook(sheet(2000, TRANSFER)), date="2012-05") == ["2012-05 transfer 0101 0102 0.2"]


def test_keys_that_follow_one_another_are_all_read(count, changes):
    count(y2000="0101 0102", y2020="0109 0102")
    keys = {
        "2000-2010": sheet(2000, [(101, 105, 1), (102, 102, 1)], 2010),
        "2010-2020": sheet(2010, [(105, 109, 1), (102, 102, 1)]),
    }
    assert changes(workbook(keys)) == ["2010-01-01 recode 0101 0105", "2020-01-01 recode 0105 0109"]


@pytest.mark.parametrize(
    "table",
    [
        "from_code,to_code,share\n0101,0101,0.8\n0101,0102,0.2\n0102,0102,1\n",
        "de;para;% da população;% da área\n101;101;80,0;50\n101;102;20,0;50\n102;102;100;100\n",
        "old,new,part\n0101,0102,20%\n",
        "Code 2000,Code 2010,x\n0101,0101,0.8\n0101,0102,0.2\n0102,0102,1\n0102,0101,0\n",
    ],
)
def test_shares_are_fractions_or_per_cent(count, changes, table):
    count(y2000="0101 0102", y2010="0101 0102")
    assert changes(table) == ["transfer 0101 0102 0.2"]


def test_rounded_shares_of_a_divided_area_make_one(count, changes):
    count(y2000="0101 0102 0103 0104", y2010="0102 0103 0104")
    table = "old,new,share\n0101,0102,0.33\n0101,0103,0.33\n0101,0104,0.33\n"
    assert changes(table) == [f"merger 0101 010{n} 0.333" for n in (2, 3, 4)]


def test_a_share_of_land_is_not_taken_for_one_of_people(count, changes):
    count(y2000="0101 0102", y2010="0101 0102")
    assert changes("old,new,share of area\n0101,0101,0.8\n0101,0102,0.2\n") == ["transfer 0101 0102"]
    assert "does not seem to be a share of people" in changes.report.warnings()[0].text


@pytest.mark.parametrize(
    ("share", "cell", "advice"),
    [("0.6", "A2", "add up to 1.4"), ("0.1", "A2", "add up to 0.9"), ("some", "C3", "is not a share")],
)
def test_a_wrong_share_is_pointed_at(count, look, share, cell, advice):
    count(y2000="0101 0102", y2010="0101 0102")
    [error] = look(f"old,new,share\n0101,0101,0.8\n0101,0102,{share}\n0102,0102,1\n").errors
    assert (error.cell, advice in error.text) == (cell, True)


def test_a_key_does_not_take_the_date_from_a_stored_change(count, changes):
    count(y2000="0101 0102", y2010="0102")
    changes("date,kind,from_code,to_code\n2004-02-03,merger,0101,0102\n")
    assert changes("old,new\n0101,0102\n0102,0102\n") == ["2004-02-03 merger 0101 0102"]


def test_what_a_later_transfer_explains_is_not_counted_twice(count, changes):
    """Ivy keeps 0.8 of its people, so it took 0.7 / 0.8 of those of Birch."""
    count(y2000="0101 0102", y2010="0101 0109")
    keys = {
        "2000": sheet(2000, [(101, 101, 1), (102, 101, 0.3), (102, 109, 0.7)]),
        "2010": sheet(2010, [(101, 101, 1), (109, 101, 0.2), (109, 109, 0.8)]),
    }
    assert changes(workbook(keys)) == [
        "2020-01-01 transfer 0109 0101 0.2",
        "merger 0102 0101 0.125",
        "merger 0102 0109 0.875",
    ]


def test_a_transfer_that_may_be_after_the_last_census_is_warned_of(count, changes):
    count(y2000="0101 0102", y2010="0101 0102")
    assert changes(workbook(sheet(2000, TRANSFER))) == ["transfer 0101 0102 0.2"]
    assert "taken to come before the last census" in changes.report.warnings()[0].text
