import numpy as np

from popweb.maps.drawing import area_map
from popweb.results.result import Row
from tests.helpers import COUNTS, upload
from tests.maps.files import add_map, squares

ROWS = [
    Row("N", "Norte", 1, members=(3,)),
    Row("001+002", "<b>Álamo + Bravo", 2, members=(0, 1), parent="N"),
    Row("001+002", "Álamo + Bravo", 2, members=(0, 1), parent="N", categories=("women",)),
    Row("S", "Sur", 1, members=(4,)),
    Row("003", "Cerro", 2, members=(2,), parent="S"),
]


def drawn(dataset, rows, values):
    trace = area_map(dataset, "", rows, values).figure["data"][-1]
    return dict(zip(trace["locations"], trace["z"], strict=True))


def test_the_lowest_level_with_outlines_is_drawn(split):
    values = [1, 2, 3, 4, 5]
    assert area_map(split, "", ROWS, values) is None
    add_map(split, squares("N", "S"))
    assert drawn(split, ROWS, values) == {"N": 1, "S": 4}
    add_map(split, squares("001", "002"))
    assert drawn(split, ROWS, values) == {"001": 2, "002": 2}
    assert area_map(split, "", ROWS, values).undrawn == 1
    assert drawn(split, ROWS[:4], values[:4]) == {"001": 2, "002": 2, "S": 4}
    assert area_map(split, "", ROWS, [np.nan] * 5) is None


def test_no_figure_is_grey_and_names_stay_text(split):
    add_map(split, squares("001", "002", "003"))
    grey, coloured = area_map(split, "", ROWS, [0, 0, 0, 0, np.nan]).figure["data"]
    assert grey["locations"] == ["003"]
    assert coloured["text"][0].startswith("&lt;b&gt;Álamo")
    assert coloured["zmax"] == -coloured["zmin"] > 0


def test_an_outlier_does_not_stretch_the_scale(dataset):
    codes = [f"A{n}" for n in range(10)]
    upload(dataset, COUNTS + "".join(f"{code},{code},T,All,2000-01-01,5\n" for code in codes))
    add_map(dataset, squares(*codes))
    values = [*np.linspace(-1.8, 1, 9), 400]
    [trace] = area_map(dataset, "", [Row(code, code, 1, members=(0,)) for code in codes], values).figure[
        "data"
    ]
    assert (trace["zmin"], trace["zmax"], trace["z"][-1]) == (-2, 2, 400)
    assert trace["colorbar"]["ticktext"] == ["-2.0 %", "-1.0 %", "0.0 %", "1.0 %", "≥ 2.0 %"]


def test_an_outline_is_drawn_once_and_people_not_yet_assigned_are_not_drawn(split):
    add_map(split, squares("001", "002", "003"))
    rows = [
        Row("001+002", "Álamo, now 002", 2, members=(0, 3), parent="N"),
        Row("002+001", "Bravo, now 001", 2, members=(1, 2), parent="N"),
        Row("003", "Cerro", 2, members=(4,), parent="N"),
        Row("003", "Cerro, once it has moved", 2, members=(5,), parent="S"),
        Row("N:unassigned", "Not yet assigned", 2, members=(6,), parent="N"),
    ]
    values = [1, 2, 3, np.nan, 5]
    found = area_map(split, "", rows, values)
    assert drawn(split, rows, values) == {"002": 1, "001": 2, "003": 3}
    assert (len(found.listed), found.undrawn, found.has_blanks) == (3, 0, False)
