import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from popweb.server import places
from popweb.server.places import Busy, Kind, Ticket, TooMany
from tests.jobs.site import until

_HOLDER = """
import sys, django
django.setup()
from popweb.server.places import Kind, Ticket
for client in "ab":
    Ticket().take(Kind.LARGE, client, may_wait=False)
print(flush=True)
sys.stdin.read()
"""


def waiting():
    with places._table() as table:
        return [row.client for row in places._rows(table) if not row.is_running]


@pytest.fixture
def queue(hold):
    """Put a client in the queue. It is added to `served` in its turn, and leaves."""

    def wait(client):
        ticket = Ticket()
        ticket.take(Kind.LARGE, client, may_wait=True)
        join.served.append(client)
        ticket.give_up()

    def join(client):
        before = len(waiting())
        pool.submit(wait, client)
        until(lambda: len(waiting()) > before)

    join.served = []
    with ThreadPoolExecutor(8) as pool:
        yield join
        places._held.clear()


def refusal(client, may_wait=False):
    with pytest.raises(Busy) as caught:
        Ticket().take(Kind.LARGE, client, may_wait=may_wait)
    return caught.type


def test_a_client_gets_half_of_the_places_and_each_kind_has_its_own(hold):
    hold(Kind.LARGE, "a")
    assert refusal("a") is TooMany
    [ticket] = hold(Kind.LARGE, "b")
    assert refusal("c") is Busy
    hold(Kind.MEDIUM, "a", "c")
    ticket.give_up()
    hold(Kind.LARGE, "c")


def test_the_queue_is_served_in_order(hold, queue):
    first, _second = hold(Kind.LARGE, "a", "b")
    for client in "edc":
        queue(client)
    assert queue.served == []
    first.give_up()
    until(lambda: len(queue.served) == 3)
    assert queue.served == ["e", "d", "c"]


def test_a_client_has_four_requests_at_most(hold, queue):
    hold(Kind.LARGE, "a")
    for _request in range(3):
        queue("a")
    assert refusal("a", may_wait=True) is TooMany
    hold(Kind.LARGE, "b")


def test_half_of_the_queue_is_for_clients_with_one_request(hold, queue, settings):
    settings.HEAVY_QUEUE = 2
    hold(Kind.LARGE, "a", "b")
    queue("a")
    assert refusal("b", may_wait=True) is TooMany
    queue("c")
    assert refusal("d", may_wait=True) is Busy


def test_processes_share_the_places_and_a_killed_one_keeps_none(folder, hold, queue):
    given = {"POPWEB_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "popweb.settings"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", _HOLDER], env=os.environ | given, **pipes) as other:
        other.stdout.readline()
        assert refusal("c") is Busy
        queue("c")
        other.kill()
    until(lambda: queue.served and not places._held)
    hold(Kind.LARGE, "a", "b")


def test_a_process_drops_the_rows_left_under_its_number_even_when_it_refuses(hold):
    [left] = hold(Kind.MEDIUM, "a")
    hold(Kind.LARGE, "a", "b")
    places._held.remove(left.id)
    assert refusal("c") is Busy
    with places._table() as table:
        assert [row.kind for row in places._rows(table)] == [Kind.LARGE] * 2


def test_work_goes_ahead_when_it_cannot_be_counted(folder, hold, caplog):
    (folder / "places").mkdir()
    (folder / "places/places.sqlite3").write_text("This is no database, whatever its name says.")
    hold(Kind.LARGE, "a")
    assert "could not be counted" in caplog.text
