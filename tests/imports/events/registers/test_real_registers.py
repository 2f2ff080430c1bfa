"""Three offices' registers, against figures worked out from them without popweb."""

import csv

import pytest

from tests.helpers import figures, run
from tests.imports import stored


@pytest.fixture
def folder(real_data):
    return real_data / "registers"


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def lowest(boundaries, *dates):
    """The figures of the areas that have none inside them."""
    rows, _errors = run("series", "--boundaries", boundaries, "--dates", ",".join(dates), "--level", 2)
    return figures(rows)


def test_france_from_insees_movements_of_communes(folder, load, dataset):
    load((folder / "france_communes.csv").read_bytes())
    register = (folder / "france_mouvements-communes.csv").read_bytes()
    warnings = " ".join(warning.text for warning in load(register, kind="events").report.warnings())
    assert all(name in warnings for name in ("Freigné", "Le Puy-Saint-Bonnet", "Le Fresne-sur-Loire"))
    assert {code[:2] for code in stored.names(dataset)} == {"14", "49", "50", "TO"}

    expected = figures(rows_of(folder / "france_on_2021_boundaries.csv"))
    found = lowest("2021-01-01", *sorted({date for _code, date in expected}))
    assert len(expected) == 9113
    assert {key: found.get(key) for key in expected} == expected
    assert len(lowest("latest", "2019-01-01")) == 1147
    latest = lowest("latest", "1999-03-08", "2014-01-01")
    assert (latest["14654", "1999-03-08"], latest["14666", "2014-01-01"]) == (7812, 1827)
    assert load(register, kind="events").upload is None


@pytest.mark.parametrize("sheet", ["", "2006-2020"])
def test_germany_from_bbsrs_conversion_keys(folder, load, dataset, sheet):
    load((folder / "germany_districts.csv").read_bytes())
    load((folder / "germany_ref-kreise-umrech-2020-1990-2019.xlsx").read_bytes(), sheet=sheet)
    expected = figures(rows_of(folder / "germany_on_2020_boundaries.csv"))
    assert len(expected) == 401
    assert lowest("latest", "2006-12-31") == pytest.approx(expected, abs=53)


def test_switzerland_from_the_historical_list_of_municipalities(folder, load, dataset):
    """The list has no counts, so each municipality of two dates gets a fictional 1,000 people."""
    path = folder / "switzerland_municipality_mutations.csv"
    versions = [row for row in rows_of(path) if row["mEntryMode"] == "Municipality"]

    def in_force(date):
        return [row for row in versions if row["mAdmissionDate"] <= date <= row["mAbolitionDate"]]

    counts = [
        f'{row["mId"]},"{row["mLongName"]}",{row["cAbbreviation"]},{date},1000\n'
        for date in ("1990-12-04", "2005-06-30")
        for row in in_force(date)
    ]
    load("code,name,parent_code,date,population\n" + "".join(counts))
    load(path.read_bytes())
    for date, number in {"2000-01-01": 2899, "2010-01-01": 2596, "2023-01-01": 2136}.items():
        found = lowest(date, "2005-06-30")
        assert len(found) == number
        assert {code for code, _date in found} == {row["mId"] for row in in_force(date)}
    assert sum(found[code, "2005-06-30"] for code in ("1630", "1631", "1632")) == 27_000
    assert ("2022-01-01", "merger", "661", "2275", None, "") in stored.events(dataset)
