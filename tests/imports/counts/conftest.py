import pytest


@pytest.fixture(autouse=True)
def _in_this_process(workbooks_in_this_process):
    pass
