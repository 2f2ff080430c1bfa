"""Codes that pass from one area to another. In these fictional counts every area grows by a fifth."""

import datetime as dt
import io
import json

import pytest

import methods
from methods.core.dates import middle_of
from methods.suggestions.renumbering import middle_date
from popweb.registry.models import Event
from tests.checks.test_suggestions import frame
from tests.helpers import COUNTS, open_workbook, run, upload

FIRST = {"Alder": 5000, "Birch": 9000, "Cedar": 6000, "Dogwood": 20000, "Elm": 3000, "Fir": 12000}
#: The later census: the names under the codes from A on, the counts that differ, and the true changes.
CASES = {
    "shift": ("Alder Birch Cedar - Dogwood Elm Fir", {}, "recode D E, recode E F, recode F G"),
    "respelt": ("Alder Birch - Cedar Dogwod Elm Fir", {}, "recode C D, recode D E, recode E F, recode F G"),
    "swap": ("Birch Alder Cedar Dogwood Elm Fir", {}, "recode A B, recode B A"),
    "inserted": (
        "Alder Birch Cedar Dogwood Oak Elm Fir",
        {"Birch": 6800, "Oak": 4000},
        "recode E F, recode F G, segregation B E",
    ),
    "inserted before its parent": (
        "Alder Birch Cedar Oak Dogwood Elm Fir",
        {"Dogwood": 17000, "Oak": 7000},
        "recode D E, recode E F, recode F G, segregation E D",
    ),
    "inserted before the last": (
        "Alder Birch Cedar Dogwood Elm Oak Fir",
        {"Birch": 6800, "Oak": 4000},
        "recode F G, segregation B F",
    ),
    "closed up": ("Alder Birch Cedar Elm Fir", {"Alder": 30000}, "recode E D, recode F E, merger D A"),
    "joins the next": (
        "Alder Birch Dogwood Elm Fir",
        {"Dogwood": 31200},
        "recode D C, recode E D, recode F E, merger C D",
    ),
    "name goes to the survivor": ("Alder Birch Cedar - Dogwood Fir", {"Dogwood": 27600}, "merger D E"),
    "only the names are swapped": (
        "Dogwood Birch Cedar Alder Elm Fir",
        {"Dogwood": 6000, "Alder": 24000},
        "",
    ),
}


def counts_of(case):
    names, people, _truth = CASES[case]
    later = {name: round(1.2 * n) for name, n in FIRST.items()} | {"Dogwod": 24000} | people
    return COUNTS + "".join(
        f"{code},{name},P,Province,{year}-01-01,{figures[name]}\n"
        for year, listed, figures in [(2000, FIRST, FIRST), (2010, names.split(), later)]
        for code, name in zip("ABCDEFG", listed, strict=False)
        if name != "-"
    )


def truth_of(case):
    return {tuple(change.split()) for change in CASES[case][2].split(", ") if change}


def stored():
    return set(Event.objects.values_list("kind", "from_area__code", "to_area__code"))


@pytest.mark.parametrize("case", CASES)
def test_the_first_suggestions_are_the_true_changes(case):
    counts = frame(counts_of(case))
    first = methods.suggest(counts).query("rank == 1")
    assert set(zip(first.kind, first.from_code, first.to_code, strict=True)) == truth_of(case)
    shifted = methods.check(counts).query("finding == 'shifted_code'")
    assert set(shifted.code) == {code for kind, _old, code in truth_of(case) if kind == "recode"}
    if truth_of(case):
        assert methods.check(counts, events=first).empty
        recast = methods.interpolate(counts, counts.date.unique(), events=first, boundaries="latest")
        before, after = (list(rows.population) for _date, rows in recast.groupby("date"))
        assert after == pytest.approx([1.2 * people for people in before], abs=2)


def test_numbered_names_are_not_spellings_of_one_another():
    text = counts_of("shift")
    for number, name in enumerate(FIRST, 11):
        text = text.replace(name, f"District {number}")
    assert list(methods.suggest(frame(text)).kind) == ["recode"] * 3


@pytest.mark.parametrize("case", ["shift", "swap", "inserted before its parent", "joins the next"])
def test_the_workbench_settles_a_run_in_one_step_as_its_workbook_does(
    dataset, editor, client, load, workbooks_in_this_process, case
):
    upload(dataset, counts_of(case))
    client.force_login(editor)
    page = "/datasets/test/workbench/"
    (area,) = client.get(page).context["state"]["areas"]
    best = area["candidates"][0]
    answer = json.dumps([{"key": area["key"], "others": {best["code"]: ""}, "is_recode": best["isRecode"]}])
    assert client.get(f"{page}preview/", {"answers": answer}).json() == {"doubts": []}
    assert client.post(f"{page}accept/", answer, "application/json").json()["left"] == []
    assert stored() == truth_of(case)
    assert client.post(f"{page}undo/").json()["left"] == [area["key"]]

    book = open_workbook(client.get(f"{page}?format=xlsx").content)
    for row in book.active.iter_rows(min_row=5):
        row[0].value = "yes" if row[7].value == 1 else None
    book.save(filled := io.BytesIO())
    load(filled.getvalue())
    assert stored() == truth_of(case)
    assert {row["finding"] for row in run("check")[0]} == {"inferred_change"}


@pytest.mark.parametrize("days", [1, 2, 40, 200, 365, 400, 3653])
def test_an_assumed_date_lies_between_its_censuses(days):
    for first in (dt.date(2000, month, 1) for month in range(1, 13)):
        last = first + dt.timedelta(days)
        assert first < middle_of(middle_date(first, last)) <= last
