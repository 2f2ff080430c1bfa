from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from popweb.backup.restoring import restore
from popweb.lib.formats import number
from popweb.management.base import PopwebCommand


class Command(PopwebCommand):
    help = "Restore a backup, whole or not at all. Stop the web processes and workers first."
    upgrades_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="made by `popweb backup`")
        parser.add_argument("--replace", action="store_true", help="discard all that the database holds")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        manifest = restore(file, replace=replace)
        rows = sum(table.rows for table in manifest.tables)
        message = _("Restored %(rows)s rows, as they were at %(time)s")
        self.stdout.write(message % {"rows": number(rows), "time": manifest.made_at})
