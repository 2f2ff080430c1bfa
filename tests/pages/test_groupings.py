import pytest
from django.urls import reverse

from popweb.registry.models import Group, GroupArea, Grouping
from tests.helpers import submit

NEW = "/datasets/test/groups/new/"


@pytest.fixture
def client(client, split, editor):
    client.force_login(editor)
    return client


def listed():
    return sorted(GroupArea.objects.values_list("group__grouping__name", "group__code", "area__code"))


def test_an_editor_makes_edits_renames_and_deletes_a_grouping(client, editor):
    client.post(NEW, {"grouping": "Health", "name": "East", "area": ["001", "Cerro", ""]})
    page = client.post(NEW, {"grouping": "health", "name": "West", "area": "002"}, follow=True)
    assert "Álamo (001), Cerro (003)" in page.text
    assert listed() == [("Health", "G1", "001"), ("Health", "G1", "003"), ("Health", "G2", "002")]

    east, west = Group.objects.order_by("code")
    assert 'value="003" checked' in client.get(reverse("group", args=["test", east.pk])).text
    submit(client, reverse("group", args=["test", east.pk]), {"name": "East", "code": "E", "area": "S"})
    submit(client, east.grouping.get_absolute_url(), {"name": "Clinics"})
    submit(client, reverse("delete-group", args=["test", west.pk]))
    assert listed() == [("Clinics", "E", "S")]

    submit(client, reverse("delete-grouping", args=["test", east.grouping_id]))
    assert not Grouping.objects.exists()
    for model in (Grouping, Group, GroupArea):
        assert set(model.history.values_list("history_user", flat=True)) == {editor.pk}


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"area": "N"}, "is inside N, of “West (G2)”"),
        ({"area": "001"}, "cannot be in both"),
        ({"area": "Nowhere"}, "No area has the code or name “Nowhere”"),
        ({"area": ""}, "Pick at least one area"),
        ({"area": "002", "code": "G1"}, "Another group of this grouping has this code"),
        ({"area": "002", "code": "TOTAL", "grouping": "other"}, "The code TOTAL is kept"),
    ],
)
def test_a_wrong_group_is_refused_whole(client, form, message):
    client.post(NEW, {"grouping": "health", "name": "East", "area": "001"})
    assert message in client.post(NEW, {"grouping": "health", "name": "West"} | form).text
    assert (Grouping.objects.count(), Group.objects.count()) == (1, 1)


def test_the_areas_picked_for_a_series_start_a_group(client):
    assert f'formaction="{NEW}"' in client.get("/datasets/test/series/?area=001").text
    assert client.get(f"{NEW}?area=001&area=S&area=&every=year").context["picked"] == [
        ("001", "Álamo (001)"),
        ("S", "Sur (S)"),
    ]


def test_the_admin_keeps_groups_apart_and_their_areas_in_being(client, split):
    client.post(NEW, {"grouping": "health", "name": "East", "area": "003"})
    client.post(NEW, {"grouping": "health", "name": "West", "area": "002"})
    west, south, cerro = (
        Group.objects.get(name="West"),
        split.areas.get(code="S"),
        split.areas.get(code="003"),
    )
    page = client.post(reverse("admin:registry_grouparea_add"), {"group": west.pk, "area": south.pk})
    assert "is inside S" in page.text
    submit(client, reverse("admin:registry_area_delete", args=[cerro.pk]), {"post": "yes"})
    submit(client, reverse("admin:registry_group_change", args=[west.pk]), {"code": "W", "name": "West"})
    assert listed() == [("health", "G1", "003"), ("health", "W", "002")]
    page = submit(
        client, reverse("admin:registry_group_change", args=[west.pk]), {"code": "G1", "name": "West"}
    )
    assert "Another group of this grouping has this code" in page.text


def test_a_dataset_takes_its_groupings_with_it(client, split, owner):
    client.post(NEW, {"grouping": "health", "name": "East", "area": "003"})
    client.force_login(owner)
    submit(client, reverse("admin:registry_dataset_delete", args=[split.pk]), {"post": "yes"})
    assert not GroupArea.objects.exists()
    assert not GroupArea.history.exists()
