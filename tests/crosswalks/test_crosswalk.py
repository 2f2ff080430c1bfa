"""The crosswalk, from the command, the page, the API and the library. All the areas are fictional."""

import csv
import io
from collections import defaultdict
from decimal import Decimal

import pytest
from django.core.management import CommandError

import methods
from tests.helpers import COUNTS, SEGREGATION, body, figures, open_workbook, run, upload, upload_real
from tests.methods.frames.support import frame

EVENTS = "date,kind,from_code,to_code,share,to_name\n" + "2005-01-01,segregation,001,002,,\n"
PAGE = "/datasets/test/crosswalk/"


def lines(first, second, *options):
    rows, _errors = run("crosswalk", "--from", first, "--to", second, *options)
    return [" ".join(row[name] for name in ("from_code", "to_code", "share", "flag")).strip() for row in rows]


def test_a_segregation_in_both_directions(split):
    """Bravo has 242 of the 1,210."""
    forward = ["001 001 0.8 share_estimated", "001 002 0.2 share_estimated", "003 003 1"]
    assert lines("2000-01-01", "2010-01-01") == lines("1950-01-01", "2005-01-01") == forward
    assert lines("2010-01-01", "2004-12-31") == ["001 001 1", "002 001 1", "003 003 1"]
    assert (
        lines("2000-01-01", "2004-12-31") == lines("2000-01-01", "2000-01-01") == ["001 001 1", "003 003 1"]
    )


def test_an_area_is_listed_with_all_that_gave_it_people(split):
    assert [line[:7] for line in lines("2000-01-01", "2010-01-01", "--area", "Bravo")] == [
        "001 001",
        "001 002",
    ]
    assert lines("2000-01-01", "2010-01-01", "--area", "S") == ["003 003 1"]
    with pytest.raises(CommandError, match="--level: These areas have no level 7"):
        lines("2000-01-01", "2010-01-01", "--level", "7")


def test_a_move_divides_a_province_and_leaves_the_area_whole(dataset):
    upload(dataset, SEGREGATION[0], EVENTS + "2015-01-01,move,002,S,,\n")
    assert [line.split()[:3] for line in lines("2010-01-01", "2016-01-01", "--level", "1")] == [
        ["N", "N", "0.8"],
        ["N", "S", "0.2"],
        ["S", "S", "1"],
    ]
    assert lines("2010-01-01", "2016-01-01") == ["001 001 1", "002 002 1", "003 003 1"]


def test_thirds_add_up_to_one_as_written(dataset):
    counts = ["A,A,P,P,2000-01-01,300", *(f"{code},{code},P,P,2010-01-01,100" for code in "ABC")]
    events = "date,kind,from_code,to_code\n2005,segregation,A,B\n2005,segregation,A,C\n"
    upload(dataset, COUNTS + "\n".join(counts), events)
    shares = sorted(line.split()[2] for line in lines("2000-01-01", "2010-01-01"))
    assert shares == ["0.3333333333", "0.3333333333", "0.3333333334"]


def test_an_area_with_no_event_is_flagged_or_warned_of(dataset):
    upload(dataset, SEGREGATION[0])
    assert lines("2010-01-01", "2000-01-01") == [
        "001 001 1",
        "002 002 1 no_counterpart",
        "003 003 1",
    ]
    assert "ignore them. Record the changes before you recast any figures: Bravo (002)" in run("crosswalk")[1]
    assert "Bravo" in run("crosswalk", "--area", "001")[1]
    assert "Bravo" not in run("crosswalk", "--area", "003")[1]


def test_areas_that_no_count_tells_apart_are_joined_only_where_a_share_is_needed(dataset):
    upload(dataset, SEGREGATION[0], EVENTS + "2015-01-01,segregation,003,004,,Dehesa\n")
    assert lines("2010-01-01", "2016-01-01", "--area", "S") == [
        "003 003+004 1 change_outside_counts shown_together"
    ]
    back, later = (lines("2016-01-01", date, "--area", "S") for date in ("2010-01-01", "2020-01-01"))
    assert [line[:9] for line in back] == ["003 003 1", "004 003 1"]
    assert later == ["003 003 1", "004 004 1"]


def test_one_census_is_enough_for_a_stated_share():
    counts = frame("code,date,population\nA,2010-01-01,100\nB,2010-01-01,0")
    events = frame("date,kind,from_code,to_code,share,to_name\n2015-01-01,segregation,A,N,0.25,Nueva")
    found = methods.crosswalk(counts, "2010-01-01", "2020-01-01", events=events)
    assert found.iloc[:, :3].to_numpy().tolist() == [["A", "A", 0.75], ["A", "N", 0.25], ["B", "B", 1]]
    with pytest.raises(ValueError, match="level: choose"):
        methods.crosswalk(counts, "2010-01-01", "2020-01-01", level="1")


def test_every_way_in_gives_the_same_lines(split, client, viewer):
    rows, query = run("crosswalk")[0], "?from=2000-01-01&to=2010-01-01"
    typed = [row | {"share": float(row["share"])} for row in rows]
    counts, events = map(frame, SEGREGATION)
    assert methods.crosswalk(counts, "2000-01-01", "2010-01-01", events=events).to_dict("records") == typed
    client.force_login(viewer)
    assert client.get(f"/api/v1{PAGE[:-1]}{query}").json()["rows"] == typed
    for address in (PAGE, f"/api/v1{PAGE[:-1]}"):
        text = client.get(f"{address}{query}&format=csv").getvalue().decode()
        assert list(csv.DictReader(io.StringIO(text))) == rows
    sheet = open_workbook(client.get(f"{PAGE}?format=xlsx").getvalue())["Crosswalk"]
    assert [line[:5] for line in body(sheet)] == [list(row.values())[:5] for row in typed]


def test_the_page_has_the_changed_areas_first(dataset, client, viewer):
    upload(dataset, SEGREGATION[0], EVENTS + "2015-01-01,recode,003,009,,\n")
    client.force_login(viewer)
    page = client.get(f"{PAGE}?from=2010-01-01&to=2020-01-01")
    assert [row.code for row, _lines in page.context["areas"]] == ["003", "001", "002"]
    assert "Areas that change: 1 of 3" in page.text
    assert client.get(f"{PAGE}?to=soon&format=csv").status_code == 400


def test_brazils_census_recast_is_its_series_on_those_boundaries(dataset, real_data):
    upload_real(dataset, real_data, "brazil_municipalities", "brazil_events")
    dates = [
        str(date) for date in dataset.sources.get().censuses.order_by("date").values_list("date", flat=True)
    ]
    first = next(date for date in dates if date.startswith("1991"))
    for start, end in ((first, dates[-1]), (dates[-1], first)):
        counts, expected = (
            figures(run("series", "--dates", start, "--level", "2", "--boundaries", view)[0])
            for view in (start, end)
        )
        sums, recast = defaultdict(Decimal), defaultdict(float)
        for row in run("crosswalk", "--from", start, "--to", end)[0]:
            sums[row["from_code"], start] += Decimal(row["share"])
            recast[row["to_code"], start] += float(row["share"]) * counts[row["from_code"], start]
        assert sums == dict.fromkeys(counts, 1)
        assert recast == pytest.approx(expected, abs=1)
