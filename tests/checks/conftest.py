import pytest

from popweb.maps.storing import import_map
from tests.checks import country
from tests.helpers import upload


@pytest.fixture
def unsettled(dataset):
    """The fictional country's counts and map."""
    upload(dataset, country.counts())
    import_map(dataset=dataset, user=None, file_name="map.geojson", content=country.map_file())
    return dataset
