"""A form saves nothing over a change that it has not seen, nor a figure of another size unasked."""

import datetime as dt
import threading
import time

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.urls import reverse

from popweb.registry import conflicts
from popweb.registry.actions import save_group
from popweb.registry.admin.checked import CheckedAdmin
from popweb.registry.models import (
    Blank,
    Component,
    Correction,
    Count,
    Dataset,
    Indicator,
    Listing,
    Role,
)
from tests.helpers import opened, submit
from tests.registry.admin.helpers import url

STALE = "has changed since you opened it"
DAY = dt.date(2010, 1, 1)


@pytest.fixture
def group(ours):
    return save_group(user=None, dataset=ours.dataset, grouping="Health", name="East", areas=[ours.area])


def count_form(ours, population, **more):
    return {"census": ours.census.pk, "area": ours.area.pk, "population": population} | more


def stored(row):
    return type(row).objects.get(pk=row.pk)


def test_every_admin_checks_its_edits_and_its_deletions(admin_client, ours, group):
    Blank.objects.create(census=ours.census, area=ours.village)
    Component.objects.create(area=ours.area, start=DAY, end=DAY, births=1)
    Correction.objects.create(census=ours.census, area=ours.area, omission_rate=2)
    Indicator.objects.create(area=ours.area, name="dwellings", date=DAY, value=5)
    Listing.objects.create(area=ours.area, date=DAY, name="Old")
    admin.autodiscover()
    for model, model_admin in admin.site._registry.items():
        assert isinstance(model_admin, CheckedAdmin)
        assert not model_admin.list_editable
        assert set(model_admin.actions) == {"delete_selected"}
        name, key = f"admin:{model._meta.app_label}_{model._meta.model_name}", model.objects.last().pk
        for page in ("change", "delete"):
            address = reverse(f"{name}_{page}", args=[key])
            assert opened(admin_client.get(address)), address
            assert STALE in admin_client.post(address, {"post": "yes"}).text, address


def test_a_stale_count_shows_each_version_and_saves_only_with_consent(client, editor, ours):
    client.force_login(editor)
    address = url("count", "change", ours.count)
    form = count_form(ours, 12400) | opened(client.get(address))
    # As an import writes: past the model.
    Count.objects.update(population=12500)
    page = client.post(address, form)
    check = page.context["adminform"].form.check
    assert check.lines() == [("Population", ["12,345", "12,500", "12,400"], True)]
    assert 'value="12400"' in page.text
    assert STALE in client.post(address, form | opened(page)).text
    Count.objects.update(population=12600)
    page = client.post(address, form | {"_overwrite": check.stored_token})
    assert stored(ours.count).population == 12600
    client.post(address, form | {"_overwrite": page.context["adminform"].form.check.stored_token})
    assert stored(ours.count).population == 12400


def test_a_change_of_language_is_no_conflict(client, editor, ours):
    client.force_login(editor)
    address = url("count", "change", ours.count)
    form = count_form(ours, 12400) | opened(client.get(address, headers={"accept-language": "es"}))
    assert client.post(address, form).status_code == 302


@pytest.mark.parametrize("change", ["private", "demoted", "removed"])
def test_a_stale_page_gives_no_access_back(client, owner, editor, dataset, change):
    Dataset.objects.update(is_public=True)
    client.force_login(owner)
    address, members = url("dataset", "change", dataset), list(dataset.memberships.all())
    form = {"name": "Typed", "slug": dataset.slug, "is_public": "on"} | opened(client.get(address))
    form |= {"memberships-TOTAL_FORMS": 2, "memberships-INITIAL_FORMS": 2}
    for line, member in enumerate(members):
        form |= {f"memberships-{line}-id": member.pk, f"memberships-{line}-role": member.role}
    {
        "private": lambda: Dataset.objects.update(is_public=False),
        "demoted": lambda: editor.memberships.update(role=Role.VIEWER),
        "removed": lambda: editor.memberships.all().delete(),
    }[change]()
    before = list(Dataset.objects.values()), list(dataset.memberships.values())
    page = client.post(address, form)
    assert STALE in page.text
    assert 'value="Typed"' in page.text
    assert (list(Dataset.objects.values()), list(dataset.memberships.values())) == before


