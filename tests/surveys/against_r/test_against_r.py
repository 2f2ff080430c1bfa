"""The weights of a fictional survey, against those that `weights.R` got from R's survey package."""

from pathlib import Path

import pandas as pd
import pytest

import methods
from tests.helpers import run, upload

HERE = Path(__file__).parent
SURVEY, CONTROLS, FROM_R = (
    pd.read_csv(HERE / f"{name}.csv", dtype={"code": str})
    for name in ("fictional_survey", "fictional_controls", "weights")
)
BOTH = "sex:age_group,zone"
CASES = {
    "post_stratified": {"margins": "sex:age_group"},
    "raked": {"margins": BOTH},
    "trimmed": {"margins": BOTH, "trim": "0.85,1.7"},
    "households": {"margins": BOTH, "household_column": "household"},
    "households_trimmed": {"margins": BOTH, "household_column": "household", "trim": "0.7,1.7"},
}


@pytest.mark.parametrize("case", CASES)
def test_the_library(case):
    found = methods.calibrate(SURVEY, CONTROLS, **CASES[case])
    assert found.calibrated_weight.tolist() == pytest.approx(FROM_R[case].tolist(), rel=1e-9)
    assert found.calibration_factor.tolist() == pytest.approx(
        (FROM_R[case] / SURVEY.weight).tolist(), rel=1e-9
    )


def test_the_command(dataset):
    upload(dataset, CONTROLS.assign(name="Area " + CONTROLS.code, date="2020-06-30").to_csv(index=False))
    for case, options in CASES.items():
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        flags += ["--date=2020-06-30", "--code-column=code", "--weight-column=weight"]
        rows, report = run("calibrate", HERE / "fictional_survey.csv", *flags)
        assert [float(row["calibrated_weight"]) for row in rows] == pytest.approx(
            FROM_R[case].tolist(), rel=1e-9
        )
        assert "Margins: All met" in report
        new = FROM_R[case]
        assert f"design effect, after: {1 + new.var(ddof=0) / new.mean() ** 2:.3f}" in report
    rows, _ = run(
        "calibrate", HERE / "fictional_survey.csv", *flags[-3:], "--margins=sex,zone", "--ages=0,15"
    )
    children = sum(float(row["calibrated_weight"]) for row in rows if int(row["age"]) < 15)
    assert children == pytest.approx(CONTROLS.population[CONTROLS.age_group == "0-14"].sum())


def test_limits_within_which_r_finds_no_weights_are_not_said_to_be_met():
    """With bounds = c(0.85, 1.65), R stops with "Calibration failed"."""
    with pytest.warns(UserWarning, match="These margins cannot be met"):
        found = methods.calibrate(SURVEY, CONTROLS, margins=BOTH, trim=(0.85, 1.65), report=True)
    assert not found.summary.margins_met
    assert found.survey.calibration_factor.between(0.85, 1.65).all()


def test_the_report_adds_up():
    found = methods.calibrate(SURVEY, CONTROLS, margins=BOTH, report=True)
    zones = found.margins.set_index("category").loc[["rural", "urban"]]
    assert zones.before.tolist() == pytest.approx(SURVEY.groupby("zone").weight.sum().tolist())
    assert zones.after.tolist() == pytest.approx(CONTROLS.groupby("zone").population.sum().tolist())
    factors, bars = FROM_R.raked / SURVEY.weight, found.histogram
    assert [found.summary.least_factor, found.summary.greatest_factor] == pytest.approx(
        [factors.min(), factors.max()]
    )
    assert bars.records.tolist() == [
        factors.between(*ends).sum() for ends in zip(bars["from"], bars.to, strict=True)
    ]
    assert bars.records.sum() == len(SURVEY)
