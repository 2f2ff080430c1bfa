import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from popweb.jobs import board
from popweb.jobs.worker import Worker
from popweb.lib.errors import Refusal
from popweb.management.base import PopwebCommand


class Command(PopwebCommand):
    help = "Do the background jobs: large imports, workbooks and backtests. `popweb serve` starts its own."
    shows_progress = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--check", action="store_true", help="start none, and fail unless one is running on this machine"
        )

    def handle(self, *args: Any, check: bool, **options: Any) -> None:
        if not check:
            settings.DEBUG = False
            Worker().serve()
        elif not any(beat.host == socket.gethostname() for beat in board.workers().values()):
            message = _("No worker on this machine has reported in the last %(seconds)s seconds.")
            raise Refusal(message % {"seconds": board.SILENCE})
