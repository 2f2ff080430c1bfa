import pytest
from django.apps import apps
from django.db import connection
from django.db.models.signals import post_init

from popweb.imports.models import Draft
from popweb.registry.admin import deleting
from popweb.registry.models import Area, Census, Count, Dataset, Event
from tests.helpers import opened, submit
from tests.registry.admin.helpers import delete_selected, url


@pytest.fixture(autouse=True)
def _signed_in(client, owner):
    client.force_login(owner)


def everything():
    """Every row of the registry and of its history."""
    models = apps.get_app_config("registry").get_models()
    return {(model.__name__, pk) for model in models for pk in model.objects.values_list("pk", flat=True)}


def add_towns(rows, number):
    towns = Area.objects.bulk_create(
        Area(dataset=rows.dataset, code=f"T{i}", name="Town", search_name="town", parent=rows.region)
        for i in range(number)
    )
    Count.objects.bulk_create(Count(census=rows.census, area=town, population=1) for town in towns)
    return towns


def test_a_dataset_goes_with_its_files_and_history_and_touches_no_other(client, owner, ours, theirs):
    Draft.objects.create(dataset=ours.dataset, user=owner, file_name="x.csv", content=b"", layout={})
    Count.objects.create(census=ours.census, area=ours.village, population=1).delete()
    response = submit(client, url("dataset", "delete", ours.dataset), {"post": "yes"})
    assert response.url == "/"
    connection.check_constraints()
    for model, left in [(Area, 4), (Census, 1), (Count, 1), (Event, 1)]:
        assert model.objects.count() == model.history.count() == left
    assert Count.objects.get() == theirs.count
    assert Dataset.history.get(history_type="-").history_user == owner


@pytest.mark.parametrize("model", ["dataset", "source", "census"])
def test_rows_are_counted_and_deleted_without_being_loaded(client, ours, model):
    add_towns(ours, 200)
    loaded = []

    def note(sender, **kwargs):
        loaded.append(sender)

    post_init.connect(note)
    try:
        page = client.get(url(model, "delete", getattr(ours, model)))
        submit(client, url(model, "delete", getattr(ours, model)), {"post": "yes"})
    finally:
        post_init.disconnect(note)
    assert dict(page.context["tally"])["counts"] == 201
    assert not {Area, Count} & set(loaded)
    assert not Count.objects.exists()


def test_history_says_who_deleted_each_count(client, ours):
    submit(client, url("source", "delete", ours.source), {"post": "yes"})
    (entry,) = client.get(url("count", "deleted")).context["entries"]
    assert (entry.user, entry.action, entry.origin) == ("owner", "Deleted", "")
    assert [value for *_field, value in entry.values] == ["2010-06-30", "São João (01001)", "12,345"]


@pytest.mark.parametrize(("row", "obstacle"), [("region", ("areas", 2)), ("area", ("boundary changes", 1))])
def test_an_area_stays_while_others_depend_on_it(client, ours, row, obstacle):
    before = everything()
    response = submit(client, url("area", "delete", getattr(ours, row)), {"post": "yes"})
    assert response.context["obstacles"] == [obstacle]
    assert everything() == before


def test_a_parent_goes_together_with_its_children(client, ours):
    ours.event.delete()
    delete_selected(client, "area", [ours.region, ours.area, ours.village])
    assert list(Area.objects.all()) == [ours.root]


def test_selecting_all_deletes_what_the_search_found_once_confirmed(client, ours):
    towns = add_towns(ours, 60)
    page = delete_selected(client, "count", [towns[0].counts.get()], everything=True, confirm=False, q="town")
    assert page.context["tally"] == [("counts", 60)]
    assert Count.objects.count() == 61
    client.post(
        url("count", "changelist", q="town"), dict(page.context["selection"]) | opened(page) | {"post": "yes"}
    )
    assert Count.objects.get() == ours.count


def test_a_failure_halfway_deletes_nothing(client, ours, monkeypatch):
    erase = deleting._erase

    def fail_at_the_end(rows):
        if rows.model is Dataset:
            raise OSError("The disk is full")
        erase(rows)

    monkeypatch.setattr(deleting, "_erase", fail_at_the_end)
    before = everything()
    with pytest.raises(OSError, match="disk"):
        submit(client, url("dataset", "delete", ours.dataset), {"post": "yes"})
    assert everything() == before
