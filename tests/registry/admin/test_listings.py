"""Names and parents by date, blanks, shares and moves."""

import pytest

from popweb.registry.models import Blank, Event, Listing
from tests.helpers import submit
from tests.registry.admin.helpers import errors, listed, url, valid_form


@pytest.fixture(autouse=True)
def _as_editor(client, editor):
    client.force_login(editor)


def rename(client, rows, date="2020-01-01", name="Newtown"):
    assert (
        client.post(url("listing", "add"), {"area": rows.area.pk, "date": date, "name": name}).status_code
        == 302
    )
    rows.area.refresh_from_db()


def names(area):
    return list(area.listings.order_by("date").values_list("name", flat=True))


def test_members_see_their_own_rows_only(client, ours, theirs):
    def add(rows):
        listing = Listing.objects.create(area=rows.area, date="2001-01-01", name="Old")
        return listing, Blank.objects.create(census=rows.census, area=rows.village)

    for model, own, foreign in zip(("listing", "blank"), add(ours), add(theirs), strict=True):
        assert listed(client, model) == [own]
        for page in ("change", "history", "delete"):
            assert client.get(url(model, page, own)).status_code == 200
            assert client.get(url(model, page, foreign)).status_code == 404


def test_a_new_name_leaves_the_old_one_to_the_earlier_census(client, ours):
    rename(client, ours)
    assert (ours.area.name, names(ours.area)) == ("Newtown", ["São João", "Newtown"])
    assert listed(client, "area", q="sao joao") == [ours.area]
    submit(client, url("listing", "delete", ours.area.listings.get(name="Newtown")), {"post": "yes"})
    ours.area.refresh_from_db()
    assert ours.area.name == "São João"


def test_editing_an_area_corrects_its_latest_name_alone(client, ours):
    rename(client, ours)
    rename(client, ours, "2030-01-01")
    form = {"code": ours.area.code, "name": "New Town", "parent": ours.root.pk}
    assert submit(client, url("area", "change", ours.area), form).status_code == 302
    assert names(ours.area) == ["São João", "New Town", "New Town"]
    assert ours.area.listings.exclude(parent=None).get().parent == ours.root


def test_a_listing_cannot_put_an_area_inside_itself(client, ours):
    form = {"area": ours.region.pk, "date": "2020-01-01", "parent": ours.area.pk}
    assert "inside itself" in str(errors(client.post(url("listing", "add"), form)))


def test_an_area_goes_with_its_listings_and_blanks_unless_it_was_a_parent(client, ours):
    ours.event.delete()
    Blank.objects.create(census=ours.census, area=ours.village)
    Listing.objects.create(area=ours.area, date="2001-01-01", parent=ours.village)
    assert submit(client, url("area", "delete", ours.village), {"post": "yes"}).context["obstacles"]
    for area in (ours.area, ours.village):
        submit(client, url("area", "delete", area), {"post": "yes"})
    assert (Listing.objects.count(), Blank.objects.count()) == (0, 0)


def test_an_area_is_counted_or_blank_but_not_both(client, ours):
    blank = {"census": ours.census.pk, "area": ours.village.pk}
    assert client.post(url("blank", "add"), blank).status_code == 302
    client.post(url("count", "add"), valid_form("count", ours))
    assert not Blank.objects.exists()
    assert "has a count" in str(errors(client.post(url("blank", "add"), blank)))


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"share": "0,25"}, ""),
        ({"share": "0.5"}, "pass 1"),
        ({"share": "25"}, "less than or equal to 1"),
        ({"kind": "move"}, ""),
        ({"kind": "move", "share": "0.1"}, "takes the whole area"),
    ],
)
def test_shares_and_moves(client, ours, details, message):
    other = ours.dataset.areas.create(code="01003", name="Faro", parent=ours.region)
    ours.dataset.events.create(from_area=ours.area, to_area=other, date="2015", share=0.75)
    response = client.post(url("event", "add"), valid_form("event", ours) | details)
    assert Event.objects.count() == (2 if message else 3)
    assert not message or message in str(errors(response))
