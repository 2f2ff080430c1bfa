"""Joined outlines in a fictional country whose areas are redrawn and recoded at random, against its cells."""

import pytest

from popweb.inputs.loading import load
from popweb.inputs.outlines import load_atlas
from popweb.inputs.scope import describe_area
from tests.boundaries.cells import CENSUSES, LAST, Country
from tests.maps.files import add_map, collection, feature, square
from tests.pages.test_areas_of_cells import upload_country


@pytest.mark.parametrize("seed", range(5))
def test_an_exact_outline_has_the_cells_of_its_areas(dataset, seed):
    country = upload_country(dataset, Country(seed, stated=True, alike=True))
    mapped = country.map_on(LAST)
    shapes = (feature(square(cell), code=code) for code, area in mapped.items() for cell in area.cells)
    add_map(dataset, collection(*shapes))
    inputs = load(dataset)
    for date in CENSUSES:
        true, geography = country.map_on(date), inputs.geography
        rows = [describe_area(geography, geography.row_on(code, date)) for code in true]
        patches = load_atlas(inputs, date).patches(rows)
        assert sorted(code for patch in patches for code in patch.land.codes) == sorted(mapped)
        for patch in (patch for patch in patches if patch.land.is_exact):
            drawn = {cell for code in patch.land.codes for cell in mapped[code].cells}
            assert drawn == {cell for index in patch.rows for cell in true[rows[index].code].cells}
