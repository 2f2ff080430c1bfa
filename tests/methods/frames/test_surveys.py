import numpy as np
import pandas as pd
import pytest

import methods
from tests.helpers import run, upload
from tests.methods.frames.support import frame

COUNTS = "code,name,parent_code,parent_name,date,sex,population\n" + "".join(
    f"{code},Area {code},N,Norte,{year}-01-01,{sex},{people * times}\n"
    for year, times in ((2000, 1), (2010, 2))
    for code, sex, people in (
        ("01", "male", 100),
        ("01", "female", 120),
        ("02", "male", 80),
        ("02", "female", 90),
    )
)
SURVEY = "code,sex,weight\n01,male,10\n01,Hombres,30\n01,female,50\n02,male,40\n02,female,40\n"
CONTROLS = methods.interpolate(frame(COUNTS), "2000-01-01", by="sex")


@pytest.mark.parametrize("dtype", [str, None])
def test_each_cell_is_scaled_to_its_control(dtype):
    found = methods.calibrate(frame(SURVEY, dtype), CONTROLS)
    assert found.calibrated_weight.tolist() == [25, 75, 120, 80, 90]
    assert found.calibration_factor.tolist() == [2.5, 2.5, 2.4, 2, 2.25]


def test_it_gives_the_rows_of_the_command(dataset, tmp_path):
    upload(dataset, COUNTS)
    (path := tmp_path / "survey.csv").write_text(SURVEY)
    flags = ["--date", "2004-05-15", "--by", "sex", "--code-column", "code", "--weight-column", "weight"]
    found = methods.calibrate(frame(SURVEY), methods.interpolate(frame(COUNTS), "2004-05-15", by="sex"))
    assert found.astype(str).to_dict("records") == run("calibrate", path, *flags)[0]


def test_unknown_records_and_empty_cells_are_warned_of():
    with pytest.warns(UserWarning, match="unknown code|unrepresented") as caught:
        found = methods.calibrate(frame(SURVEY.replace("02,male", "09,male")), CONTROLS)
    assert np.isnan(found.calibrated_weight[3])
    assert str(caught[0].message).endswith("There are 1: 09 · male")
    assert str(caught[1].message).endswith("80 people unrepresented: 02 · male")


@pytest.mark.parametrize(
    ("survey", "controls", "message"),
    [
        (SURVEY + "N,male,5", CONTROLS, "both N and 01, which is inside it"),
        (SURVEY + "01,male,-5", CONTROLS, "survey, row 5, weight: '-5' is negative"),
        (SURVEY.replace("sex", "sexo"), CONTROLS, "survey: these columns are missing: sex"),
        (SURVEY, frame(COUNTS)[["code", "date", "sex", "population"]], "they are of 2 dates"),
        (SURVEY, CONTROLS.iloc[[4, 4]], "already has a control"),
    ],
)
def test_refusals(survey, controls, message):
    with pytest.raises(ValueError, match=message):
        methods.calibrate(frame(survey), controls)


def test_each_frame_of_controls_is_a_margin():
    zones = frame("code,zone,population\n01,urban,120\n01,rural,100\n02,urban,170\n")
    survey = frame(SURVEY).assign(
        area=["urban", "rural", "rural", "urban", "urban"], weight=[20, 20, 50, 40, 40]
    )
    survey.loc[5] = ["01", "female", 50, "urban"]
    found = methods.calibrate(survey, [CONTROLS, zones], columns={"zone": "area"})
    # The old weights of 01 have no association, so each cell is its two margins' product over the total.
    expected = [100 * 120 / 220, 100 * 100 / 220, 120 * 100 / 220, 80, 90, 120 * 120 / 220]
    assert found.calibrated_weight.tolist() == pytest.approx(expected)


def test_exact_ages_and_narrower_groups_are_grouped():
    controls = frame("code,age_group,population\n01,0 a 14,30\n01,15-64,40\n01,65+,50\n")
    ages = [0, 14.9, "5-9", 15, "64 años", 65, "80+", "10-19", 999, -1, None]
    with pytest.warns(UserWarning, match="There are 4: 01 · 10-19, 01 · 999, 01 · -1, 01 · $"):
        found = methods.calibrate(pd.DataFrame({"code": "01", "edad": ages, "weight": 15}), controls)
    np.testing.assert_allclose(found.calibrated_weight, [10, 10, 10, 20, 20, 25, 25, *[np.nan] * 4])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"margins": "sex,zone"}, "margins: no controls are by zone"),
        ({"margins": "sex:"}, "margins: 'sex:' is not a margin"),
        ({"trim": (2, 0.5)}, "trim: give the least and the greatest"),
        ({"household_column": "home"}, "these columns are missing: home"),
        ({"columns": {"zone": "z"}}, "columns: zone is in no margin"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        methods.calibrate(frame(SURVEY), CONTROLS, **options)
