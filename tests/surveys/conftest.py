import pytest

from tests.helpers import run, upload

#: Fictional. Sex and zone are independent in each area, so raked weights can be worked out by hand.
_BY_SEX_AND_ZONE = "code,name,date,sex,zone,population\n" + "".join(
    f"{code},{name},2000-01-01,{sex},{zone},{people * times}\n"
    for code, name, times in (("01", "Alto", 1), ("02", "Bajo", 2))
    for sex, zone, people in (
        ("female", "urban", 450),
        ("female", "rural", 150),
        ("male", "urban", 300),
        ("male", "rural", 100),
    )
)


@pytest.fixture
def rake(dataset, tmp_path):
    """Runs the command on a survey that has the columns `area` and `w`."""
    upload(dataset, _BY_SEX_AND_ZONE)

    def call(survey, *more):
        if isinstance(survey, str):
            (path := tmp_path / "survey.csv").write_bytes(survey.encode())
        flags = ["--date", "2000-01-01", "--code-column", "area", "--weight-column", "w"]
        return run("calibrate", path if isinstance(survey, str) else survey, *flags, *more)

    return call
