import pytest
from django.utils import translation

from popweb.pages.templatetags.imports import shown
from tests.imports.files import COUNTS


@pytest.fixture(autouse=True)
def _counts(load):
    load(COUNTS)


def test_births_of_one_sex_are_not_read_as_all_births(look):
    [error] = look("Código,Año,Sexo,Nacimientos\n05001,2004,Hombre,45\n05001,2004,Mujer,45\n").errors
    assert error.cell == "C1"
    assert not look("Código,Año,Sexo,Nacimientos\n05001,2004,Ambos sexos,90\n").errors


def test_unused_figures_get_a_warning(look):
    [warning] = look("Código,Año,Nacimientos,Decesos,Tasa\n05001,2004,90,40,12\n").warnings()
    assert warning.cell == "D1"


def test_the_total_of_some_areas_gets_a_warning(look):
    table = "Código,Año,Nacimientos\n05001,2004,90\n05002,2004,9\nTotal,2004,99\n"
    assert [warning.cell for warning in look(table).warnings()] == ["A4"]
    assert not look(f"{table}08001,2004,0\n").warnings()


def test_a_preview_shows_decimals_with_the_readers_marks():
    with translation.override("pt-br"):
        assert [shown(cell) for cell in (3.5, 1234.125, 0.0, 1e-05)] == ["3,5", "1.234,125", "0", "0,00001"]
