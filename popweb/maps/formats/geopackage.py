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
_LINE, _ARCS, _COMPOUND_CURVE = 2, 8, 9
#: The straight segments that stand for one arc.
_CHORDS = 16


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
    layers = [layer for layer in layers if not _needs_extension(database, layer[0])]
    tables = [_quoted(layer[0]) for layer in layers]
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


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def _needs_extension(database: sqlite3.Connection, layer: str) -> bool:
    """A view may call the spatial functions of the program that saved it."""
    try:
        database.execute(f"SELECT * FROM {_quoted(layer)} LIMIT 0")
    except sqlite3.OperationalError as error:
        if "no such function" not in str(error):
            raise
        return True
    return False


class _Binary:
    """Read here, and not by shapely, so that the limits of nesting and of points hold while it is read."""

    def __init__(self, blob: bytes) -> None:
        if blob[:2] != b"GP":
            raise ValueError
        envelope = (0, 32, 48, 48, 64)[blob[3] >> 1 & 7]
        self.blob, self.at, self.order, self.points = blob, 8 + envelope, "<", 0

    def polygons(self, depth: int = 0) -> Iterator[list[Floats]]:
        kind, width = self._header()
        if kind == _POLYGON:
            limits.check(rings=(count := self._integer()))
            yield [self._ring(width) for _ring in range(count)]
        elif kind in _COLLECTIONS and depth < limits.MOST_NESTING:
            limits.check(rings=(count := self._integer()))
            for _part in range(count):
                yield from self.polygons(depth + 1)
        elif kind == _CURVE_POLYGON:
            limits.check(rings=(count := self._integer()))
            yield [self._curve() for _ring in range(count)]
        elif depth:
            raise ValueError

    def _header(self) -> tuple[int, int]:
        """The type of a geometry, and the numbers in each of its points."""
        self.order, self.at = "><"[self.blob[self.at]], self.at + 1
        code = self._integer()
        # Heights and measures are told by the thousands of the type or, by older writers, by its top bits.
        extra, kind = divmod(code & 0xFFFF, 1000)
        return kind, 2 + extra.bit_count() + (code >> 30).bit_count()

    def _curve(self) -> Floats:
        """A layer that comes from an Esri geodatabase has these for rings, even where all are straight."""
        kind, width = self._header()
        if kind != _COMPOUND_CURVE:
            return self._stretch(kind, width)
        limits.check(rings=(count := self._integer()))
        return np.concatenate([self._stretch(*self._header()) for _part in range(count)])

    def _stretch(self, kind: int, width: int) -> Floats:
        if kind not in (_LINE, _ARCS):
            raise ValueError
        points = self._ring(width)
        self.points += len(points) * (_CHORDS // 2 if kind == _ARCS else 1)
        limits.check(points=self.points)
        return _along_arcs(points) if kind == _ARCS else points

    def _integer(self) -> int:
        self.at += 4
        return struct.unpack_from(f"{self.order}I", self.blob, self.at - 4)[0]

    def _ring(self, width: int) -> Floats:
        count = self._integer() * width
        numbers = np.frombuffer(self.blob, f"{self.order}f8", count, self.at)
        self.at += 8 * count
        return numbers.reshape(-1, width)[:, :2].astype(float)


def _along_arcs(points: Floats) -> Floats:
    """Each arc of a circle is given by its start, a point on it, and its end, which starts the next."""
    as_complex = (points @ [1, 1j])[:, None]
    start, on, end = as_complex[:-2:2], as_complex[1::2], as_complex[2::2]
    steps = np.arange(_CHORDS) / _CHORDS
    with np.errstate(all="ignore"):
        ratio = (end - start) / (on - start)
        to_centre = (on - start) * np.where(end == start, 0.5, (ratio - abs(ratio) ** 2) / (2j * ratio.imag))
        # The angle at the point on the arc is half of what the arc leaves of its circle.
        inscribed = np.angle((start - on) / (end - on))
        sweep = np.copysign(2 * (np.pi - abs(inscribed)), inscribed)
        curved = start + to_centre * (1 - np.exp(1j * sweep * steps))
    is_straight = (end != start) & ~(abs(ratio.imag) > 1e-9)
    along = np.where(is_straight, start + (end - start) * steps, curved).ravel()
    return np.vstack([np.column_stack([along.real, along.imag]), points[-1:]])
