import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from popweb.demo.datasets import load_demo
from popweb.registry.models import Dataset, Event, EventKind
from tests.helpers import COUNTS, SEGREGATION, run, upload

PAGES = [
    "",
    "series/",
    "areas/",
    "events/",
    "attention/",
    "compare-methods/",
    "project/",
    "backtest/",
    "control-totals/?every=year",
]
WITH_DATA = [*PAGES, "areas/001/", "area-search/?q=a", "series/?format=csv", "series/?format=xlsx"]


@pytest.fixture
def get(client, owner):
    client.force_login(owner)
    return lambda path, **extra: client.get(f"/datasets/test/{path}", **extra)


@pytest.mark.parametrize("path", WITH_DATA)
def test_only_members_read_a_private_dataset_and_anyone_a_public_one(client, split, viewer, outsider, path):
    url = f"/datasets/test/{path}"
    assert client.get(url).url.startswith("/sign-in/")
    client.force_login(outsider)
    assert client.get(url).status_code == 404
    client.force_login(viewer)
    assert client.get(url).status_code == 200
    client.logout()
    Dataset.objects.update(is_public=True)
    assert client.get(url).status_code == 200


@pytest.mark.parametrize("path", PAGES)
def test_an_empty_dataset_says_what_to_do(dataset, get, path):
    assert "Upload census counts" in get(path).text


@pytest.mark.parametrize("path", [*PAGES, "areas/TOTAL/"])
def test_queries_do_not_grow_with_the_areas(split, get, path):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            get(path)
        return len(captured)

    few = queries()
    upload(split, COUNTS + "".join(f"X{i},Extra {i},N,Norte,2010-01-01,{i}\n" for i in range(80)))
    assert queries() == few


def test_search_ignores_accents_and_reads_the_parent(split, get):
    for query, codes in {
        "alamo": ["001"],
        "00": ["001", "002", "003"],
        "cerro, sur": ["003"],
        "cerro norte": [],
    }.items():
        assert [area["code"] for area in get(f"area-search/?q={query}").json()["areas"]] == codes
    assert "Álamo" in get("areas/?q=ALAMO").text


def test_an_areas_chart_steps_on_the_day_of_its_change(split, get):
    response = get("areas/001/")
    line, counts, changes = response.context["charts"][0].figure["data"]
    people = dict(zip(line["x"], line["y"], strict=True))
    assert (people["2004-12-31"], people["2005-01-01"]) == (1100, 880)
    assert (counts["y"], changes["x"]) == ([1000, 968], ["2005-01-01"])
    assert "People moved: 220" in response.text


def test_several_areas_share_one_chart(split, get):
    data = get("series/?area=001&area=cerro").context["charts"][1].figure["data"]
    assert [trace["name"] for trace in data] == ["Álamo", "Cerro"]


def test_the_page_and_the_command_give_the_same_file(split, get):
    content = b"".join(get("series/?every=half&boundaries=latest&format=csv").streaming_content).decode()
    assert (
        list(csv.DictReader(io.StringIO(content)))
        == run("series", "--every", "half", "--boundaries", "latest")[0]
    )


def test_a_refusal_is_shown_at_its_field_and_keeps_the_request(split, get):
    response = get("series/?from=1990-01-01&area=001&extrapolate=0")
    assert "outside the counts" in response.context["form"].errors["extrapolate"][0]
    assert "Álamo (001)" in response.text
    assert get("series/?from=1990-01-01&format=csv").status_code == 400


@pytest.mark.parametrize(
    "query", ["level=x", "from=x", "format=pdf", "source=x", "area=%00", "page=-3&dates_page=x"]
)
def test_a_mistyped_address_is_no_server_error(split, get, query):
    assert all(
        get(f"{path.partition('?')[0]}?{query}").status_code in (200, 400) for path in [*PAGES, "areas/001/"]
    )


@pytest.mark.parametrize(
    ("language", "texts"),
    [
        ("en", ["1,700", "1 Jan 2005"]),
        ("es", ["1\xa0700", "1 ene 2005", "Población"]),
        ("pt-br", ["1.700", "População"]),
    ],
)
def test_numbers_and_dates_follow_the_language(split, get, language, texts):
    page = get("series/?dates=2005-01-01", headers={"Accept-Language": language}).text
    assert [text for text in texts if text not in page] == []


def test_names_stay_text_in_pages_and_charts(dataset, get):
    name = "<b onclick=x>Alto</b></script>"
    upload(dataset, COUNTS + f"A/1?,{name},,,2000-01-01,5\nA/1?,{name},,,2010-01-01,9\n")
    for path in ["", "series/", "areas/", "areas/A/1%3F/"]:
        assert "<b onclick" not in get(path).text
    assert "<" not in get("series/").context["charts"][0].figure["data"][0]["name"]


def test_a_total_that_lacks_a_category_needs_attention(client, dataset, viewer):
    counts = "A,Alto,2000-01-01,urban,900\nA,Alto,2000-01-01,rural,90\nA,Alto,2010-01-01,urban,950\n"
    upload(dataset, f"code,name,date,zone,population\n{counts}")
    client.force_login(viewer)
    page = client.get("/datasets/test/attention/").text
    assert "a sum that lacks a category" in page
    assert "Nothing needs attention" not in page


def test_an_editor_explains_a_new_area_and_a_viewer_cannot(client, dataset, editor, viewer):
    upload(dataset, SEGREGATION[0])
    url, change = "/datasets/test/events/new/", {"kind": "segregation", "to_area": "002", "back": "attention"}
    client.force_login(viewer)
    assert client.post(url, change | {"from_area": "001"}).status_code == 403
    client.force_login(editor)
    for wrong, message in (("002", "to itself"), ("N", "contains it"), ("nowhere", "No area has")):
        assert message in client.post(url, change | {"from_area": wrong}).text
    twelve_thousand = change | {"from_area": "001", "population": "12.000"}
    assert "population" in client.post(url, twelve_thousand).context["form"].errors
    assert "Nothing needs attention" in client.post(url, change | {"from_area": "alamo"}, follow=True).text
    assert Event.history.get().history_user == editor


def test_the_demo_is_public_whole_and_loaded_once(client, db):
    load_demo()
    load_demo()
    assert Dataset.objects.filter(is_public=True).count() == 4
    assert set(Event.objects.values_list("kind", flat=True)) == set(EventKind.values) - {EventKind.MOVE}
    for dataset in Dataset.objects.all():
        assert all(client.get(f"/datasets/{dataset.slug}/{path}").status_code == 200 for path in PAGES)
    assert not client.get("/datasets/demo-ficticia/attention/").context["findings"]
    assert "3,810,179" in client.get("/datasets/demo-costa-rica/areas/CR/").text


def test_a_date_on_which_an_area_does_not_exist_is_explained(client, split, owner):
    client.force_login(owner)
    url = "/datasets/test/series/?dates=2001-01-01,2006-01-01&area="
    assert "A dash means" in client.get(f"{url}002").text
    assert "A dash means" not in client.get(f"{url}001").text
