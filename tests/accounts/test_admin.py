import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from popweb.registry.models import Source
from tests.helpers import submit


def delete(client, user):
    return submit(client, reverse("admin:auth_user_delete", args=[user.pk]), {"post": "yes"})


def test_an_administrator_cannot_demote_themselves(admin_client, admin_user):
    address = reverse("admin:auth_user_change", args=[admin_user.pk])
    assert submit(admin_client, address, {"username": "renamed"}).status_code == 302
    assert User.objects.get(is_superuser=True, is_active=True).username == "renamed"


@pytest.mark.parametrize(
    ("name", "reason"),
    [("admin", "your own account"), ("owner", "owns a dataset"), ("editor", "in the history")],
)
def test_a_user_who_is_needed_is_kept(admin_client, dataset, editor, name, reason):
    source = Source(dataset=dataset)
    source._history_user = editor
    source.save()
    assert reason in delete(admin_client, User.objects.get(username=name)).text
    assert User.objects.filter(username=name).exists()


def test_a_user_who_changed_nothing_can_be_deleted(admin_client, viewer):
    assert delete(admin_client, viewer).status_code == 302
    assert not User.objects.filter(username="viewer").exists()


def test_the_admin_offers_no_right_that_gives_no_access(admin_client, viewer):
    form = admin_client.get(reverse("admin:auth_user_change", args=[viewer.pk])).context["adminform"].form
    assert form.fields.keys().isdisjoint({"groups", "user_permissions", "is_staff"})
    apps = admin_client.get(reverse("admin:index")).context["app_list"]
    others = [
        model["object_name"] for app in apps if app["app_label"] != "registry" for model in app["models"]
    ]
    assert others == ["User"]