def test_a_user_stays_inactive_and_a_sign_in_is_no_conflict(admin_client, outsider):
    address = reverse("admin:auth_user_change", args=[outsider.pk])
    form = {"username": "outsider", "is_active": "on"} | opened(admin_client.get(address))
    assert "password" not in conflicts._read(form["_opened"])
    User.objects.filter(pk=outsider.pk).update(last_login="2020-01-01T00:00Z")
    assert admin_client.post(address, form).status_code == 302
    User.objects.filter(pk=outsider.pk).update(is_active=False)
    assert STALE in admin_client.post(address, form).text
    assert not stored(outsider).is_active


def test_a_form_whose_row_is_gone_gives_back_what_was_typed(client, editor, ours):
    client.force_login(editor)
    address = url("count", "change", ours.count)
    form = count_form(ours, 12400) | opened(client.get(address))
    Count.objects.all().delete()
    page = client.post(address, form)
    assert (page.status_code, Count.objects.count()) == (404, 0)
    assert ("Population", "12400") in page.context["typed"]
    assert "12,345" in page.text


def test_a_deletion_covers_only_what_was_shown(client, editor, ours):
    client.force_login(editor)
    address = url("census", "delete", ours.census)
    page = client.get(address)
    ours.count.population += 1
    ours.count.save()
    page = client.post(address, {"post": "yes"} | opened(page))
    assert (STALE in page.text, Count.objects.count()) == (True, 1)
    client.post(address, {"post": "yes"} | opened(page))
    assert not Count.objects.exists()


def test_the_pages_of_groupings_notice_too(client, editor, ours, group):
    client.force_login(editor)
    addresses = [reverse(name, args=["test", group.pk]) for name in ("group", "delete-group")]
    addresses.append(group.grouping.get_absolute_url())
    forms = [{"name": "Typed", "area": "01001"} | opened(client.get(address)) for address in addresses]
    save_group(user=None, dataset=ours.dataset, grouping="", name="East", areas=[ours.village], group=group)
    ours.dataset.groupings.update(name="Clinics")
    for address, form in zip(addresses, forms, strict=True):
        assert STALE in client.post(address, form).text
    assert (stored(group).name, group.listed.get().area) == ("East", ours.village)
    group.delete()
    assert "Typed" in client.post(addresses[0], forms[0]).text


@pytest.mark.django_db(transaction=True)
def test_a_form_waits_for_an_import_under_way(client, editor, ours):
    if connection.vendor == "sqlite":
        pytest.skip("SQLite has one writer at a time")
    client.force_login(editor)
    address = url("count", "change", ours.count)
    form, pages = count_form(ours, 12400) | opened(client.get(address)), []

    def send():
        pages.append(client.post(address, form))
        connection.close()

    sender = threading.Thread(target=send)
    with transaction.atomic(), connection.cursor() as cursor:
        conflicts.lock(Dataset.objects.all())
        Count.objects.update(population=12500)
        sender.start()
        while sender.is_alive() and not cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone():
            time.sleep(0.05)
    sender.join()
    assert (STALE in pages[0].text, stored(ours.count).population) == (True, 12500)


def test_ten_times_a_count_needs_a_tick_and_a_reason_which_the_history_keeps(client, editor, ours):
    client.force_login(editor)
    address = url("count", "change", ours.count)
    page = submit(client, address, count_form(ours, 123450, reason="Recount"))
    assert "123,450 is 10.0 times the stored 12,345" in page.text
    tick = {"_confirmed": page.context["adminform"].form.confirmation}
    assert "Say why" in submit(client, address, count_form(ours, 123450) | tick).text
    submit(client, address, count_form(ours, 1234500, reason="Recount") | tick)
    assert stored(ours.count).population == 12345
    submit(client, address, count_form(ours, 123450, reason="Recount") | tick)
    assert stored(ours.count).population == 123450
    assert client.get(url("count", "history", ours.count)).context["entries"][0].origin == "Recount"


@pytest.mark.parametrize(
    ("old", "new", "warns"),
    [
        (1000, 1340, False),
        (1000, 1360, True),
        (1000, 730, True),
        (1000, 0, True),
        (0, 50, True),
        (2, 7, False),
    ],
)
def test_which_changes_are_large(client, editor, ours, old, new, warns):
    Count.objects.update(population=old)
    client.force_login(editor)
    submit(client, url("count", "change", ours.count), count_form(ours, new))
    assert stored(ours.count).population == (old if warns else new)


def test_a_reason_alone_changes_nothing(client, editor, ours):
    client.force_login(editor)
    submit(client, url("count", "change", ours.count), count_form(ours, 12345, reason="None"))
    assert (stored(ours.count).upload, ours.count.history.count()) == (ours.upload, 1)
