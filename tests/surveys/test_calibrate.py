import base64
import datetime as dt
import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from popweb.registry.models import Upload
from tests.helpers import body, open_workbook, run, upload

COUNTS = """code,name,parent_code,parent_name,date,zone,population
01,Alto,N,Norte,2000-01-01,urban,600
01,Alto,N,Norte,2000-01-01,rural,400
02,Bajo,N,Norte,2000-01-01,urban,90
02,Bajo,N,Norte,2000-01-01,rural,10
03,Cerro,S,Sur,2000-01-01,urban,50
03,Cerro,S,Sur,2000-01-01,rural,0
"""
SURVEY = """id,area,Zona,w,income
1,01,urban,100,-9
2,1,Urbana,200,5
3,01,rural,200,=1+1
4,02,urban,5,7
5,99,urban,10,7
6,03,urban,25,7
"""
OPTIONS = ["--date", "2000-01-01", "--code-column", "area", "--weight-column", "w", "--by", "zone"]


@pytest.fixture
def calibrate(dataset, tmp_path):
    upload(dataset, COUNTS)

    def call(survey, *more):
        (tmp_path / "survey.csv").write_bytes(survey.encode() if isinstance(survey, str) else survey)
        return run("calibrate", tmp_path / "survey.csv", *OPTIONS, *more)

    return call


def weights(rows):
    return [float(row["calibrated_weight"]) if row["calibrated_weight"] else None for row in rows]


def test_weights_sum_to_their_controls_and_the_rest_is_reported(calibrate):
    rows, report = calibrate(SURVEY)
    assert weights(rows) == pytest.approx([200, 400, 400, 90, None, 50])
    assert [row["income"] for row in rows[:3]] == ["-9", "5", "'=1+1"]
    assert "There are 1: 99 · urban" in report
    assert "leave 10 people unrepresented: Bajo · rural" in report
    assert "below it: Bajo · urban" in report


def test_with_a_level_records_count_towards_the_area_above(calibrate):
    rows, _ = calibrate(SURVEY, "--level", "1")
    assert weights(rows)[:4] == pytest.approx([690 * 100 / 305, 690 * 200 / 305, 410, 690 * 5 / 305])


def test_decimal_commas_are_read_and_written_back(calibrate, tmp_path):
    calibrate("area;zone;w\n01;urban;1,5\n01;urban;1.498,5\n", "--output", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines()[1] == "01;urban;1,5;0,6;0,4"


def test_the_surveys_own_numbers_come_back_as_they_were(calibrate):
    own = ["-.5", "-1.5e-05", "-Inf", "-", "-0." + "3" * 50]
    rows, _ = calibrate("area,zone,w,x\n" + "".join(f"01,urban,1,{text}\n" for text in [*own, "-1+A1"]))
    assert [row["x"] for row in rows] == [*own, "'-1+A1"]


@pytest.mark.parametrize(
    ("survey", "line"),
    [
        ("area,zone,w\n1.0,urban,.5\n01,urban,799.5\n", "1.0,urban,.5,0.375,0.75"),
        ("area;zone;w\n1,00;urban;,5\n01;urban;799,5\n", "1,00;urban;,5;0,375;0,75"),
        ("area;zone;w;x\n01;urban;800;2,5\n", "01;urban;800;2,5;600,0;0,75"),
        ("area;zone;w;x\n01;urban;1.200;2,5\n", "01;urban;1.200;2,5;600,0;0,5"),
        ("area;zone;w;x\n01;urban;800;2.5\n", "01;urban;800;2.5;600.0;0.75"),
        ("area\tzone\tw\n01\turban\t800\n", "01\turban\t800\t600.0\t0.75"),
        ('area,zone,w,x\n01,urban,800,"1,2"\n', '01,urban,800,"1,2",600.0,0.75'),
    ],
)
def test_a_file_from_a_statistical_package_is_read_and_keeps_its_style(calibrate, tmp_path, survey, line):
    calibrate(survey, "--output", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines()[1] == line


def test_only_the_flags_of_the_controls_used_are_reported(calibrate, dataset):
    upload(
        dataset,
        "code,name,date,zone,population\nN,Norte,2000-01-01,urban,690\nN,Norte,2000-01-01,rural,410\n"
        "S,Sur,2000-01-01,urban,50\nS,Sur,2000-01-01,rural,0\n",
        source="regions",
    )
    assert "shares_borrowed" in calibrate("area,zone,w\n01,urban,4\n", "--shares-from", "regions")[1]
    assert "shares_borrowed" not in calibrate("area,zone,w\nN,urban,4\n", "--shares-from", "regions")[1]


def test_the_codes_cannot_be_the_weights(calibrate):
    with pytest.raises(CommandError, match="--weight-column: That is the column of area codes"):
        calibrate(SURVEY, "--weight-column", "area")


def test_a_workbook_comes_back_with_its_report(calibrate, tmp_path):
    book, content = openpyxl.Workbook(), io.BytesIO()
    moment = dt.datetime(2000, 1, 2, 14, 30)
    for row in (["area", "zone", "w", "at"], [1, "urban", 1.5], [1, "urban", 4.5, moment]):
        book.active.append(row)
    book.create_sheet("South").append([3, "urban", 2])
    book.save(content)
    _, report = calibrate(content.getvalue(), "--output", tmp_path / "out.xlsx")
    assert "These are left out: South." in report
    result = open_workbook((tmp_path / "out.xlsx").read_bytes())
    assert [cell.value for cell in result["Records"][3]] == [1, "urban", 4.5, moment, 450, 100]
    assert ["01", "Alto", "urban", 2, 6, 600, 100, None] in body(result["Factors"])


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        ("area,zone,w\n01,urban,\n", "survey.csv, C2: “” is not a weight"),
        ("area,zone,w\n01,urban,4\n01,rural,-1\n", "C3: “-1” is not a weight"),
        ("area,zone,w\n01,urban,1.234\n01,urban,987\n", "C2: “1.234” could have decimals or thousands"),
        ("area,zone,w\n01,urban,4\nN,urban,4\n", r"both Norte \(N\) and Alto \(01\)"),
        ("area,zone,peso\n01,urban,4\n", "--weight-column: .* which has: area, zone, peso"),
        ("area,w\n01,4\n", "--by: .* column “zone”"),
        ("area,zone,w\n77,urban,4\n", "The first has “77 · urban”, and a control has “01 · rural”"),
        ("area,zone,w\n01,urban,4,5\n01,urban,4\n", "row 2 has a different number of fields"),
        ("area,zone,w\n", "no records"),
        ("area,zone,w,calibrated_weight\n01,urban,4,4\n", "already has a column"),
    ],
)
def test_a_bad_survey_is_refused_at_its_cell(calibrate, survey, message):
    with pytest.raises(CommandError, match=message):
        calibrate(survey)


def test_the_page_returns_the_file_and_keeps_nothing(client, dataset, viewer, outsider):
    upload(dataset, COUNTS)
    url = "/datasets/test/calibrate/"
    client.force_login(outsider)
    assert client.get(url).status_code == 404
    client.force_login(viewer)
    assert "errorlist" not in client.get(url).text
    form = {"date": "2000-01-01", "code_column": "area", "weight_column": "w", "by": "zone"}
    assert "Choose the survey file" in client.post(url, form).text
    response = client.post(url, form | {"survey": SimpleUploadedFile("s.csv", SURVEY.encode())})
    assert b"6,03,urban,25,7,50.0,2.0" in base64.b64decode(response.context["file_url"].partition(",")[2])
    assert "Extreme factor" in response.text
    assert Upload.objects.count() == 1
