"""Each format is read back by another program, and compared with the plain CSV."""

import csv
import datetime as dt
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from django.core.management import call_command
from pyaxis import pyaxis
from pyjstat import pyjstat

from methods.core.flags import Flag
from popweb.exports.files import format_of, result_file
from popweb.lib.errors import Refusal
from popweb.results.result import Note, Result, Row
from tests.helpers import COUNTS, SEGREGATION, libreoffice, open_workbook, upload

pytestmark = pytest.mark.filterwarnings("ignore:Shouldn't use this function:DeprecationWarning")

BY_SEX = "code,name,date,sex,population\n" + "".join(
    f"{code},{code},{year}-01-01,{sex},{year - 1900 + 7 * int(code) + len(sex)}\n"
    for code in ("01", "02")
    for year in (2000, 2010)
    for sex in ("women", "men")
)
THREE_CENSUSES = COUNTS + "".join(
    f"0{area},Area {area},T,All,{year}-01-01,{1000 * area + (year - 1980) ** 2 * (area % 3) + year}\n"
    for area in range(1, 10)
    for year in (1980, 1990, 2000, 2010)
)
REQUESTS = {
    "series": (SEGREGATION, "series", "--dates", "2001-01-01,2007-01-01,2012-01-01", "--extrapolate"),
    "categories": ([BY_SEX], "series", "--dates", "2001-01-01,2007-01-01", "--by", "sex"),
    "projection": ([THREE_CENSUSES], "project", "--dates", "2015-01-01,2020-01-01"),
}
HOSTILE = [
    '=1+1";\r\nDATA=\n1',
    "東京都 Ωμέγα",
    "x" * 400,
    "x" * 401,
    "25 de Mayo",
    "*",
    "_T",
    "( a )",
    "'a'",
    '"a"',
]


@pytest.fixture(params=REQUESTS)
def written(request, dataset):
    texts, command, *arguments = REQUESTS[request.param]
    upload(dataset, *texts)

    def write(file_format):
        output = io.StringIO()
        call_command(
            command,
            "--dataset=test",
            f"--format={file_format}",
            *arguments,
            stdout=output,
            stderr=io.StringIO(),
        )
        return output.getvalue()

    return write


def table(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))


def cells(rows):
    """(code, sex, measure, date): (figure, flags)."""
    return {
        (row["code"], row.get("sex") or "_T", measure, row["date"]): (float(row[measure]), row["flag"])
        for row in rows
        for measure in ("population", "growth_rate", "low", "high")
        if row.get(measure)
    }


def read_px(text, folder):
    (folder / "a.px").write_bytes(text.encode())
    return pyaxis.parse(str(folder / "a.px"), encoding="utf-8").values()


def text_of(result, file_format):
    return "".join(result_file(result, file_format).content)


def test_pyjstat_reads_the_figures_and_the_status_has_the_flags(written):
    text = written("jsonstat")
    frame, status = pyjstat.Dataset.read(text).write("dataframe", naming="id"), json.loads(text)["status"]
    assert cells(table(written("csv"))) == {
        (row["area"], row.get("sex", "_T"), row["measure"], row["date"]): (
            row["value"],
            status.get(str(n), ""),
        )
        for n, row in frame.dropna().iterrows()
    }


def test_pyaxis_reads_the_figures_and_the_cell_notes_have_the_flags(written, tmp_path):
    text = written("px")
    meta, frame, _ = read_px(text, tmp_path)
    found = {}
    for row in frame.dropna().to_dict("records"):
        code = {n: meta[f"CODES({n})"][meta[f"VALUES({n})"].index(row[n])] for n in row if n != "DATA"}
        stub = ",".join(row[name] for name in meta["STUB"][:-1])
        note = meta.get(f"CELLNOTEX({stub},*,{row['Date']})") or meta.get(f"CELLNOTEX({stub},*,*)", [""])
        found[code["Area"], code.get("sex", "_T"), code["Measure"], code["Date"]] = (
            float(row["DATA"]),
            note[0],
        )
    assert found == cells(table(written("csv")))
    assert {"DECIMALS", "MATRIX", "SUBJECT-CODE", "SUBJECT-AREA", "TITLE", "CONTENTS", "UNITS"} <= set(meta)
    assert max(map(len, text.splitlines())) <= 256


def test_sdmx_has_the_figures_and_a_standard_status(written):
    rows = table(written("sdmx-csv"))
    assert list(rows[0])[:3] == ["STRUCTURE", "STRUCTURE_ID", "ACTION"]
    for row in rows:
        allowed = "M" if not row["OBS_VALUE"] else "F" if "LOW" in row else "E"
        assert row["OBS_STATUS"] == allowed
    names = {"REF_AREA": "code", "TIME_PERIOD": "date", "OBS_VALUE": "population", "OBS_FLAG[]": "flag"}
    plain = [{names.get(k, k.lower()): v.replace(";", " ") for k, v in row.items()} for row in rows]
    assert cells(plain) == cells(table(written("csv")))


