"""Restoring a backup: build the tables it was made from, fill them and upgrade them, in one transaction."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management.sql import emit_post_migrate_signal
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils.translation import gettext as _

from popweb.backup import schema
from popweb.backup.archive import Manifest, Table, damaged, read_rows, too_new, verify
from popweb.lib.errors import Refusal
from popweb.lib.files import is_disk_full
from popweb.lib.progress import stage

#: Migrating fills these, so their rows are not anyone's data.
_BUILT_IN = {"django_migrations", "django_content_type", "auth_permission"}


def restore(path: Path, *, replace: bool) -> Manifest:
    stage(_("Checking the file"))
    manifest, loader = verify(path), MigrationLoader(None)
    if schema.has_unknown(loader, manifest.migrations):
        raise too_new(path, manifest.version)
    models = schema.models_after(loader, manifest.migrations)
    for table in manifest.tables:
        if table.name not in models or set(table.columns) != set(schema.fields_of(models[table.name])):
            raise damaged(path)
    try:
        # SQLite can change its tables only with foreign keys off, and cannot turn them off in a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic(), ZipFile(path) as archive:
            _clear(replace)
            _migrate(key for key in loader.graph.nodes if key in manifest.migrations)
            for table in manifest.tables:
                _fill(archive, table, models[table.name])
            stage(_("Checking and upgrading the tables"))
            connection.check_constraints()
            _migrate(loader.graph.leaf_nodes())
            emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
    except DatabaseError as error:
        if is_disk_full(error):
            raise
        message = _("The database refused the backup, and nothing was changed: %(error)s")
        raise Refusal(message % {"error": error}) from None
    return manifest


def _clear(replace: bool) -> None:
    """Drop popweb's tables, also those that a newer version added to its apps, and no others."""
    models = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
    prefixes = tuple(f"{app}_" for app, _name in MigrationRecorder(connection).applied_migrations())
    for table in connection.introspection.table_names():
        if table in models or table in _BUILT_IN or table.startswith(prefixes):
            is_data = table not in _BUILT_IN and (table not in models or schema.is_lasting(models[table]))
            if is_data and not replace and schema.run(f"SELECT 1 FROM {schema.quote(table)} LIMIT 1"):
                raise Refusal(_("This database already has data. To discard all of it, add --replace."))
            schema.drop(table)


def _migrate(targets: Iterable[schema.Key]) -> None:
    def settle(action: str, *_details: Any) -> None:
        # PostgreSQL alters no table that an earlier migration of the transaction left with checks pending.
        if action == "apply_success" and connection.vendor != "sqlite":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    graph, applied = executor.loader.graph, executor.loader.applied_migrations
    keys = dict.fromkeys(key for target in targets for key in graph.forwards_plan(target))
    executor.migrate(None, plan=[(graph.nodes[key], False) for key in keys if key not in applied])


def _fill(archive: ZipFile, table: Table, model: type[Model]) -> None:
    stage(table.name)
    fields, database = schema.fields_of(model), transaction.get_connection()

    def stored(column: str, value: Any) -> Any:
        field = fields[column]
        if value is None and field.null:
            return None
        return field.get_db_prep_value(field.to_python(value), database)

    # A migration may have put rows of its own there.
    schema.run(f"DELETE FROM {schema.quote(table.name)}")
    rows = (list(map(stored, table.columns, row)) for row in read_rows(archive, table))
    try:
        schema.insert(table.name, table.columns, rows)
    except (DatabaseError, ValidationError) as error:
        message = _("in the table %(table)s, %(error)s")
        raise DatabaseError(message % {"table": table.name, "error": error}) from None
    schema.set_last_id(model, table.last_id)
