"""`popweb import`."""

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from popweb.imports.importing import Preview, naming, plan_import, read_file, require_ready, save_import
from popweb.imports.kinds import KINDS
from popweb.imports.layout import CHOICES, Layout
from popweb.lib.errors import Refusal
from popweb.lib.files import whole_file
from popweb.management.base import PopwebCommand, find_dataset, read_bytes
from popweb.management.maps import import_boundaries
from popweb.maps.shapes import is_map
from popweb.registry.actions import create_dataset
from popweb.registry.models import DEFAULT_SOURCE, Dataset
from popweb.tabular import limits

#: How many warnings of one wording are printed.
_PRINTED = 5


class Command(PopwebCommand):
    help = "Import counts, boundary changes or other data from a spreadsheet: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", type=Path)
        add("--dataset", metavar="D", required=True, help="its short name; it is created if it is new")
        add("--kind", choices=[*KINDS, "boundaries"], help="default: recognised from the columns")
        add("--source", metavar="S", default=DEFAULT_SOURCE, help="the run of figures (default: census)")
        add(
            "--date",
            help="where the file has no date or only years: 2005-06-30, one date per year separated by "
            "commas, or 06-30 for every year",
        )
        add("--date-order", choices=CHOICES["date_order"], help="how to read 03/04/2005")
        add("--encoding", choices=CHOICES["encoding"], help="of a text file that is not Unicode")
        add("--sheet", metavar="NAME", help="default: the largest table, or every sheet named after a year")
        add("--layout", metavar="FILE", type=Path, help="read the file as this saved layout says")
        add("--save-layout", metavar="FILE", type=Path, help="write how the file is read, to edit or reuse")
        add(
            "--code-property",
            metavar="NAME",
            action="append",
            help="of a map's shapes (default: the one that matches most areas)",
        )
        add("--replace", action="store_true", help="overwrite stored data that differs")
        add("--dry-run", action="store_true", help="check the file, list every error, and save nothing")
        add("--owner", metavar="USER", help="the owner of the dataset, if it is new")

    def handle(self, *args: Any, file: Path, dataset: str, source: str, **options: Any) -> None:
        content = read_bytes(file)
        if options["kind"] == "boundaries" or (not options["kind"] and is_map(file.name, content)):
            choices = options["code_property"] or (), options["replace"], options["dry_run"]
            for line in import_boundaries(find_dataset(dataset), file.name, content, *choices):
                self.tell(line)
            return
        layout = _read_layout(options["layout"]) if options["layout"] else Layout()
        given = {
            name: options[name]
            for name in ("kind", "sheet", "date", "date_order", "encoding")
            if options[name]
        }
        layout = replace(layout, **given)
        owner = _find_user(options["owner"]) if options["owner"] else None
        target = Dataset.objects.filter(slug=dataset).first() or _unsaved_dataset(dataset)
        if owner and target.pk:
            self.tell(f"Warning: --owner is not used, because the dataset “{dataset}” already exists.")

        with naming(file.name):
            preview = read_file(content, layout, target)
        if saved := options["save_layout"]:
            with whole_file(saved) as stream:
                stream.write(preview.reusable_layout().to_json().encode())
        if options["dry_run"]:
            plan_import(preview, target, source)
            self._describe(preview)
            require_ready(preview, file.name, options["replace"], most=limits.ERRORS + 1)
            self.tell("Dry run: nothing was saved.")
            return
        # A file that is refused leaves no empty dataset behind.
        with transaction.atomic():
            save_import(
                preview,
                dataset=target if target.pk else create_dataset(user=owner, slug=dataset, name=dataset),
                user=None if target.pk else owner,
                file_name=file.name,
                source=source,
                replace=options["replace"],
            )
        self._describe(preview)
        self.tell(
            f"Imported into “{dataset}”." if preview.upload else "Nothing changed: it is all stored already."
        )

    def _describe(self, preview: Preview) -> None:
        for note in preview.report.notes(_PRINTED):
            self.tell(f"Note: {note}")
        for question in preview.report.questions:
            if question.assumed:
                self.tell(f"Assumed: {question}")
        for warning in preview.report.warnings(_PRINTED):
            self.tell(f"Warning: {warning}")
        if plan := preview.plan:
            if plan.totals_checked:
                self.tell(
                    f"Totals: {plan.totals_agreeing:,} of {plan.totals_checked:,} agree with their parts."
                )
            for tally in plan.tallies:
                self.tell(
                    f"{tally.label}: {tally.added:,} new, {tally.changed:,} changed, "
                    f"{tally.removed:,} removed, {tally.unchanged:,} unchanged."
                )


def _read_layout(path: Path) -> Layout:
    content = read_bytes(path)
    with naming(path.name):
        return Layout.from_json(content)


def _find_user(username: str) -> User:
    try:
        return User.objects.get(username=username)
    except User.DoesNotExist:
        raise Refusal(f"There is no user “{username}”. Create one with: popweb createsuperuser") from None


def _unsaved_dataset(slug: str) -> Dataset:
    dataset = Dataset(slug=slug, name=slug)
    try:
        dataset.clean_fields()
    except ValidationError:
        raise Refusal(
            f"“{slug}” cannot name a dataset. Use up to 60 letters without accents, digits and hyphens."
        ) from None
    return dataset
