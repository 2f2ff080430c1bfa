import pytest
from django.contrib.auth.models import User

from popweb.registry.actions import create_dataset
from popweb.registry.models import Dataset, Membership, Role
from tests.helpers import submit
from tests.registry.admin.helpers import url


def save(client, dataset, *, changed=None, added=(), **settings):
    """Send the dataset's page. `changed` gives new fields for some members, by user name."""
    members = list(dataset.memberships.all())
    lines = [{"id": m.pk, "role": m.role} | (changed or {}).get(m.user.username, {}) for m in members]
    lines += [{"username": name, "role": role} for name, role in added]
    form = {"name": dataset.name, "slug": dataset.slug} | settings
    form |= {"memberships-TOTAL_FORMS": len(lines), "memberships-INITIAL_FORMS": len(members)}
    for number, line in enumerate(lines):
        form |= {f"memberships-{number}-{field}": value for field, value in line.items()}
    return submit(client, url("dataset", "change", dataset), form)


def roles(dataset):
    return dict(dataset.memberships.values_list("user__username", "role"))


def test_an_owner_adds_a_member_by_name_and_history_says_so(client, owner, dataset, outsider):
    client.force_login(owner)
    assert save(client, dataset, added=[("outsider", Role.VIEWER), ("", Role.VIEWER)]).status_code == 302
    save(client, dataset, changed={"outsider": {"role": Role.EDITOR}}, is_public="on")
    assert roles(dataset) == {"owner": Role.OWNER, "outsider": Role.EDITOR}
    member, setting, *_earlier = client.get(url("dataset", "history", dataset)).context["entries"]
    assert (member.user, member.values) == (
        "owner",
        [("user", None, "outsider"), ("role", "Viewer", "Editor")],
    )
    assert setting.values == [("public", "No", "Yes")]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["nobody"], "No user has this name"),
        (["owner"], "already a member"),
        (["outsider", "outsider"], "already a member"),
    ],
)
def test_a_wrong_name_saves_nothing(client, owner, dataset, outsider, names, message):
    client.force_login(owner)
    assert message in save(client, dataset, added=[(name, Role.EDITOR) for name in names], name="New").text
    assert roles(dataset) == {"owner": Role.OWNER}
    assert Dataset.objects.get().name == "Test country"


@pytest.mark.parametrize("change", [{"role": Role.EDITOR}, {"DELETE": "on"}])
def test_the_last_owner_stays(client, owner, dataset, change):
    gone = User.objects.create_user("gone", is_active=False)
    Membership.objects.create(dataset=dataset, user=gone, role=Role.OWNER)
    client.force_login(owner)
    assert "must keep an owner" in save(client, dataset, changed={"owner": change}).text
    assert roles(dataset)["owner"] == Role.OWNER


def test_an_owner_hands_over_and_leaves(client, owner, dataset, outsider):
    client.force_login(owner)
    response = save(client, dataset, changed={"owner": {"DELETE": "on"}}, added=[("outsider", Role.OWNER)])
    assert response.url == "/"
    assert roles(dataset) == {"outsider": Role.OWNER}


def test_a_member_of_another_dataset_cannot_be_changed(client, owner, dataset, viewer, theirs):
    client.force_login(owner)
    foreign = theirs.dataset.memberships.get()
    response = save(client, dataset, changed={"viewer": {"id": foreign.pk, "role": Role.EDITOR}})
    assert response.status_code == 200
    assert "outsider" not in response.text
    assert roles(theirs.dataset) == {"outsider": Role.OWNER}


def test_an_editor_reads_the_settings_and_cannot_change_them(client, editor, dataset):
    create_dataset(user=editor, slug="own", name="Their own")
    client.force_login(editor)
    page = client.get(url("dataset", "change", dataset))
    assert "<p>owner</p>" in page.text
    assert 'name="_save"' not in page.text
    assert save(client, dataset, changed={"editor": {"role": Role.OWNER}}).status_code == 403
    assert submit(client, url("dataset", "delete", dataset), {"post": "yes"}).status_code == 403


def test_a_dataset_from_the_command_line_can_be_edited_without_an_owner(admin_client):
    dataset = create_dataset(user=None, slug="cli", name="cli")
    assert save(admin_client, dataset, name="Named").status_code == 302
    assert Dataset.objects.get().name == "Named"


def test_a_dataset_is_added_only_on_the_page_that_gives_it_an_owner(client, viewer, dataset):
    client.force_login(viewer)
    assert client.get(url("dataset", "add")).url == "/new-dataset/"
    assert save(client, dataset, slug="copy", _saveasnew="1").url == "/new-dataset/"
    assert Dataset.objects.count() == 1
