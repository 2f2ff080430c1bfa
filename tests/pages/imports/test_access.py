import pytest
from django.urls import reverse

from popweb.imports.layout import Layout
from popweb.imports.models import Draft
from popweb.pages.imports import urls
from popweb.registry.actions import create_dataset
from tests.imports import stored
from tests.imports.files import COUNTS

FOR_READERS = ["template", "export"]
FOR_EDITORS = [
    "upload",
    "upload-preview",
    "upload-together",
    "upload-layout",
    "import-file",
    "import-layout",
    "import-undo",
]


@pytest.fixture
def address(dataset, editor, load):
    upload = load(COUNTS).upload
    draft = Draft.objects.create(
        dataset=dataset, user=editor, file_name="a.csv", content=COUNTS.encode(), layout=Layout().to_dict()
    )

    def address(route, slug=dataset.slug):
        detail = "counts" if route in FOR_READERS else upload.pk if route.startswith("import") else draft.pk
        return reverse(route, args=[slug] if route == "upload" else [slug, detail])

    return address


def test_every_route_is_listed_here():
    assert {route.name for route in urls.urlpatterns[0].url_patterns} == {*FOR_READERS, *FOR_EDITORS}


@pytest.mark.parametrize("is_public", [False, True])
def test_who_gets_each_route(client, dataset, address, outsider, viewer, editor, is_public):
    dataset.is_public = is_public
    dataset.save()
    expected = {
        None: (200 if is_public else 302, 302),
        outsider: (200, 403) if is_public else (404, 404),
        viewer: (200, 403),
        editor: (200, 200),
    }
    for user, statuses in expected.items():
        if user:
            client.force_login(user)
        for routes, status in zip((FOR_READERS, FOR_EDITORS), statuses, strict=True):
            for route in routes:
                response = client.get(address(route))
                assert response.status_code == status, (user, route)
                assert status != 302 or response.url.startswith(reverse("sign-in"))


def test_only_an_editor_can_write(client, dataset, address, outsider, viewer):
    before = stored.everything(dataset)
    for user, status in ((None, 302), (outsider, 404), (viewer, 403)):
        if user:
            client.force_login(user)
        for route in ("upload", "upload-preview", "import-undo"):
            assert client.post(address(route), {"action": "discard"}).status_code == status
    assert stored.everything(dataset) == before
    assert Draft.objects.exists()


def test_a_file_cannot_be_reached_through_another_dataset(client, dataset, address, outsider):
    create_dataset(user=outsider, slug="mine", name="Mine")
    client.force_login(outsider)
    for route in FOR_EDITORS[3:]:
        assert client.get(address(route, "mine")).status_code == 404
    assert client.post(address("import-undo", "mine")).status_code == 404
    assert "Añil" not in client.get(address("upload-preview", "mine"), follow=True).text


def test_a_waiting_file_is_only_for_who_brought_it(client, address, owner):
    client.force_login(owner)
    assert client.get(address("upload-layout")).status_code == 404
    assert client.post(address("upload-preview"), {"action": "discard"}).url == address("upload")
    assert Draft.objects.exists()
