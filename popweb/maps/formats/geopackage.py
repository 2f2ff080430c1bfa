"""GeoPackage: an SQLite database with a table for each layer, whose geometries are in well-known binary."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Floats
from popweb.lib.errors import Refusal
from popweb.maps import limits
from popweb.maps.formats.feature import Feature

SIGNATURE = b"SQLite format 3\0"
#: SQLite's steps for one query. A table of the most shapes takes far fewer.
_MOST_STEPS = 50_000_000
_LAYERS = """
    SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE upper(geometry_type_name) NOT LIKE '%POINT' AND upper(geometry_type_name) NOT LIKE '%LINESTRING'
    ORDER BY table_name
"""
#: The types of well-known binary. The collections include the multipolygon and the multisurface.
_POLYGON, _CURVE_POLYGON, _COLLECTIONS = 3, 10, (6, 7, 12)


def read_geopackage(content: bytes) -> Iterator[Feature]:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # A database in memory cannot have a write-ahead log, which these two bytes would ask for.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.MOST_UNPACKED_BYTES)
            database.set_progress_handler(lambda: 1, _MOST_STEPS)
            database.text_factory = lambda text: text.decode(errors="replace")
            yield from _features(database)
    except sqlite3.Error:
        raise Refusal(_("This is not a GeoPackage, or it is damaged. Export it again.")) from None


def _features(database: sqlite3.Connection) -> Iterator[Feature]:
    layers = database.execute(_LAYERS).fetchmany(limits.MOST_LAYERS + 1)
    limits.check(layers=len(layers))
    tables = ['"{}"'.format(layer[0].replace('"', '""')) for layer in layers]
    limits.check(shapes=sum(database.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in tables))
    for table, (layer, column, authority, code, definition) in zip(tables, layers, strict=True):
        system = definition if definition and definition != "undefined" else ""
        if str(authority).upper() == "EPSG" and not system:
            system = code
        rows = database.execute(f"SELECT * FROM {table}")
        names = [described[0] for described in rows.description]
        position = [name.lower() for name in names].index(column.lower())
        for row in rows:
            polygons = _Binary(row[position]).polygons() if row[position] else ()
            yield Feature(layer, dict(zip(names, row, strict=True)), polygons, system)


class _Binary:
    """Read here, and not by shapely, so that the limits of nesting and of points hold while it is read."""

    def __init__(self, blob: bytes) -> None:
        if blob[:2] != b"GP":
            raise ValueError
        envelope = (0, 32, 48, 48, 64)[blob[3] >> 1 & 7]
        self.blob, self.at, self.order = blob, 8 + envelope, "<"

    def polygons(self, depth: int = 0) -> Iterator[list[Floats]]:
        self.order, self.at = "><"[self.blob[self.at]], self.at + 1
        code = self._integer()
        # Heights and measures are told by the thousands of the type or, by older writers, by its top bits.
        extra, kind = divmod(code & 0xFFFF, 1000)
        width = 2 + extra.bit_count() + (code >> 30).bit_count()
        if kind == _POLYGON:
            limits.check(rings=(count := self._integer()))
            yield [self._ring(width) for _ring in range(count)]
        elif kind in _COLLECTIONS and depth < limits.MOST_NESTING:
            limits.check(rings=(count := self._integer()))
            for _part in range(count):
                yield from self.polygons(depth + 1)
        elif kind == _CURVE_POLYGON:
            raise Refusal(_("The outlines have curved segments. Export them again as plain polygons."))
        elif depth:
            raise ValueError

    def _integer(self) -> int:
        self.at += 4
        return struct.unpack_from(f"{self.order}I", self.blob, self.at - 4)[0]

    def _ring(self, width: int) -> Floats:
        count = self._integer() * width
        numbers = np.frombuffer(self.blob, f"{self.order}f8", count, self.at)
        self.at += 8 * count
        return numbers.reshape(-1, width)[:, :2].astype(float)
