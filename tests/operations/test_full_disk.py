"""A full disk gets one line from a command, and a page that says so."""

import errno
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock

import pytest
from django.db import OperationalError
from django.test import Client

from popweb import cli


def fill_database(*_arguments, **_keywords):
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.executescript("PRAGMA max_page_count=2; CREATE TABLE t AS SELECT zeroblob(99999)")
        except sqlite3.OperationalError as error:
            raise OperationalError(*error.args) from error


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no device that is always full")
@pytest.mark.parametrize("arguments", [["--version"], ["check"]])
def test_standard_output_on_a_full_disk(released, arguments):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "popweb", *arguments]
        done = subprocess.run(
            command, env=released.environment, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "is full" in done.stderr


def test_a_command_whose_database_is_full(monkeypatch):
    monkeypatch.setattr("django.core.management.ManagementUtility.execute", fill_database)
    monkeypatch.setattr("sys.argv", ["popweb", "import"])
    monkeypatch.setattr("sys.unraisablehook", sys.unraisablehook)
    with pytest.raises(SystemExit, match="disk is full, so nothing was saved"):
        cli.main()


@pytest.mark.parametrize(
    ("failure", "status"),
    [(fill_database, 507), (OSError(errno.ENOSPC, ""), 507), (OSError(errno.EIO, ""), 500)],
)
def test_a_page_says_that_the_disk_is_full(owner, monkeypatch, failure, status):
    monkeypatch.setattr("popweb.registry.views.create_dataset", Mock(side_effect=failure))
    client = Client(raise_request_exception=False)
    client.force_login(owner)
    page = client.post("/new-dataset/", {"name": "Mine"})
    assert (page.status_code, "disk is full" in page.text) == (status, status == 507)
