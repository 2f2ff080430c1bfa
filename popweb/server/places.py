"""The places for heavy work and the queue for them, shared by the processes that have one data folder.

Each request is a row in a small database of its own. Its process holds a file lock for as long as it lives,
and the rows of a process whose lock is free are dropped, so one that is killed keeps no place.
"""

import itertools
import json
import logging
import os
import sqlite3
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import connection
from filelock import BaseFileLock, FileLock, Timeout

#: One client's heavy requests, running or waiting.
MOST_OF_A_CLIENT = 4
_SECONDS_BETWEEN_LOOKS = 0.1
_TABLE = """CREATE TABLE IF NOT EXISTS ticket (
    position INTEGER PRIMARY KEY, id TEXT UNIQUE, process INTEGER, client TEXT, kind TEXT, is_running INTEGER
)"""

logger = logging.getLogger(__name__)
#: The tickets that this process's requests hold.
_held: set[str] = set()


class Kind(StrEnum):
    """Each has its own places, so that a page does not wait for a national file."""

    MEDIUM = "medium"
    LARGE = "large"
    #: Sending a file, where that takes a thread.
    SENDING = "sending"

    @property
    def places(self) -> int:
        return settings.HEAVY_PLACES * (3 if self is Kind.SENDING else 1)


class Busy(Exception):
    """There is no room for the request now."""


class TooMany(Busy):
    """Because of the client's own other requests."""


class _Row(NamedTuple):
    position: int
    id: str
    process: int
    client: str
    kind: str
    is_running: bool


class Ticket:
    """One request's place, or its position in the queue."""

    def __init__(self) -> None:
        self.id = uuid.uuid4().hex
        self.kind: Kind | None = None

    def take(self, kind: Kind, client: str, *, may_wait: bool) -> None:
        """Give up any place held for one of this kind. Returns when it is had, or raises `Busy` at once."""
        self.kind = kind
        _held.add(self.id)
        try:
            is_running = self._join(kind, client, may_wait)
            if not is_running and not connection.in_atomic_block:
                connection.close()
            while not is_running:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
                is_running = self._advance()
        except Busy:
            self.give_up()
            raise
        except (sqlite3.Error, OSError) as error:
            logger.warning("Heavy work could not be counted, and goes ahead: %s", error)

    def give_up(self) -> None:
        if self.kind:
            self.kind = None
            _held.discard(self.id)
            # Failing that, the row goes when this process next takes a place.
            with suppress(sqlite3.Error, OSError), _table() as table:
                table.execute("DELETE FROM ticket WHERE id = ?", [self.id])

    def _join(self, kind: Kind, client: str, may_wait: bool) -> bool:
        with _table() as table:
            table.execute("BEGIN IMMEDIATE")
            rows = _rows(table)
            others = [row for row in _of_the_living(rows) if row.id != self.id]
            # Even for a refusal: this process may have taken over a dead one's lock, and so revived its rows.
            table.executemany("DELETE FROM ticket WHERE id = ?", [[r.id] for r in rows if r not in others])
            position = max((row.position for row in rows), default=0) + 1
            try:
                row = _admitted(_Row(position, self.id, _process()[0], client, kind, False), others, may_wait)
                table.execute("INSERT INTO ticket VALUES (?, ?, ?, ?, ?, ?)", row)
            finally:
                table.commit()
        return row.is_running

    def _advance(self) -> bool:
        def is_next() -> bool:
            rows = _of_the_living(_rows(table))
            # With no row, as when the file has been deleted, there is nothing to wait for.
            own = next((row for row in rows if row.id == self.id), None)
            return own is None or self.id in _next_to_run(rows, Kind(own.kind))

        with _table() as table:
            if not is_next():
                return False
            table.execute("BEGIN IMMEDIATE")
            if not is_next():
                return False
            table.execute("UPDATE ticket SET is_running = 1 WHERE id = ?", [self.id])
            table.execute("COMMIT")
        return True


def _admitted(row: _Row, others: list[_Row], may_wait: bool) -> _Row:
    """A newcomer's row, running or waiting."""
    own = sum(other.client == row.client for other in others)
    if own >= MOST_OF_A_CLIENT:
        raise TooMany
    if row.id in _next_to_run([*others, row], Kind(row.kind)):
        return row._replace(is_running=True)
    # Half of the queue is kept for clients that ask for one thing at a time.
    room = settings.HEAVY_QUEUE // 2 if own else settings.HEAVY_QUEUE
    if not may_wait or sum(not other.is_running for other in others) >= room:
        raise TooMany if own else Busy
    return row


def _next_to_run(rows: list[_Row], kind: Kind) -> list[str]:
    """Those that the free places go to: in order of arrival, and no client gets over half of them."""
    rows = [row for row in rows if row.kind == kind]
    clients, chosen = [row.client for row in rows if row.is_running], []
    for row in rows:
        has_share = clients.count(row.client) >= max(1, kind.places // 2)
        if not row.is_running and not has_share and len(clients) < kind.places:
            clients.append(row.client)
            chosen.append(row.id)
    return chosen


@contextmanager
def _table() -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(_folder() / "places.sqlite3", isolation_level=None)) as table:
        table.executescript(f"PRAGMA synchronous=OFF; {_TABLE}")
        yield table


def _rows(table: sqlite3.Connection) -> list[_Row]:
    """As one value: beside a busy thread, Python would wait for its interpreter lock after every row."""
    query = f"SELECT json_group_array(json_array({', '.join(_Row._fields)})) FROM ticket"
    [(rows,)] = table.execute(query).fetchall()
    return sorted(_Row(*row) for row in json.loads(rows))


def _of_the_living(rows: list[_Row]) -> list[_Row]:
    own = _process()[0]
    alive = {number for number in {row.process for row in rows} - {own} if _is_alive(number)}
    return [row for row in rows if row.process in alive or row.id in _held]


def _is_alive(number: int) -> bool:
    try:
        with _lock(number):
            return False
    except Timeout:
        return True


def _process() -> tuple[int, BaseFileLock]:
    return _first_free_lock(os.getpid(), _folder())


@cache
def _first_free_lock(pid: int, folder: Path) -> tuple[int, BaseFileLock]:
    """The cache keeps it held, and a forked process takes its own."""
    for number in itertools.count():
        lock = _lock(number)
        with suppress(Timeout):
            lock.acquire()
            break
    return number, lock


def _lock(number: int) -> BaseFileLock:
    return FileLock(_folder() / f"process-{number}.lock", timeout=0, thread_local=False)


def _folder() -> Path:
    folder: Path = settings.DATA_DIR / "places"
    if not folder.exists():
        folder.mkdir(exist_ok=True)
    return folder
