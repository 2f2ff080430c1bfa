"""Releases of areas whose names, parents and codes differ between dates."""

from dataclasses import replace

import pytest
from django.http import QueryDict

from popweb.registry.models import Area, Blank, Census, Count, Event, Listing
from popweb.releases.actions import publish, save_release
from popweb.releases.computing import census_counts
from popweb.releases.stored import Stored
from tests.helpers import COUNTS, EVENTS, upload
from tests.releases.test_stored import contents
from tests.results.dated_areas import DATES, series, upload_dated


def release_of(dataset, owner, query):
    release = save_release(user=owner, dataset=dataset, kind="series", query=QueryDict(query), name="First")
    publish(user=owner, release=release)
    return release


@pytest.fixture
def release(dataset, owner):
    return release_of(upload_dated(dataset), owner, f"dates={DATES},2023-01-01&extrapolate=on")


def test_it_gives_the_files_of_its_result_and_verifies(release, client, owner):
    stored = Stored(release)
    result = replace(stored.result(), census_counts=lambda: census_counts(stored))
    assert contents(result) == contents(series(release.dataset))
    client.force_login(owner)
    assert "Verified" in client.get(f"{release.get_absolute_url()}verify/").text


@pytest.mark.parametrize(
    ("code", "date", "name", "within", "people"),
    [
        ("A", "2000-01-01", "Alder", "Region P", 1000),
        ("A", "2020-01-01", "Dogwood", "Region P", 2000),
        ("A@2002-01-01", "", "Alder", "Region P", 1000),
        ("C", "2000-01-01", "Cedar", "Region P", 7000),
        ("M", "2000-01-01", "Maple", "Region P", 500),
        ("M", "2010-01-01", "Maple", "Region Q", 500),
    ],
)
def test_a_page_is_of_the_place_that_had_the_code_on_its_date(
    release, client, code, date, name, within, people
):
    page = client.get(f"{release.get_absolute_url()}areas/{code}/", {"date": date})
    assert page.context["place"] == {"name": name, "code": code[0], "within": within}
    assert page.context["people"] == people
    assert ("more than one place" in page.text) == (code == "A")


def test_a_code_that_nobody_had_on_a_date_has_no_figure(release, client):
    assert "has no figure" in client.get(f"{release.get_absolute_url()}areas/A/?date=2010-01-01").text


@pytest.mark.parametrize(("text", "codes"), [("cedar", ["C"]), ("alder", ["A@2002-01-01"]), ("maple", ["M"])])
def test_the_search_finds_each_place_once_by_any_name(release, client, text, codes):
    assert [place.code for place in client.get("/look-up/", {"q": text}).context["places"]] == codes


@pytest.mark.parametrize("boundaries", ["historical", "latest"])
def test_an_old_code_leads_to_its_place(dataset, owner, client, boundaries):
    counts = "X1,Oak,Z,All,2000-01-01,100\nY2,Oakham,Z,All,2010-01-01,121\n"
    upload(dataset, COUNTS + counts, EVENTS + "2005-01-01,recode,X1,Y2,\n")
    address = release_of(
        dataset, owner, f"dates=2000-01-01,2010-01-01&boundaries={boundaries}"
    ).get_absolute_url()
    page = client.get(f"{address}areas/X1/?date=2010-01-01", follow=True)
    assert (page.context["place"]["code"], page.context["people"]) == ("Y2", 121)
    assert "/areas/Y2/?date=2010-01-01" in page.context["citation"]
    assert client.get(f"{address}areas/oak/", follow=True).status_code == 200
    assert client.get(f"{address}areas/X9/").status_code == 404


def test_a_revision_is_found_in_the_earlier_row_of_a_code(release, client, owner):
    Count.objects.filter(area__code="A", population=1000).update(population=1500)
    client.force_login(owner)
    page = client.get(f"{release.get_absolute_url()}compare/?date=2000-01-01")
    first = page.context["page"][0]
    assert (first.row.name, first.before, first.after) == ("Alder", 1000, 1500)
    assert page.context["revisions"].added == page.context["revisions"].dropped == []


def test_listings_shares_and_blanks_are_among_the_causes(release, client, owner):
    Listing.objects.filter(name="Cedar").update(name="Cedarwood")
    Event.objects.filter(to_area__code="N").update(share=0.25)
    Count.objects.filter(area__code="B", population=3600).delete()
    Blank.objects.create(area=Area.objects.get(code="B"), census=Census.objects.get(date="2020-01-01"))
    client.force_login(owner)
    tables = client.get(f"{release.get_absolute_url()}compare/").context["inputs"]
    changed = {table.title: [table.rows[0][0], *table.rows[0][3:]] for table in tables}
    assert changed["Names and parents by date"] == ["C", "Cedar · P", "Cedarwood · P"]
    assert changed["Shares of boundary changes"] == ["N", "–", "0.250000"]
    assert changed["Areas listed with no figure"] == ["B", "–", "Not counted"]
