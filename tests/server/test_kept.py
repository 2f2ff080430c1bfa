import datetime as dt

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.db import connection
from django.http import QueryDict
from django.utils import timezone

from popweb.exports import files
from popweb.registry.models import Area, Count, Dataset, Event, Grouping, Source
from popweb.releases.actions import publish, save_release, withdraw
from popweb.releases.models import Release
from popweb.server import kept
from popweb.server.fingerprints import paths_to
from tests.helpers import COUNTS, SEGREGATION, upload

FILE = "/datasets/test/series/?every=month&format=csv"
CALL = "/api/v1/datasets/test/series?every=month&format=csv"


@pytest.fixture
def made(heavy, monkeypatch):
    """A list with an item for each CSV written. `meanwhile` is called as each is."""

    class Made(list):
        def meanwhile(self):
            pass

    made, write = Made(), files.RESULT_FORMATS["csv"]

    def counted(result):
        made.append(result)
        made.meanwhile()
        return write(result)

    monkeypatch.setitem(files.RESULT_FORMATS, "csv", counted)
    return made


@pytest.fixture
def get(client):
    def get(address=FILE, **headers):
        response = client.get(address, headers=headers)
        response.body = b"".join(response)
        return response

    return get


@pytest.mark.parametrize("address", [FILE, CALL])
def test_a_file_is_made_once(public, made, get, address):
    first, second = get(address), get(address)
    assert len(made) == 1
    assert (first.body, first.headers) == (second.body, second.headers)
    assert first.body.startswith(b"code,name,")
    assert int(second["Content-Length"]) == len(second.body)
    assert "private" in second["Cache-Control"]
    assert get(address, **{"If-None-Match": first["ETag"]}).status_code == 304


@pytest.mark.parametrize(
    "page",
    [
        *(f"series/?format={name}" for name in files.RESULT_FORMATS),
        "project/?format=xlsx",
        "rates/?format=xlsx",
        "export/counts/?format=csv",
    ],
)
def test_each_kind_of_file_is_kept(public, heavy, folder, get, page):
    assert get(f"/datasets/test/{page}").body == get(f"/datasets/test/{page}").body
    assert len(list(folder.glob("kept/*"))) == 1


def test_a_small_file_has_a_tag_and_is_not_kept(public, folder, get):
    tag = {"If-None-Match": get()["ETag"]}
    assert get(**tag).status_code == 304
    Count.objects.filter(population=900).update(population=1600)
    assert get(**tag).status_code == 200
    assert list(folder.glob("kept/*")) == []


CHANGES = {
    "an import": lambda dataset: upload(dataset, COUNTS + "003,Cerro,S,Sur,2020-01-01,950\n"),
    "plain SQL": lambda _: connection.cursor().execute(
        "UPDATE registry_count SET population = population + 1"
    ),
    "a bulk delete": lambda _: Event.objects.all().delete(),
    "an area's name": lambda _: Area.objects.filter(code="003").update(name="Colina"),
    "a source's description": lambda _: Source.objects.update(description="Revised"),
    "the dataset's name": lambda _: Dataset.objects.update(name="Other"),
    "a grouping": lambda dataset: Grouping.objects.create(dataset=dataset, name="Health"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_to_the_dataset_makes_it_again(public, made, folder, get, change):
    tag = get()["ETag"]
    CHANGES[change](public)
    assert get(**{"If-None-Match": tag}).status_code == 200
    assert len(made) == 2
    assert len(list(folder.glob("kept/*"))) == 1


def test_so_do_the_language_the_day_and_the_program(public, made, get, monkeypatch):
    get()
    get(**{"Accept-Language": "es"})
    monkeypatch.setattr(timezone, "localdate", lambda: dt.date(2100, 1, 1))
    get()
    monkeypatch.setattr(kept, "program_fingerprint", lambda: "another")
    get()
    assert len(made) == 4


def test_another_dataset_does_not(public, made, get):
    get()
    upload(Dataset.objects.create(slug="other", name="Other"), *SEGREGATION)
    get()
    assert len(made) == 1


@pytest.mark.parametrize("root", [Dataset, Release])
def test_the_fingerprint_has_every_table_of_the_app(root):
    assert set(paths_to(root)) == set(apps.get_app_config(root._meta.app_label).get_models())


def change_and_take_back():
    count = Count.objects.get(population=900)
    for count.population in (1600, 900):
        count.save()


@pytest.mark.parametrize(
    "meanwhile", [lambda: Count.objects.update(population=5), change_and_take_back, User.objects.count]
)
def test_a_file_is_not_kept_if_its_inputs_are_in_doubt(public, made, folder, get, meanwhile):
    made.meanwhile = meanwhile
    response = get()
    assert (response.status_code, "ETag" in response) == (200, False)
    assert list(folder.glob("kept/*")) == []


@pytest.mark.parametrize(("address", "statuses"), [(FILE, [302, 404]), (CALL, [404, 404])])
def test_a_kept_file_is_only_for_those_who_may_see_it(
    client, split, viewer, outsider, made, get, address, statuses
):
    client.force_login(viewer)
    tag = {"If-None-Match": get(address)["ETag"]}
    for headers in ({}, tag):
        client.logout()
        anonymous = get(address, **headers)
        client.force_login(outsider)
        assert [anonymous.status_code, get(address, **headers).status_code] == statuses


def test_a_releases_file_follows_its_standing(client, split, owner, made, get):
    release = save_release(user=owner, dataset=split, kind="series", query=QueryDict(), name="First")
    address = f"/releases/{release.key}/?format=csv"
    client.force_login(owner)
    assert "draft" in get(address)["Content-Disposition"]
    client.logout()
    assert get(address).status_code == 302
    publish(user=owner, release=release)
    assert "draft" not in get(address)["Content-Disposition"]
    Count.objects.update(population=5)
    get(address)
    assert len(made) == 2
    withdraw(user=owner, release=release, reason="A wrong count")
    assert "withdrawn" in get(address)["Content-Disposition"]


def test_those_used_longest_ago_make_room(public, made, folder, get, settings):
    settings.KEPT_BYTES = int(2.5 * len(get(f"{FILE}&n=1").body))
    for number in (2, 1, 3, 1):
        get(f"{FILE}&n={number}")
    assert len(made) == 3
    assert sum(path.stat().st_size for path in folder.glob("kept/*")) <= settings.KEPT_BYTES
    get(f"{FILE}&n=2")
    assert len(made) == 4


def test_a_file_that_cannot_be_kept_is_still_sent(public, made, folder, get, settings):
    (folder / "kept").touch()
    whole = get().body
    settings.KEPT_BYTES = 0
    assert get().body == whole != b""
