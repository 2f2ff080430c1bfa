"""An inferred change flags what rests on it, and nothing else, until it is confirmed."""

import io
import zipfile

import pandas as pd
import pytest
from django.core.management import call_command
from django.http import QueryDict

import methods
from popweb.imports.undo import undo_import
from popweb.registry.actions import confirm_event, create_dataset
from popweb.registry.models import Dataset, Event
from popweb.releases.actions import publish, save_release
from popweb.releases.stored import Stored
from popweb.releases.verifying import verify_release
from tests.helpers import COUNTS, run, upload

#: Fictional. Bravo leaves Álamo in the 2000s, and Duna leaves Bravo in the 2010s.
CHAIN = COUNTS + "".join(
    f"{code},{name},N,Norte,{year}-01-01,{people}\n"
    for code, name, counts in [
        ("A", "Álamo", [900, 1000, 800, 850]),
        ("B", "Bravo", [None, None, 300, 200]),
        ("C", "Cerro", [400, 420, 440, 460]),
        ("D", "Duna", [None, None, None, 130]),
    ]
    for year, people in zip((1990, 2000, 2010, 2020), counts, strict=True)
    if people
)
HEADER = "date,kind,from_code,to_code,rank,confidence,reason\n"
EVENTS = HEADER + "2005-01-01,segregation,A,B,1,0.83,It is short.\n2015-01-01,segregation,B,D,,,\n"
YEARS = [f"{year}-01-01" for year in (1990, 2000, 2003, 2007, 2010, 2020)]


def flagged(rows):
    return {f"{row['code']} {str(row['date'])[:4]}" for row in rows if "inferred_change" in row["flag"]}


@pytest.mark.parametrize(
    ("boundaries", "codes", "years"),
    [
        ("historical", "A", [2003, 2007]),
        ("latest", "ABD", [1990, 2000, 2003, 2007]),
        ("1995-01-01", "A", [2003, 2007, 2010, 2020]),
        ("comparable", ["A+B+D"], [1990, 2000, 2003, 2007, 2010, 2020]),
        ("comparable-period", ["A+B+D"], [1990, 2000, 2003, 2007, 2010, 2020]),
    ],
)
def test_each_view_flags_the_figures_that_rest_on_it(boundaries, codes, years):
    counts, events = (pd.read_csv(io.StringIO(text), dtype=str) for text in (CHAIN, EVENTS))
    series = methods.interpolate(counts, YEARS, events=events, boundaries=boundaries)
    expected = {f"{code} {year}" for code in codes for year in years}
    assert flagged(series.to_dict("records")) == expected | (
        {"B 2007"} if boundaries == "historical" else set()
    )


def test_a_suggestion_is_imported_as_inferred_until_a_plain_list_confirms_it(dataset, load):
    upload(dataset, CHAIN)
    load(EVENTS)
    assert list(Event.objects.order_by("date").values_list("inferred", "accepted_by", "reason")) == [
        (True, "owner", "It is short. Confidence: 83%."),
        (False, "", ""),
    ]
    for area in ([], ["--area", "B"]):
        assert "B 2007" in flagged(run("series", "--dates", "2007-01-01", *area)[0])
    for command, *options in (["rates"], ["crosswalk"], ["project", "--dates", "2025-01-01"]):
        assert any("inferred_change" in row["flag"] for row in run(command, *options)[0]), command
    (finding,), _told = run("check")
    assert (finding["finding"], finding["code"]) == ("inferred_change", "B")
    assert "It is short." in finding["detail"]

    load("date,kind,from_code,to_code\n2005-01-01,segregation,A,B\n", replace=True)
    assert flagged(run("series")[0]) == set()
    load(EVENTS)
    assert not Event.objects.filter(inferred=True).exists()
    undo_import(upload=Event.objects.get(to_area__code="B").upload, user=None)
    assert Event.objects.get(inferred=True).accepted_by == "owner"


