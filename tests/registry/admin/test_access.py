import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission, User
from django.contrib.contenttypes.models import ContentType
from django.urls import reverse

from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.models import Area, Count, Membership, Role
from tests.helpers import submit
from tests.registry.admin.helpers import MODELS, delete_selected, errors, listed, suggested, url, valid_form

DATA = MODELS[1:]


def test_every_registry_model_in_the_admin_checks_membership():
    admin.autodiscover()
    found = {
        model._meta.model_name: model_admin
        for model, model_admin in admin.site._registry.items()
        if model._meta.app_label == "registry"
    }
    assert found.keys() >= set(MODELS)
    assert all(isinstance(model_admin, DatasetRowAdmin) for model_admin in found.values())


def test_a_public_dataset_does_not_open_the_admin(client, theirs):
    address = url("area", "changelist")
    assert client.get(address, follow=True).redirect_chain[-1][0] == f"/sign-in/?next={address}"
    client.force_login(User.objects.create_user("stranger"))
    assert client.get(address, follow=True).status_code == 403


def test_model_permissions_give_nothing(client, theirs):
    clerk = User.objects.create_user("clerk", is_staff=True)
    clerk.user_permissions.set(Permission.objects.filter(content_type__app_label="registry"))
    client.force_login(clerk)
    assert client.get(url("area", "changelist")).status_code == 403
    assert client.get(url("area", "change", theirs.area)).status_code == 404


@pytest.mark.parametrize("model", MODELS)
def test_no_page_shows_another_dataset(client, owner, ours, theirs, model):
    Count.objects.create(census=theirs.census, area=theirs.area, categories='{"SECRET":"x"}', population=1)
    Count.objects.create(census=theirs.census, area=theirs.village, population=1).delete()
    client.force_login(owner)
    foreign = {"area": theirs.area.pk, "to_area": theirs.area.pk, "parent": theirs.region.pk}
    addresses = [url(model, page) for page in ("changelist", "add", "deleted")]
    addresses += [url(model, page, getattr(ours, model)) for page in ("change", "history", "delete")]
    addresses += [url(model, "add", **foreign), url(model, "deleted", dataset=theirs.dataset.pk), "/admin/"]
    for address in addresses:
        response = client.get(address, follow=True)
        assert response.status_code == 200, address
        assert "SECRET" not in response.text, address
    for page in ("change", "history", "delete"):
        address = url(model, page, getattr(theirs, model))
        assert client.get(address).status_code == 404
        assert client.post(address, {"post": "yes"}).status_code == 404


@pytest.mark.parametrize(
    ("model", "parameter", "row"),
    [
        ("area", "dataset", "dataset"),
        ("area", "parent", "region"),
        ("area", "upload", "upload"),
        ("census", "source", "source"),
        ("count", "census", "census"),
        ("count", "area", "area"),
        ("event", "area", "village"),
    ],
)
def test_a_filter_finds_our_rows_and_none_of_theirs(client, viewer, ours, theirs, model, parameter, row):
    client.force_login(viewer)
    assert getattr(ours, model) in listed(client, model, **{parameter: getattr(ours, row).pk})
    for value in (getattr(theirs, row).pk, "abc", "9" * 30):
        response = client.get(url(model, "changelist", **{parameter: value}))
        assert not response.context["cl"].result_list
        assert "SECRET" not in response.text


def test_autocomplete_stays_in_the_dataset_of_the_form(client, editor, ours, theirs):
    client.force_login(editor)
    assert suggested(client, "count", "area", term="joao") == ["São João (01001)"]
    assert suggested(client, "count", "area", dataset=theirs.dataset.pk) == []
    Membership.objects.create(dataset=theirs.dataset, user=editor, role=Role.EDITOR)
    assert f"autocomplete/?dataset={ours.dataset.pk}" in client.get(url("count", "change", ours.count)).text
    assert suggested(client, "count", "area", term="joao", dataset=ours.dataset.pk) == ["São João (01001)"]


def test_an_owner_cannot_list_users(client, owner, ours, outsider):
    client.force_login(owner)
    query = {"app_label": "registry", "model_name": "membership", "field_name": "user"}
    assert client.get(reverse("admin:autocomplete"), query).status_code == 403
    assert client.get(reverse("admin:auth_user_changelist")).status_code == 403
    assert "outsider" not in client.get(url("dataset", "change", ours.dataset)).text


def test_no_redirect_gives_away_the_address_of_a_row(client, owner, ours, theirs):
    client.force_login(owner)
    kind = ContentType.objects.get_for_model(Area).pk
    assert client.get(f"/admin/r/{kind}/{theirs.area.pk}/").status_code == 404


@pytest.mark.parametrize("model", DATA)
def test_a_viewer_only_reads_though_an_editor_elsewhere(client, viewer, ours, theirs, model):
    Membership.objects.create(dataset=theirs.dataset, user=viewer, role=Role.EDITOR)
    client.force_login(viewer)
    row, form = getattr(ours, model), valid_form(model, ours)
    assert 'name="_save"' not in client.get(url(model, "change", row)).text
    assert submit(client, url(model, "change", row), form).status_code == 403
    assert client.post(url(model, "add", dataset=ours.dataset.pk), form).status_code == 403
    assert submit(client, url(model, "delete", row), {"post": "yes"}).status_code == 403
    assert delete_selected(client, model, [row, getattr(theirs, model)]).status_code == 403
    assert delete_selected(client, model, [getattr(theirs, model)], everything=True).status_code == 403
    assert row.history.count() == 1


@pytest.mark.parametrize(
    ("model", "field", "row"),
    [
        ("area", "parent", "region"),
        ("census", "source", "source"),
        ("count", "census", "census"),
        ("count", "area", "village"),
        ("event", "from_area", "area"),
        ("event", "to_area", "area"),
    ],
)
def test_no_form_links_two_datasets(client, editor, ours, theirs, model, field, row):
    client.force_login(editor)
    for address in (url(model, "add"), url(model, "change", getattr(ours, model))):
        for value in (getattr(theirs, row).pk, "abc"):
            response = client.post(address, valid_form(model, ours) | {field: value})
            assert errors(response).as_data()[field][0].code == "invalid_choice"
            assert "SECRET" not in response.text


@pytest.mark.parametrize("model", ["area", "source", "event"])
def test_a_row_cannot_leave_its_dataset(client, editor, ours, theirs, model):
    client.force_login(editor)
    row, form = getattr(ours, model), valid_form(model, ours) | {"dataset": theirs.dataset.pk}
    assert submit(client, url(model, "change", row), form).status_code == 302
    row.refresh_from_db()
    assert row.dataset == ours.dataset
    assert client.post(url(model, "add"), form).status_code == 403


def test_a_former_member_sees_nothing_of_their_own_edits(client, editor, ours, theirs):
    membership = Membership.objects.create(dataset=theirs.dataset, user=editor, role=Role.EDITOR)
    client.force_login(editor)
    submit(client, url("source", "change", theirs.source), {"name": "SECRET too"}, follow=True)
    assert theirs.source.history.count() == 2
    membership.delete()
    assert "SECRET" not in client.get("/admin/").text


def test_an_administrator_owns_every_dataset(admin_client, ours, theirs):
    assert set(listed(admin_client, "count")) == {ours.count, theirs.count}
    assert 'name="_save"' in admin_client.get(url("dataset", "change", ours.dataset)).text
