from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from popweb.backup.saving import back_up
from popweb.lib.formats import number
from popweb.management.base import PopwebCommand


class Command(PopwebCommand):
    help = (
        "Save everything in one file: users, datasets, uploads, history and releases. The site can stay up."
    )
    upgrades_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a new file, such as popweb-backup.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        rows = sum(table.rows for table in back_up(file).tables)
        self.stdout.write(_("Saved %(rows)s rows in %(file)s") % {"rows": number(rows), "file": file})
