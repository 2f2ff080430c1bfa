import pytest
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.template.loader import render_to_string

from popweb.registry.models import Dataset
from popweb.releases.actions import publish
from popweb.releases.computing import fingerprint
from popweb.releases.models import Part, Release
from tests.helpers import submit

LIST = "/datasets/test/releases/"


def seen(client, kind="series", query="dates=2010-01-01"):
    """What the form under a result would send."""
    result = client.get(f"/datasets/test/{kind}/?{query}").context["result"]
    return {"name": "Estimates", "kind": kind, "query": query, "seen": fingerprint(result)}


@pytest.mark.parametrize(
    ("kind", "query"),
    [
        ("series", ""),
        ("control-totals", "by=zone&shares_from=zones&dates=2005-06-15"),
        ("project", "level=2"),
    ],
)
def test_an_editor_saves_what_they_saw(client, country, editor, kind, query):
    client.force_login(editor)
    shown = client.get(f"/datasets/test/{kind}/?{query}").context["result"]
    page = client.post(LIST, seen(client, kind, query), follow=True, headers={"accept-language": "es"})
    assert page.context["release"].status == "draft"
    assert (page.context["result"].population == shown.population).all()


def test_the_form_is_for_editors_and_carries_the_request(client, country, editor, viewer):
    for user in (editor, viewer):
        client.force_login(user)
        page = client.get("/datasets/test/series/?level=1")
        context = {name: page.context[name] for name in ("dataset", "tab", "result")}
        html = render_to_string("releases/parts/save.html", context, page.wsgi_request)
        assert (fingerprint(context["result"]) in html and 'value="level=1"' in html) == (user == editor)


def test_nothing_is_saved_if_the_data_changed_meanwhile(client, country, editor, recount):
    client.force_login(editor)
    sent = seen(client)
    recount()
    page = client.post(LIST, sent, follow=True)
    assert page.redirect_chain == [("/datasets/test/series/?dates=2010-01-01", 302)]
    assert "The data changed" in page.text
    assert not Release.objects.exists()


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"name": " "}, "Name of the release"),
        ({"kind": "backtest"}, "backtest"),
        ({"query": "method=magic"}, "magic"),
        ({"query": "area=Atlantis"}, "Atlantis"),
    ],
)
def test_a_bad_request_saves_nothing(client, country, editor, wrong, said):
    client.force_login(editor)
    page = client.post(LIST, seen(client) | wrong, follow=True)
    assert said in str(*page.context["messages"])
    assert not Release.objects.exists()


def test_each_action_needs_its_role(client, save, owner, editor, viewer, outsider):
    address = save().get_absolute_url()
    for user, path, status in [
        (outsider, LIST, 404),
        (viewer, LIST, 403),
        (outsider, f"{address}publish/", 404),
        (editor, f"{address}publish/", 403),
        (viewer, f"{address}delete/", 403),
        (owner, f"{address}withdraw/", 302),
    ]:
        client.force_login(user)
        assert client.post(path, {"reason": "Wrong"}).status_code == status
    assert Release.objects.get().status == "draft"


def test_from_draft_to_published_to_withdrawn(client, save, owner, editor):
    address = save().get_absolute_url()
    client.force_login(owner)
    assert "Counts used, from the source “census” (rows: 6)" in client.get(f"{address}publish/").text
    assert Release.objects.get().status == "draft"
    client.post(f"{address}publish/")
    assert "cannot be deleted" in client.post(f"{address}delete/", follow=True).text
    assert client.post(f"{address}withdraw/", {"reason": " "}).context["form"].errors
    client.force_login(editor)
    assert client.post(f"{address}withdraw/", {"reason": "Mine"}).status_code == 403
    client.force_login(owner)
    for reason in ("Cerro was <b>undercounted</b>", "A second reason"):
        client.post(f"{address}withdraw/", {"reason": reason})
    client.logout()
    page = client.get(f"{address}areas/003/")
    assert "Cerro was &lt;b&gt;undercounted" in page.text
    assert "Withdrawn on" in page.context["citation"]
    assert client.get(f"{address}?format=csv")["Content-Disposition"].endswith('-withdrawn.csv"')
    assert not client.get("/look-up/?q=cerro").context["places"]


def test_an_editor_deletes_a_draft(client, save, editor):
    address = f"{save().get_absolute_url()}delete/"
    client.force_login(editor)
    assert client.get(address).status_code == 200
    assert Part.objects.exists()
    client.post(address)
    assert not Part.objects.exists()


def test_a_release_is_not_saved_twice(published):
    for row in (published, published.publication, published.parts.first()):
        with pytest.raises(IntegrityError), transaction.atomic():
            row.save()


def test_a_published_release_keeps_its_dataset_from_being_deleted(client, published, country, owner):
    client.force_login(owner)
    page = submit(client, f"/admin/registry/dataset/{country.pk}/delete/", {"post": "yes"})
    assert "Published releases, which are permanent" in page.text
    assert "must stay readable" in page.text
    assert "Move or delete" not in page.text
    for row in (published, country):
        with pytest.raises(ProtectedError):
            row.delete()
    assert Part.objects.exists()


def test_drafts_go_with_their_dataset(client, save, country, owner):
    save()
    client.force_login(owner)
    assert ("Releases", 1) in client.get(f"/admin/registry/dataset/{country.pk}/delete/").context["tally"]
    submit(client, f"/admin/registry/dataset/{country.pk}/delete/", {"post": "yes"})
    assert not Dataset.objects.exists()
    assert not Part.objects.exists()


def test_whoever_published_a_release_stays_on_record(admin_client, save, outsider):
    publish(user=outsider, release=save())
    page = submit(admin_client, f"/admin/auth/user/{outsider.pk}/delete/", {"post": "yes"})
    assert "Make the account inactive" in page.text
    assert Release.objects.get().publication.by == outsider
