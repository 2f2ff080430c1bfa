import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from popweb.imports.writer import Writer
from popweb.lib.errors import Refusal
from popweb.registry.actions import create_dataset
from tests.imports import stored
from tests.imports.files import COUNTS


def test_a_failure_while_saving_leaves_nothing(load, dataset, monkeypatch):
    def fail(_writer):
        raise OSError("The disk is full")

    monkeypatch.setattr(Writer, "finish", fail)
    with pytest.raises(OSError, match="disk"):
        load(COUNTS)
    assert not any(stored.everything(dataset))
    assert not dataset.uploads.exists()


def test_the_number_of_queries_does_not_grow_with_the_file(load, owner):
    def queries(areas):
        rows = "".join(f"A{n},P{n % 3},{year}-06-30,{n + 5}\n" for n in range(areas) for year in (1993, 2005))
        into = create_dataset(user=owner, slug=f"of-{areas}", name="Fictional")
        with CaptureQueriesContext(connection) as captured:
            load(f"code,parent_code,date,population\n{rows}", into=into)
        return len(captured)

    assert queries(9) == queries(900)


@pytest.mark.parametrize("source", [" ", "two\nlines", "x" * 101])
def test_a_source_needs_a_usable_name(load, source):
    with pytest.raises(Refusal, match="up to 100 characters"):
        load(COUNTS, source=source)
