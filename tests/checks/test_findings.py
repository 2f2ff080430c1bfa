"""Fictional counts with one fault of each kind, through the command, the API and the library."""

import io

import pandas as pd
import pytest
from django.core.management import CommandError, call_command

import methods
from tests.helpers import COUNTS, SEGREGATION, body, open_workbook, run, upload

FAULTY = (
    COUNTS
    + """A,Alto,R,Región,2000-01-01,1000
A,Alto,R,Región,2020-01-01,1000
B,Bajo,R,Región,2000-01-01,500
C,Cima,R,Región,2010-01-01,600
C,Cima,R,Región,2020-01-01,6000
D,Duna,R,Región,2000-01-01,9000
D,Duna,R,Región,2010-01-01,9000
D,Duna,R,Región,2020-01-01,9000
E,Eje,R,Región,2000-01-01,1000
E,Eje,R,Región,2010-01-01,1000
E,Eje,R,Región,2020-01-01,1000
R,Región,,,2000-01-01,11507
"""
)
EXPECTED = [
    ("unexplained_area", "C", "Cima", "2010-01-01", "600"),
    ("unexplained_area", "B", "Bajo", "2000-01-01", "500"),
    ("parent_mismatch", "R", "Región", "2000-01-01", "7"),
    ("missing_count", "A", "Alto", "2010-01-01", "1000"),
    ("implausible_growth", "C", "Cima", "2020-01-01", "5400"),
]


def test_the_command_the_api_and_the_library_agree(dataset, client, viewer):
    rows, told = run("check", dataset=upload(dataset, FAULTY).slug)
    assert list(rows[0]) == ["finding", "code", "name", "date", "people", "detail"]
    assert [tuple(row.values())[:5] for row in rows] == EXPECTED
    assert rows[-1]["detail"] == "From 600 on 1 Jan 2010 to 6,000 on 1 Jan 2020: 23.0 per cent a year."
    assert "unexplained_area (2)" in told

    client.force_login(viewer)
    answer = client.get("/api/v1/datasets/test/check").json()
    assert [row | {"people": str(row["people"])} for row in answer["rows"]] == rows
    book = open_workbook(client.get("/datasets/test/attention/?format=xlsx").content)
    assert [row[4] for row in body(book.worksheets[0])] == [600, 500, 7, 1000, 5400]

    frame = methods.check(pd.read_csv(io.StringIO(FAULTY), dtype=str))
    assert [tuple(row)[:5] for row in frame.astype(str).itertuples(index=False)] == EXPECTED


def test_a_sound_dataset_has_no_findings(split):
    assert run("check") == ([], "")


def test_a_change_that_the_counts_contradict_is_a_finding(dataset):
    upload(dataset, SEGREGATION[0], SEGREGATION[1] + "2006,merger,003,001,\n")
    (row,), _told = run("check", "--language", "es")
    assert (row["finding"], row["code"]) == ("doubtful_change", "003")
    assert row["detail"].startswith("Fusión: Cerro (003) → Álamo (001).")


def test_with_no_dataset_it_checks_the_installation(db):
    output = io.StringIO()
    call_command("check", stdout=output)
    assert "no issues" in output.getvalue()
    with pytest.raises(CommandError, match="--dataset"):
        call_command("check", "--source", "census")
