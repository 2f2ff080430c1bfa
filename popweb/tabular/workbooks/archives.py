"""Tables that were zipped or gzipped."""

import gzip
import io
from pathlib import PurePosixPath
from zipfile import ZipFile

from popweb.tabular import limits
from popweb.tabular.grid import Unreadable

#: By name.
Files = dict[str, bytes]
TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
#: These count only if there is none of those, since they are often a "read me".
_OTHER_ENDINGS = (".txt", ".dat", ".htm", ".html", "")


def gunzip(content: bytes) -> Files:
    unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.FILE_BYTES + 1)
    if len(unpacked) > limits.FILE_BYTES:
        raise Unreadable("size", "")
    return {"": unpacked}


def unzip(archive: ZipFile) -> Files:
    """The files that may be tables. Together they may be as large as one file that is not packed."""
    paths = {member: PurePosixPath(member.filename) for member in archive.infolist() if not member.is_dir()}
    for endings in (TABLE_ENDINGS, _OTHER_ENDINGS):
        tables = [m for m, path in paths.items() if path.suffix.lower() in endings and path.name[:1] != "."]
        if sum(member.file_size for member in tables) > limits.FILE_BYTES:
            raise Unreadable("size", "")
        if len(tables) > limits.FILES:
            raise Unreadable("files", "")
        if tables:
            are_distinct = len({paths[member].stem for member in tables}) == len(tables)
            return {paths[m].stem if are_distinct else m.filename: archive.read(m) for m in tables}
    raise Unreadable("format", "")
