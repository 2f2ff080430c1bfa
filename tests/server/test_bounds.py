import errno
import select
import socket
import tempfile

import pytest
from django.contrib.auth.models import AnonymousUser
from django.db import connections
from django.http import HttpResponse, QueryDict, StreamingHttpResponse

from popweb.api.models import create_token
from popweb.lib import cost
from popweb.registry.models import Dataset
from popweb.releases.actions import publish, save_release
from popweb.server import sending
from popweb.server.bounds import BoundsMiddleware
from popweb.server.places import Kind

FILE = "/datasets/test/series/?every=month&format=csv"


@pytest.fixture(autouse=True)
def _no_queue(settings):
    settings.HEAVY_QUEUE = 0


def test_small_requests_take_no_place(client, public, hold):
    hold(Kind.MEDIUM, "a", "b")
    hold(Kind.LARGE, "a", "b")
    assert {client.get(address).status_code for address in ("/", "/health/", FILE)} == {200}


def test_every_way_to_a_calculation_is_bounded(client, public, owner, heavy, hold):
    release = save_release(user=owner, dataset=public, kind="series", query=QueryDict(), name="First")
    publish(user=owner, release=release)
    hold(Kind.MEDIUM, "a", "b")
    pages = ["", "series/", "project/", "rates/?format=csv", "backtest/", "export/counts/"]
    calls = ["series", "series?format=px", "projections", "backtests"]
    for address in [
        *(f"/datasets/test/{page}" for page in pages),
        *(f"/api/v1/datasets/test/{call}" for call in calls),
        *(f"/releases/{release.key}/{query}" for query in ("", "?format=xlsx")),
        f"/api/v1/releases/{release.key}",
    ]:
        response = client.get(address)
        assert (response.status_code, response["Retry-After"]) == (503, "5"), address
        assert "busy" in response.json()["errors"][0]["message"]
    assert client.get("/").status_code == 200


def test_a_page_does_not_wait_for_large_files(client, public, heavy, hold):
    hold(Kind.LARGE, "a", "b")
    assert client.get(FILE).status_code == 503
    assert client.get("/datasets/test/series/").status_code == 200


def test_a_client_is_an_address_or_a_tokens_user(client, public, owner, heavy, hold):
    hold(Kind.LARGE, f"user {owner.pk}")
    address, token = "/api/v1/datasets/test/series?every=month&format=csv", create_token(user=owner, name="R")
    assert client.get(address, headers={"Authorization": f"Bearer {token}"}).status_code == 429
    assert client.get(address).status_code == 200


@pytest.mark.parametrize(
    ("language", "heading"),
    [("en", "Waiting for your turn"), ("es", "Esperando su turno"), ("pt-br", "Aguardando a sua vez")],
)
def test_a_browser_gets_a_page_that_asks_again(client, public, heavy, hold, settings, language, heading):
    settings.HEAVY_QUEUE, headers = 16, {"Accept": "text/html", "Accept-Language": language}
    ticket, _other = hold(Kind.LARGE, "a", "b")
    page = client.get(FILE, headers=headers)
    assert (page.status_code, page["Refresh"]) == (503, "5")
    assert heading in page.text
    assert "<script" not in page.text
    ticket.give_up()
    assert client.get(FILE, headers=headers).status_code == 200


def test_one_request_at_a_time_is_never_refused_even_with_its_answers_unread(client, public, heavy):
    assert {client.get(f"{FILE}&from={year}-01-01").status_code for year in range(2000, 2008)} == {200}


def test_a_view_that_fails_frees_its_place(rf, heavy, hold):
    def view(request):
        cost.expect(counts=1000)
        raise ZeroDivisionError

    request = rf.get("/")
    request.user = AnonymousUser()
    with pytest.raises(ZeroDivisionError):
        BoundsMiddleware(view)(request)
    hold(Kind.LARGE, "a", "b")


@pytest.mark.parametrize(("saves", "status"), [(False, 503), (True, 200)])
def test_a_request_that_has_saved_is_not_refused(rf, db, heavy, hold, saves, status):
    def view(request):
        if saves:
            Dataset.objects.create(slug="new", name="New")
        cost.expect(counts=1000)
        return HttpResponse()

    hold(Kind.LARGE, "a", "b")
    request = rf.post("/")
    request.user = AnonymousUser()
    assert BoundsMiddleware(view)(request).status_code == status


def test_under_gunicorn_sending_has_places_and_a_time_limit(client, public, folder, monkeypatch):
    monkeypatch.setattr(sending, "_SMALL", 100)
    # Closing the refused response ends its request, which would close the test's own connection.
    monkeypatch.setattr(connections["default"], "close_if_unusable_or_obsolete", lambda: None)
    with socket.socket() as link:
        unread = [client.get(FILE, **{"gunicorn.socket": link}) for _request in range(4)]
        assert [response.status_code for response in unread] == [200, 200, 200, 429]
        assert link.gettimeout() == sending.STALLED_SECONDS
        content = b"".join(unread[0])
        assert len(content) == int(unread[0]["Content-Length"])
        unread.append(client.get(FILE, **{"gunicorn.socket": link}))
    assert [b"".join(unread[index]) for index in (1, 2, 4)] == [content] * 3


@pytest.mark.parametrize(
    ("connection", "is_read", "waits"),
    [("keep-alive", True, True), ("keep-alive", False, False), ("close", True, False)],
)
def test_gunicorn_is_not_left_waiting_for_a_client_to_close(rf, connection, is_read, waits):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        request = rf.get("/", headers={"Connection": connection}, **{"gunicorn.socket": ours})
        pieces = sending.time_limit(lambda _: StreamingHttpResponse([b"a", b"b"]))(request)._iterator
        assert next(pieces) == b"a"
        if is_read:
            assert list(pieces) == [b"b"]
        pieces.close()
        assert (select.select([ours], [], [], 0)[0] == []) == waits


def test_a_full_disk_gives_no_part_of_a_file(client, public, folder, monkeypatch, caplog):
    def full(**_options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sending, "_SMALL", 100)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    client.raise_request_exception = False
    assert client.get(FILE).status_code == 507
    assert "No space left" in caplog.text
