"""Getting the database ready before a command uses it, and answering a request that it cannot take."""

import pkgutil
from collections.abc import Iterator
from importlib.util import find_spec

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, DataError, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.views.defaults import bad_request
from filelock import FileLock

from popweb.lib.files import is_disk_full


def prepare_database() -> None:
    """Create or upgrade the embedded database. A shared one is only ever migrated by its operator."""
    if connection.vendor != "sqlite":
        connect()
        if _is_behind():
            raise CommandError("The database needs upgrading. Back it up, then run: popweb migrate")
        return
    with FileLock(settings.DATA_DIR / "migrate.lock"):
        connect()
        if _is_behind():
            call_command("migrate", interactive=False, verbosity=0)


def connect() -> None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        if is_disk_full(error):
            raise
        raise CommandError(
            f"Cannot open the database. Check DATABASE_URL or POPWEB_DATA_DIR: {error}"
        ) from None


def _is_behind() -> bool:
    """Loading the migrations is slow, so their names are compared first."""
    if set(_migration_names()) <= set(MigrationRecorder(connection).applied_migrations()):
        return False
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _migration_names() -> Iterator[tuple[str, str]]:
    for app in apps.get_app_configs():
        package = MigrationLoader.migrations_module(app.label)[0]
        if package and (found := find_spec(package)):
            for module in pkgutil.iter_modules(found.submodule_search_locations or []):
                yield app.label, module.name


def is_busy(error: BaseException) -> bool:
    """Whether a write gave up waiting for SQLite's one writer."""
    name = getattr(error.__cause__, "sqlite_errorname", "")
    return isinstance(error, OperationalError) and name.startswith("SQLITE_BUSY")


class DatabaseErrorMiddleware(MiddlewareMixin):
    """Answers the errors of the database that are no fault of the program."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if is_busy(exception):
            return HttpResponse(render_to_string("busy.html"), status=503, headers={"Retry-After": "60"})
        # PostgreSQL cannot even search for the character NUL, so an address with %00 is a bad request.
        if isinstance(exception, DataError) and "NUL (0x00)" in str(exception):
            return bad_request(request, exception)
        return None
