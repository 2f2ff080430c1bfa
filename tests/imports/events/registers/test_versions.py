import pytest

from tests.imports import stored

HEADER = "HistId,Kanton,Nummer,Name,Eintragsart,Aufnahme Nr,Aufnahmedatum,Aufhebung Nr,Aufhebungsdatum\n"
VERSIONS = """\
1,N,101,Alder,Gemeinde,100,1960-01-01,101,2004-12-31
2,N,102,Birch,Gemeinde,100,1960-01-01,101,2004-12-31
3,N,109,Ivy,Gemeinde,101,2005-01-01,NA,NA
4,N,103,Cedar,Gemeinde,100,1960-01-01,102,2014-12-31
5,S,103,Cedar,Gemeinde,102,2015-01-01,NA,NA
6,S,201,Fir,Gemeinde,100,1960-01-01,103,2015-06-30
7,S,201,Firwood,Gemeinde,103,2015-07-01,NA,NA
8,S,202,Gorse,Gemeinde,100,1960-01-01,104,2016-12-31
9,S,203,Hazel,Gemeinde,100,1960-01-01,104,2016-12-31
10,S,290,Lake Gorse,See,100,1960-01-01,104,2016-12-31
11,S,210,Oak,Gemeinde,104,2016-12-31,105,2016-12-31
12,S,211,Oak,Gemeinde,105,2017-01-01,NA,NA
13,N,104,Damson,Gemeinde,100,1960-01-01,106,2017-12-31
14,N,105,Elm,Gemeinde,100,1960-01-01,106,2017-12-31
15,N,104,Damson,Gemeinde,106,2018-01-01,NA,NA
16,N,105,Elm,Gemeinde,106,2018-01-01,107,2018-12-31
17,W,105,Elm,Gemeinde,107,2019-01-01,NA,NA
18,W,901,Far,Gemeinde,100,1960-01-01,NA,NA
"""
EXPECTED = [
    "2005-01-01 merger 0101 0109",
    "2005-01-01 merger 0102 0109",
    "2015-01-01 move 0103 02",
    "2017-01-01 merger 0202 0211",
    "2017-01-01 merger 0203 0211",
]


@pytest.fixture
def counted(count):
    others = "0103 0104 0105 0201 0202 0203"
    count(y2000=f"0101 0102 {others}", y2010=f"0109 {others}")


def test_versions_become_changes_moves_and_names(counted, load, changes, dataset):
    assert changes(HEADER + VERSIONS, kind="") == EXPECTED
    names = stored.names(dataset)
    assert (names["0201"], names["0211"], stored.parents(dataset)["0211"]) == ("Firwood", "Oak", "02")
    assert not {"0210", "0290", "0901", "W"} & names.keys()
    exchange, leaving = (warning.text for warning in changes.report.warnings())
    assert "land passed between Damson (0104), Elm (0105)" in exchange
    assert "Elm (0105) moves from N to W" in leaving
    assert load(HEADER + VERSIONS).upload is None


def test_the_columns_are_found_by_their_structure_alone(counted, changes):
    assert changes("a,b,c,d,type,f,g,h,i\n" + VERSIONS) == EXPECTED


def test_a_version_may_end_on_the_day_that_the_next_begins(counted, changes):
    rows = "".join(VERSIONS.splitlines(keepends=True)[:3]).replace("2004-12-31", "2005-01-01")
    assert changes(HEADER + rows.replace("NA,NA", ",9999-12-31")) == EXPECTED[:2]


def test_without_counts_it_says_what_to_do(look):
    assert "Import its counts first" in look(HEADER + VERSIONS).errors[0].text


def test_a_version_that_nothing_follows_is_warned_of(counted, changes):
    rows = VERSIONS.replace("3,N,109,Ivy,Gemeinde,101,", "3,N,109,Ivy,Gemeinde,,")
    assert changes(HEADER + rows) == EXPECTED[2:]
    assert "Alder (0101) ends, but no version follows" in changes.report.warnings()[0].text
