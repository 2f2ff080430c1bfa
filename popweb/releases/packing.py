"""Values, arrays and tables as the bytes of a part. What is written here must be readable for ever."""

import datetime as dt
import hashlib
import json
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.functional import Promise

from methods.core.arrays import Integers
from popweb.results.tables import Cell, Column, Kind, Mark, Marked, Run, Table

_TAGS: dict[str, Any] = {
    "$date": dt.date.fromisoformat,
    "$datetime": dt.datetime.fromisoformat,
    "$decimal": Decimal,
}


def pack(value: Any) -> bytes:
    return zlib.compress(json.dumps(value, default=_tagged, separators=(",", ":")).encode())


def unpack(content: bytes) -> Any:
    return json.loads(zlib.decompress(content), object_hook=_untagged)


def _tagged(value: Any) -> Any:
    if isinstance(value, dt.date):
        return {"$datetime" if isinstance(value, dt.datetime) else "$date": value.isoformat()}
    if isinstance(value, Decimal):
        return {"$decimal": str(value)}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Promise):
        return str(value)
    raise TypeError(f"A release cannot store a {type(value).__name__}.")


def _untagged(value: dict[str, Any]) -> Any:
    tag = next(iter(value), "")
    return _TAGS[tag](value[tag]) if tag in _TAGS else value


def pack_block(block: Integers) -> bytes:
    """Arrays x rows x dates. Changes from date to date are small, so most of their bytes compress away."""
    differences = np.diff(block, prepend=0).astype("<i8")
    return zlib.compress(differences.reshape(-1, 1).view(np.uint8).T.tobytes(), 4)


def unpack_block(content: bytes, arrays: int, dates: int) -> Integers:
    planes = np.frombuffer(zlib.decompress(content), np.uint8).reshape(8, -1)
    return np.stack(list(planes), axis=1).view("<i8").reshape(arrays, -1, dates).cumsum(axis=2)


def checksum(parts: Mapping[str, bytes]) -> str:
    digest = hashlib.sha256()
    for name in sorted(parts):
        digest.update(f"{name} {len(parts[name])}\n".encode() + parts[name])
    return digest.hexdigest()


def plain_table(table: Table) -> dict[str, Any]:
    return {
        "name": table.name,
        "title": table.title,
        "note": table.note,
        "frozen": table.frozen,
        "columns": [[column.title, column.kind.name] for column in table.columns],
        "rows": [list(_plain_cells(row)) for row in table.rows],
    }


def _plain_cells(cells: Sequence[Cell]) -> Iterator[Any]:
    for cell in cells:
        if isinstance(cell, Run):
            marks = [cell.mark | Mark.NOTED if noted else cell.mark for noted in cell.noted]
            yield from _plain_cells(list(map(Marked, cell.values.tolist(), marks)))
        elif isinstance(cell, Marked):
            [value] = _plain_cells([cell.value])
            yield [value, *(mark.name for mark in cell.mark)] if cell.mark else value
        else:
            yield None if isinstance(cell, float) and not math.isfinite(cell) else cell


def table_from(plain: dict[str, Any]) -> Table:
    columns = [Column(title, Kind[kind]) for title, kind in plain["columns"]]
    rows = [list(map(_cell_from, row)) for row in plain["rows"]]
    return Table(plain["name"], plain["title"], plain["note"], columns, rows, plain["frozen"])


def _cell_from(plain: Any) -> Cell:
    if not isinstance(plain, list):
        return plain
    return Marked(plain[0], Mark(sum(Mark[name].value for name in plain[1:])))
