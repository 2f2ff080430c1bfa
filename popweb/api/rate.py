"""The limit on calls. They are counted in a database, so that it holds across web processes."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest

from popweb.server.proxy import client_of

CALLS_A_MINUTE = 120

_TABLE = "CREATE TABLE IF NOT EXISTS api_usage (caller TEXT PRIMARY KEY, minute INTEGER, calls INTEGER)"
# One statement, so that no two processes can take the same turn.
_COUNT = """
    INSERT INTO api_usage (caller, minute, calls) VALUES (?, ?, 1)
    ON CONFLICT (caller) DO UPDATE SET
        calls = CASE WHEN api_usage.minute < excluded.minute THEN 1 ELSE api_usage.calls + 1 END,
        minute = CASE WHEN api_usage.minute < excluded.minute THEN excluded.minute ELSE api_usage.minute END
    RETURNING calls
"""


def seconds_to_wait(request: HttpRequest) -> int:
    """Count this call. Zero if it is within the limit."""
    minute, second = divmod(int(time.time()), 60)
    try:
        calls = count_call(client_of(request), minute)
    except sqlite3.Error as error:
        logging.getLogger(__name__).warning("A call to the API could not be counted: %s", error)
        return 0
    return 60 - second if calls > CALLS_A_MINUTE else 0


def count_call(caller: str, minute: int) -> int:
    with _counter() as (cursor, placeholder):
        cursor.execute(_COUNT.replace("?", placeholder), (caller, minute))
        [(calls,)] = cursor.fetchall()
        if calls == 1:
            cursor.execute(f"DELETE FROM api_usage WHERE minute < {placeholder}", (minute - 1,))
    return calls


@contextmanager
def _counter() -> Iterator[tuple[Any, str]]:
    """SQLite has one writer at a time, and an import can be it for minutes. So there the table is in a file
    of its own, which every process that shares the data folder sees."""
    if connection.vendor != "sqlite":
        with connection.cursor() as cursor:
            yield cursor, "%s"
        return
    with closing(sqlite3.connect(settings.DATA_DIR / "api-usage.sqlite3", isolation_level=None)) as usage:
        usage.execute("PRAGMA synchronous=OFF")
        yield usage.execute(_TABLE), "?"
