import datetime as dt

import pytest

from popweb.registry.models import Listing
from tests.imports import stored

BARE = "date,old code,new code\n"
NAMED = "date,old code,old name,new code,new name\n"
HINTED = "date,type,old code,new code\n"


@pytest.mark.parametrize(
    ("later", "rows", "expected"),
    [
        ("0101 0103", "0101>0101 0102>0101", ["merger 0102 0101"]),
        ("0101 0103", "0102>0101", ["merger 0102 0101"]),
        ("0109 0103", "0101>0109 0102>0109", ["merger 0101 0109", "merger 0102 0109"]),
        ("0109 0102 0103", "0101>0109", ["recode 0101 0109"]),
        ("0101 0109 0102 0103", "0101>0101 0101>0109", ["segregation 0101 0109"]),
        ("0101 0109 0102 0103", "0101>0109", ["segregation 0101 0109"]),
        ("0101 0102 0103", "0101>0101 0101>0102 0102>0102", ["transfer 0101 0102"]),
        ("0101 0102 0103", "0101>0102", ["transfer 0101 0102"]),
        ("0102 0103", "0101>0102 0101>0103", ["merger 0101 0102", "merger 0101 0103"]),
        ("0102 0103 0109", "0101>0102 0102>0109", ["recode 0101 0102", "recode 0102 0109"]),
        ("0101 0102 0103", "0101>0102 0102>0101", ["recode 0101 0102", "recode 0102 0101"]),
        ("0102 0103", "0101>0109 0109>0102 0102>0102", ["merger 0109 0102", "recode 0101 0109"]),
        ("0101 0102 0103", "0101>0101", []),
    ],
)
def test_the_kind_follows_from_one_days_rows_and_the_counts(count, changes, later, rows, expected):
    count(y2000="0101 0102 0103", y2010=later)
    table = BARE + "".join(f"2005-01-01,{row.replace('>', ',')}\n" for row in rows.split())
    assert changes(table) == [f"2005-01-01 {change}" for change in expected]


def test_a_code_passed_through_under_one_name_ends_that_day(count, changes, dataset):
    count(y2000="0101 0102 0201", y2010="0102 0201")
    rows = "2005-01-01,0209,Alder,0201,Fir\n2005-01-01,0101,Alder,0209,Alder\n2005-01-01,0201,Fir,0201,Fir\n"
    assert changes(NAMED + rows) == ["2005-01-01 merger 0209 0201", "2005-01-01 recode 0101 0209"]
    assert stored.parents(dataset)["0209"] == "02"


def test_areas_that_keep_their_names_exchange_land_and_do_not_swap_codes(count, changes):
    count(y2000="0101 0102", y2010="0101 0102")
    rows = "2005-01-01,0101,Alder,0102,Birch\n2005-01-01,0102,Birch,0101,Alder\n"
    assert changes(NAMED + rows) == ["2005-01-01 transfer 0101 0102", "2005-01-01 transfer 0102 0101"]


def test_an_area_may_take_in_another_and_change_its_code_on_one_day(count, changes):
    count(y2000="0101 0102 0201", y2010="0209 0201")
    rows = "2005-01-01,0101,Alder,0101,Oak\n2005-01-01,0102,Birch,0101,Oak\n2005-01-01,0101,Oak,0209,Oak\n"
    assert changes(NAMED + rows) == ["2005-01-01 merger 0101 0209", "2005-01-01 merger 0102 0209"]


def test_a_restored_area_counted_on_later_boundaries_had_still_ended(count, changes):
    count(y2000="0101 0102", y2010="0101 0102")
    rows = "2008-01-01,0102,0101\n2008-01-01,0101,0101\n2010-12-31,0101,0101\n2010-12-31,0101,0102\n"
    assert changes(BARE + rows) == ["2008-01-01 merger 0102 0101", "2010-12-31 segregation 0101 0102"]


def test_a_code_that_returns_takes_its_new_name(count, changes, dataset):
    count(y2000="0101 0102 0103", y2010="0101 0103")
    rows = "2005-01-01,0102,Birch,0101,Alder\n2015-01-01,0101,Alder,0102,Alder\n"
    assert changes(NAMED + rows) == ["2005-01-01 merger 0102 0101", "2015-01-01 recode 0101 0102"]
    names = Listing.objects.filter(area__code="0102").order_by("date").values_list("name", flat=True)
    assert list(names) == ["Birch", "Alder"]


def test_a_row_to_itself_with_another_name_renames_the_area(count, changes, dataset):
    count(y2000="0101 0102", y2010="0101 0102")
    assert changes(NAMED + "2015-03-01,0101,Alder,0101,Alderton\n") == []
    listed = dict(Listing.objects.values_list("date", "name"))
    assert (listed[dt.date(2015, 2, 28)], listed[dt.date(2015, 3, 1)]) == ("Alder", "Alderton")
    assert stored.names(dataset)["0101"] == "Alderton"


@pytest.mark.parametrize(
    ("hint", "kind"),
    [("Ausgliederung partiell", "segregation"), ("Split", "segregation"), ("Renumbering", "recode")],
)
def test_after_the_last_census_the_files_own_word_decides(count, changes, hint, kind):
    count(y2000="0101 0102")
    assert changes(f"{HINTED}2005-01-01,{hint},0101,0109\n2005-01-01,?,0901,0902\n") == [
        f"2005-01-01 {kind} 0101 0109"
    ]


def test_the_counts_overrule_the_files_own_word(count, changes):
    count(y2000="0101 0102", y2010="0101 0102 0109")
    assert changes(f"{HINTED}2005-01-01,Amalgamation,0101,0109\n") == ["2005-01-01 segregation 0101 0109"]


def test_a_numbered_kind_means_after_the_last_census_what_it_meant_before(count, changes):
    count(y2000="0101 0102", y2010="0101 0102 0109")
    assert changes(f"{HINTED}2005-01-01,20,0101,0109\n2015-01-01,20,0102,0110\n") == [
        "2005-01-01 segregation 0101 0109",
        "2015-01-01 segregation 0102 0110",
    ]


def test_an_end_that_nothing_confirms_is_warned_of(count, changes):
    count(y2000="0101 0102")
    assert changes(BARE + "2005-01-01,0101,0109\n") == ["2005-01-01 recode 0101 0109"]
    assert "Alder (0101) is read as ending" in changes.report.warnings()[0].text


def test_a_projection_on_old_boundaries_does_not_keep_an_area_going(count, load, changes):
    count(y2000="0101 0102")
    load("code,date,population\n0101,2020-01-01,5\n0102,2020-01-01,5\n", source="projection")
    assert changes(BARE + "2005-01-01,0101,0102\n") == ["2005-01-01 merger 0101 0102"]
