"""What people are told when the fault is not the program's."""

import os
import runpy
import sqlite3
import subprocess
import sys
from contextlib import closing
from unittest.mock import Mock

import pytest
from django.db import OperationalError
from django.test import Client

from popweb import cli, settings
from popweb.server.environment import database_at


@pytest.fixture
def blocked_write(tmp_path):
    """Fails as a write does when another process holds SQLite's lock."""

    def write(*_arguments, **_keywords):
        with (
            closing(sqlite3.connect(tmp_path / "db", isolation_level=None)) as importer,
            closing(sqlite3.connect(tmp_path / "db", timeout=0)) as writer,
        ):
            importer.execute("BEGIN IMMEDIATE")
            try:
                writer.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                raise OperationalError(*error.args) from error

    return write


def test_a_page_that_cannot_write_says_that_nothing_was_saved(client, owner, blocked_write, monkeypatch):
    monkeypatch.setattr("popweb.registry.views.create_dataset", blocked_write)
    client.force_login(owner)
    page = client.post("/new-dataset/", {"name": "Mine"})
    assert (page.status_code, page["Retry-After"]) == (503, "60")
    assert "The database is busy" in page.text
    assert "Nothing was saved" in page.text


def test_a_command_that_cannot_write_says_so_too(blocked_write, monkeypatch):
    monkeypatch.setattr("django.core.management.ManagementUtility.execute", blocked_write)
    monkeypatch.setattr("sys.argv", ["popweb", "import"])
    with pytest.raises(SystemExit, match="nothing was saved"):
        cli.main()


def test_a_damaged_database_is_named_without_a_traceback(tmp_path):
    (tmp_path / "popweb.sqlite3").write_text("This is no database.")
    environment = os.environ | {"POPWEB_DATA_DIR": str(tmp_path), "DJANGO_SETTINGS_MODULE": "popweb.settings"}
    command = [sys.executable, "-m", "popweb", "rates", "--dataset", "test"]
    told = subprocess.run(command, env=environment, capture_output=True, text=True).stderr
    assert told.startswith("CommandError: Cannot open the database")


def test_ctrl_c_stops_a_command_quietly(monkeypatch):
    monkeypatch.setattr(
        "django.core.management.ManagementUtility.execute", Mock(side_effect=KeyboardInterrupt)
    )
    monkeypatch.setattr("sys.argv", ["popweb", "series"])
    with pytest.raises(SystemExit, match="130"):
        cli.main()


def test_an_unknown_host_name_leads_to_its_setting(client):
    page = client.get("/", headers={"Host": "statistics.example"})
    assert page.status_code == 400
    assert "POPWEB_ALLOWED_HOSTS" in page.text


def test_a_stale_form_says_what_to_do(db):
    page = Client(enforce_csrf_checks=True).post("/sign-in/")
    assert page.status_code == 403
    assert "reload the page" in page.text


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("POPWEB_PROXIES", "yes"),
        ("POPWEB_TIME_ZONE", "Bogota"),
        ("POPWEB_TIME_ZONE", "America"),
        ("POPWEB_HTTPS_URL", "http://example.org"),
        ("DATABASE_URL", "popweb"),
    ],
)
def test_a_wrong_variable_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(SystemExit, match=f"^{name} must be"):
        runpy.run_path(settings.__file__)


@pytest.mark.parametrize(("key", "is_weak"), [("short", True), ("x" * 60, True), ("fictional-" * 5, False)])
def test_a_weak_secret_key_works_with_a_warning(monkeypatch, capsys, key, is_weak):
    monkeypatch.setenv("POPWEB_SECRET_KEY", key)
    assert runpy.run_path(settings.__file__)["SECRET_KEY"] == key
    assert ("POPWEB_SECRET_KEY could be guessed" in capsys.readouterr().err) == is_weak


def test_empty_variables_and_spaces_between_hosts_do_no_harm(monkeypatch):
    monkeypatch.setenv("POPWEB_PROXIES", "")
    monkeypatch.setenv("POPWEB_TIME_ZONE", "")
    monkeypatch.setenv("POPWEB_ALLOWED_HOSTS", "a.example, b.example")
    read = runpy.run_path(settings.__file__)
    assert (read["PROXIES"], read["TIME_ZONE"]) == (0, "UTC")
    assert read["ALLOWED_HOSTS"][-2:] == ["a.example", "b.example"]


@pytest.mark.parametrize(
    "key", ["$fictional_0123456789" * 3, "$fictional" + "_0123456789" * 5, "$$#% \\$" * 9]
)
def test_a_value_is_taken_as_it_is_written(monkeypatch, key):
    monkeypatch.setenv("POPWEB_SECRET_KEY", key)
    assert runpy.run_path(settings.__file__)["SECRET_KEY"] == key


@pytest.mark.parametrize("name", ["POPWEB_PROXIES", "POPWEB_TIME_ZONE", "POPWEB_HTTPS_URL", "DATABASE_URL"])
def test_the_name_of_a_variable_that_is_not_set_is_not_taken_for_the_default(monkeypatch, name):
    monkeypatch.setenv(name, "$POPWEB_ABSENT")
    with pytest.raises(SystemExit, match=f"^{name} must be"):
        runpy.run_path(settings.__file__)


def test_a_variable_can_stand_for_another_that_is_set(monkeypatch):
    monkeypatch.setenv("OFFICE_ZONE", "America/Bogota")
    monkeypatch.setenv("POPWEB_TIME_ZONE", "$OFFICE_ZONE")
    assert runpy.run_path(settings.__file__)["TIME_ZONE"] == "America/Bogota"


@pytest.mark.parametrize("query", ["", "?sslrootcert=/a@b/c.pem"])
@pytest.mark.parametrize(
    ("written", "password"),
    [
        (same, same)
        for same in ("$ecret", "a#b", "12#b", "100%", "5%off", "1%ab", "a/b?c", "a@b:c", "[a]+", "007")
    ]
    + [("a%40b%23", "a@b#"), ("%2541", "%41")],
)
def test_a_password_in_the_address_may_hold_any_character(written, password, query):
    found = database_at(f"postgres://ana:{written}@db.example:5433/people{query}")
    parts = [found[part] for part in ("USER", "PASSWORD", "HOST", "PORT", "NAME")]
    assert parts == ["ana", password, "db.example", 5433, "people"]


def test_a_port_is_not_taken_for_a_password():
    found = database_at("postgres://db.example:5433/people?sslrootcert=/a@b/c.pem")
    assert (found["HOST"], found["PORT"], found["PASSWORD"]) == ("db.example", 5433, "")
