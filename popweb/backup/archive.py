"""The backup file: a ZIP of `manifest.json` and, for each table, a JSON array to a line."""

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.lib.files import unreadable

FORMAT = 1
_MANIFEST = "manifest.json"
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, AttributeError, RuntimeError)


@dataclass
class Table:
    name: str
    columns: list[str]
    #: The highest id ever given out. History and undo still refer to those of deleted rows.
    last_id: int
    rows: int = 0
    sha256: str = ""

    @property
    def member(self) -> str:
        return f"{self.name}.jsonl"


@dataclass
class Manifest:
    version: str
    made_at: str
    #: The app and name of each that the database had applied.
    migrations: list[tuple[str, str]]
    tables: list[Table]


def write_rows(archive: ZipFile, table: Table, rows: Iterable[Sequence[Any]]) -> None:
    digest, encode = hashlib.sha256(), json.JSONEncoder(default=_text, separators=(",", ":")).encode
    with archive.open(table.member, "w", force_zip64=True) as member:
        for row in rows:
            line = f"{encode(row)}\n".encode()
            member.write(line)
            digest.update(line)
            table.rows += 1
    table.sha256 = digest.hexdigest()


def _text(value: Any) -> str:
    """In the forms that Django's fields read back."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def write_manifest(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(_MANIFEST, json.dumps({"format": FORMAT} | asdict(manifest), indent=1))


def read_rows(archive: ZipFile, table: Table) -> Iterator[list[Any]]:
    with archive.open(table.member) as member:
        yield from map(json.loads, member)


def verify(path: Path) -> Manifest:
    """The manifest, once the whole file has been checked against it."""
    try:
        with ZipFile(path) as archive:
            stated = json.loads(archive.read(_MANIFEST))
            if stated["format"] > FORMAT:
                raise too_new(path, stated["version"])
            tables = [Table(**table) for table in stated["tables"]]
            for table in tables:
                with archive.open(table.member) as member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != table.sha256:  # type: ignore[arg-type]
                        raise damaged(path)
            migrations = [(app, name) for app, name in stated["migrations"]]
            return Manifest(stated["version"], stated["made_at"], migrations, tables)
    except OSError as error:
        raise unreadable(path, error) from None
    except _DAMAGE:
        raise damaged(path) from None


def damaged(path: Path) -> Refusal:
    message = _("%(path)s is damaged, or is not a popweb backup. Nothing was changed. Try another copy.")
    return Refusal(message % {"path": path})


def too_new(path: Path, version: str) -> Refusal:
    message = _(
        "%(path)s was made by a newer popweb (%(version)s). Nothing was changed. Upgrade, then restore."
    )
    return Refusal(message % {"path": path, "version": version})
