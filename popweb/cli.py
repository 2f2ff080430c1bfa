"""Entry point of the `popweb` command."""

import io
import os
import sys

from popweb import __version__

# Django's own commands that a new installation is likely to meet before any of ours.
_NEED_TABLES = {"createsuperuser", "changepassword", "axes_reset"}
_OVERVIEW = """usage: popweb COMMAND [OPTIONS]

Population figures for every area and date, from census tables, across boundary changes.

  serve            run the site; --demo adds datasets to try
  import, export   bring in a spreadsheet or a map; write a dataset out

  series           population between censuses, and control totals
  calibrate        weight a survey to its control totals
  project          population after the last census
  backtest         rank the projection methods on a census already taken
  rates            growth rates and doubling times
  balance          the balancing equation
  crosswalk        shares that recast figures to the boundaries of another date

  backup, restore  save everything in one file; put it back
  worker           do the background jobs of a site that `serve` does not run
  migrate, createsuperuser, changepassword, axes_reset, check
                   Django's own, for operating a site

`popweb COMMAND --help` lists a command's options, and `popweb --version` gives the version."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "popweb.settings")
    arguments = sys.argv[1:]
    if arguments in (["--version"], ["version"]):
        print(__version__)
        return
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        # Django would list ours among forty of its own, some of which empty the database.
        print(_OVERVIEW)
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")

    import django
    from django.core.management import CommandError, execute_from_command_line
    from django.db import OperationalError

    from popweb.server.database import is_busy, prepare_database

    if arguments[0] in _NEED_TABLES:
        django.setup()
        try:
            prepare_database()
        except CommandError as error:
            sys.exit(str(error))
    try:
        execute_from_command_line(["popweb", *arguments])
        sys.stdout.flush()
    except OperationalError as error:
        if not is_busy(error):
            raise
        sys.exit(
            "The database is busy, most likely with a large import, so nothing was saved. Try again later."
        )
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader (`head`, say) has what it wanted; keep Python from reporting the pipe again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