def test_an_export_keeps_what_is_inferred(dataset, load):
    upload(dataset, CHAIN)
    load(EVENTS)
    exported = io.StringIO()
    call_command("export", "--dataset", "test", "--kind", "events", stdout=exported)
    copy = upload(create_dataset(user=None, slug="copy", name="Copy"), CHAIN, exported.getvalue())
    columns = ("date", "inferred", "accepted_by", "reason")
    assert set(copy.events.values_list(*columns)) == set(dataset.events.values_list(*columns))


def test_only_members_learn_who_accepted_a_change(dataset, owner, viewer, outsider, client):
    upload(dataset, CHAIN, EVENTS)
    Event.objects.filter(inferred=True).update(accepted_by="fictional.analyst")
    Dataset.objects.update(is_public=True)
    dataset.refresh_from_db()
    release = save_release(user=owner, dataset=dataset, kind="series", query=QueryDict(), name="Draft")
    publish(user=owner, release=release)
    pages = ["attention/", "events/", "areas/B/", "export/events/"]
    others = ["attention/?format=csv", "attention/?format=xlsx", "series/?format=xlsx"]
    addresses = [f"/datasets/test/{page}" for page in pages + others]
    addresses += ["/api/v1/datasets/test/check", f"/api/v1/releases/{release.key}"]

    def tells(address):
        response = client.get(address)
        assert response.status_code == 200, address
        content = response.getvalue()
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as book:
                content = b"".join(map(book.read, book.namelist()))
        return b"fictional.analyst" in content

    client.force_login(viewer)
    assert list(filter(tells, addresses)) == addresses[: len(pages)]
    client.force_login(outsider)
    assert list(filter(tells, addresses)) == []
    client.logout()
    assert list(filter(tells, addresses)) == []
    copy = create_dataset(user=None, slug="copy", name="Copy")
    upload(copy, CHAIN, client.get("/datasets/test/export/events/").text)
    assert copy.events.get(inferred=True).reason == "It is short. Confidence: 83%."


def test_alternatives_left_in_a_file_and_a_rival_of_an_inferred_change_are_pointed_out(dataset, look):
    upload(dataset, CHAIN)
    assert "keep only one" in str(look(EVENTS + ",segregation,C,B,2,0.1,\n").warnings()[0])
    upload(dataset, EVENTS)
    rival = "date,kind,from_code,to_code\n2005,segregation,C,B\n"
    assert "Álamo (A) → Bravo (B) is kept" in str(look(rival).warnings()[0])


def test_undated_events_each_keep_to_their_own_interval():
    """Bravo leaves Álamo in the 1990s and returns in the 2010s, and Duna joins Cerro in the 2000s."""
    people = {
        "A": [1000, 600, 600, 1000],
        "B": [None, 400, 400, None],
        "C": [500, 500, 900, 900],
        "D": [400, 400, None, None],
    }
    people["E"] = [5000] * 4
    rows = [
        (code, f"{1990 + 10 * k}-01-01", n) for code, each in people.items() for k, n in enumerate(each) if n
    ]
    counts = pd.DataFrame(rows, columns=["code", "date", "population"]).assign(name=lambda frame: frame.code)
    events = pd.read_csv(
        io.StringIO("date,kind,from_code,to_code\n,segregation,A,B\n,merger,B,A\n,merger,D,C\n"), dtype=str
    )
    assert methods.check(counts, events=events).empty
    series = methods.interpolate(counts, counts.date.unique(), events=events).query("level == 1")
    assert sorted(zip(series.code, series.date.astype(str), series.population, strict=True)) == rows


def test_a_release_keeps_its_flag_and_still_verifies_once_the_change_is_confirmed(dataset, owner, client):
    upload(dataset, CHAIN, EVENTS)
    release = save_release(user=owner, dataset=dataset, kind="series", query=QueryDict(), name="Draft")
    confirm_event(user=owner, event=Event.objects.get(inferred=True))
    client.force_login(owner)
    assert "A 2003" in flagged(client.get(f"/api/v1/releases/{release.key}").json()["rows"])
    assert verify_release(Stored(release)).revisions.agree
