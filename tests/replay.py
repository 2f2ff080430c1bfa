"""Many tests start by importing the same files. The first does so, and the others get a copy of its rows."""

from django.db import connection, transaction
from django.utils import translation

_recorded = {}


def once(key, fill):
    """Leave the database as `fill()` does. The key must hold all that its rows depend on, but for their ids.

    Only SQLite gives out the same ids again after each test, so on PostgreSQL `fill` runs every time.
    """
    if connection.vendor != "sqlite":
        fill()
        return
    key = (key, translation.get_language(), *_run("SELECT name, seq FROM sqlite_sequence ORDER BY name"))
    if key in _recorded:
        # Foreign keys are checked on commit, and a table may come before the one it refers to.
        with transaction.atomic():
            for table, rows in _recorded[key].items():
                places = ", ".join("?" * len(rows[0]))
                connection.connection.executemany(f'INSERT INTO "{table}" VALUES ({places})', rows)
        return
    before = _every_row()
    fill()
    after = _every_row()
    # What changes or deletes a row cannot be repeated by adding rows.
    if all(after[table][: len(rows)] == rows for table, rows in before.items()):
        added = {table: after[table][len(rows) :] for table, rows in before.items()}
        _recorded[key] = {table: rows for table, rows in added.items() if rows}


def _every_row():
    tables = _run("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'")
    return {table: _run(f'SELECT * FROM "{table}" ORDER BY rowid') for (table,) in tables}


def _run(query):
    connection.ensure_connection()
    return connection.connection.execute(query).fetchall()
