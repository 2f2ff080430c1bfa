"""A zip of shapefiles, each of which is a layer. It may also hold maps of the other formats."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.maps import limits
from popweb.maps.formats.feature import Feature, points_of

SIGNATURE = b"PK\x03\x04"
MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".topojson")
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, RuntimeError)
#: The bytes of a point in each type of shapefile of polygons: plain, with heights, and with measures.
_POINT_BYTES = {5: 16, 15: 32, 25: 24}


def holds_a_map(content: bytes) -> bool:
    with suppress(*_UNREADABLE, ValueError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return any(name.endswith(MAP_SUFFIXES) for name in _members(archive))
    return False


def read_archive(content: bytes, read_other: Callable[[bytes], Iterator[Feature]]) -> Iterator[Feature]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = _members(archive)
            maps = [name for name in sorted(members) if name.endswith(MAP_SUFFIXES)]
            if not maps:
                raise Refusal(
                    _(
                        "The zip holds no shapefile or other map. A zip inside it is not opened: "
                        "upload that one by itself."
                    )
                )
            # zipfile never inflates a member past the size that it declares.
            limits.check(layers=len(maps), unpacked=sum(member.file_size for member in members.values()))

            def read(name: str) -> bytes:
                return archive.read(members[name]) if name in members else b""

            for name in maps:
                layer = str(PurePosixPath(members[name].filename).with_suffix(""))
                if name.endswith(".shp"):
                    parts = (read(f"{name[:-4]}.{suffix}") for suffix in ("shp", "shx", "dbf", "prj", "cpg"))
                    yield from _shapefile(layer, *parts)
                else:
                    for feature in read_other(read(name)):
                        yield feature._replace(layer=f"{layer} {feature.layer}".strip())
    except _UNREADABLE:
        raise Refusal(_("The zip is damaged, cut short or has a password. Make it again.")) from None


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By their names in lower case, less the hidden files that macOS adds."""
    return {
        member.filename.lower(): member
        for member in archive.infolist()
        if not PurePosixPath(member.filename).name.startswith(".")
    }


def _shapefile(layer: str, shp: bytes, shx: bytes, dbf: bytes, prj: bytes, cpg: bytes) -> Iterator[Feature]:
    import shapefile

    if not dbf:
        message = _("“%(name)s.shp” has no .dbf file, which holds the codes. Zip all its files together.")
        raise Refusal(message % {"name": layer})
    damaged = Refusal(_("“%(name)s.shp” is damaged or cut short. Export it again.") % {"name": layer})
    if 2 * int.from_bytes(shp[24:28], "big") > len(shp) or len(shp) < 100:
        raise damaged
    if not (point_bytes := _POINT_BYTES.get(shp[32])):
        return
    shapes = int.from_bytes(dbf[4:8], "little")
    limits.check(shapes=shapes, points=(len(shp) - 100 * shapes - 4 * limits.MOST_RINGS) // point_bytes)
    files = {name: io.BytesIO(part) for name, part in (("shp", shp), ("shx", shx), ("dbf", dbf)) if part}
    system, read = prj.removeprefix(codecs.BOM_UTF8).decode("latin-1").strip(), 0
    try:
        with shapefile.Reader(encoding=_encoding(dbf, cpg), encodingErrors="replace", **files) as reader:
            for shape, record in zip(
                reader.iterShapes(), reader.iterRecords(deleted_as_None=True), strict=True
            ):
                limits.check(rings=(read := read + len(shape.parts)))
                if record is not None and shape.points:
                    ends = [*shape.parts, len(shape.points)]
                    rings = [shape.points[start:end] for start, end in pairwise(ends)]
                    polygons = shapefile.organize_polygon_rings([ring for ring in rings if len(ring) > 3])
                    yield Feature(layer, record.as_dict(), [map(points_of, p) for p in polygons], system)
    except (shapefile.ShapefileException, shapefile.RingSamplingError):
        raise damaged from None


def _encoding(dbf: bytes, cpg: bytes) -> str:
    """That of the .cpg file; or else UTF-8 if the records can be that, or else Western European."""
    named = re.sub(r"^(ansi|oem) ?", "", cpg.decode("latin-1").strip().lower())
    named = re.sub(r"^8859-?", "iso8859-", named)
    with suppress(LookupError, ValueError):
        b"a".decode(named, "replace")
        return named
    try:
        dbf[int.from_bytes(dbf[8:10], "little") :].decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
