import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from popweb.tabular.cells.dates import When, find_dates, looks_like_date, parse_date

MONTHS = [
    names.split()
    for names in (
        "January February March April May June July August September October November December",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    )
]
SPELLINGS = [
    "{y}-{m:02}-{d:02}",
    "{y}/{m}/{d}",
    "{y}-{m:02}-{d:02}T00:00:00",
    "{y}{m:02}{d:02}",
    "{d} de {name} de {y}",
    "{d}º de {name} del {y}",
    "{d} {name} {y}",
    "{name} {d}, {y}",
    "{name} {d} de {y}",
    "{d:02}-{short}-{y}",
    "{short}. {d}, {y}",
]
days = st.dates(dt.date(1750, 1, 1), dt.date(2150, 12, 31))


def spelled(day, spelling, months):
    name = months[day.month - 1]
    return spelling.format(y=day.year, m=day.month, d=day.day, name=name, short=name[:3])


@given(days, st.sampled_from(SPELLINGS), st.sampled_from(MONTHS), st.sampled_from([str, str.upper]))
def test_a_date_is_read_back_in_any_spelling(day, spelling, months, case):
    assert parse_date(case(spelled(day, spelling, months))) == When(day.year, day.month, day.day)


@given(days, st.sampled_from(SPELLINGS[4:]), st.sampled_from(MONTHS))
def test_a_date_is_found_in_a_title(day, spelling, months):
    dates, _rest = find_dates(f"Cuadro 12. Población al {spelled(day, spelling, months)}, por sexo")
    assert dates == [When(day.year, day.month, day.day)]


@given(days, st.sampled_from("/-."), st.sampled_from(["dmy", "mdy"]))
def test_a_date_in_digits_is_right_or_marked_ambiguous(day, mark, order):
    parts = {"d": day.day, "m": day.month, "y": day.year}
    text = mark.join(f"{parts[letter]:02}" for letter in order)
    assert parse_date(text, order).to_date() == day
    unaided = parse_date(text)
    assert unaided.ambiguous == (day.day <= 12 and day.day != day.month)
    assert unaided.ambiguous or unaided.to_date() == day


@given(st.text() | st.text("0123456789/-. demayo"))
def test_whatever_is_read_is_a_real_day(text):
    for when in find_dates(text)[0]:
        assert dt.date(when.year or 2000, when.month or 1, when.day or 1)


@pytest.mark.parametrize(
    ("cell", "known"),
    [(2005, "2005"), ("2005(1)", "2005"), ("06/2005", "2005-06"), ("junho de 2005", "2005-06")],
)
def test_a_date_keeps_its_precision(cell, known):
    assert str(parse_date(cell)) == known


@pytest.mark.parametrize("cell", ["2005-02-30", "31/31/2005", "30/06/05", 38533, "2005-2010", "30 de junio"])
def test_an_impossible_or_partial_date_is_not_read(cell):
    assert parse_date(cell) is None


def test_age_groups_that_became_dates_are_recognised():
    assert all(map(looks_like_date, ["05-sep", "Oct-14", dt.date(2024, 9, 5)]))
    assert not any(map(looks_like_date, ["5-9", "10-14", "85+"]))
