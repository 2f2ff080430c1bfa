"""The calls of the workbench's page. tests/browser/test_workbench.py uses the page itself."""

import json

import pytest

from popweb.registry.models import Event
from tests.helpers import run

PAGE = "/datasets/test/workbench/"


@pytest.fixture
def post(unsettled, client, editor):
    client.force_login(editor)
    return lambda call, answers=(): client.post(PAGE + call, json.dumps(answers), "application/json").json()


def answer(code, *others, **details):
    return {"key": f"2010-01-01 {code}", "others": dict.fromkeys(others, ""), **details}


def stored():
    return set(Event.objects.values_list("kind", "from_area__code", "to_area__code"))


def test_the_list_is_in_order_of_people(post, client):
    people = [int(area["people"].replace(",", "")) for area in client.get(PAGE).context["state"]["areas"]]
    assert len(people) == 10
    assert people == sorted(people, reverse=True)


def test_an_answer_is_stored_as_inferred_until_it_is_confirmed(post, client, editor, owner):
    reply = post("accept/", [answer("301", "Belenta", date="30/06/2014", note="Ask the archive")])
    assert (len(reply["left"]), reply["inferred"]) == (9, 1)
    event = Event.objects.get()
    assert (event.date, event.inferred, event.accepted_by, event.reason) == (
        "2014-06-30",
        True,
        "editor",
        "Chosen by hand.",
    )
    assert "inferred_change" in run("series", "--area", "301", "--dates", "2015-01-01")[0][0]["flag"]
    assert "Accepted by editor. Chosen by hand." in client.get("/datasets/test/attention/").text

    client.force_login(owner)
    client.post(f"/datasets/test/events/{event.pk}/confirm/")
    assert run("series", "--area", "301", "--dates", "2015-01-01")[0][0]["flag"] == ""
    assert [entry.history_user for entry in event.history.all()] == [owner, editor]


def test_a_step_is_undone_whole_but_for_what_was_changed_since(post):
    post("accept/", [answer("301", "108")])
    post(
        "accept/?despite",
        [
            answer("305", "111", is_recode=True),
            answer("111", "305", is_recode=True),
            answer("306", "131", "132", is_recode=True),
        ],
    )
    assert stored() == {
        ("segregation", "108", "301"),
        ("recode", "111", "305"),
        ("merger", "131", "306"),
        ("merger", "132", "306"),
    }
    Event.objects.filter(kind="recode").update(date="2012")
    assert "Changes taken back: 2. Kept" in post("undo/")["message"]
    assert stored() == {("segregation", "108", "301"), ("recode", "111", "305")}
    assert not post("undo/")["canUndo"]
    assert stored() == {("recode", "111", "305")}
    assert "nothing to undo" in post("undo/")["error"]


def test_a_doubt_holds_an_answer_back_until_it_is_overruled(post):
    far = [answer("301", "136")]
    assert post("accept/", far)["doubts"]
    assert not stored()
    post("accept/?despite", far)
    assert stored() == {("segregation", "136", "301")}
    assert "explained this area meanwhile" in post("accept/?despite", far)["error"]


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (answer("302"), "Choose the other area"),
        (answer("302", "nowhere"), "No area has"),
        (answer("302", "P"), "not one of the smallest areas"),
        (answer("302", "302"), "to itself"),
        (answer("302", "115", date="soon"), "Write the date"),
        (answer("302", "115", note="\0"), "could not be read"),
    ],
)
def test_one_wrong_answer_saves_none(post, wrong, message):
    assert message in post("accept/?despite", [answer("301", "108"), wrong])["error"]
    assert not stored()


def test_the_chart_keeps_the_people_of_the_two_areas(post, client):
    answers = json.dumps([answer("301", "108", date="2015-01-01")])
    parent, without, _counts, new, *_rest = client.get(f"{PAGE}preview/", {"answers": answers}).json()[
        "figure"
    ]["data"]
    day = parent["x"].index("2015-01-01")
    assert new["y"][day - 1] is None
    assert parent["y"][day] + new["y"][day] == pytest.approx(parent["y"][day - 1], abs=2)
    assert new["y"][day] / parent["y"][day - 1] == pytest.approx(0.3, abs=0.001)
    assert without["y"][day] == pytest.approx(without["y"][day - 1], abs=2)
    assert not stored()
