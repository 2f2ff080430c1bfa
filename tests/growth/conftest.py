import pytest
from django.conf import settings

from tests.helpers import upload


@pytest.fixture
def costa_rica(dataset):
    names = ["costa_rica", "costa_rica_components", "costa_rica_corrections"]
    return upload(
        dataset, *((settings.ASSETS_DIR / f"fixtures/{name}.csv").read_text("utf-8") for name in names)
    )
