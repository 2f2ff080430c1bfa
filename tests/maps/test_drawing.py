import math

import numpy as np
import pytest
import shapely

from popweb.inputs.loading import load
from popweb.inputs.outlines import load_atlas
from popweb.inputs.scope import describe_area
from popweb.maps.drawing import area_map
from popweb.maps.geometry import joined
from popweb.maps.scales import PEOPLE, PER_CENT
from popweb.registry.actions import save_group
from tests.helpers import COUNTS, EVENTS, upload
from tests.maps.files import add_map, squares

#: Of a square degree on the equator, in km².
DEGREE = 111.195**2


@pytest.fixture
def drawn(client, dataset, owner):
    """The figure and the width in degrees of each shape on a series' map, by its code."""
    client.force_login(owner)

    def drawn(date, shows="population", **query):
        asked = {"dates": date, "map_date": date, "map_shows": shows, **query}
        found = client.get("/datasets/test/series/", asked).context["map"]
        widths = {
            text.split(")<br>")[0].rpartition("(")[2].strip("\u2068\u2069"): round(
                sum(shapely.Polygon(rings[0]).area for rings in found.figure["joined"].get(key, ())) or 1
            )
            for trace in found.figure["data"]
            for key, text in zip(trace["locations"], trace["text"], strict=True)
        }
        return {shape.code: (shape.figure, widths[shape.code]) for shape in found.listed}

    return drawn


def country(dataset, counts, events, *outlines):
    """`counts` has each area's people in 2000 and 2010. Its first letter is its parent's code."""
    rows = [
        f"{code},{code},{code[0]},{code[0]},{year}-01-01,{people}\n"
        for code, figures in counts.items()
        for year, people in zip((2000, 2010), figures, strict=True)
        if people
    ]
    upload(dataset, COUNTS + "".join(rows), *[EVENTS + events] * bool(events))
    add_map(dataset, squares(*outlines))


def test_earlier_areas_parents_unions_and_groups_are_joined(split, drawn):
    add_map(split, squares("001", "002", "003"))
    assert drawn("2010-01-01") == {"001": ("968", 1), "002": ("242", 1), "003": ("900", 1)}
    assert drawn("2000-01-01") == {"001": ("1,000", 2), "003": ("400", 1)}
    assert drawn("2000-01-01", boundaries="latest") == {
        "001": ("800", 1),
        "002": ("200", 1),
        "003": ("400", 1),
    }
    assert drawn("2000-01-01", boundaries="comparable") == {"001+002": ("1,000", 2), "003": ("400", 1)}
    assert drawn("2010-01-01", level=1) == {"N": ("1,210", 2), "S": ("900", 1)}
    assert drawn("2000-01-01", "density")["001"] == (f"{1000 / 2 / DEGREE:.2f}", 2)
    east = split.areas.filter(code__in=["002", "003"])
    save_group(user=None, dataset=split, grouping="health", name="East", code="E", areas=east)
    assert drawn("2010-01-01", grouping="health") == {"E": ("1,142", 2)}


def test_areas_that_share_an_outline_are_drawn_together(dataset, drawn):
    counts = {"N1": (100, 500), "N2": (300, 0), "N3": (50, 0), "S3": (0, 60), "S4": (70, 70)}
    country(dataset, counts, "2005,merger,N2,N1,\n2005,recode,N3,S3,\n", "N1", "S3", "S4")
    assert drawn("2000-01-01") == {"N1+N2": ("400", 1), "N3": ("50", 1), "S4": ("70", 1)}
    assert drawn("2000-01-01", "growth")["N1+N2"] == (f"{10 * math.log(500 / 400):.2f} %", 1)
    assert drawn("2000-01-01", level=1) == {"N": ("450", 2), "S": ("70", 1)}
    assert drawn("2010-01-01", level=1) == {"N": ("500", 1), "S": ("130", 2)}


def test_an_old_map_serves_later_boundaries(dataset, drawn):
    counts = {"N1": (100, 400), "N2": (300, 0), "N3": (50, 30), "N4": (0, 20)}
    country(dataset, counts, "2005,merger,N2,N1,\n2005,segregation,N3,N4,\n", "N1", "N2", "N3")
    assert drawn("2010-01-01") == {"N1": ("400", 2), "N3+N4": ("50", 1)}


def test_a_transfer_leaves_no_density_but_that_of_an_area_around_it(dataset, drawn):
    counts = {"N1": (10_000, 8000), "N2": (10_000, 12_000), "S1": (5, 5)}
    country(dataset, counts, "2005,transfer,N1,N2,\n", *counts)
    assert drawn("2000-01-01", "density")["N1"] == ("–", 1)
    assert drawn("2010-01-01", "density")["N1"] == (f"{8000 / DEGREE:.2f}", 1)
    assert drawn("2000-01-01", "density", level=1)["N"] == (f"{10_000 / DEGREE:.2f}", 2)


def test_an_unexplained_area_is_grey_and_still_within_its_parent(dataset, drawn):
    country(dataset, {"N1": (100, 80), "N2": (0, 20), "S1": (5, 5)}, "", "N1", "N2", "S1")
    assert drawn("2000-01-01", dates="2000-01-01,2010-01-01") == {
        "N1": ("100", 1),
        "S1": ("5", 1),
        "N2": ("–", 1),
    }
    assert drawn("2000-01-01", level=1)["N"] == ("100", 2)


def test_the_lowest_level_with_outlines_is_drawn_with_its_parents(split):
    split.areas.filter(code="001").update(name="<b>Álamo")
    inputs = load(split)
    rows = [
        describe_area(inputs.geography, inputs.geography.row_of[code]) for code in ("N", "001", "002", "003")
    ]
    rows = [row._replace(parent="N" * (row.level > 1)) for row in rows[:3]]

    def drawn():
        return area_map(load_atlas(inputs, inputs.territory.dates[-1]), "", rows, [1, 2, 3])

    assert drawn() is None
    add_map(split, squares("N", "S"))
    assert drawn().figure["data"][0]["locations"] == ["N"]
    add_map(split, squares("001"))
    found = drawn()
    assert (found.figure["data"][0]["locations"], found.undrawn, len(found.figure["parents"])) == (
        ["001"],
        1,
        1,
    )
    assert found.figure["data"][0]["text"][0].startswith("&lt;b&gt;Álamo")


def test_joining_closes_slivers_and_keeps_enclaves():
    ring = [shapely.box(x, y, x + 1, y + 1) for x in range(3) for y in range(3) if (x, y) != (1, 1)]
    assert joined(ring).area == 8
    assert joined([*ring, shapely.box(1, 1, 1.999, 2)]).area == 9


def test_an_outlier_does_not_stretch_the_scale():
    trace = PER_CENT.colours(np.array([*np.linspace(-1.8, 1, 9), 400]))
    assert (trace["zmin"], trace["zmax"], trace["z"][-1]) == (-2, 2, 400)
    assert trace["colorbar"]["ticktext"] == ["-2.0 %", "-1.0 %", "0.0 %", "1.0 %", "≥ 2.0 %"]
    assert PEOPLE.colours(np.array([0, 10, 1000.0]))["z"] == [1, 1, 3]
