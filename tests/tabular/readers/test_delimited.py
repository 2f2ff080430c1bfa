"""The plain files, saved again as people and spreadsheets save them."""

import csv
import datetime as dt
import io
import random
from contextlib import suppress

import pytest

from popweb.imports.importing import preview_file
from popweb.lib.errors import Refusal
from popweb.registry.actions import create_dataset
from popweb.tabular.readers import read_workbook
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS


def saved(text, encoding="utf-8", before="", after="", change=None, rows=list, **dialect):
    """`change` is a column's header and what to do to each of its cells."""
    header, *body = csv.reader(text.splitlines())
    if change and change[0] in header:
        column = header.index(change[0])
        for row in body:
            row[column] = row[column] and change[1](row[column])
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows([header, *body]))
    return (before + out.getvalue() + after).encode(encoding)


def dated(form):
    return "date", lambda text: dt.date.fromisoformat(text).strftime(form) if len(text) > 4 else text


def grouped(group, ending=""):
    return "population", lambda text: f"{int(text):,}".replace(",", group) + ending


WAYS = {
    **{
        encoding: {"encoding": encoding}
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman")
    },
    "semicolons": {"delimiter": ";"},
    "tabs": {"delimiter": "\t", "encoding": "utf-16"},
    "bars": {"delimiter": "|"},
    "a declared separator": {"delimiter": ";", "before": "sep=;\r\n"},
    "old Mac lines": {"lineterminator": "\r"},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "a title and notes": {"before": "Cuadro 1,,\n\n", "after": "\nFuente: oficina ficticia,,\n"},
    "empty rows": {"rows": lambda rows: [line for row in rows for line in (row, [""] * len(row), [])]},
    "an empty first column": {"rows": lambda rows: [["", *row] for row in rows]},
    "a trailing separator": {"rows": lambda rows: [[*row, ""] for row in rows]},
    "capital headers": {"rows": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]]},
    "spaces": {"rows": lambda rows: [[f" {cell} " for cell in row] for row in rows]},
    "columns reversed": {"rows": lambda rows: [row[::-1] for row in rows]},
    "rows reversed": {"rows": lambda rows: [rows[0], *rows[:0:-1]]},
    "the header repeated": {"rows": lambda rows: [*rows[:2], rows[0], *rows[2:]]},
    "a data frame's index": {"rows": lambda rows: [[i - 1 if i else "", *row] for i, row in enumerate(rows)]},
    "points between thousands": {"change": grouped("."), "delimiter": ";"},
    "commas between thousands": {"change": grouped(",")},
    "spaces between thousands": {"change": grouped("\xa0")},
    "a decimal comma": {"change": grouped(".", ",00"), "delimiter": ";"},
    "a decimal point": {"change": grouped("", ".0")},
    "day first": {"change": dated("%d/%m/%Y")},
    "month first": {"change": dated("%m/%d/%Y")},
    "month names": {"change": dated("%d-%b-%Y")},
    "a time of day": {"change": dated("%Y-%m-%d 00:00:00")},
}


