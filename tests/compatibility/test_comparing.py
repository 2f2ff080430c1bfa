"""What counts as a difference, by default and with --exact. All figures are fictional."""

import io
import json

import pytest
from openpyxl import Workbook

from compatibility.answers import Answer
from compatibility.comparing import compare
from compatibility.differences import Rules

PROMISED, EXACT = Rules(False, frozenset({"extrapolated", "gap"})), Rules(True)
CSV = "code,date,population,flag\n01,2000-01-01,800,\n02,2000-01-01,300,gap\n"
PX = """STUB="Area","Measure";\r\nHEADING="Date";\r\nVALUES("Area")="01 Alamo; north";\r
VALUES("Measure")="People";\r\nVALUES("Date")="1 Jan","2 Jan";\r\nCODES("Area")="01";\r
CODES("Measure")="population";\r\nCODES("Date")="2000-01-01",\r\n"2000-01-02";\r\nNOTE="Made up";\r
CELLNOTEX("01 Alamo; north","*","2 Jan")="gap";\r\nDATA=\r\n800 801 ;\r\n"""
JSONSTAT = json.dumps(
    {
        "label": "Made up",
        "id": ["area", "measure", "date"],
        "dimension": {
            "area": {"category": {"index": ["01"]}},
            "measure": {"category": {"index": ["population"]}},
            "date": {"category": {"index": ["2000-01-01", "2000-01-02"]}},
        },
        "value": [800, 801],
        "status": {"1": "gap"},
    }
)
API = '{"notes": ["Made up"], "count": 1, "rows": [{"code": "01", "population": 800, "flag": "gap"}]}'
PAGE = """<p class="a">Made up</p><input name="to" value="2000">
<script type="application/json" id="chart">{"y": [800]}</script>"""


def differences(file_format, before, after):
    """By default, and with --exact."""
    sides = [own.encode() if isinstance(own, str) else own for own in (before, after)]
    return tuple(
        compare(*(Answer("exit 0", file_format, own) for own in sides), rules) for rules in (PROMISED, EXACT)
    )


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def test_a_changed_figure_is_named_by_row_and_column():
    expected = "row 2 (02, 2000-01-01) > population: was '300', is '301'"
    assert differences("csv", CSV, CSV.replace("300", "301")) == (expected, expected)


@pytest.mark.parametrize(
    ("file_format", "content", "old", "new"),
    [
        ("csv", CSV, "gap", ""),
        ("csv", CSV, "800,", "800,extrapolated"),
        ("csv", CSV, "population", "people"),
        ("csv", CSV, "02,2000-01-01,300,gap\n", ""),
        ("csv", CSV, "gap\n", "gap\n03,2000-01-01,5,\n"),
        ("px", PX, "801", "802"),
        ("px", PX, '"*","2 Jan"', '"*","*"'),
        ("jsonstat", JSONSTAT, "801", "802"),
        ("jsonstat", JSONSTAT, '"1": "gap"', '"0": "gap"'),
        ("json", API, "800", "801"),
        ("json", API, "notes", "remarks"),
        ("json", API, "{", "not JSON"),
        ("help", "usage: series [--area A] [--level N]\n\nWords", " [--level N]", ""),
    ],
)
def test_a_broken_promise_always_differs(file_format, content, old, new):
    assert all(differences(file_format, content, content.replace(old, new)))


@pytest.mark.parametrize(
    ("file_format", "content", "old", "new"),
    [
        ("csv", CSV, "\n", ",more\n"),
        ("csv", CSV, "gap", "gap a_new_flag"),
        ("px", PX, "Made up", "Invented"),
        ("jsonstat", JSONSTAT, "Made up", "Invented"),
        ("json", API, "Made up", "Invented"),
        ("json", API, '"code"', '"more": 1, "code"'),
        ("help", "usage: series [--area A]\n\nWords", "]", "] [--more]"),
        ("html", PAGE, "Made up", "Invented"),
        ("html", PAGE, 'name="to"', 'name="until"'),
        ("html", PAGE, "800", "801"),
    ],
)
def test_additions_and_wording_differ_only_exactly(file_format, content, old, new):
    promised, exact = differences(file_format, content, content.replace(old, new))
    assert promised is None
    assert exact


def test_the_markup_of_a_page_is_free():
    assert differences("html", PAGE, PAGE.replace('<p class="a">', "<div>\n <p>")) == (None, None)


def test_a_workbook_may_move_its_figures_but_not_change_them():
    before = workbook(["Alamo", 800, "=B1*2"])
    assert differences("xlsx", before, workbook(["Title"], ["Alamo", 800]))[0] is None
    assert differences("xlsx", before, workbook(["Alamo", 801, "=B1*2"])) == (
        "Sheet > B1: 800 is no longer in the workbook",
        "Sheet > B1: was 800, is 801",
    )
    assert differences("xlsx", before, workbook(["Alamo", 800, "=B1*3"])) == (
        None,
        "Sheet > C1: was '=B1*2', is '=B1*3'",
    )


def test_a_refusal_stays_one_in_any_words():
    refused, reworded = Answer("exit 1", messages=["No."]), Answer("exit 2", messages=["Never."])
    assert compare(refused, reworded, PROMISED) is None
    assert compare(refused, Answer("exit 0"), PROMISED) == "status: was exit 1, is exit 0"
    assert compare(refused, Answer("crash: KeyError"), PROMISED) == "status: was exit 1, is crash: KeyError"
    assert "was 'No.', is 'Never.'" in compare(refused, Answer("exit 1", messages=["Never."]), EXACT)
