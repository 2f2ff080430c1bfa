import datetime as dt
import io
import math
import zipfile

import pytest

from popweb.exports import book
from popweb.exports.csv_file import result_csv
from popweb.exports.workbook import result_workbook
from popweb.imports.exporting import to_file
from popweb.imports.kinds import KINDS
from popweb.inputs.scope import When, Where
from popweb.lib.errors import Refusal
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest
from tests.helpers import COUNTS, SEGREGATION, body, open_workbook, upload

DATES = When((dt.date(2000, 1, 1), dt.date(2005, 1, 1), dt.date(2015, 1, 1)))


def series(dataset, where=(), when=DATES):
    return compute_series(dataset, SeriesRequest(when=when, where=Where(where), extrapolate=True))


def test_a_workbook_holds_figures_rates_inputs_and_notes(dataset):
    content = result_workbook(series(upload(dataset, *SEGREGATION)))
    workbook = open_workbook(content)
    assert workbook.sheetnames == [
        "Figures",
        "Chart",
        "Growth",
        "Flags",
        "Counts",
        "Boundary changes",
        "Notes",
    ]
    figures = workbook["Figures"]
    assert figures["E4"].value == dt.datetime(2005, 1, 1)
    assert figures.freeze_panes == "C5"
    assert body(figures)[3][:5] == ["002", "Bravo", 2, None, 220]
    assert (figures["F8"].font.italic, figures["E8"].font.italic) == (True, False)
    assert body(workbook["Growth"])[5][4] == pytest.approx(10 * math.log(900 / 400))
    assert body(workbook["Flags"])[0][3:] == [
        dt.datetime(2015, 1, 1),
        dt.datetime(2015, 1, 1),
        "Extrapolated",
    ]
    assert body(workbook["Counts"])[2] == ["001", "Álamo", 2, 1000, 968]
    assert body(workbook["Boundary changes"])[0][8] == pytest.approx(220)
    assert {"Method", "Boundaries", "Made with", "Extrapolated"} <= {
        row[0] for row in body(workbook["Notes"])
    }
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_text_stands_clear_of_the_number_before_it(dataset):
    flags = open_workbook(result_workbook(series(upload(dataset, *SEGREGATION))))["Flags"]
    assert (flags["C5"].data_type, flags["D5"].alignment.indent) == ("n", 1)


def test_the_boundary_changes_fit_a_page_in_readable_type(dataset):
    """A4 on its side has 10.9 inches between these margins, and a character takes 7 pixels."""
    sheet = open_workbook(result_workbook(series(upload(dataset, *SEGREGATION))))["Boundary changes"]
    pixels = sum(7 * own.width * (own.max - own.min + 1) for own in sheet.column_dimensions.values())
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_margins.left) == (True, 0.4)
    assert sheet["A5"].font.size * 10.9 * 96 / pixels > 8


@pytest.mark.parametrize(("every", "shown"), [("year", "yyyy"), ("quarter", "yyyy-mm")])
def test_the_charts_dates_are_no_finer_than_its_steps(dataset, every, shown):
    content = result_workbook(series(upload(dataset, *SEGREGATION), when=When(every=every)))
    chart = zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml").decode()
    assert f'formatCode="{shown}"' in chart


def test_the_inputs_of_one_area_include_those_it_is_linked_to(dataset):
    workbook = open_workbook(result_workbook(series(upload(dataset, *SEGREGATION), ("002",))))
    assert [row[0] for row in body(workbook["Counts"])] == ["001", "002"]


@pytest.mark.parametrize(
    "name", ["=1+1", "@SUM(A1)", "{=A1}", "http://example.org", "<r><t>x</t></r>", "a, b"]
)
def test_names_stay_text(dataset, name):
    upload(dataset, COUNTS + "A,Alto,,,2000-01-01,5\nA,Alto,,,2010-01-01,9\n")
    dataset.areas.update(name=name)
    result = series(dataset)
    cell = open_workbook(result_workbook(result, formulas=True), values=False)["Figures"]["B5"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)
    exported = to_file(KINDS["counts"].export(dataset, "census"), "xlsx", "counts")
    assert open_workbook(exported).active["B2"].value == name
    assert list(result_csv(result))[1].split(",")[1][0] not in "=@"


def test_dates_before_excels_first_are_text(dataset):
    upload(dataset, COUNTS + "A,Alto,,,1895-05-10,5\nA,Alto,,,1914-06-01,9\n")
    sheet = open_workbook(result_workbook(series(dataset, when=When((dt.date(1899, 1, 1),))), True))[
        "Figures"
    ]
    assert sheet["D4"].value == "1899-01-01"


def test_what_a_sheet_cannot_hold_is_refused_and_never_cut(dataset, monkeypatch):
    monkeypatch.setattr(book, "MOST_ROWS", 8)
    with pytest.raises(Refusal, match="take it as CSV"):
        result_workbook(series(upload(dataset, *SEGREGATION)))
