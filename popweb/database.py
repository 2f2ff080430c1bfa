"""Getting the database ready before a command uses it."""

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock


def prepare_database() -> None:
    """Create or upgrade the embedded database. A shared one is only ever migrated by its operator."""
    if connection.vendor != "sqlite":
        if _is_behind():
            raise CommandError("The database needs upgrading. Back it up, then run: popweb migrate")
        return
    with FileLock(settings.DATA_DIR / "migrate.lock"):
        if _is_behind():
            call_command("migrate", interactive=False, verbosity=0)


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
