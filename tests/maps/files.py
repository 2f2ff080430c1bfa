"""Small fictional maps."""

import io
import json
import sqlite3
from contextlib import closing

import shapefile

from popweb.maps.storing import import_map


def square(x, y=0, side=1):
    """Anticlockwise."""
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(*rings, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": rings},
    }


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def squares(*codes, y=0):
    return collection(*(feature(square(x, y), code=code) for x, code in enumerate(codes)))


def add_map(dataset, content, **options):
    return import_map(dataset=dataset, user=None, file_name="map.json", content=content, **options)


def shapefile_parts(shapes, name="areas", encoding="utf-8"):
    """`shapes` has the rings of each code: the outer ones clockwise."""
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(encoding=encoding, **parts) as writer:
        writer.field("code", "C")
        for code, rings in shapes.items():
            writer.poly(rings)
            writer.record(code)
    return {f"{name}.{suffix}": part.getvalue() for suffix, part in parts.items()}


def geopackage(shapes, system=4326, script=""):
    """`shapes` has the well-known binary of each code."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.executescript(
            f"""
            CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
            INSERT INTO gpkg_spatial_ref_sys VALUES (1, 'EPSG', {system}, 'undefined');
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
            INSERT INTO gpkg_geometry_columns VALUES ('my areas', 'geom', 'MULTIPOLYGON', 1);
            CREATE TABLE "my areas" (geom BLOB, code TEXT);
            {script}
            """
        )
        rows = [(b"GP\0\3" + bytes(36) + binary, code) for code, binary in shapes.items()]
        database.executemany('INSERT INTO "my areas" VALUES (?, ?)', rows)
        return database.serialize()
