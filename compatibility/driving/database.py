"""Reads, keeps and puts back the database in the side's data folder."""

import hashlib
import shutil
from pathlib import Path

from django.db import connection, connections

from compatibility.answers import Answer

_FILE, _KEPT = Path("data/popweb.sqlite3"), Path("kept.sqlite3")


def query(sql: str) -> Answer:
    with connection.cursor() as cursor:
        lines = [
            " ".join(hashlib.sha256(own).hexdigest() if isinstance(own, bytes) else str(own) for own in row)
            for row in cursor.execute(sql).fetchall()
        ]
    return Answer("returned", "text", "\n".join(lines).encode())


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
