import os
from pathlib import Path

import hypothesis
import polib
import pytest
from django.contrib.auth.models import User
from django.utils import translation

from popweb.registry.actions import create_dataset
from popweb.registry.models import Membership, Role

ROOT = Path(__file__).parent.parent

hypothesis.settings.register_profile("popweb", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("popweb")

for catalogue in ROOT.glob("popweb/**/*.po"):
    polib.pofile(str(catalogue)).save_as_mofile(str(catalogue.with_suffix(".mo")))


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
def owner(db):
    return User.objects.create_user("owner")


@pytest.fixture
def dataset(owner):
    """An empty private dataset."""
    return create_dataset(user=owner, slug="test", name="Test country")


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
