import pytest
from django.apps import apps
from django.db import connection, transaction

from popweb.demo.datasets import load_demo
from tests.replay import once

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="rows are copied only on SQLite")


def rows_after(key, fill):
    with transaction.atomic():
        once(key, fill)
        rows = {model: list(model._base_manager.order_by("pk").values()) for model in apps.get_models()}
        transaction.set_rollback(True)
    return rows


def test_a_copy_has_every_row_of_the_original(db):
    original = rows_after("original", load_demo)
    assert original[apps.get_model("registry", "Count")]
    assert rows_after("original", lambda: pytest.fail("It ran again.")) == original


def test_what_changes_a_row_is_done_every_time(dataset):
    for name in ("First", "Second"):
        rows = rows_after("renaming", lambda name=name: type(dataset).objects.update(name=name))
        assert [row["name"] for row in rows[type(dataset)]] == [name]


def test_rows_are_copied_outside_a_transaction_though_a_table_comes_before_its_parent(transactional_db):
    run = connection.cursor().execute
    run("CREATE TABLE child (id REFERENCES parent DEFERRABLE INITIALLY DEFERRED)")
    run("CREATE TABLE parent (id PRIMARY KEY)")
    try:
        once("family", lambda: [run(f"INSERT INTO {table} VALUES (1)") for table in ("parent", "child")])
        run("DELETE FROM child")
        run("DELETE FROM parent")
        once("family", lambda: pytest.fail("The rows are made again."))
        assert run("SELECT * FROM child JOIN parent USING (id)").fetchall() == [(1,)]
    finally:
        run("DROP TABLE child")
        run("DROP TABLE parent")
