"""Whole installations, driven by their commands, on SQLite and on a PostgreSQL of these tests' own."""

import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


class Site:
    def __init__(self, folder, url=""):
        self.folder = folder
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("POPWEB_")}
        self.environment = inherited | {
            "DJANGO_SETTINGS_MODULE": "popweb.settings",
            "POPWEB_DATA_DIR": str(folder),
            "DATABASE_URL": url,
            "PYTHONPATH": os.pathsep.join([str(ROOT), os.environ["PYTHONPATH"]]),
        }

    def attempt(self, *arguments):
        command = [sys.executable, "-m", "popweb", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=300)

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def call(self, name, *arguments):
        """What a function of `inside.py` returns, in a process of this installation."""
        call = f"inside.{name}(*{list(map(str, arguments))})"
        code = f"import pickle; from tests.operations import inside; print(pickle.dumps({call}).hex())"
        return pickle.loads(bytes.fromhex(self.run("shell", "--no-imports", "-c", code).splitlines()[-1]))


class Postgres:
    def __init__(self):
        self.folder = self.control("start")

    def control(self, *arguments):
        command = [ROOT / ".ci" / "postgres", *arguments]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    def new_database(self):
        name = f"popweb_{uuid.uuid4().hex}"
        with psycopg.connect(host=self.folder, user="postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"postgres://postgres@/{name}?host={self.folder}"


@pytest.fixture(scope="session")
def postgres():
    if not (shutil.which("initdb") or any(Path("/usr/lib/postgresql").glob("*/bin/initdb"))):
        pytest.skip("PostgreSQL is not installed")
    server = Postgres()
    yield server
    server.control("stop", server.folder)


@pytest.fixture
def on_postgres(postgres, tmp_path_factory):
    """An installation with an empty database."""
    return Site(tmp_path_factory.mktemp("site"), postgres.new_database())


@pytest.fixture
def released(tmp_path_factory):
    """An installation on SQLite as the first release left it."""
    site = Site(tmp_path_factory.mktemp("site"))
    with closing(sqlite3.connect(site.folder / "popweb.sqlite3")) as database:
        database.executescript(f"PRAGMA synchronous=OFF; {(HERE / 'released.sql').read_text('utf-8')}")
    return site
