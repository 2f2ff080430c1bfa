import pytest

from popweb.tabular import readers
from popweb.tabular.workbooks.__main__ import read


@pytest.fixture(autouse=True)
def _workbooks_in_this_process(monkeypatch):
    """Starting the child process would take most of each test. The readers' tests go through it."""
    monkeypatch.setattr(readers, "_read_apart", lambda content, sheet, remember: read(content, sheet))
