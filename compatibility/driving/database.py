"""Reads, keeps and puts back the database in the side's data folder."""

import hashlib
import json
import shutil
import zlib
from pathlib import Path
from typing import Any

from django.db import connection, connections

from compatibility.answers import Answer

_FILE, _KEPT = Path("data/popweb.sqlite3"), Path("kept.sqlite3")


def query(sql: str) -> Answer:
    with connection.cursor() as cursor:
        rows = [list(map(_readable, row)) for row in cursor.execute(sql).fetchall()]
    return Answer("returned", "json", json.dumps({"rows": rows}).encode())


def _readable(value: Any) -> Any:
    """Bytes are a part of a release: compressed JSON, or figures, for which a checksum stands."""
    if not isinstance(value, bytes):
        return value
    content = zlib.decompress(value)
    try:
        return json.loads(content)
    except ValueError:
        return hashlib.sha256(content).hexdigest()


def keep() -> None:
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    shutil.copyfile(_FILE, _KEPT)


def empty() -> None:
    connections.close_all()
    for path in _FILE.parent.glob(f"{_FILE.name}*"):
        path.unlink()


def put_back() -> None:
    empty()
    shutil.copyfile(_KEPT, _FILE)
