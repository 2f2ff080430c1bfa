"""What popweb's own commands share."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from popweb.lib.errors import Refusal
from popweb.management.terminal import progress_line
from popweb.registry.models import Dataset
from popweb.server.database import connect, prepare_database
from popweb.tabular import limits


class PopwebCommand(BaseCommand):
    """Sets the database up first, and turns a refusal into one message and a non-zero exit."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--traceback",
        "--verbosity",
        "--version",
    }
    #: In a terminal. Not for a command that runs until it is stopped, or that asks questions.
    shows_progress = True
    #: Backups take the database as they find it.
    upgrades_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        if self.upgrades_database:
            prepare_database()
        else:
            connect()
        is_watched = self.shows_progress and not options.get("stderr") and self.stderr.isatty()
        try:
            with progress_line(self) if is_watched else nullcontext():
                return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None

    def tell(self, message: str) -> None:
        """Write a warning or progress line to standard error, where it cannot mix with a result."""
        self.stderr.write(message, style_func=str)


def find_dataset(slug: str) -> Dataset:
    """The command line reads the database directly, so memberships do not apply to it."""
    try:
        return Dataset.objects.get(slug=slug)
    except Dataset.DoesNotExist:
        known = ", ".join(Dataset.objects.order_by("slug").values_list("slug", flat=True)[:30])
        advice = f"The datasets are: {known}." if known else "Create one with: popweb import FILE --dataset D"
        raise Refusal(f"There is no dataset “{slug}”. {advice}") from None


def read_bytes(path: Path) -> bytes:
    """At most one byte more than an upload may have, which is enough for its reader to refuse it."""
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.") from None
