"""Entry point of the `popweb` command."""

import gc
import io
import os
import sys

from popweb import __version__
from popweb.lib.files import is_database_full, is_disk_full

# Django's own commands that a new installation is likely to meet before any of ours.
_NEED_TABLES = {"createsuperuser", "changepassword", "axes_reset"}
_OVERVIEW = """usage: popweb COMMAND [OPTIONS]

Population figures for every area and date, from census tables, across boundary changes.

  serve            run the site; --demo adds datasets to try
  import, export   bring in a spreadsheet or a map; write a dataset out
  check            list what needs attention in a dataset; with none, check the installation
  suggest          rank the boundary changes that would explain new and vanished areas

  series           population between censuses, and control totals
  calibrate        weight a survey to its control totals
  project          population after the last census
  backtest         rank the projection methods on a census already taken
  pyramid          median age, and dependency and sex ratios
  rates            growth rates and doubling times
  balance          the balancing equation
  crosswalk        shares that recast figures to the boundaries of another date

  backup, restore  save everything in one file; put it back
  worker           do the background jobs of a site that `serve` does not run
  migrate, createsuperuser, changepassword, axes_reset
                   Django's own, for operating a site

`popweb COMMAND --help` lists a command's options, and `popweb --version` gives the version.
With `--language es` or `--language pt-br`, a command answers in Spanish or Portuguese."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "popweb.settings")
    try:
        try:
            _run(sys.argv[1:])
        finally:
            _flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader (`head`, say) has what it wanted.
        sys.exit(1)
    except Exception as error:
        if not is_disk_full(error):
            raise
        # Files that were left open would each report it again as they are closed.
        sys.unraisablehook = lambda _unraisable: None
        sys.exit(
            "The database's disk is full, so nothing was saved. Free some space and try again."
            if is_database_full(error)
            else "The disk of the output or of the temporary files is full. Free some space and try again."
        )


def _flush() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        # Keep Python from trying again at exit, and reporting it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _run(arguments: list[str]) -> None:
    if arguments in (["--version"], ["version"]):
        print(__version__)
        return
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        # Django would list ours among forty of its own, some of which empty the database.
        print(_OVERVIEW)
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")

    # Starting makes little garbage, and a great many objects that stay to the end. Looking through them for
    # garbage, then and at exit, would take a quarter of a short command's time.
    gc.disable()
    try:
        _run_command(arguments)
    finally:
        gc.enable()


def _run_command(arguments: list[str]) -> None:
    import django
    from django.core.management import BaseCommand, CommandError, ManagementUtility
    from django.db import OperationalError
    from django.utils.translation import gettext as _

    from popweb.server.database import is_busy, prepare_database

    class Utility(ManagementUtility):
        def fetch_command(self, subcommand: str) -> BaseCommand:
            command = super().fetch_command(subcommand)
            gc.freeze()
            gc.enable()
            return command

    if arguments[0] in _NEED_TABLES:
        django.setup()
        try:
            prepare_database()
        except CommandError as error:
            sys.exit(str(error))
    try:
        Utility(["popweb", *arguments]).execute()
    except OperationalError as error:
        if not is_busy(error):
            raise
        sys.exit(
            _("The database is busy, most likely with a large import, so nothing was saved. Try again later.")
        )
