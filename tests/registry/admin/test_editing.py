import pytest

from popweb.imports.importing import import_file
from popweb.registry.models import Area, Count, Event, Membership, Role
from tests.helpers import submit
from tests.registry.admin.helpers import MODELS, errors, url, valid_form


@pytest.fixture(autouse=True)
def _signed_in(client, editor):
    client.force_login(editor)


@pytest.mark.parametrize("model", MODELS[1:])
def test_an_editor_adds_a_row_and_a_duplicate_is_refused(client, editor, ours, model):
    rows = type(getattr(ours, model)).objects
    assert client.post(url(model, "add"), valid_form(model, ours)).status_code == 302
    assert rows.latest("pk").history.get().history_user == editor
    before = rows.count()
    assert "already" in str(errors(client.post(url(model, "add"), valid_form(model, ours))))
    assert rows.count() == before


def test_an_editor_of_two_datasets_chooses_one_unless_the_link_does(client, editor, ours, theirs):
    Membership.objects.create(dataset=theirs.dataset, user=editor, role=Role.EDITOR)
    assert f'href="?dataset={ours.dataset.pk}"' in client.get(url("event", "add")).text
    page = client.get(url("event", "add", dataset=ours.dataset.pk, to_area=ours.village.pk))
    assert f'<option value="{ours.village.pk}" selected>' in page.text
    page = client.get(url("count", "add", _changelist_filters=f"area={ours.village.pk}"))
    assert f'<option value="{ours.village.pk}" selected>' in page.text
    assert f"dataset={ours.dataset.pk}" in page.context["form_url"]
    assert "SECRET" not in page.text


def test_mistakes_come_back_on_the_form(client, ours):
    form = {"code": "01", "name": "North", "parent": ours.area.pk}
    assert "inside itself" in str(errors(submit(client, url("area", "change", ours.region), form)))
    assert "already has a top area" in str(
        errors(client.post(url("area", "add"), {"code": "X", "name": "X"}))
    )
    form = valid_form("event", ours) | {"to_area": ours.area.pk}
    assert "to itself" in str(errors(client.post(url("event", "add"), form)))
    form = valid_form("count", ours) | {"population": -1}
    assert "population" in errors(client.post(url("count", "add"), form))
    assert (Area.objects.count(), Event.objects.count(), Count.objects.count()) == (4, 1, 1)


@pytest.mark.parametrize("model", ["count", "event"])
def test_twelve_thousand_with_a_point_is_not_saved_as_twelve(client, ours, model):
    response = client.post(url(model, "add"), valid_form(model, ours) | {"population": "12.000"})
    assert "no point or comma" in str(errors(response)["population"])
    assert not type(getattr(ours, model)).objects.filter(population=12).exists()


def test_history_shows_the_file_and_then_the_edit_by_hand(client, owner, editor, dataset):
    content = b"code,name,date,population\n1,Alpha,2010-06-30,1500\n2,Beta,2010-06-30,10\n"
    upload = import_file(dataset=dataset, user=owner, file_name="census.csv", content=content).upload
    count = Count.objects.get(area__code="1")
    form = {"census": count.census_id, "area": count.area_id, "population": 1500}

    assert submit(client, url("count", "change", count), form).status_code == 302
    count.refresh_from_db()
    assert (count.upload, count.history.count()) == (upload, 1)

    submit(client, url("count", "change", count), form | {"population": 1600})
    count.refresh_from_db()
    assert (count.population, count.upload) == (1600, None)
    edit, first = client.get(url("count", "history", count)).context["entries"]
    assert (edit.user, edit.origin, edit.values) == ("editor", "", [("population", "1,500", "1,600")])
    assert (first.user, first.origin, first.action) == ("owner", "census.csv", "Added")
    assert client.get(url("census", "history", count.census)).context["entries"][0].origin == "census.csv"


def test_a_name_stays_text(client, ours):
    form = {"code": "01001", "name": "<script>x</script>", "parent": ours.region.pk}
    submit(client, url("area", "change", ours.area), form)
    for address in (
        url("area", "history", ours.area),
        url("area", "delete", ours.area),
        url("count", "changelist"),
    ):
        text = client.get(address).text
        assert "&lt;script&gt;x" in text
        assert "<script>x" not in text


def add_count(client, rows, *lines):
    form = {
        "categories_dimension": [dimension for dimension, _label in lines],
        "categories_label": [label for _dimension, label in lines],
    }
    return client.post(url("count", "add"), valid_form("count", rows) | form)


@pytest.mark.parametrize(
    ("lines", "stored"),
    [
        ([("Zona", " rural "), ("Grupo de edad", "0-4"), ("", "")], '{"age_group":"0-4","zone":"rural"}'),
        ([("Sexo", "female")], '{"sex":"Mujeres"}'),
        ([("sex", "Ambos sexos"), ("zone", "")], ""),
        ([("Lengua materna", 'Náhuatl, "otra"')], '{"lengua_materna":"Náhuatl, \\"otra\\""}'),
    ],
)
def test_categories_are_stored_as_an_import_stores_them(client, ours, lines, stored):
    Count.objects.create(census=ours.census, area=ours.area, categories='{"sex":"Mujeres"}', population=5)
    assert add_count(client, ours, *lines).status_code == 302
    assert Count.objects.get(area=ours.village).categories == stored


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([("", "rural")], "what kind of category"),
        ([("sex", "male"), ("Sexo", "female")], "given twice"),
        ([("age_group", "0 a 4 años")], "already exists"),
        ([("age_group", "0-14")], "counted twice"),
        ([("zone", "x" * 1000)], "at most 1000"),
    ],
)
def test_wrong_categories_are_refused_and_kept_on_the_form(client, ours, lines, message):
    Count.objects.create(
        census=ours.census, area=ours.village, categories='{"age_group":"0-4"}', population=5
    )
    response = add_count(client, ours, *lines)
    assert message in str(errors(response))
    assert f'value="{lines[-1][1]}"' in response.text
    assert ours.village.counts.count() == 1


def test_categories_are_never_shown_as_json(client, viewer, ours):
    count = Count.objects.create(
        census=ours.census, area=ours.area, categories='{"sex":"male"}', population=5
    )
    assert 'name="categories_label" value="male"' in client.get(url("count", "change", count)).text
    client.force_login(viewer)
    for address in (
        url("count", "change", count),
        url("count", "history", count),
        url("count", "changelist"),
    ):
        assert "sex: male" in client.get(address).text
