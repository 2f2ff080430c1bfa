import re
from urllib.parse import urljoin

import pytest

from methods.projection.catalogue import ALL_METHODS
from methods.projection.flags import ProjectionFlag
from popweb.pages.help.topics import TOPICS

pytestmark = pytest.mark.django_db


def anchors(client, address):
    return set(re.findall(r' id="([^"]+)"', client.get(address).text))


@pytest.mark.parametrize("route", [route for route in TOPICS if route != "balance"])
def test_every_link_to_help_finds_its_entry(client, owner, split, route):
    client.force_login(owner)
    page = client.get("/calculator/" if route == "calculator" else f"/datasets/test/{route}/", follow=True)
    links = set(re.findall(rf'href="/help/{route}/#(\w+)"', page.text))
    assert links
    assert links <= anchors(client, f"/help/{route}/")
    assert (
        client.get(re.search('href="(/manual/[^"]+)', client.get(f"/help/{route}/").text)[1]).status_code
        == 200
    )


def test_every_method_and_flag_has_an_entry_in_the_readers_language(client):
    assert {f"method-{method}" for method in ALL_METHODS} <= anchors(client, "/help/project/")
    assert {flag.code for flag in ProjectionFlag.possible()} <= anchors(client, "/help/flags/")
    client.cookies["django_language"] = "es"
    assert ALL_METHODS["auto"].explanation[:30] not in client.get("/help/project/").text


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_the_tutorial_is_served_with_its_pictures_and_samples(client, language):
    client.cookies["django_language"] = language
    address = f"/manual/docs/tutorial/{language}.md"
    assert address in client.get("/help/").text
    targets = re.findall(r'(?:src|href)="([^/#"][^:#"]*)', client.get(address).text)
    assert {target.rpartition(".")[2] for target in targets} == {"md", "png", "csv"}
    for target in targets:
        response = client.get(urljoin(address, target))
        assert response.status_code == 200, target
        b"".join(response)


@pytest.mark.parametrize("name", ["pyproject.toml", "docs/../manage.py", "docs/generate.py", "docs"])
def test_nothing_else_is_served(client, name):
    assert client.get(f"/manual/{name}").status_code == 404
