import datetime as dt

import pytest
from django.utils import translation

from popweb.imports.exporting import to_file
from popweb.imports.importing import import_file, read_file
from popweb.imports.indicators import INDICATORS
from popweb.imports.layout import Layout
from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.registry.models import Dataset, Indicator
from tests.helpers import SEGREGATION, upload

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

HEADER = "code,date,indicator,value,sex,age_group\n"


@pytest.fixture
def send(dataset):
    upload(dataset, *SEGREGATION)

    def send(content, **options):
        content = content.encode() if isinstance(content, str) else content
        return import_file(dataset=dataset, user=None, file_name="f", content=content, **options)

    return send


def stored():
    return sorted(Indicator.objects.values_list("area__code", *Indicator.KEY, "value", "label"))


def test_a_spanish_file_is_recognised_and_a_blank_is_not_zero(send):
    preview = send(
        "Código;Año;Indicador;Valor;Sexo;Grupo de edad\n"
        "N;2010;survival;0,95;Mujeres;85 y más\n"
        "001;2025;Salario Medio;1.250;Ambos sexos;Total\n"
        "002;2010;class;Pequeña agrícola;;\n"
        "003;2010;dwellings;;;\n"
    )
    assert stored() == [
        ("001", "salario_medio", dt.date(2025, 7, 1), "", "", 1250, ""),
        ("002", "class", dt.date(2010, 1, 1), "", "", None, "Pequeña agrícola"),
        ("N", "survival", dt.date(2010, 1, 1), "female", "85+", 0.95, ""),
    ]
    assert "D5: Rows with no value are left out" in str(preview.report.warnings()[0])
    assert any("only the regression" in note.text for note in preview.report.notes())


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("001,2010,fertility,85,,20-24", "D2: “fertility” must be from 0 to 0.6. Births per woman"),
        ("001,2010,fertility,0.1,male,20-24", "E2: .* cannot be given for this sex"),
        ("001,2010,fertility,0.1,,", "F2: Write an age group"),
        ("001,2010,fertility,0.1,,60-64", "F2: .* from 10 to 54"),
        ("001,2010,survival,0.9,,1-4", "F2: Write an age group"),
        ("001,2010,survival,0.9,other,0-4", "E2: Write male or female"),
        ("001,2010,dwellings,10,,0-4", "F2: .* not given by age"),
        ("001,2010,land_area,0,,", "D2: .* from 0.001"),
        ("001,2010,wages,high,,", "D2: “high” is not a number"),
        ("001,2010,class,-,,", "D2: “-” is not a number"),
        ("001,2010,wages,1.250,,", "may be 1250 or a number with decimals"),
        ("001,,wages,1,,", "B2: Give this row a date"),
        ("001,2010,,1,,", "C2: Write a name"),
        ("009,2010,wages,1,,", "A2: “009” does not identify an area"),
        ("001,2010,wages,1,,\n001,2010-01-01,Wages,2,,", "D3: D2 has another value"),
    ],
)
def test_errors_name_the_cell_and_save_nothing(send, row, message):
    with pytest.raises(Refusal, match=message):
        send(f"{HEADER}{row}\n002,2010,wages,1,,\n")
    assert not stored()


def test_counts_in_the_same_layout_are_not_taken_for_indicators():
    content = b"code,name,date,indicator,value\n003,Cerro,2020-01-01,Total population,950\n"
    assert read_file(content, Layout(), Dataset()).kind.name == "counts"


def test_overwriting_needs_consent_and_can_be_undone(send):
    send(f"{HEADER}001,2010,dwellings,300,,\n")
    before, changed = stored(), f"{HEADER}001,2010,dwellings,310,,\n002,2010,dwellings,80,,\n"
    with pytest.raises(Refusal, match="dwellings, 2010-01-01: 300 → 310"):
        send(changed)
    preview = send(changed, replace=True)
    assert [row[-2] for row in stored()] == [310, 80]
    undo_import(upload=preview.upload, user=None)
    assert stored() == before


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("value", ["1.2340", "0", "-0.00001", "123456789012"])
def test_an_export_reads_back_unchanged(send, dataset, file_format, value):
    send(f"{HEADER}001,2010,wages,{value},,\n001,2010,class,=1+1,,\n")
    before, content = stored(), to_file(INDICATORS.export(dataset, ""), file_format, "indicators")
    Indicator.objects.all().delete()
    send(content)
    assert stored() == before


def test_a_header_may_be_repeated_among_the_rows(load):
    load("code,date,population\n001,2010-01-01,90\n003,2010-01-01,20\n")
    header = "code,date,indicator,value\n"
    load(f"{header}001,2010,pupils,40\n{header}003,2010,pupils,7\n")
    assert dict(Indicator.objects.values_list("area__code", "value")) == {"001": 40, "003": 7}


def test_a_preview_names_the_sexes_in_the_readers_language(send):
    with translation.override("es"):
        preview = send(f"{HEADER}001,2020-01-01,survival,0.9,female,0-4\n")
    assert preview.plan.exhibits[0].rows[0][3] == "Mujeres"
