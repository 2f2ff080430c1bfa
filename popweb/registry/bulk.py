"""Writing many rows at once, past the models' checks and signals."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from typing import Any

from django.contrib.auth.models import User
from django.db import connection
from django.db.models import Model
from django.utils import timezone

Row = Sequence[Any]


#: The parameters in one statement; SQLite allows 32,766.
_PARAMETERS = 30_000


class BulkWriter:
    """Plain SQL for SQLite and PostgreSQL. `delete` writes the history; after the others, call `record`."""

    def __init__(self, user: User | None, reason: str) -> None:
        self.user = user
        self.reason = reason[:100]
        self.now = timezone.now()

    def insert(self, model: type[Model], columns: Sequence[str], rows: Iterable[Row]) -> None:
        start = f"INSERT INTO {_table(model)} ({_listed(columns)}) VALUES "
        places = f"({', '.join(['%s'] * len(columns))})"
        remaining = iter(rows)
        with connection.cursor() as cursor:
            while batch := list(islice(remaining, _PARAMETERS // len(columns))):
                cursor.execute(start + ", ".join([places] * len(batch)), [v for row in batch for v in row])

    def update(self, model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
        """Each row is an id and then the values. They are applied in order."""
        settings = ", ".join(f"{connection.ops.quote_name(column)} = %s" for column in columns)
        if rows:
            with connection.cursor() as cursor:
                cursor.executemany(
                    f"UPDATE {_table(model)} SET {settings} WHERE id = %s",
                    [[*row[1:], row[0]] for row in rows],
                )

    def delete(self, model: type[Model], where: str, parameters: Row) -> None:
        self.record(model, "-", where, parameters)
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {_table(model)} WHERE {where}", parameters)

    def record(self, model: type[Model], change: str, where: str, parameters: Row) -> None:
        """Copy rows to the history as added (+), changed (~) or deleted (-)."""
        history = _history_of(model)
        columns = _listed([field.column for field in history.tracked_fields])
        now = connection.ops.adapt_datetimefield_value(self.now)
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {_table(history)} "
                f"({columns}, history_type, history_date, history_user_id, history_change_reason) "
                f"SELECT {columns}, %s, %s, %s, %s FROM {_table(model)} WHERE {where}",
                [change, now, self.user.pk if self.user else None, self.reason, *parameters],
            )


def by_ids(ids: Sequence[int]) -> Iterable[tuple[str, Sequence[int]]]:
    """A condition and its parameters for each batch of ids."""
    for start in range(0, len(ids), _PARAMETERS):
        batch = ids[start : start + _PARAMETERS]
        yield f"id IN ({', '.join(['%s'] * len(batch))})", batch


@cache
def _history_of(model: Any) -> Any:
    """simple-history builds a new manager class at every mention of `history`."""
    return model.history.model


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, columns))