def test_excel_csv_is_the_plain_one_with_other_marks(written):
    text = written("excel-csv")
    assert text.startswith("\ufeffcode;")
    assert "." not in text
    rows = [{k: v.strip().replace(",", ".") for k, v in row.items()} for row in table(text[1:], ";")]
    assert rows == table(written("csv"))


@pytest.fixture
def hostile():
    """Each area has its total and one category, of a dimension with the name of one of ours."""
    rows = [
        Row(f"0{n}" if n % 2 else name, name, 1, categories=(label,))
        for n, name in enumerate(HOSTILE)
        for label in ("", name)
    ]
    people = np.arange(100, 100 + len(rows))[:, None]
    return Result(
        title=HOSTILE[0],
        subtitle=HOSTILE[2],
        rows=rows,
        dates=[dt.date(2020, 3, 4)],
        exists=people > 0,
        population=people,
        growth_rate=people / -8,
        flags=people * 0 + (Flag.EXTRAPOLATED | Flag.ZERO_COUNT),
        charted=[],
        notes=[Note(name, name) for name in HOSTILE],
        dimensions=["date"],
    )


def test_hostile_names_stay_text_in_jsonstat(hostile):
    frame = pyjstat.Dataset.read(text_of(hostile, "jsonstat")).write("dataframe").dropna()
    people = frame[frame["Measure"] == "Population"]
    assert people[["Area", "date", "value"]].to_numpy().tolist() == [
        [row.name, row.category or "Total", 100 + n] for n, row in enumerate(hostile.rows)
    ]


def test_hostile_names_stay_text_in_px(hostile, tmp_path):
    meta, frame, _ = read_px(text_of(hostile, "px"), tmp_path)
    assert pd.to_numeric(frame[frame["Measure"] == "Population"]["DATA"].dropna()).tolist() == [
        *range(100, 120)
    ]
    assert len(frame) == 10 * 11 * 2
    assert "01 東京都 Ωμέγα" in meta["VALUES(Area)"]
    labels = set(meta["VALUES(date)"]) - {"*"}
    assert len(labels) == 11
    assert max(map(len, labels)) <= 256


def test_hostile_names_give_valid_and_distinct_sdmx_codes(hostile):
    rows = table(text_of(hostile, "sdmx-csv"))
    assert [row["REF_AREA_NAME"] for row in rows[::2]] == [f"'{HOSTILE[0]}", *HOSTILE[1:]]
    assert len({row["DATE"] for row in rows}) == 11
    assert all(re.fullmatch(r"[A-Za-z0-9_@$-]+", row["REF_AREA"] + row["DATE"]) for row in rows)
    assert rows[0]["OBS_FLAG[]"] == "extrapolated;zero_count"


def test_a_spreadsheet_opens_excel_csv_with_text_dates_and_numbers(hostile, tmp_path):
    (tmp_path / "a.csv").write_bytes(text_of(hostile, "excel-csv").encode())
    # Semicolons, UTF-8, Spanish, and quoted cells read as numbers or dates where they can be, as Excel does.
    libreoffice(
        "--infilter=CSV:59,34,76,1,,3082,false,true", "--convert-to", "xlsx", "a.csv", folder=tmp_path
    )
    sheet = open_workbook((tmp_path / "a.xlsx").read_bytes(), values=False).active
    assert {cell.data_type for cell in sheet["A"] + sheet["B"]} == {"s"}
    code, name, _, date, _, people, rate, _ = (cell.value for cell in sheet[4])
    assert (code.strip(), name, date.date(), people, rate) == (
        "01",
        HOSTILE[1],
        dt.date(2020, 3, 4),
        102,
        -12.75,
    )


@pytest.mark.parametrize("file_format", ["jsonstat", "px"])
def test_a_cube_too_large_is_refused_before_anything_is_written(hostile, file_format):
    rows = [Row(str(n), "", 1, categories=(f"city {n}",)) for n in range(5001)]
    with pytest.raises(Refusal, match="25,015,002"):
        result_file(replace(hostile, rows=rows), file_format)


def test_the_page_offers_each_format_under_its_own_ending(client, owner, dataset):
    upload(dataset, *SEGREGATION)
    client.force_login(owner)
    page = client.get("/datasets/test/series/").text
    endings = {"jsonstat": "json", "px": "px", "sdmx-csv": "csv", "excel-csv": "csv"}
    for name, ending in (endings | {"sdmx-csv-1": "csv", "sdmx-structure": "xml"}).items():
        assert f"format={name}" in page
        response = client.get("/datasets/test/series/", {"format": name})
        assert response["Content-Disposition"].endswith(f'.{ending}"')
        assert "Álamo" in response.getvalue().decode()


def test_a_name_gives_its_format():
    names = ["a.JSON", "a.px", "a.sdmx.csv", "a.b.csv", "a.xlsx", "a"]
    assert [format_of(Path(name)) for name in names] == ["jsonstat", "px", "sdmx-csv", "csv", "xlsx", ""]
