import gc
import os
from pathlib import Path

import hypothesis
import polib
import pytest
from django.contrib.auth.models import User
from django.utils import translation
from xdist.scheduler import LoadFileScheduling

from popweb.imports.importing import import_file, preview_file
from popweb.imports.layout import Layout
from popweb.registry.actions import create_dataset
from popweb.registry.models import Dataset, Membership, Role
from popweb.tabular import readers
from popweb.tabular.workbooks.__main__ import read
from tests.helpers import SEGREGATION, upload
from tests.imports.files import as_bytes
from tests.replay import once

ROOT = Path(__file__).parent.parent

hypothesis.settings.register_profile("popweb", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("popweb")

for catalogue in ROOT.glob("popweb/**/*.po"):
    compiled = catalogue.with_suffix(".mo")
    if not compiled.exists() or compiled.stat().st_mtime <= catalogue.stat().st_mtime:
        polib.pofile(str(catalogue)).save_as_mofile(str(compiled))


class _Scheduling(LoadFileScheduling):
    """A file's tests go to one worker, and so do all the browser's, which share a wheel and a server."""

    def _split_scope(self, nodeid):
        return "tests/browser" if nodeid.startswith("tests/browser/") else super()._split_scope(nodeid)


def pytest_xdist_make_scheduler(config, log):
    return _Scheduling(config, log) if config.getvalue("dist") == "loadfile" else None


def pytest_collection_finish():
    """The modules and tests stay to the end, so the garbage collector need not look through them again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds `data/` and `spreadsheets/`."""
    folder = os.environ.get("POPWEB_REAL_DATA")
    if not folder:
        pytest.skip("POPWEB_REAL_DATA is not set")
    return Path(folder)


@pytest.fixture
def workbooks_in_this_process(monkeypatch):
    """Starting the child process would take most of a small test. The readers' tests go through it."""
    monkeypatch.setattr(readers, "_read_apart", lambda content, sheet, remember: read(content, sheet))


@pytest.fixture
def owner(db):
    return User.objects.create_user("owner")


@pytest.fixture
def dataset(owner):
    """An empty private dataset."""
    once(("dataset", owner.pk), lambda: create_dataset(user=owner, slug="test", name="Test country"))
    return Dataset.objects.get(slug="test")


@pytest.fixture
def editor(dataset):
    return Membership.objects.create(
        dataset=dataset, user=User.objects.create_user("editor"), role=Role.EDITOR
    ).user


@pytest.fixture
def viewer(dataset):
    return Membership.objects.create(
        dataset=dataset, user=User.objects.create_user("viewer"), role=Role.VIEWER
    ).user


@pytest.fixture
def outsider(db):
    return User.objects.create_user("outsider")


@pytest.fixture
def split(dataset):
    """A dataset with one segregation: 001 and 002 in N, and 003 in S."""
    return upload(dataset, *SEGREGATION)


@pytest.fixture
def costa_rica(dataset):
    """The two censuses, the components and the correction of the lecture on the balancing equation."""
    names = ["costa_rica", "costa_rica_components", "costa_rica_corrections"]
    return upload(dataset, *((ROOT / f"fixtures/{name}.csv").read_text("utf-8") for name in names))


@pytest.fixture
def load(dataset, owner):
    """Import text or bytes into `dataset`. Other keywords are the layout's settings."""

    def load(content, *, into=dataset, source="census", replace=False, layout=None, **settings):
        return import_file(
            dataset=into,
            user=owner,
            file_name="table.csv",
            content=as_bytes(content),
            source=source,
            replace=replace,
            layout=layout or Layout(**settings),
        )

    return load


@pytest.fixture
def look(dataset):
    """Like `load`, but gives the report of a preview and saves nothing."""

    def look(content, **settings):
        return preview_file(dataset=dataset, content=as_bytes(content), layout=Layout(**settings)).report

    return look
