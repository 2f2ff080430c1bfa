"""Suggestions on fictional counts whose true changes are known."""

import csv
import io

import pandas as pd
import pytest
from django.utils import translation

import methods
from popweb.registry.models import Event
from tests.checks import country
from tests.helpers import COUNTS, open_workbook, run, upload


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


def changes(rows):
    return {(row["kind"], row["from_code"], row["to_code"]) for row in rows}


def likely(suggestions):
    return changes(suggestions[suggestions.confidence >= 0.5].to_dict("records"))


def steady(*extra, parents="PPPPPP"):
    """Six areas that grow by a fifth in the decade. `extra` rows are added, or replace theirs."""
    rows = {
        (code, year): (name, parent, size * growth)
        for code, name, parent, size in zip(
            "ABCDEF",
            ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir"],
            parents,
            range(5000, 11000, 1000),
            strict=True,
        )
        for year, growth in ((2000, 1), (2010, 1.2))
    }
    rows |= {(code, year): (name, parent, people) for code, name, parent, year, people in extra}
    return COUNTS + "".join(
        f"{code},{name},{parent},{parent},{year}-01-01,{people:.0f}\n"
        for (code, year), (name, parent, people) in rows.items()
        if people
    )


def test_with_a_map_the_likely_suggestions_are_the_true_changes():
    counts = frame(country.counts())
    found = methods.suggest(counts, outlines=country.outlines())
    assert likely(found) == country.TRUTH
    assert not found.duplicated(["from_code", "to_code"]).any()
    assert (
        "reaches Jarama through Isleta"
        in found.query("to_code == '304' and from_code == '126'").reason.item()
    )
    assert methods.check(counts, events=found[found.confidence >= 0.5]).empty


@pytest.mark.parametrize(
    ("extra", "truth"),
    [
        ([("B", "Birch", "P", 2010, 5200), ("N", "Oak", "P", 2010, 2000)], ["segregation B N"]),
        ([("B", "", "P", 2010, 0), ("E", "Elm", "P", 2010, 18000)], ["merger B E"]),
        ([("B", "", "P", 2010, 0), ("N", "Oak", "P", 2010, 7200)], ["recode B N"]),
        ([("B", "", "P", 2010, 0), ("N", "BIRCH", "Q", 2010, 7000)], ["recode B N"]),
        (
            [("A", "", "P", 2010, 0), ("B", "", "P", 2010, 0), ("N", "Oak", "P", 2010, 13200)],
            ["merger A N", "merger B N"],
        ),
        (
            [("B", "", "P", 2010, 0), ("M", "Maple", "P", 2010, 3000), ("N", "Oak", "P", 2010, 4200)],
            ["merger B M", "merger B N"],
        ),
        (
            [("B", "Birch", "P", 2010, 5200), ("E", "Elm", "P", 2010, 7800), ("N", "Oak", "P", 2010, 5000)],
            ["segregation B N", "segregation E N"],
        ),
    ],
)
def test_with_no_map_plain_counts_tell_each_kind_of_change(extra, truth):
    assert likely(methods.suggest(frame(steady(*extra)))) == {tuple(text.split()) for text in truth}


def test_the_shortfall_is_the_people_lost_and_a_recorded_change_is_not_counted_again():
    counts = frame(steady(("B", "Birch", "P", 2010, 5200), ("N", "Oak", "P", 2010, 2000)))
    assert methods.suggest(counts).reason[0] == "Birch is 2,000 short of its trend, and Oak has 2,000."
    counts = frame(
        steady(
            ("B", "Birch", "P", 2010, 5200),
            ("N", "Oak", "P", 2010, 2000),
            ("C", "Cedar", "P", 2010, 6400),
            ("M", "Maple", "P", 2010, 2000),
        )
    )
    assert methods.suggest(counts).confidence.max() < 0.75
    recorded = frame("date,kind,from_code,to_code\n2005,segregation,B,N\n")
    assert likely(methods.suggest(counts, events=recorded)) == {("segregation", "C", "M")}


def test_where_the_counts_say_nothing_no_suggestion_is_confident():
    assert methods.suggest(frame(steady(("N", "Oak", "P", 2010, 30)))).confidence.max() < 0.3


@pytest.mark.parametrize(
    "note", [",,,,,,Oak was split from Elm by a law of 2004.\n", "Split from Elm in 2004"]
)
def test_a_note_in_the_file_names_the_parent_and_the_year(dataset, note):
    header, *rows = steady(("N", "Oak", "P", 2010, 30)).splitlines()
    text = f"{header},note\n" + ",\n".join(rows) + ","
    upload(dataset, text + ("\n" + note if note.startswith(",") else note + "\n"))
    first = run("suggest")[0][0]
    assert (first["date"], first["from_code"]) == ("2004", "E")
    assert float(first["confidence"]) > 0.9


@pytest.mark.parametrize(
    ("outlines", "message"),
    [
        ({"101": "square"}, "not a shapely"),
        ({101: None}, "Codes are text"),
        ({"101": {"type": "Point", "coordinates": [0, 0]}}, "not a polygon"),
    ],
)
def test_the_library_refuses_what_is_no_map(outlines, message):
    with pytest.raises(ValueError, match=message):
        methods.suggest(frame(country.counts()), outlines=outlines)


