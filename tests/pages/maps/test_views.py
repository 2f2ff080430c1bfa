import math
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.helpers import opened, submit
from tests.maps.files import add_map, collection, feature, square, squares

MAP = "/datasets/test/map/"


def send(client, content):
    return client.post(MAP, {"file": SimpleUploadedFile("a.geojson", content)}, follow=True)


def test_an_editor_previews_chooses_saves_and_removes(client, split, editor):
    client.force_login(editor)
    areas = enumerate([("001", "N"), ("002", "N"), ("003", "S"), ("<i>", "S")])
    page = send(client, collection(*(feature(square(x), code=code, up=up) for x, (code, up) in areas)))
    assert sorted(page.context["match"].outlines) == ["001", "002", "003"]
    assert "&lt;i&gt;" in page.text
    assert not client.post(f"{MAP}preview/?layer0=none").context["form"].is_valid()
    assert not split.outlines.exists()

    [trace] = submit(client, f"{MAP}preview/?layer0=up", follow=True).context["map"].figure["data"]
    assert trace["locations"] == ["N", "S"]
    assert trace["z"] == pytest.approx([10 * math.log(1210 / 1000), 10 * math.log(900 / 400)], rel=1e-3)
    assert split.map_files.get().user == editor

    remove = f"{MAP}files/{split.map_files.get().pk}/remove/"
    assert "Outlines that will be deleted: 2." in client.get(remove).text
    assert split.outlines.count() == 2
    assert "no map yet" in client.post(remove, follow=True).text


def test_a_map_lists_its_figures_with_links_from_the_highest(client, split, viewer):
    client.force_login(viewer)
    add_map(split, squares("N", "S"))
    page = client.get(f"{MAP}?source=census").text
    listed = re.findall(r'<tr><th scope="row"><a href="(.*?)">(.*?)</a>.*?"num">(.*?)<', page)
    # 400 to 900 and 1,000 to 1,210, in ten years.
    assert listed == [
        ("/datasets/test/areas/S/?source=census", "Sur", "8.11 %"),
        ("/datasets/test/areas/N/?source=census", "Norte", "1.91 %"),
    ]


def test_a_file_that_matches_nothing_is_refused(client, split, editor):
    client.force_login(editor)
    assert "The first shape has: code = X" in send(client, squares("X")).text
    assert client.get(f"{MAP}preview/").url == MAP


def test_only_readers_see_and_only_editors_change(client, split, viewer, outsider):
    add_map(split, squares("001"))
    changes = [MAP, f"{MAP}preview/", f"{MAP}files/{split.map_files.get().pk}/remove/"]
    for user, read, change in ((None, 302, 302), (outsider, 404, 404), (viewer, 200, 403)):
        if user:
            client.force_login(user)
        assert {client.get(url).status_code for url in (MAP, f"{MAP}outlines.geojson")} == {read}
        assert {client.post(url).status_code for url in changes} == {change}
    assert split.outlines.count() == 1


def test_outlines_are_sent_again_only_when_they_change(client, split, viewer):
    client.force_login(viewer)
    add_map(split, squares("001"))
    first = client.get(f"{MAP}outlines.geojson", headers={"Accept-Encoding": "gzip"})
    assert "private" in first["Cache-Control"]
    kept = {"If-None-Match": first["ETag"]}
    assert client.get(f"{MAP}outlines.geojson", headers=kept).status_code == 304
    add_map(split, squares("002"))
    assert len(client.get(f"{MAP}outlines.geojson", headers=kept).json()["features"]) == 2


def test_a_preview_replaces_no_outlines_that_were_stored_after_it(client, split, editor):
    client.force_login(editor)
    page = send(client, collection(feature(square(7), code="001")))
    add_map(split, squares("001"))
    before = list(split.outlines.values())
    assert "has changed since you opened it" in client.post(f"{MAP}preview/", opened(page)).text
    assert list(split.outlines.values()) == before
