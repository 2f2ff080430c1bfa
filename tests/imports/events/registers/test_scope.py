import pytest

from popweb.imports.undo import undo_import
from tests.imports import stored

BARE = "date,old code,new code\n"
NAMED = "date,old code,old name,new code,new name\n"


@pytest.fixture
def counted(count):
    count(y2000="0101 0102 0103 0201 0202", y2010="0101 0103 0201 0202")


def test_other_years_and_areas_are_left_out_with_a_count_for_each_reason(counted, changes, dataset):
    before = stored.parents(dataset)
    rows = "1990-01-01,0104,0101\n2000-01-01,0105,0101\n2005-01-01,0102,0101\n2005-01-01,0901,0902\n"
    assert changes(BARE + rows) == ["2005-01-01 merger 0102 0101"]
    assert [note.text for note in changes.report.notes()] == [
        "Rows left out because they come before the first census: 2.",
        "Rows left out because the dataset never has their areas: 1.",
    ]
    assert stored.parents(dataset) == before


def test_a_chain_through_a_code_that_was_never_counted_is_kept(counted, changes):
    assert changes(BARE + "2002-01-01,0102,0108\n2007-01-01,0108,0101\n") == [
        "2002-01-01 recode 0102 0108",
        "2007-01-01 merger 0108 0101",
    ]


def test_an_area_made_after_the_last_census_goes_under_the_parent_of_its_code(counted, changes, dataset):
    changes(NAMED + "2015-01-01,103,Cedar,210,Oak\n2015-01-01,201,Fir,210,Oak\n")
    assert (stored.parents(dataset)["0210"], stored.names(dataset)["0210"]) == ("02", "Oak")


def test_areas_that_take_the_codes_of_a_new_region_bring_it_with_them(counted, changes, dataset):
    changes(NAMED + "2015-01-01,0201,Fir,0301,Fir\n2015-01-01,0202,Gorse,0302,Gorse\n")
    parents = stored.parents(dataset)
    assert (parents["0301"], parents["0302"], parents["03"]) == ("03", "03", parents["02"])


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("2005-01-01,0102,Birch,0909,Birch\n", "Birch (0909)"),
        ("2015-01-01,0103,Cedar,0909,Cedar\n", "Cedar (0909)"),
        ("2015-01-01,0103,Cedar,0901,Far\n2015-01-01,0901,Far,0901,Far\n", "Far (0901)"),
        ("2015-01-01,0103,Cedar,0909,Oak\n2015-01-01,0901,Far,0909,Oak\n", "Oak (0909)"),
        ("2006-01-01,0901,Far,0101,Alder\n", "Far (0901)"),
        ("2005-12-31,0901,Far,0108,Far\n2006-01-01,0108,Far,0101,Alder\n", "Far (0108)"),
    ],
)
def test_a_change_across_the_border_is_named_and_left_out(counted, changes, dataset, rows, named):
    before = stored.parents(dataset)
    assert changes(NAMED + rows) == []
    assert any(named in warning.text for warning in changes.report.warnings())
    assert stored.parents(dataset) == before


def test_a_counted_code_may_mean_a_place_elsewhere_at_another_time(counted, changes):
    rows = "2005-01-01,0102,0101\n2015-01-01,0901,0102\n2015-01-01,0902,0102\n2018-01-01,0102,0903\n"
    assert changes(BARE + rows) == ["2005-01-01 merger 0102 0101"]


def test_a_merger_that_the_first_census_shows_early_is_no_arrival(counted, changes):
    assert changes(BARE + "2001-01-01,0104,0101\n2001-01-01,0101,0101\n") == []
    assert changes.report.warnings() == []


def test_a_merger_that_the_first_census_does_not_show_yet_is_kept(counted, changes):
    assert changes(BARE + "1999-07-01,0102,0101\n") == ["1999-07-01 merger 0102 0101"]


def test_the_same_register_again_changes_nothing_and_a_newer_one_adds_what_is_new(counted, load, dataset):
    rows = (
        "2005-01-01,0102,Birch,0101,Alder\n2015-01-01,0103,Cedar,0110,Cedar\n2016-01-01,0110,Cedar,0110,Oak\n"
    )
    before = stored.everything(dataset)
    first = load(NAMED + rows)
    assert load(NAMED + rows).upload is None
    newer = load(NAMED + "2020-01-01,0110,Oak,0101,Alder\n" + rows)
    assert [tally[1:] for tally in newer.plan.tallies] == [(0, 0, 0, 4), (1, 0, 0, 2)]
    for preview in (newer, first):
        undo_import(upload=preview.upload, user=None)
    assert stored.everything(dataset) == before


def test_a_register_of_another_country_is_warned_of(counted, changes):
    assert changes(BARE + "2005-01-01,0901,0902\n") == []
    assert "None of the file's codes" in changes.report.warnings()[0].text
