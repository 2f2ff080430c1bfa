import pytest

from popweb.server import bounds
from popweb.server.places import Ticket


@pytest.fixture
def folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    return tmp_path


@pytest.fixture
def heavy(folder, monkeypatch):
    """Every calculation is medium, and every file large."""
    monkeypatch.setattr(bounds, "MEDIUM", 1)
    monkeypatch.setattr(bounds, "LARGE", 200)


@pytest.fixture
def public(split):
    split.is_public = True
    split.save()
    return split


@pytest.fixture
def hold(folder):
    """Take a place for each of some clients, until the test ends."""
    tickets = []

    def hold(kind, *clients):
        for client in clients:
            tickets.append(Ticket())
            tickets[-1].take(kind, client, may_wait=False)
        return tickets[-len(clients) :]

    yield hold
    for ticket in tickets:
        ticket.give_up()
