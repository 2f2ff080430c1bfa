"""The form that records a boundary change."""

import pytest
from django.urls import reverse

from tests.imports import stored
from tests.imports.files import COUNTS


@pytest.fixture
def record(client, editor, dataset, load):
    load(COUNTS)
    client.force_login(editor)

    def record(kind, origin, target, date="2012-01-01", **more):
        form = {"kind": kind, "from_area": origin, "to_area": target, "date": date} | more
        response = client.post(reverse("new-event", args=[dataset.slug]), form)
        if response.status_code == 200 and (tick := response.context["form"].confirmation):
            response = client.post(reverse("new-event", args=[dataset.slug]), form | {"_confirmed": tick})
        return "" if response.status_code == 302 else str(response.context["form"].errors)

    return record


def test_a_swap_keeps_the_codes_that_were_typed(record, dataset):
    assert not record("recode", "05001", "05002") + record("recode", "05002", "05001")
    assert not record("transfer", "05001", "05003", "2001", share="0,25")
    assert [event[2:4] for event in stored.events(dataset)] == [
        ("05001", "05003"),
        ("05001", "05002"),
        ("05002", "05001"),
    ]
    assert stored.shares(dataset) == {("05001", "05003"): 0.25}


@pytest.mark.parametrize(("kind", "parent"), [("segregation", "05"), ("move", "TOTAL")])
def test_a_new_area_is_added_with_its_change(record, dataset, kind, parent):
    assert not record(kind, "San José", "N1", new_name="Faro")
    assert (stored.names(dataset)["N1"], stored.parents(dataset)["N1"]) == ("Faro", parent)


@pytest.mark.parametrize(
    ("kind", "target", "more", "advice"),
    [
        ("segregation", "05003", {"new_name": "Faro"}, "already in use"),
        ("segregation", "..", {"new_name": "Faro"}, "only dots"),
        ("segregation", "N1", {}, "No area has"),
        ("move", "N1", {"new_name": "Faro", "population": 5}, "takes the whole area"),
        ("transfer", "05003", {"share": "nan"}, "Enter a number"),
    ],
)
def test_a_refused_change_saves_nothing(record, dataset, kind, target, more, advice):
    before = stored.everything(dataset)
    assert advice in record(kind, "05002", target, **more)
    assert stored.everything(dataset) == before
