"""`popweb check`. With no dataset it is Django's command of that name, which checks the installation."""

from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management.commands import check as installation

from popweb.checks.files import findings_file
from popweb.checks.findings import examine
from popweb.checks.forms import SourceForm
from popweb.exports.files import File
from popweb.management.requests import RequestCommand
from popweb.registry.models import Dataset


class Command(RequestCommand[SourceForm]):
    help = (
        "List what needs attention in a dataset's counts and boundary changes. With no --dataset, run "
        "Django's checks of the installation."
    )
    form_class = SourceForm
    needs_dataset = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        own = len(parser._actions)
        installation.Command().add_arguments(parser)  # type: ignore[arg-type]
        for action in parser._actions[own:]:
            action.help = (
                "with no --dataset, check the settings for production"
                if action.dest == "deploy"
                else SUPPRESS
            )

    def execute(self, *args: Any, **options: Any) -> Any:
        if options["dataset"] is None and not any(options[name] for name in ("source", "output", "format")):
            return installation.Command(self.stdout._out, self.stderr._out).execute(*args, **options)
        return super().execute(*args, **options)

    def answer(self, dataset: Dataset, form: SourceForm, file_format: str, options: dict[str, Any]) -> File:
        inputs = form.load(dataset)
        findings = examine(inputs)
        for key, section in findings.items():
            self.tell(f"{key} ({len(section.findings)}): {section.name}. {section.advice}")
        return findings_file(inputs, findings, file_format)
