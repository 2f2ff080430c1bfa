"""An area's page as the page of a place, and what the dataset's page says is next."""

import re

import pytest
from django.http import QueryDict
from django.urls import reverse

from popweb.releases.actions import save_release
from tests.helpers import SEGREGATION, run, upload
from tests.maps.files import add_map, squares


def test_a_place_has_its_figure_rank_share_map_and_lineage(client, split, viewer):
    add_map(split, squares("001", "002", "003"))
    client.force_login(viewer)
    page = client.get("/datasets/test/areas/002/").context
    assert (page["people"], page["standings"]) == (242, [("Norte", 2, 2, pytest.approx(20))])
    assert "Test country. Census. Bravo (002), 1 Jan 2010. Consulted on" in page["citation"]
    # The eastern of two squares.
    assert re.fullmatch(r"M(400|800) \d+l[-\d ]+z", page["locator"]["path"])
    assert page["locator"]["box"] == "-40 -40 880 480"
    [(link, address)] = page["lineage"]["before"]
    # A fifth of 1,100.
    assert (link.name, link.date, round(link.people), address) == (
        "Álamo",
        "2005-01-01",
        220,
        "/datasets/test/areas/001/",
    )
    assert not page["lineage"]["after"]
    assert client.get(address).context["lineage"]["after"][0][0].name == "Bravo"
    assert client.get("/datasets/test/areas/003/").context["lineage"] is None
    assert client.get("/datasets/test/areas/S/").context["standings"][0][:3] == ("Test country", 2, 2)


def test_a_place_is_ranked_in_the_territory_and_projected_as_the_explorer_does(client, split, viewer):
    client.force_login(viewer)
    answer = client.get("/datasets/test/areas/002/?outlook=on")
    assert [own[:3] for own in answer.context["standings"]] == [("Norte", 2, 2), ("Test country", 3, 3)]
    drawn = dict(zip(*map(answer.json()["trace"].get, "xy"), strict=True))
    rows, _said = run("series", "--after", "project", "--area", "002", "--dates", ",".join(drawn))
    assert drawn == {row["date"]: int(row["population"]) for row in rows}
    assert (drawn["2010-01-01"], drawn[str(answer.context["projected_on"])]) == (
        242,
        answer.context["projected"],
    )


def test_a_source_that_runs_into_the_future_leads_with_a_day_that_has_come(client, dataset, viewer):
    dated = (f"01,Alba,{year}-06-30,{people}" for year, people in ((2010, 10), (2020, 20), (2095, 90)))
    upload(dataset, "\n".join(["code,name,date,population", *dated]))
    client.force_login(viewer)
    for address in ("/datasets/test/", "/datasets/test/areas/01/"):
        assert client.get(address).context["people"] == 20
    assert client.get("/datasets/test/areas/01/?outlook=on").json()["trace"] is None


def test_a_source_of_a_few_areas_does_not_pass_for_the_whole_territory(client, split, viewer):
    north = "code,name,date,population\n001,Álamo,2011-01-01,980\n001,Álamo,2012-01-01,990\n"
    upload(split, north + "002,Bravo,2011-01-01,250\n002,Bravo,2012-01-01,260\n", source="north")
    client.force_login(viewer)

    def page(address, source="north"):
        return client.get(f"/datasets/test/{address}source={source}")

    for address in ("?", "series/?", "areas/TOTAL/?"):
        assert "the other areas only: Sur (S)." in page(address).text
        assert "other areas only" not in page(address, "census").text
    assert "other areas only" not in page("series/?area=N&").text
    assert page("areas/N/?").context["standings"] == []
    query = QueryDict("source=north")
    release = save_release(user=viewer, dataset=split, kind="series", query=query, name="North")
    for answer in (page("areas/002/?outlook=on&"), client.get(f"/releases/{release.key}/areas/002/")):
        assert [own[:3] for own in answer.context["standings"]] == [("Norte", 2, 2)]


def test_an_unexplained_area_leads_to_the_workbench(client, dataset, editor):
    upload(dataset, SEGREGATION[0])
    client.force_login(editor)
    link = reverse("workbench", args=["test"])
    assert f'"{link}?area=002"' in client.get("/datasets/test/areas/002/").text
    assert f"{link}?area" not in client.get("/datasets/test/areas/001/").text


def test_the_steps_are_done_one_by_one(client, dataset, editor, viewer):
    client.force_login(editor)
    counts, events = SEGREGATION
    actions = [
        lambda: None,
        lambda: upload(dataset, counts),
        lambda: add_map(dataset, squares("001", "002")),
        lambda: upload(dataset, events),
        lambda: save_release(user=editor, dataset=dataset, kind="series", query=QueryDict(), name="First"),
    ]
    seen = []
    for action in actions:
        action()
        page = client.get("/datasets/test/")
        seen.append(page.context["next_step"] and page.context["next_step"].name)
    assert seen == ["Counts", "Map", "Boundaries", "First series", None]
    assert "Smallest areas on the map: 2 of 3." in page.text
    client.force_login(viewer)
    assert "steps" not in client.get("/datasets/test/").context
