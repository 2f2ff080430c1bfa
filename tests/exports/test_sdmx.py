"""SDMX as pysdmx and sdmx1 read it, and the status of each figure."""

import csv
import io

import pytest
import sdmx
from django.core.management import call_command
from pysdmx.io import get_datasets, read_sdmx

from tests.exports.test_exchange import BY_SEX, THREE_CENSUSES, hostile, table, text_of, written  # noqa: F401
from tests.helpers import COUNTS, SEGREGATION, run, upload
from tests.results.dated_areas import series, upload_dated

CENSUSES = "2000-01-01,2010-01-01"


def read_by_both(write):
    """Each reader's observations are those of the file, and every code is in its list."""
    structure = write("sdmx-structure")
    lines = table(write("sdmx-csv"))
    definition = sdmx.read_sdmx(io.BytesIO(structure.encode())).dataflow["POPULATION"].structure
    keys = [dimension.id for dimension in definition.dimensions]
    expected = [(*(line[key] for key in keys), line["OBS_VALUE"], line["OBS_STATUS"]) for line in lines]
    message = sdmx.reader.csv.Reader().convert(io.BytesIO(write("sdmx-csv").encode()), structure=definition)
    assert expected == [
        (*(o.dimension[key].value for key in keys), o.value, o.attached_attribute["OBS_STATUS"].value)
        for o in message.data[0].obs
    ]
    for component in [*definition.dimensions.components[:-1], definition.attributes.get("OBS_STATUS")]:
        assert {line[component.id] for line in lines} <= set(component.local_representation.enumerated.items)

    # This also checks it against the schemas of SDMX-ML.
    components = read_sdmx(structure, validate=True).get_data_structure_definitions()[0].components
    assert {component.id for component in components} == set(table(write("sdmx-csv-1"))[0]) - {"DATAFLOW"}
    for name in ("sdmx-csv", "sdmx-csv-1"):
        (found,) = get_datasets(write(name), structure)
        frame = found.data[[*keys, "OBS_VALUE", "OBS_STATUS"]].astype("string").fillna("")
        assert list(frame.itertuples(index=False, name=None)) == expected
    return definition


def test_both_readers_take_the_data_with_its_structure(written):  # noqa: F811
    read_by_both(written)


def test_unions_reused_codes_and_people_not_assigned_have_valid_codes(dataset):
    result = series(upload_dated(dataset))
    areas = read_by_both(lambda name: text_of(result, name)).dimensions.get("REF_AREA")
    codes = areas.local_representation.enumerated
    assert {"Q$3Aunassigned", "E$2BN", "A@2002-01-01"} <= set(codes.items)
    assert str(codes["A@2002-01-01"].name) == "Alder"
    assert codes["Q$3Aunassigned"].parent.id == "Q"


def test_hostile_names_give_a_valid_structure(hostile):  # noqa: F811
    hostile.rows[0] = hostile.rows[0]._replace(categories=("65+\x00<&",))
    message = read_sdmx(text_of(hostile, "sdmx-structure"), validate=True)
    names = {code.id: code.name for codes in message.get_codelists() for code in codes}
    assert names["65$2B$00$3C$26"] == "65+ <&"
    assert names["01"] == "東京都 Ωμέγα"


def test_version_1_has_the_same_observations_under_its_own_header(written):  # noqa: F811
    first, second = (list(csv.reader(io.StringIO(written(name)))) for name in ("sdmx-csv-1", "sdmx-csv"))
    assert first[0] == ["DATAFLOW", *(name.removesuffix("[]") for name in second[0][3:])]
    assert first[1:] == [["POPWEB:POPULATION(1.0)", *line[3:]] for line in second[1:]]


def statuses(*arguments, command="series"):
    """By area and any categories: a letter for each date."""
    found = {}
    for line in run(command, "--format=sdmx-csv", *arguments)[0]:
        key = " ".join(list(line.values())[3 : list(line).index("TIME_PERIOD")])
        found[key] = found.get(key, "") + line["OBS_STATUS"]
    return found


