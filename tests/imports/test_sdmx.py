"""popweb reads back the SDMX-CSV that it writes."""

import io

import pytest
from django.core.management import call_command

from popweb.imports.importing import import_file
from popweb.lib.errors import Refusal
from popweb.registry.models import Count, Dataset
from tests.helpers import SEGREGATION, run, upload
from tests.results.dated_areas import COUNTED, upload_dated

CENSUSES = ("--dates", "2000-01-01,2010-01-01")
BY_AGE = "code,name,parent_code,parent_name,date,sex,age,population\n" + "".join(
    f"{code},Area {code},T,All,{year}-01-01,{sex},{age},{year - 1900 + 7 * int(code) + len(sex) * len(age)}\n"
    for code in ("01", "02")
    for year in (2000, 2010)
    for sex in ("women", "men")
    for age in ("0-64", "65+")
)
both_versions = pytest.mark.parametrize("file_format", ["sdmx-csv", "sdmx-csv-1"])


def written(file_format, *arguments):
    output = io.StringIO()
    call_command(
        "series", "--dataset=test", "--format", file_format, *arguments, stdout=output, stderr=io.StringIO()
    )
    return output.getvalue()


def read(text, dataset=None, source="census"):
    dataset = dataset or Dataset.objects.create(name="Copy", slug="copy")
    return import_file(dataset=dataset, user=None, file_name="a.csv", content=text.encode(), source=source)


def people(*arguments, dataset):
    rows = run("series", *CENSUSES, *arguments, dataset=dataset)[0]
    return [{name: cell for name, cell in row.items() if name not in ("growth_rate", "flag")} for row in rows]


@both_versions
def test_totals_come_back_with_their_names_and_their_tree(dataset, file_format):
    upload(dataset, *SEGREGATION)
    read(written(file_format, *CENSUSES))
    assert people(dataset="copy") == people(dataset="test")


@both_versions
@pytest.mark.parametrize("by", [("--by", "age"), ("--by", "sex", "--by", "age")])
def test_categories_come_back_with_their_labels(dataset, file_format, by):
    upload(dataset, BY_AGE)
    read(written(file_format, *CENSUSES, *by))
    assert people(*by, dataset="copy") == people(*by, dataset="test")


@both_versions
def test_one_level_goes_into_another_source_of_its_dataset_with_a_warning_of_estimates(dataset, file_format):
    upload(dataset, *SEGREGATION)
    dates = ("--dates", "2006-01-01,2008-01-01")
    preview = read(written(file_format, *dates, "--level", "2"), dataset, "estimates")
    assert any("stored as counts: 6" in str(warning) for warning in preview.report.warnings())
    found, expected = (run("series", *dates, "--source", name)[0] for name in ("estimates", "census"))
    assert [row["population"] for row in found] == [row["population"] for row in expected]


def test_a_reused_code_and_a_moved_area_come_back_as_published(dataset):
    upload_dated(dataset)
    read(written("sdmx-csv", "--dates", ",".join(sorted({line[3] for line in COUNTED}))))
    stored = Count.objects.filter(area__dataset__slug="copy").values_list(
        "area__code", "census__date", "population"
    )
    assert {(code, str(date), count) for code, date, count in stored} >= {(c[0], *c[3:]) for c in COUNTED}


def test_an_earlier_file_with_no_parents_does_not_count_its_total_twice(dataset):
    upload(dataset, BY_AGE)
    lines = written("sdmx-csv", *CENSUSES).replace("STRUCTURE,", "STRUCTURE[;],").splitlines()
    read("".join(f"{line.rpartition(',')[0]}\n" for line in lines))
    assert people(dataset="copy") == people(dataset="test")


def test_an_error_names_the_cell_of_the_file(dataset):
    upload(dataset, *SEGREGATION)
    lines = written("sdmx-csv-1", *CENSUSES).splitlines(keepends=True)
    row = next(n for n, line in enumerate(lines, 1) if ",968," in line)
    with pytest.raises(Refusal, match=f"D{row}"):
        read("".join(lines).replace(",968,", ",-968,"))
