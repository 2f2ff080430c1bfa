import base64

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from tests.helpers import COUNTS, EVENTS, body, open_workbook, run, upload

HEADER = "area,home,sex,zone,w\n"
#: Nobody is male and rural, so the full cross has an empty cell.
SURVEY = f"{HEADER}01,1,female,urban,300\n01,2,female,rural,300\n01,3,male,urban,300\n"
ONE_AREA = ("--margins", "sex,zone", "--area", "01")


def weights(rows):
    return [float(row["calibrated_weight"] or "nan") for row in rows]


def test_margins_are_met_where_the_cross_has_an_empty_cell(rake, tmp_path):
    rows, report = rake(SURVEY, *ONE_AREA, "--report", tmp_path / "report.xlsx")
    assert weights(rows) == pytest.approx([350, 250, 400])
    assert "Margins: All met" in report
    assert "Range of the factors: 0.833 to 1.333" in report
    assert f"design effect, after: {3 * (350**2 + 250**2 + 400**2) / 1000**2:.3f}" in report
    book = open_workbook((tmp_path / "report.xlsx").read_bytes())
    assert body(book["Margins"])[1] == pytest.approx(["sex", "male", 1, 400, 300, 400, -25, 0, 0], abs=1e-6)
    assert [row[4] for row in body(book["Thin cells"])] == [1, 1, 2, 2]
    assert sum(row[1] for row in body(book["Histogram"])) == 3


def test_a_margin_with_an_empty_cell_is_named_and_the_other_is_met(rake):
    rows, report = rake(f"{HEADER}01,1,female,urban,500\n01,2,male,urban,500\n", *ONE_AREA)
    assert weights(rows) == pytest.approx([600, 400])
    assert "Margins: Not met: zone\n" in report
    assert "250 people unrepresented: Alto · rural" in report


def test_merging_leaves_nobody_unrepresented(rake, tmp_path):
    survey = f"{HEADER}01,1,female,urban,500\n01,2,male,urban,500\n"
    rows, report = rake(
        survey, *ONE_AREA, "--merge-thin", "--min-records", "1", "--report", tmp_path / "r.xlsx"
    )
    assert weights(rows) == pytest.approx([600, 400])
    assert "Margins: All met" in report
    assert "2 cells were merged into 1" in report
    margins = body(open_workbook((tmp_path / "r.xlsx").read_bytes())["Margins"])
    assert [line[1:6] for line in margins[2:]] == [["rural", 0, 250, 0, 0], ["urban", 2, 750, 1000, 1000]]


def test_margins_that_contradict_each_other_in_the_sample_are_named(rake):
    rows, report = rake(f"{HEADER}01,1,female,urban,500\n01,2,male,rural,500\n", *ONE_AREA)
    assert sum(weights(rows)) == pytest.approx(1000)
    assert "These margins cannot be met: sex, zone." in report
    assert "All met" not in report


def test_limits_that_leave_out_the_overall_factor_are_explained(rake):
    rows, report = rake(SURVEY.replace("300", "1"), *ONE_AREA, "--trim", "0,5; 2")
    assert weights(rows) == [2, 2, 2]
    assert "The overall factor, 333.3333, is itself outside the limits" in report


def test_households_are_numbered_within_their_area(rake):
    survey = HEADER + "".join(
        f"{a},1,female,urban,9\n{a},1,male,urban,9\n{a},2,female,urban,9\n" for a in "12"
    )
    rows, report = rake(survey, "--by", "sex", "--household-column", "home")
    assert weights(rows) == pytest.approx([400, 400, 200, 800, 800, 400])
    assert "Households: 4" in report


def test_columns_and_codes_can_be_named(rake):
    survey = SURVEY.replace("sex", "P1").replace("female", "2").replace("male", "1")
    rows, _ = rake(survey, *ONE_AREA, "--columns", "sex=P1", "--recode", "sex:1=Hombres,2=female")
    assert weights(rows) == pytest.approx([350, 250, 400])


def test_a_margin_comes_from_the_one_source_that_counts_it(rake, dataset):
    counts = "code,name,date,ethnicity,population\n01,Alto,2000-01-01,a,35\n01,Alto,2000-01-01,b,65\n"
    upload(dataset, counts + "02,Bajo,2000-01-01,a,130\n02,Bajo,2000-01-01,b,70\n", source="other")
    survey = "area,sex,ethnicity,w\n01,female,a,1\n01,female,b,1\n01,male,b,1\n"
    assert weights(rake(survey, "--margins", "sex,ethnicity")[0]) == pytest.approx([350, 250, 400])


