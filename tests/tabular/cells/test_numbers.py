from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from popweb.tabular.cells.numbers import Gap, Marks, gap_in, is_number, readings

people = st.integers(0, 20_000_000_000)
styles = st.sampled_from([(".", ","), (",", "."), (".", " "), (",", " "), (",", "\xa0"), (".", "'")])


def written(number, group):
    return f"{number:,}".replace(",", group)


@given(people, styles, st.sampled_from(["", "(1)", " (12)", "(*)", "*", "²", " a/", " p", "(1)(3)"]))
def test_a_number_is_read_back_through_its_grouping_and_footnote(number, style, footnote):
    decimal, group = style
    assert readings(written(number, group) + footnote)[decimal] == number


@given(people, styles, st.integers(0, 99))
def test_decimals_are_kept_exactly(number, style, cents):
    decimal, group = style
    assert readings(f"{written(number, group)}{decimal}{cents:02}") == {
        decimal: number + Decimal(cents) / 100
    }


@given(people, st.sampled_from(".,"))
def test_only_a_number_with_one_mark_has_two_readings(number, group):
    assert (len(set(readings(written(number, group)).values())) == 2) == (1000 <= number < 1_000_000)


@given(st.lists(people), st.integers(1_000_000, 10**10), st.sampled_from([(".", ","), (",", ".")]))
def test_one_cell_in_the_millions_settles_its_column(numbers, large, style):
    decimal, group = style
    assert Marks(written(number, group) for number in [*numbers, large]).decimal == decimal


@given(st.text() | st.text("0123456789.,-eE+ ()"))
def test_no_text_is_both_a_gap_and_a_number(text):
    assert not (gap_in(text) and is_number(text))


@pytest.mark.parametrize(
    "text", ["1,23,4", "1.234,567.8", "12 34", "12k", "3 mil", "1-2", "inf", "5%", "(12)"]
)
def test_what_only_resembles_a_number_is_not_read(text):
    assert readings(text) == {}


def test_scientific_notation_is_read_only_with_all_its_digits():
    assert readings("1.535955E+06")["."] == 1535955
    assert readings("1.54E+06") == {}


@pytest.mark.parametrize("cell", [None, " ", "...", "…", "n/a", "N.D.", "X", ":"])
def test_a_mark_for_unknown_is_blank(cell):
    assert gap_in(cell) is Gap.BLANK


def test_a_dash_and_a_zero_are_not_blank():
    assert [gap_in(cell) for cell in ("-", "—", 0, "0")] == [Gap.DASH, Gap.DASH, None, None]


def test_a_round_number_as_r_writes_it_has_lost_no_digits():
    assert set(readings("1e+05").values()) == {100_000}
    assert not readings("1E+05")
    assert not readings("1.5e+06")
