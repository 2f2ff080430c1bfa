"""The names of the territory, of its levels and of its sources."""

from popweb.inputs.loading import load
from popweb.inputs.notes import source_note
from popweb.registry.actions import name_top_area
from popweb.registry.models import Dataset
from tests.helpers import SEGREGATION, run, upload


def top_name():
    return run("series", "--level", "0", "--dates", "2000-01-01")[0][0]["name"]


def test_the_top_area_takes_the_name_of_the_territory(dataset, load):
    dataset.territory = "Ficticia"
    load(SEGREGATION[0])
    assert top_name() == "Ficticia"
    dataset.territory = ""
    name_top_area(user=None, dataset=dataset)
    assert top_name() == "Total"


def test_a_level_may_go_without_a_name():
    assert Dataset(levels=" , municipality").level_names == {2: "Municipality"}


def test_a_source_is_cited_by_its_publisher_title_and_kind(dataset):
    upload(dataset, SEGREGATION[0], source="annual")
    dataset.sources.update(title="Series 2005", publisher="INF", kind="projection")
    assert source_note("", load(dataset)).text.startswith("INF, Series 2005, official projection (1 Jan 2000")


def test_an_official_projection_is_no_count(client, split, viewer):
    split.sources.update(kind="projection")
    client.force_login(viewer)
    page = client.get("/datasets/test/series/?dates=2000-01-01,2010-01-01").context
    assert page["result"].subtitle.startswith("Source: Official projection.")
    assert "Figures as counted" not in str(page["result"].notes)
    assert page["charts"][0].figure["data"][-1]["name"] == "Official projection"
    asked = ("series", "--level", "0", "--dates", "2010-01-01")
    assert run(*asked, "--after", "project")[0][0]["basis"] == "projected"
    assert run(*asked, "--format", "sdmx-csv")[0][0]["OBS_STATUS"] == "F"