@pytest.mark.parametrize(
    ("boundaries", "expected"),
    [
        ("historical", {"001": "AEAE", "002": "MEAE", "003": "AEAE", "N": "AEAE"}),
        ("latest", {"001": "EEAE", "002": "EEAE", "003": "AEAE", "N": "AEAE"}),
        ("2000-01-01", {"001": "AEEE", "003": "AEAE", "N": "AEAE"}),
        ("comparable", {"001$2B002": "AEAE", "003": "AEAE", "N": "AEAE"}),
    ],
)
def test_only_a_count_on_its_own_boundaries_is_normal(dataset, boundaries, expected):
    upload(dataset, *SEGREGATION)
    dates = "2000-01-01,2007-01-01,2010-01-01,2012-01-01"
    assert statuses("--dates", dates, "--extrapolate", "--boundaries", boundaries).items() >= expected.items()


def test_a_stand_in_and_the_sums_that_hold_it_are_estimates(dataset):
    upload(dataset, THREE_CENSUSES.replace("01,Area 1,T,All,1990-01-01,3090\n", ""))
    found = statuses("--dates", "1980-01-01,1990-01-01")
    assert (found["01"][1], found["T"][1], found["02"]) == ("E", "E", "AA")


def test_a_doubtful_count_has_low_reliability_but_an_estimate_stays_one(dataset):
    upload(dataset, COUNTS + "A,A,,,2000-01-01,100\nA,A,,,2010-01-01,9000\n")
    assert statuses("--dates", "2000-01-01,2005-01-01")["A"] == "UE"


def test_a_count_that_is_prorated_or_corrected_is_an_estimate(dataset):
    upload(dataset, *SEGREGATION, COUNTS + "S,Sur,,,2000-01-01,400\nS,Sur,,,2010-01-01,950\n")
    found = statuses("--dates", CENSUSES, "--reconcile", "top-down")
    assert found["003"][1] == "E"
    assert found["S"][1] == "U"
    upload(dataset, "code,date,omission_rate\n001,2010-01-01,5\n")
    assert statuses("--dates", CENSUSES, "--corrected")["001"] == "AE"


def test_categories_are_counts_only_where_the_census_has_them(dataset):
    upload(dataset, BY_SEX, "code,name,date,population\n01,01,2005-01-01,230\n02,02,2005-01-01,250\n")
    found = statuses("--dates", "2000-01-01,2005-01-01,2007-01-01", "--by", "sex")
    assert {key: letters for key, letters in found.items() if key.endswith("_T")}.keys() >= {"01 _T", "02 _T"}
    assert all(letters == ("AAE" if key.endswith("_T") else "AEE") for key, letters in found.items())


def test_the_margins_of_a_counted_table_are_counts(dataset):
    lines = BY_SEX.replace("sex,", "zone,sex,").splitlines(keepends=True)
    cells = (line.replace("-01,", f"-01,{zone},") for line in lines[1:] for zone in ("urban", "rural"))
    upload(dataset, lines[0] + "".join(cells))
    found = statuses("--dates", "2000-01-01,2005-01-01", "--by", "sex", "--by", "zone")
    assert len(found) == 3 * 9
    assert set(found.values()) == {"AE"}


def test_a_group_is_counted_if_all_its_areas_are(dataset):
    groups = "code,grouping,group_code,group_name\n01,g,X,X\n02,g,X,X\n03,g,Y,Y\n04,g,Y,Y\n"
    upload(dataset, THREE_CENSUSES.replace("01,Area 1,T,All,1990-01-01,3090\n", ""), groups)
    found = statuses("--dates", "1990-01-01,1995-01-01,2010-01-01", "--grouping", "g")
    assert (found["X"], found["Y"]) == ("EEA", "AEA")


def test_a_forecast_is_one_whatever_its_flags_and_its_base_is_a_count(dataset):
    upload(dataset, THREE_CENSUSES)
    dates = ("--dates", "2010-01-01,2015-01-01,2060-01-01")
    assert any(line["flag"] for line in run("project", *dates)[0])
    assert set(statuses(*dates, command="project").values()) == {"AFF"}


def test_the_structure_is_written_for_a_name_that_ends_in_xml(dataset, tmp_path):
    upload(dataset, *SEGREGATION)
    call_command("series", "--dataset=test", "--language=es", output=tmp_path / "a.xml", stderr=io.StringIO())
    message = sdmx.read_sdmx(io.BytesIO((tmp_path / "a.xml").read_bytes()))
    assert message.codelist["CL_REF_AREA"]["001"].name["es"] == "Álamo"
