"""The check of a typed boundary change, by itself, on its page and in the admin."""

import datetime as dt

import pytest
from django.contrib import admin
from django.db import models
from django.urls import reverse
from django.utils import translation

from popweb.inputs.event_checks import doubts_about
from popweb.registry.actions import unsaved_event
from popweb.registry.models import Event
from tests.helpers import COUNTS, EVENTS, submit, upload
from tests.maps.files import add_map, squares

#: Fictional, from west to east on the equator. C is new, D left E, and G merged into F.
PEOPLE = {
    "A": (100, 110),
    "B": (1000, 900),
    "C": (0, 200),
    "D": (0, 300),
    "E": (800, 600),
    "F": (500, 900),
    "G": (300, 0),
}


@pytest.fixture
def country(dataset):
    rows = (
        f"{code},{code},N,Norte,{year}-01-01,{people}\n"
        for code, figures in PEOPLE.items()
        for year, people in zip((2000, 2010), figures, strict=True)
        if people
    )
    upload(dataset, COUNTS + "".join(rows), f"{EVENTS}2006-01-01,segregation,E,D,\n2004-01-01,merger,G,F,\n")
    add_map(dataset, squares(*"ABCDEF"))
    return dataset


def event(dataset, kind, origin, target, date, **details):
    areas = {area.code: area for area in dataset.areas.all()}
    return unsaved_event(kind=kind, from_area=areas[origin], to_area=areas[target], date=date, **details)


@pytest.mark.parametrize(
    ("typed", "people", "expected"),
    [
        ("segregation B C 2005", None, []),
        ("segregation B C ", None, []),
        # E reached C until D left it.
        ("segregation E C 2003", None, []),
        ("segregation E C 2008", None, ["E (E) and C (C) do not touch on the map. They are about 222 km"]),
        ("segregation A C 2005", None, ["do not touch", "had 100 people on 1 Jan 2000, fewer than the 200"]),
        ("segregation D C 2003", None, ["D (D) did not exist before 1 Jan 2006"]),
        ("segregation D C 2006", None, []),
        ("transfer F G 2012", 5, ["G (G) had ended by 1 Jan 2004"]),
        ("segregation B C 1995", None, ["nearest day that they allow is 2 Jan 2000"]),
        ("segregation B C 2012-03", None, ["nearest day that they allow is 1 Jan 2010"]),
        ("segregation B A 2005", None, ["already show this change"]),
        ("merger A B 2005", None, ["The counts contradict it"]),
        ("merger A B 2015", 120, []),
        ("transfer A B 2015", 500, ["contradict it", "had 110 people on 1 Jan 2010, fewer than the 500"]),
    ],
)
def test_what_speaks_against_a_change(country, typed, people, expected):
    doubts = doubts_about(country, [event(country, *typed.split(" "), population=people)])
    assert len(doubts) == len(expected), doubts
    assert all(words in doubt for words, doubt in zip(expected, doubts, strict=True)), doubts


def test_an_area_that_has_taken_in_another_or_whose_code_is_used_again_is_not_doubted(country):
    assert not any(
        "fewer" in d
        for d in doubts_about(country, [event(country, "transfer", "F", "E", "2008", population=600)])
    )
    event(country, "segregation", "F", "G", "2015", population=50).save()
    assert doubts_about(country, [Event.objects.get(kind="merger")]) == []


def test_two_parents_may_be_large_enough_together(country):
    both = [event(country, "segregation", origin, "C", "2005") for origin in "AB"]
    assert not any("fewer" in doubt for doubt in doubts_about(country, both))


@pytest.mark.parametrize("in_admin", [False, True])
def test_a_tick_saves_only_the_change_that_was_warned_of(client, country, editor, in_admin):
    client.force_login(editor)
    client.cookies["django_language"] = "es"
    address = reverse("admin:registry_event_add") if in_admin else reverse("new-event", args=["test"])
    areas = dict(country.areas.values_list("code", "pk" if in_admin else "code"))
    typed = {"kind": "segregation", "from_area": areas["F"], "to_area": areas["C"], "date": "03/04/2005"}
    page = client.post(address, typed)
    assert "no colindan" in page.text
    tick = {"_confirmed": (page.context["adminform"].form if in_admin else page.context["form"]).confirmation}
    assert "no colindan" in client.post(address, typed | tick | {"from_area": areas["A"]}).text
    assert not Event.objects.filter(to_area__code="C").exists()
    client.post(address, typed | tick)
    assert Event.objects.get(to_area__code="C").date == "2005-04-03"


def test_an_edit_is_checked_in_place_of_the_stored_change(client, country, editor):
    client.force_login(editor)
    stored = Event.objects.get(to_area__code="D")
    address = reverse("admin:registry_event_change", args=[stored.pk])
    typed = {"kind": "segregation", "from_area": stored.from_area_id, "to_area": stored.to_area_id}
    assert "contradict this date" in submit(client, address, typed | {"date": "2016"}).text
    assert "either way round" in submit(client, address, typed | {"date": "03/04/2005"}).text
    assert submit(client, address, typed | {"date": "Jun 2007"}).status_code == 302
    assert Event.objects.get(pk=stored.pk).date == "2007-06"


@pytest.mark.parametrize("language", ["es", "pt-br"])
@pytest.mark.parametrize("text", ["30/06/2005", "30-06-2005", "30 jun 2005", "2005-06-30"])
def test_every_date_of_the_admin_takes_the_day_first(rf, language, text):
    admin.autodiscover()
    fields = [
        model_admin.formfield_for_dbfield(field, rf.get("/"))
        for model, model_admin in admin.site._registry.items()
        for field in model._meta.fields
        if type(field) is models.DateField
    ]
    with translation.override(language):
        assert {field.clean(text) for field in fields} == {dt.date(2005, 6, 30)}
