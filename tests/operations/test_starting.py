"""A command loads only what it needs, and still finds a database that is behind."""

import sqlite3
from contextlib import closing

from tests.helpers import COUNTS

SLOW = {"ninja", "pandas", "xlsxwriter", "openpyxl", "plotly.io", "scipy.linalg", "popweb.registry.admin"}


def test_a_series_loads_neither_slow_modules_nor_migrations(released, tmp_path):
    counts = tmp_path / "counts.csv"
    counts.write_text(f"{COUNTS}1,A,N,North,2000-01-01,100\n1,A,N,North,2010-01-01,400\n")
    released.run("import", counts, "--dataset", "fictional")
    released.environment["PYTHONVERBOSE"] = "1"
    done = released.attempt("series", "--dataset", "fictional", "--area", "1", "--dates", "2010-01-01")
    loaded = {line.split("'")[1] for line in done.stderr.splitlines() if line.startswith("import '")}
    assert ",2010-01-01,400," in done.stdout
    assert "popweb.series.answer" in loaded
    assert not loaded & {*SLOW, "popweb.registry.migrations.0001_initial"}


def test_one_missing_migration_of_another_package_is_applied(released):
    released.run("migrate")
    with closing(sqlite3.connect(released.folder / "popweb.sqlite3", isolation_level=None)) as database:
        database.executescript(
            "DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'"
        )
        assert "no dataset" in released.attempt("series", "--dataset", "absent").stderr
        assert database.execute("SELECT count(*) FROM django_session").fetchone() == (0,)
