"""Making a backup."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import Error, connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.translation import gettext as _

from popweb import __version__
from popweb.backup import schema
from popweb.backup.archive import Manifest, Table, write_manifest, write_rows
from popweb.lib.errors import Refusal
from popweb.lib.files import whole_file
from popweb.lib.progress import stage


def back_up(path: Path) -> Manifest:
    """The database as it stands, upgraded or not. The file has its name only once it is whole."""
    if os.path.exists(path):
        raise Refusal(_("%(path)s already exists. Give the backup a new name.") % {"path": path})
    try:
        # It holds private datasets and password hashes.
        with whole_file(path, private=True) as file, _snapshot():
            manifest = _write(file)
    except Error as error:
        message = _("The database could not be read, so there is no backup: %(error)s")
        raise Refusal(message % {"error": error}) from None
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Not `atomic`, which on SQLite would keep every writer waiting."""
    schema.run(
        "BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    )
    try:
        yield
    finally:
        schema.run("ROLLBACK")


def _write(file: IO[bytes]) -> Manifest:
    loader = MigrationLoader(connection)
    migrations = sorted(loader.applied_migrations)
    if not migrations:
        raise Refusal(_("There is no popweb database to back up. Check POPWEB_DATA_DIR and DATABASE_URL."))
    if schema.has_unknown(loader, migrations):
        raise Refusal(_("A newer popweb has upgraded this database. Back it up with that version."))
    manifest = Manifest(__version__, timezone.now().isoformat(timespec="seconds"), migrations, [])
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, model in sorted(schema.models_after(loader, migrations).items()):
            if schema.is_lasting(model):
                stage(name)
                fields = schema.fields_of(model)
                rows = model._base_manager.order_by("pk").values_list(*(f.attname for f in fields.values()))
                holds_files = any(
                    isinstance(f, models.BinaryField | models.JSONField) for f in fields.values()
                )
                table = Table(name, list(fields), schema.last_id(model))
                write_rows(archive, table, rows.iterator(chunk_size=1 if holds_files else 500))
                manifest.tables.append(table)
        write_manifest(archive, manifest)
    return manifest
