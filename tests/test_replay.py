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
