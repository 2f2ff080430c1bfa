import datetime as dt

import pytest

from popweb.registry.models import Area, Component, Correction, Count, Event
from popweb.releases import computing
from popweb.releases.actions import publish, withdraw
from popweb.releases.packing import pack
from popweb.releases.revisions import Revisions
from popweb.releases.stored import Stored
from popweb.timeline.forms import TimelineForm
from tests.helpers import SEGREGATION, upload

CENSUSES = "dates=2000-01-01,2010-01-01"


@pytest.fixture
def visit(client, viewer):
    client.force_login(viewer)
    return lambda release, page: client.get(release.get_absolute_url() + page)


def listed(page):
    return [(own.row.code, own.before, own.after) for own in page.context["page"]]


def test_today_shows_the_revisions_and_the_count_behind_them(save, visit, recount):
    release = save(CENSUSES)
    assert "No figure differs" in visit(release, "compare/").text
    recount()
    page = visit(release, "compare/")
    assert listed(page) == [("S", 900, 1600), ("003", 900, 1600), ("TOTAL", 2110, 2810)]
    assert page.context["page"][0].per_cent == pytest.approx(700 / 9)
    assert [table.rows for table in page.context["inputs"]] == [
        [["003", "Cerro", "1 Jan 2010", "900", "1,600"]]
    ]
    assert listed(visit(release, "compare/?rank=people"))[0][0] == "TOTAL"
    assert listed(visit(release, "compare/?date=2000-01-01")) == []
    assert "Verified" in visit(release, "verify/").text


def test_the_same_data_imported_again_is_no_change(save, visit, country):
    release = save()
    for rows in (Count.objects, Event.objects, country.sources, Area.objects):
        rows.all().delete()
    assert "no counts yet" in visit(release, "compare/").text
    upload(country, *SEGREGATION)
    assert visit(release, "compare/").context["inputs"] == []


def test_two_releases_show_their_options_and_events(save, visit):
    first = save("dates=2004-01-01,2005-01-01")
    Event.objects.update(date="2003-01-01")
    second = save("dates=2004-01-01,2006-01-01&method=linear")
    for page in (visit(first, f"compare/?with={second.key}"), visit(second, f"compare/?with={first.key}")):
        revisions = page.context["revisions"]
        assert revisions.dates == [dt.date(2004, 1, 1)]
        assert [row.code for row in revisions.added + revisions.dropped] == []
        assert revisions.unmatched == 1
        # 400 x 2.25^0.4, against 400 + 500 x 0.4.
        assert ("003", 553, 600) in listed(page)
        assert ["Method", "Exponential", "Linear"] in page.context["options"].rows
        [events] = page.context["inputs"]
        assert events.rows == [["002", "Bravo", "Segregation: 001 → 002", "1 Jan 2005", "1 Jan 2003"]]


def test_a_comparison_says_which_side_is_withdrawn(save, published, client):
    correction = save()
    publish(user=None, release=correction)
    withdraw(user=None, release=published, reason="Wrong")
    page = client.get(f"{correction.get_absolute_url()}compare/")
    assert [name.endswith("Withdrawn") for name in page.context["names"]] == [True, False]
    assert "Withdrawn</option>" in page.text


def test_rows_are_matched_by_code_and_category(save):
    totals, zones = (
        Stored(save(query)).result() for query in (CENSUSES, f"{CENSUSES}&by=zone&shares_from=zones")
    )
    revisions = Revisions(totals, zones)
    assert (revisions.compared, revisions.revised, len(revisions.added)) == (11, 0, 12)
    assert not revisions.agree


def test_releases_with_no_date_in_common(save, visit):
    first, second = save(), save(kind="project")
    assert "no area and date in common" in visit(first, f"compare/?with={second.key}").text


def test_verification_does_not_depend_on_later_defaults(save, visit, monkeypatch):
    release = save()
    monkeypatch.setattr(TimelineForm.base_fields["method"], "initial", "linear")
    monkeypatch.setattr("popweb.inputs.loading.DEFAULT_SOURCE", "zones")
    assert "Verified" in visit(release, "verify/").text


@pytest.mark.parametrize(
    ("array", "found"), [("population", "revised"), ("growth_rate", "rates"), ("flags", "flags")]
)
def test_verification_reports_a_method_that_changed(save, visit, monkeypatch, array, found):
    release, (form, compute) = save(CENSUSES), computing.KINDS["series"]

    def changed(*arguments):
        result = compute(*arguments)
        getattr(result, array)[0, 0] += 1
        return result

    monkeypatch.setitem(computing.KINDS, "series", (form, changed))
    page = visit(release, "verify/")
    assert "gives a different result" in page.text
    assert getattr(page.context["revisions"], found) == 1


@pytest.mark.parametrize(("part", "content"), [("tables/es", pack([])), ("manifest", b"damaged")])
def test_verification_notices_an_edited_database(save, visit, part, content):
    release = save()
    release.parts.filter(name=part).update(content=content)
    assert "does not match its checksum" in visit(release, "verify/").text


def test_components_and_corrections_are_kept_and_compared(save, visit):
    count = Count.objects.get(census__source__name="census", population=900)
    Correction.objects.create(census=count.census, area=count.area, omission_rate=10)
    Component.objects.create(
        area=count.area, start="2000-01-01", end="2009-12-31", births=700, deaths=100, net_migration=0
    )
    release = save("corrected=on&method=components&area=003")
    Correction.objects.update(omission_rate=20)
    Component.objects.update(births=800)
    assert "Verified" in visit(release, "verify/").text
    changed = {table.title: table.rows[0][3:] for table in visit(release, "compare/").context["inputs"]}
    assert changed == {
        "Corrections": ["10.0 %", "20.0 %"],
        "Births, deaths and migration": ["700 · 100 · – · – · 0", "800 · 100 · – · – · 0"],
    }
