import json

import pytest

from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.maps.models import Outline
from popweb.maps.storing import geojson
from popweb.registry.admin.deleting import Deletion
from popweb.registry.models import Dataset
from tests.helpers import upload_real
from tests.maps.files import add_map, collection, feature, square, squares


def stored(dataset):
    return {
        own["id"]: own["geometry"]["coordinates"] for own in json.loads("".join(geojson(dataset)))["features"]
    }


def test_what_does_not_match_is_listed_on_both_sides(split):
    _, match = add_map(split, squares("001", 2, "002", "999", "03"))
    assert (match.strays, match.missing) == (["03", "999"], ["Cerro (003)"])
    assert {code: len(polygons) for code, polygons in stored(split).items()} == {"001": 1, "002": 2}


def test_codes_win_over_row_numbers_that_match_as_many(split):
    areas = enumerate([("003", "CERRO"), ("001", "ALAMO"), ("002", "BRAVO")], 1)
    content = collection(*(feature(square(n), FID=n, cod=code, nom=name) for n, (code, name) in areas))
    assert add_map(split, content)[0] == {"": "cod"}
    assert add_map(split, content, properties=["FID"], replace=True)[0] == {"": "FID"}
    with pytest.raises(Refusal, match="These do: FID, cod"):
        add_map(split, content, properties=["nom"])


def test_files_coexist_and_replace_only_when_asked(split):
    add_map(split, squares("N", "S"))
    add_map(split, squares("001", "002"))
    before, moved = stored(split), squares("001", "002", "003", y=5)
    with pytest.raises(Refusal, match="001, 002"):
        add_map(split, moved)
    assert stored(split) == before
    add_map(split, moved, replace=True)
    assert [code for code, own in stored(split).items() if own == before.get(code)] == ["N", "S"]
    assert split.map_files.count() == 2


def test_outlines_hold_back_no_undo_and_no_deletion(split, owner):
    add_map(split, squares("001"))
    for imported in split.uploads.all():
        undo_import(upload=imported, user=owner)
    assert stored(split) == {}
    assert Deletion(Dataset.objects.all()).carry_out(owner)
    assert not Outline.objects.exists()


def test_both_layers_of_colombia_match(dataset, real_data):
    upload_real(dataset, real_data, "colombia_municipalities")
    chosen, match = add_map(dataset, (real_data / "data/colombia_2018_simplified.topojson").read_bytes())
    assert set(chosen.values()) == {"MPIO_CCNCT", "DPTO_CCDGO"}
    assert (len(match.outlines), match.strays) == (1122 + 33, [])
