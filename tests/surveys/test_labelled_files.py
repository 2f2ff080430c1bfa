"""Fictional surveys in the formats of Stata and SPSS."""

import datetime as dt

import pandas as pd
import pyreadstat
import pytest
from django.core.management import CommandError

from tests.helpers import body, open_workbook

READ = {"dta": pyreadstat.read_dta, "sav": pyreadstat.read_sav}
RECORDS = {
    "area": [1, 1, 1, 1],
    "p1": [2, 2, 1, 9],
    "zona": [1, 2, 1, 1],
    "w": 300.0,
    "day": dt.date(2000, 1, 2),
}
VARIABLES = {"p1": "Sexo", "w": "Factor de expansión"}
VALUES = {"p1": {1: "1. Hombre", 2: "2. Mujer", 9: "No sabe"}, "zona": {1: "Urbana", 2: "Rural"}}
RAKED = pytest.approx([350, 250, 400, float("nan")], nan_ok=True)


def write(path, records=RECORDS, values=VALUES, **options):
    writer = pyreadstat.write_dta if path.suffix == ".dta" else pyreadstat.write_sav
    writer(pd.DataFrame(records), path, "Fictional", VARIABLES, variable_value_labels=values, **options)
    return path


@pytest.mark.parametrize(("given", "wanted"), [("dta", "sav"), ("sav", "dta")])
def test_labels_match_the_controls_and_pass_to_the_other_format(rake, tmp_path, given, wanted):
    _, report = rake(
        write(tmp_path / f"s.{given}"), "--margins", "sex,zone", "--output", tmp_path / f"out.{wanted}"
    )
    found, about = READ[wanted](tmp_path / f"out.{wanted}")
    assert found.calibrated_weight.tolist() == RAKED
    assert found[list(RECORDS)].to_dict("list") == pd.DataFrame(RECORDS).to_dict("list")
    assert about.variable_value_labels == VALUES
    assert about.column_names_to_labels.items() >= VARIABLES.items()
    assert "There are 1: 1 · No sabe · Urbana" in report


def test_stata_keeps_its_missing_values_and_formats(rake, tmp_path):
    records, values = (
        RECORDS | {"p1": [2, 2, 1, "a"]},
        VALUES | {"p1": {1: "Hombre", 2: "Mujer", "a": "No sabe"}},
    )
    path = write(
        tmp_path / "s.dta", records, values, missing_user_values={"p1": ["a"]}, variable_format={"w": "%9.1f"}
    )
    rake(path, "--margins", "sex,zone", "--output", tmp_path / "out.dta")
    found, about = pyreadstat.read_dta(tmp_path / "out.dta", user_missing=True)
    assert (found.p1.tolist(), found.day[0]) == (records["p1"], RECORDS["day"])
    assert (about.variable_value_labels, about.original_variable_types["w"]) == (values, "%9.1f")
    assert pd.read_stata(tmp_path / "out.dta", convert_categoricals=False).calibrated_weight.tolist() == RAKED


def test_spss_keeps_its_missing_values_and_areas_numbered_in_turn_go_by_their_names(rake, tmp_path):
    values = VALUES | {"area": {1: "BAJO", 2: "ALTO"}}
    path = write(tmp_path / "s.sav", values=values, missing_ranges={"p1": [9]})
    rake(path, "--margins", "sex,zone", "--output", tmp_path / "out.sav")
    found, about = pyreadstat.read_sav(tmp_path / "out.sav", user_missing=True)
    assert (found.calibrated_weight / 2).tolist() == RAKED
    assert (found.p1[3], about.missing_ranges, about.file_label) == (
        9,
        {"p1": [{"lo": 9, "hi": 9}]},
        "Fictional",
    )


def test_a_workbook_lists_the_labels(rake, tmp_path):
    rake(write(tmp_path / "s.dta"), "--by", "sex", "--output", tmp_path / "out.xlsx")
    book = open_workbook((tmp_path / "out.xlsx").read_bytes())
    assert [cell.value for cell in book["Records"][4]][:6] == [1, 1, 1, 300, dt.datetime(2000, 1, 2), 400]
    assert body(book["Labels"])[:2] == [["p1", None, "Sexo"], ["p1", "1", "1. Hombre"]]


def test_csv_becomes_numbers_where_nothing_is_lost(rake, tmp_path):
    rake("area;w;n;id\n01;1,5;NA;12345678901234567\n01;0,5;7;1\n", "--output", tmp_path / "out.dta")
    found = pd.read_stata(tmp_path / "out.dta").fillna(-1)
    assert found.iloc[0].tolist() == ["01", 1.5, -1, "12345678901234567", 750, 500]


@pytest.mark.parametrize(
    ("ending", "names"),
    [
        ("dta", ["a_b_2", "a_b", "v2nd", "vin", "to", "p1_a", "W", "año", "x" * 32, "x" * 30 + "_2", "v"]),
        ("sav", ["a_b_2", "a_b", "v2nd", "in", "vto", "p1.a", "W_2", "año", "x" * 40, "x" * 41, "v"]),
    ],
)
def test_names_that_the_package_refuses_are_changed_and_kept_as_labels(rake, tmp_path, ending, names):
    header = f"area,w,a b,a_b,2nd,in,to,p1.a,W,año,{'x' * 40},{'x' * 41},"
    rake(f"{header}\n01,1,{','.join(map(str, range(11)))}\n", "--output", tmp_path / f"out.{ending}")
    found, about = getattr(pyreadstat, f"read_{ending}")(tmp_path / f"out.{ending}")
    assert found[names].iloc[0].tolist() == list(range(11))
    assert about.column_names_to_labels["v2nd"] == "2nd"


def test_a_missing_weight_and_a_cut_file_are_refused(rake, tmp_path):
    path = write(tmp_path / "s.sav", RECORDS | {"w": [1, 9999, 1, 1]}, missing_ranges={"w": [9999]})
    with pytest.raises(CommandError, match=r"s\.sav, record 2, w: “” is not a weight"):
        rake(path)
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(CommandError, match="cannot be read as a file of SPSS"):
        rake(path)
