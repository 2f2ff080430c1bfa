"""A release that becomes public at a stated time."""

import datetime as dt

import pytest
from django.test import Client
from django.utils import timezone

from popweb.registry.models import Dataset
from popweb.releases.models import Release
from popweb.server.bounds import Work
from popweb.server.places import Kind

#: 09:00 in Bogotá.
DUE = dt.datetime(timezone.now().year + 1, 3, 1, 14, tzinfo=dt.UTC)


@pytest.fixture
def at(monkeypatch):
    return lambda time: monkeypatch.setattr(timezone, "now", lambda: time)


@pytest.fixture
def scheduled(client, save, owner, settings, at):
    settings.TIME_ZONE = "America/Bogota"
    at(DUE - dt.timedelta(seconds=1))
    release = save(name="Embargoed")
    client.force_login(owner)
    client.post(f"{release.get_absolute_url()}publish/", {"at": f"{DUE.year}-03-01T09:00"})
    return Release.objects.get(pk=release.pk)


def test_nothing_shows_before_the_time_and_all_of_it_from_then(published, scheduled, at):
    Dataset.objects.update(is_public=True)
    public, address, other = Client(), scheduled.get_absolute_url(), published.get_absolute_url()
    own = [address + page for page in ("", "?format=csv", "areas/003/", "areas/003/?format=xlsx", "compare/")]
    own += [f"/api/v1/releases/{scheduled.key}", f"/look-up/?release={scheduled.key}&q=cerro"]
    own += [f"{other}compare/?with={scheduled.key}"]
    lists = [
        "/look-up/",
        "/look-up/?q=cerro",
        "/datasets/test/releases/",
        "/api/v1/releases",
        f"{other}compare/",
    ]

    def shown():
        opened = [public.get(path).status_code == 200 for path in own]
        return {*opened, *(scheduled.key in public.get(path).text for path in lists)}

    assert (scheduled.status, shown()) == ("scheduled", {False})
    at(DUE)
    assert (scheduled.status, shown()) == ("published", {True})


def test_a_file_kept_under_embargo_is_not_the_one_published(client, scheduled, at, monkeypatch):
    monkeypatch.setattr(Work, "kind_of", lambda *_size: Kind.MEDIUM)
    address = f"{scheduled.get_absolute_url()}?format=csv"
    early = client.get(address)
    assert "scheduled" in early["Content-Disposition"]
    assert "private" in early["Cache-Control"]
    early.getvalue()
    at(DUE)
    late = client.get(address, headers={"If-None-Match": early["ETag"]})
    assert (late.status_code, "scheduled" in late["Content-Disposition"]) == (200, False)
    late.getvalue()


@pytest.mark.parametrize(("late", "status"), [(-1, "draft"), (0, "published")])
def test_it_can_be_cancelled_only_until_the_time(client, scheduled, at, late, status):
    at(DUE + dt.timedelta(seconds=late))
    for action in ("delete/", "cancel/"):
        client.post(scheduled.get_absolute_url() + action)
    assert Release.objects.get().status == status


@pytest.mark.parametrize("time", ["2020-03-01T09:00", "9999-12-31T23:59", "tomorrow"])
def test_a_wrong_time_publishes_nothing(client, save, owner, time):
    client.force_login(owner)
    assert client.post(f"{save().get_absolute_url()}publish/", {"at": time}).context["form"].errors
    assert Release.objects.get().status == "draft"
