"""The home page, the search, and a place's page in a release."""

import itertools

import pytest

from popweb.registry.models import Dataset
from popweb.releases.actions import publish, withdraw
from tests.helpers import upload
from tests.maps.files import add_map, squares

CENSUSES = "dates=2000-01-01,2010-01-01"


@pytest.fixture
def public(save, owner):
    def public(*asked, **named):
        release = save(*asked, **named)
        publish(user=owner, release=release)
        return release

    return public


def test_the_home_page_has_the_releases_in_force_with_the_latest_first(client, public, save, owner):
    first, wrong, last = (public(CENSUSES, name=name) for name in ("First", "Wrong", "Last"))
    withdraw(user=owner, release=wrong, reason="Wrong")
    save(CENSUSES)
    page = client.get("/")
    assert list(page.context["latest"]) == [last, first]
    assert 'role="search"' in page.text


def test_the_search_forgives_and_reaches_only_public_datasets(client, public):
    def found(text):
        page = client.get("/look-up/", {"q": text}).context
        return [place.name for place in page["places"]], [area.name for area in page["areas"]]

    public("area=003")
    assert (found("cerrro"), found("bravo")) == ((["Cerro"], []), ([], []))
    Dataset.objects.update(is_public=True)
    assert (found("cerro"), found("barvo")) == ((["Cerro"], ["Cerro"]), ([], ["Bravo"]))


def test_a_place_keeps_its_surroundings_when_the_dataset_changes(client, public, country):
    add_map(country, squares("001", "002", "003"))
    country.levels = "Province, District"
    country.sources.update(title="Censuses", publisher="INF", kind="census")
    address = public(CENSUSES).get_absolute_url()
    country.map_files.all().delete()
    country.events.all().delete()
    country.sources.update(title="Secret")
    page = client.get(f"{address}areas/002/").context
    assert page["standings"] == [
        ("Norte", 2, 2, pytest.approx(20)),
        ("Test country", 3, 3, pytest.approx(100 * 242 / 2110)),
    ]
    assert (page["level"], page["source"].reference) == ("District", "INF, Censuses")
    assert page["locator"]["box"] == "-40 -40 880 480"
    [(link, parent)] = page["lineage"]["before"]
    assert (link.name, round(link.people), parent) == ("Álamo", 220, f"{address}areas/001/")
    assert client.get(f"{address}areas/TOTAL/").context["place"]["name"] == "Test country"


@pytest.mark.parametrize(
    ("query", "within"),
    [("area=002&area=003", []), ("area=N&level=2", ["Norte"]), ("level=2", ["Norte", "Test country"])],
)
def test_there_is_no_rank_among_only_some_of_the_areas(client, public, query, within):
    page = client.get(f"{public(f'{CENSUSES}&{query}').get_absolute_url()}areas/002/").context
    assert [own.within for own in page["standings"]] == within


def test_history_and_projection_meet_only_once_both_are_public(client, public, save, owner):
    def lines(release):
        chart = client.get(f"{release.get_absolute_url()}areas/003/").context["charts"][0]
        return {trace["name"]: trace["y"] for trace in chart.figure["data"]}

    past = public(CENSUSES, name="Past")
    future = save("dates=2020-01-01,2030-01-01&method=linear&reconcile=none", "project", name="Future")
    assert "Future" not in lines(past)
    publish(user=owner, release=future)
    assert lines(past)["Future"] == pytest.approx([1400, 1900], abs=1)
    assert lines(future)["Past"] == lines(future)["Count"] == [400, 900]


def test_a_place_has_the_pyramid_of_its_date(client, public, country):
    cells = itertools.product(("2000-01-01", "2010-01-01"), ("male", "female"), ("0-14", "15+"))
    rows = "".join(
        f"003,Cerro,{date},{sex},{ages},{100 if date < '2010' else 225}\n" for date, sex, ages in cells
    )
    upload(country, f"code,name,date,sex,age_group,population\n{rows}", source="ages")
    address = public(f"{CENSUSES}&source=ages&by=sex&by=age_group").get_absolute_url()
    charts = client.get(f"{address}areas/003/?date=2000-01-01").context["charts"]
    [pyramid] = (chart for chart in charts if chart.id.startswith("pyramid"))
    assert [trace["customdata"] for trace in pyramid.figure["data"]] == [[100, 100], [100, 100]]
    Dataset.objects.update(is_public=True)
    live = client.get("/datasets/test/areas/003/?source=ages").context["pyramid"]
    assert live.figure["data"][0]["customdata"] == [225, 225]