def test_the_commands_file_cut_down_imports_as_inferred_events(unsettled, client, viewer, load):
    rows, told = run("suggest")
    assert list(rows[0]) == ["date", "kind", "from_code", "to_code", "rank", "confidence", "reason"]
    assert "no recorded change: 10" in told
    client.force_login(viewer)
    answer = client.get("/api/v1/datasets/test/suggest").json()
    assert [{key: str(value) for key, value in row.items()} for row in answer["rows"]] == rows

    cut = io.StringIO()
    writer = csv.DictWriter(cut, list(rows[0]))
    writer.writeheader()
    writer.writerows(row for row in rows if float(row["confidence"]) >= 0.5)
    load(cut.getvalue())
    stored = Event.objects.filter(inferred=True, accepted_by="owner").exclude(reason="")
    assert set(stored.values_list("kind", "from_area__code", "to_area__code")) == country.TRUTH
    assert {row["finding"] for row in run("check")[0]} == {"inferred_change"}
    assert run("suggest")[0] == []


@pytest.mark.parametrize(
    ("language", "yes", "confirmed"),
    [("en", "x", "confirmed"), ("es", "Sí", "confirmado"), ("pt-br", "sim", "confirmada")],
)
def test_the_workbook_comes_back_filled_in(
    unsettled, client, viewer, load, look, workbooks_in_this_process, language, yes, confirmed
):
    client.force_login(viewer)
    sent = client.get("/datasets/test/workbench/?format=xlsx", headers={"Accept-Language": language}).content
    assert "No row is marked" in str(refusal_of(look, sent))
    book = open_workbook(sent)
    rows = {(row[3].value, row[5].value): row for row in book.active.iter_rows(min_row=5)}
    rows["108", "301"][0].value, rows["108", "301"][1].value = yes, "2014"
    rows["111", "305"][0].value, rows["111", "305"][9].value = confirmed, "Law 7"
    book.active.append([None, None, "segregation", "101", None, "303"])
    rows["123", "124"][1].value = "2016"
    filled = io.BytesIO()
    book.save(filled)
    translation.activate("en")
    assert "or a date but is not marked" in str(look(filled.getvalue()).warnings()[0])
    load(filled.getvalue())
    assert set(Event.objects.values_list("kind", "from_area__code", "date", "note", "inferred")) == {
        ("segregation", "108", "2014", "", True),
        ("recode", "111", "", "Law 7", False),
        ("segregation", "101", "", "", True),
    }


def refusal_of(look, content):
    translation.activate("en")
    return look(content).errors_by_cell()[0]


def test_the_end_of_an_area_that_also_missed_a_census_is_not_taken_for_that_absence():
    people = {"A": [1000, 1000, 1000, 1400], "B": [400, None, 400, None], "C": [5000] * 4, "D": [3000] * 4}
    rows = [
        (code, f"{1990 + 10 * k}-01-01", n) for code, each in people.items() for k, n in enumerate(each) if n
    ]
    counts = pd.DataFrame(rows, columns=["code", "date", "population"]).assign(name=lambda frame: frame.code)
    first = methods.suggest(counts).head(1)
    assert changes(first.to_dict("records")) == {("merger", "B", "A")}
    assert list(methods.check(counts, events=first).finding) == ["missing_count"]


@pytest.mark.parametrize(
    ("note", "date"),
    [
        ("Oak and Pine were segregated from Birch in 2004.", "2004"),
        ("Larch was created from Alder, and Pine from Birch.", ""),
        ("Segregated: code 903 from 102, by Law 104.", ""),
        ("In 2000 Birch includes Pine.", ""),
        ("Pine formaba parte de Birch.", ""),
    ],
)
def test_a_note_names_the_parent_of_an_area_too_small_for_the_counts_to_tell(note, date):
    new = [(code, name, "P", 2010, 30) for code, name in [("L", "Larch"), ("O", "Oak"), ("903", "Pine")]]
    counts = frame(steady(*new)).replace({"code": {"B": "102", "D": "104"}})
    found = methods.suggest(counts, notes=note).query("to_code == '903' and confidence > 0.1")
    assert list(zip(found.from_code, found.date, strict=True)) == [("102", date)]


def test_an_area_that_joins_one_of_another_parent_is_followed_there():
    counts = frame(steady(("D", "", "Q", 2010, 0), ("B", "Birch", "P", 2010, 16800), parents="PPPQQQ"))
    assert likely(methods.suggest(counts)) == {("merger", "D", "B")}


def test_a_respelt_name_tells_a_recode_from_another_of_the_same_size():
    ended = [("B", "Birchwood", "P", 2000, 6000), ("C", "Cedarville", "P", 2000, 6000)]
    ended += [("B", "", "P", 2010, 0), ("C", "", "P", 2010, 0)]
    counts = frame(steady(*ended, ("M", "Sedarville", "P", 2010, 7200), ("N", "Birchwod", "P", 2010, 7200)))
    assert likely(methods.suggest(counts)) == {("recode", "B", "N"), ("recode", "C", "M")}
