import pytest
from django.utils import translation

from popweb.imports.exporting import template_file, to_file
from popweb.imports.kinds import KINDS
from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.registry.models import Correction, Count
from tests.helpers import SEGREGATION
from tests.imports.files import Styled, workbook

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

HEADER = "code,date,omission_rate,corrected_population\n"


@pytest.fixture(autouse=True)
def _counts(load):
    load(SEGREGATION[0])


def stored():
    return list(
        Correction.objects.order_by("area__code").values_list(
            "area__code", "omission_rate", "corrected_population"
        )
    )


@pytest.mark.parametrize(("text", "rate"), [("2.915", 2.915), ('"2,915"', 2.915), ("3 %", 3), ("-0.5", -0.5)])
def test_a_rate_leaves_the_counts_as_counted(load, text, rate):
    counts = list(Count.objects.values())
    load(f"Código,Año,Omisión censal (%)\nN,2000,{text}\n")
    assert stored() == [("N", rate, None)]
    assert list(Count.objects.values()) == counts


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_unchanged(load, dataset, file_format):
    load(HEADER + "N,2000-01-01,2.915,\nS,2010-01-01,,950\n003,2000-01-01,0,\n")
    again = load(to_file(KINDS["corrections"].export(dataset, "census"), file_format, "corrections"))
    assert (again.upload, again.plan.tallies[0].unchanged) == (None, 3)


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_the_template_is_read_in_every_language(load, language):
    with translation.override(language):
        load(template_file(KINDS["corrections"], "csv") + b"N,2000,3,\nS,2000,,410\n")
    assert stored() == [("N", 3, None), ("S", None, 410)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("N,2001,3,", "B2: Give the date of one of the source's censuses: 2000-01-01, 2010-01-01"),
        ("N,2000,3,1030", "either an omission rate or a corrected population"),
        ("N,2000,100,", "C2: “100” is not an omission rate"),
        ("002,2000,3,", "no count in that census"),
        ("N,2000,3,\nN,2000,4,", "B3: B2 has another correction"),
    ],
)
def test_refusals_save_nothing(load, rows, message):
    with pytest.raises(Refusal, match=message):
        load(f"{HEADER}{rows}\n")
    assert stored() == []


def test_rates_that_look_like_fractions_get_a_warning(look):
    assert "read as per cent" in look(HEADER + "N,2000,0.03,\n").warnings()[0].text


def test_a_change_needs_consent_and_can_be_undone(load, owner):
    load(HEADER + "N,2000,3,\n")
    with pytest.raises(Refusal, match="differs from what is stored"):
        load(HEADER + "N,2000,,1040\n")
    upload = load(HEADER + "N,2000,,1040\n", replace=True).upload
    assert stored() == [("N", None, 1040)]
    undo_import(upload=upload, user=owner)
    assert stored() == [("N", 3, None)]


@pytest.mark.parametrize("file_format", ["xlsx", "xls", "ods"])
def test_a_rate_formatted_as_a_percentage_is_read_as_it_is_shown(load, file_format):
    rows = [
        ["code", "date", "omission_rate"],
        ["N", 2000, Styled(0.029, number_format="0.0%")],
        ["S", 2000, 4],
    ]
    load(workbook(rows, file_format))
    assert stored() == [("N", 2.9, None), ("S", 4, None)]
