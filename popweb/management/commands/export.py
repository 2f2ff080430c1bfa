"""`popweb export`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from popweb.imports.exporting import CONTENT_TYPES, to_file
from popweb.imports.kinds import KINDS
from popweb.lib.errors import Refusal
from popweb.lib.files import whole_file
from popweb.management.base import PopwebCommand, find_dataset
from popweb.maps.storing import geojson
from popweb.registry.models import DEFAULT_SOURCE
from popweb.tabular.spreadsheets import csv_lines


class Command(PopwebCommand):
    help = "Write a dataset's counts or other data in the plain layout that `import` reads."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--dataset", metavar="D", required=True, help="its short name")
        add("--kind", choices=[*KINDS, "boundaries"], default="counts", help="default: counts")
        add("--source", metavar="S", default=DEFAULT_SOURCE, help="the run of figures (default: census)")
        add(
            "--output",
            metavar="FILE",
            type=Path,
            help="a .csv or .xlsx file, or GeoJSON for boundaries (default: standard output)",
        )

    def handle(
        self, *args: Any, dataset: str, kind: str, source: str, output: Path | None, **options: Any
    ) -> None:
        is_map = kind == "boundaries"
        rows = [] if is_map else KINDS[kind].export(find_dataset(dataset), source)
        lines = geojson(find_dataset(dataset)) if is_map else csv_lines(rows)
        if output is None:
            for line in lines:
                self.stdout.write(line, ending="")
            return
        file_format = output.suffix.lower().removeprefix(".")
        if not is_map and file_format not in CONTENT_TYPES:
            message = _("The name of --output must end in .csv or .xlsx, and %(name)s does not.")
            raise Refusal(message % {"name": output.name})
        content = "".join(lines).encode() if is_map else to_file(rows, file_format, kind)
        with whole_file(output) as file:
            file.write(content)