def test_lines_come_back_as_they_were_written(rake, tmp_path):
    lines = ['"01",1,"female",urban,600,"a,\n""b"""', "", ",,,,,", '01,2,male,urban,400,"=1"', "01,3,x,,1,-9"]
    rake("area,home,sex,zone,w,x\n" + "\n".join(lines), "--by", "sex", "--output", tmp_path / "out.csv")
    written = (tmp_path / "out.csv").read_bytes().decode().split("\r\n")[1:]
    assert written == [f"{lines[0]},600.0,1.0", "01,2,male,urban,400,'=1,400.0,1.0", f"{lines[4]},,", ""]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("text", ["=1", "+A1", "@x", "-1+A1", "'=1", '"\tx"', '"-x"'])
def test_text_that_a_spreadsheet_would_run_is_guarded(rake, tmp_path, separator, text):
    survey = f"x,area,w,y\n{text},01,5,a\nb,01,5,{text}\n".replace(",", separator)
    rake(survey, "--output", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().count("'" + text.strip('"')) == 2


@pytest.mark.parametrize(
    ("survey", "flags", "message"),
    [
        (SURVEY, "--margins sex:zone:city", "--margins: A margin is one dimension, or two"),
        (SURVEY, "--margins sex,tribe", "--margins: .* no counts by “tribe”"),
        (SURVEY, "--margins sex --by zone", "--by: “zone” is in none of the margins"),
        (SURVEY, "--trim 2,0.5", "--trim: Give the least and then the greatest"),
        (SURVEY, "--trim 0.5", "--trim: Give the least"),
        (SURVEY, "--recode sex", "--recode: Write it as"),
        (SURVEY, "--by sex --columns zone=x", "--columns: “zone” is in none"),
        (
            SURVEY + "\n01,,male,urban,1\n",
            "--household-column home",
            "survey.csv, B6: the household is blank",
        ),
        (SURVEY + "01,3,male,urban,1\n", "--household-column home --trim 0.5,2", "--trim: survey.csv, E4"),
        (SURVEY + '01,"4,male,urban,1\n', "", "quotation mark at line 5"),
    ],
)
def test_refusals(rake, survey, flags, message):
    with pytest.raises(CommandError, match=message):
        rake(survey, *flags.split())


def test_the_page_rakes_and_reports(rake, client, viewer):
    client.force_login(viewer)
    url, form = (
        "/datasets/test/calibrate/",
        {"date": "2000-01-01", "code_column": "area", "weight_column": "w"},
    )
    assert 'value="sex:zone"' in client.get(url).text
    form |= {"margins": ["sex", "zone"], "area": "01", "survey": SimpleUploadedFile("s.csv", SURVEY.encode())}
    response = client.post(url, form)
    lines = base64.b64decode(response.context["file_url"].partition(",")[2]).decode().splitlines()
    assert [float(line.split(",")[5]) for line in lines[1:]] == pytest.approx([350, 250, 400])
    assert sum(response.context["chart"].figure["data"][0]["y"]) == 3
    assert response.context["form"]["margins"].value() == ["sex", "zone"]


def test_people_whom_every_margin_lacks_are_not_added_to_the_others(rake):
    survey = f"{HEADER}01,1,female,urban,100\n01,2,male,urban,100\n"
    rows, report = rake(survey, "--margins", "zone,zone:sex", "--area", "01")
    assert weights(rows) == pytest.approx([450, 300])
    assert "250 people unrepresented" in report
    assert "added to other cells" not in report
    assert "added to other cells" in rake(survey, *ONE_AREA)[1]


def test_strict_writes_the_report_but_no_weights_that_miss_a_margin(rake, tmp_path):
    files = "--output", tmp_path / "out.csv", "--report", tmp_path / "report.xlsx"
    with pytest.raises(CommandError, match="these margins are not met: zone"):
        rake(SURVEY.replace("rural", "urban"), *ONE_AREA, "--strict", *files)
    assert (files[1].exists(), files[3].exists()) == (False, True)
    assert weights(rake(SURVEY, *ONE_AREA, "--strict")[0]) == pytest.approx([350, 250, 400])


def test_a_household_in_two_areas_is_named_unless_each_area_numbers_its_own(rake):
    afresh = f"{HEADER}01,1,female,urban,9\n02,1,male,urban,9\n"
    assert "more than one area" not in rake(afresh, "--household-column", "home")[1]
    report = rake(f"{afresh}01,2,male,urban,9\n02,3,male,urban,9\n", "--household-column", "home")[1]
    assert "more than one area, and get a weight in each: 1." in report


def test_households_of_areas_that_have_merged_stay_apart(dataset, tmp_path):
    counts = "A,Alto,N,Norte,2000-01-01,100\nB,Bajo,N,Norte,2000-01-01,100\nA,Alto,N,Norte,2010-01-01,400\n"
    upload(dataset, COUNTS + counts, EVENTS + "2005-01-01,merger,B,A,\n")
    (path := tmp_path / "survey.csv").write_text("area,home,w\nA,1,10\nB,1,30\n")
    flags = "--date 2010-01-01 --code-column area --weight-column w --household-column home"
    assert weights(run("calibrate", path, *flags.split())[0]) == pytest.approx([100, 300])
