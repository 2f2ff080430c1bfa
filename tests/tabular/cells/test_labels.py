import pytest
from hypothesis import given
from hypothesis import strategies as st

from popweb.tabular.cells.labels import clean_code, clean_name, lost_zeros, split_code_and_name

codes = st.text("0123456789", min_size=2, max_size=12)
names = st.sampled_from(["Río Añil", "São João d'Água", "Villa 25", "Peña (La)"])


@given(codes, st.sampled_from(["{}", " {} ", "'{}", '="{}"', "\ufeff{}"]))
def test_a_code_keeps_its_zeros_however_it_is_protected(code, form):
    assert clean_code(form.format(code)) == code


def test_codes_that_are_joined_or_spaced():
    assert clean_code("=CONCATENAR(0,01)") == "01"
    assert clean_code(" 01 001 ") == "01001"


@given(codes, names, st.sampled_from(["{0} {1}", "{0} - {1}", "{0}-{1}", "{1} ({0})"]))
def test_a_code_and_a_name_in_one_cell_come_apart(code, name, form):
    assert split_code_and_name(form.format(code, name)) == (code, name)


def test_a_name_may_start_with_a_number():
    assert split_code_and_name("9 de Julio") == ("", "9 de Julio")


@given(names, st.sampled_from(["{}(1)(3)", "{} 1/", ".{}", "{}......", "  {}*", "{}²"]))
def test_a_name_loses_its_footnotes_and_leaders(name, form):
    assert clean_name(form.format(name)) == name


@given(st.sets(st.integers(1001, 9998), min_size=1), st.sets(st.integers(10001, 99999), min_size=1))
def test_zeros_that_a_spreadsheet_dropped_are_restored(short, long):
    assert lost_zeros({str(code) for code in short | long}) == {str(code): f"{code:05}" for code in short}


@pytest.mark.parametrize(
    "given", [["999", "1000"], ["05", "05001"], ["1", "12", "123", "1234"], ["A1", "1234"]]
)
def test_codes_that_are_meant_to_differ_in_length_are_left(given):
    assert lost_zeros(given) == {}