@pytest.mark.parametrize("way", WAYS)
def test_a_resaved_file_gives_the_same_dataset(load, dataset, owner, way):
    other = create_dataset(user=owner, slug="other", name="Other")
    for text in (COUNTS, EVENTS):
        load(text)
        load(saved(text, **WAYS[way]), into=other)
    assert stored.everything(other) == stored.everything(dataset)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "is empty"),
        (b"%PDF-1.4", "not a spreadsheet"),
        (bytes(range(256)), "not a spreadsheet"),
        (COUNTS.replace("Costa", "Cos\0ta").encode(), "Line 4 holds a character"),
        (COUNTS.encode() + "09,Peña".encode("cp1252"), "Line 9 is not in the same encoding"),
        (COUNTS.replace("1250\n", '"1,25').encode(), "quotation mark at line 8"),
        (COUNTS.replace("24310", "24,310").encode(), "G3: This line has 7 fields"),
        (COUNTS.encode()[:-14], "ends in the middle"),
        (saved(COUNTS, change=dated("%d/%m/%y")), "all four digits"),
        (saved(COUNTS, change=("date", lambda _text: "38533")), "Excel's number for a date"),
        (COUNTS.replace("1535955", "1.54E+06").encode(), "F2: “1.54E\\+06” has lost digits"),
    ],
    ids=range(11),
)
def test_what_cannot_be_read_surely_is_refused_with_its_cause(load, dataset, content, cause):
    with pytest.raises(Refusal, match=cause):
        load(content)
    assert not dataset.areas.exists()


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        (['01,"Alba,5', "02,Bruma,7"], ["Alba", "Bruma"]),
        (['01,"Alba,5', '02,"Bruma, La",7'], ["Alba", "Bruma, La"]),
        (['01,"Alba,5', '02,Bruma",7'], ["Alba", 'Bruma"']),
        (['01,"Alba" Norte,5', "02,Bruma,7"], ['"Alba" Norte', "Bruma"]),
        (['01,"Villa "Alba" Sur, La",5', "02,Bruma,7"], ['Villa "Alba" Sur, La', "Bruma"]),
        (['"01","Alba,"5"', '"02","Bruma","7"'], ["Alba", "Bruma"]),
    ],
)
def test_a_stray_quotation_mark_stays_in_its_line_and_is_pointed_out(look, lines, names):
    text = "\n".join(["code,name,2005-06-30", *lines, "03,Cumbre,9", ""])
    assert read_workbook(text.encode()).sheets[0].rows[1:3] == [["01", names[0], "5"], ["02", names[1], "7"]]
    assert [w.cell for w in look(text).warnings() if "stray quotation" in w.text] == ["A2"]


@pytest.mark.parametrize("note", ["two\nlines, with, commas", "long " * 100_000], ids=["lines", "long"])
def test_a_quoted_value_may_be_long_or_span_lines(note):
    [sheet] = read_workbook(f'code;note;people\n01;"{note}";5\n02;;7\n'.encode()).sheets
    assert (sheet.rows[1:], sheet.stray_quotes) == ([["01", note, "5"], ["02", None, "7"]], [])


def test_a_code_page_is_named_and_can_be_chosen(look):
    content = "code,name,2005-06-30\n01,Łódź,5\n".encode("cp1250")
    assert ("cp1250", "Łódź (cp1250)") in look(content).questions[0].choices
    assert "not in Unicode" in look("code,name,2005-06-30\n01,Peña,5\n".encode("cp1252")).notes()[0].text
    assert read_workbook(content, encoding="cp1250").sheets[0].rows[1][1] == "Łódź"


def test_a_file_cut_inside_a_line_never_passes_in_silence(dataset):
    content = COUNTS.encode()
    for length in range(1, len(content)):
        with suppress(Refusal):
            report = preview_file(dataset=dataset, content=content[:length]).report
            is_told = report.errors or any("cut short" in note.text for note in report.notes())
            assert is_told or content[length - 1 : length] == b"\n", content[:length]


def test_any_jumble_of_cells_is_imported_or_refused(load, dataset):
    load(COUNTS)
    chance = random.Random(0)
    headers = (
        "code,name,parent_code,date,population,sexo,edad,kind,from_code,to_code,Municipio,Total,2005,0-4,"
    )
    cells = "05,05001,09,TOTAL,Total,Alba,Hombres,Mujeres,0-4,5+,2005,2005-06-30,0,7,12,19,1.234,-,merger,,,"
    imported = 0
    for _file in range(400):
        header = chance.sample(headers.split(","), chance.randint(2, 5))
        pools = [chance.sample(cells.split(","), chance.randint(1, 3)) for _column in header]
        rows = [header, *([chance.choice(pool) for pool in pools] for _row in range(chance.randint(1, 6)))]
        with suppress(Refusal):
            load("".join(",".join(row) + "\n" for row in rows), replace=True, usual_date="06-30")
            imported += 1
    assert imported
    assert list(stored.parents(dataset).values()).count(None) == 1
