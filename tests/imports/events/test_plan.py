import pytest

from popweb.lib.errors import Refusal
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS

HEADER = "date,kind,from_code,to_code\n"


@pytest.fixture
def counted(load):
    load(COUNTS)


def test_events_need_areas(look):
    assert "Import its counts first" in look(EVENTS).errors[0].text


@pytest.mark.parametrize(
    ("table", "date"),
    [
        (HEADER + "1998-02,segregation,05002,05003\n", "1998-02"),
        (HEADER + ",Segregation,05002,05003\n", ""),
        (
            "Fecha;Tipo;Código origen;Código destino\n17 de febrero de 1998;Segregación;5002;5003\n",
            "1998-02-17",
        ),
        ("ano,tipo,nome origem,nome destino\n1998,Desmembramento,SAN JOSE,la pena\n", "1998"),
    ],
)
def test_an_event_is_read_to_the_precision_of_its_date(counted, load, dataset, table, date):
    load(table)
    assert stored.events(dataset) == [(date, "segregation", "05002", "05003", None, "")]


@pytest.mark.parametrize(
    ("row", "cell", "advice"),
    [
        ("1998,birth,05002,05003", "B2", "not a kind of change"),
        ("1998-14,merger,05002,05003", "A2", "not a date"),
        ("1998,merger,05002,05002", "D2", "to itself"),
        ("1998,merger,05002,05", "D2", "one that contains it"),
        ("1998,merger,05002,05999", "D2", "There is no area"),
        ("1998,merger,05002,", "D2", "needs both"),
        ("1998,merger,05002,05003\n1998,transfer,05002,05003", "C3", "also in C2"),
    ],
)
def test_a_bad_row_is_pointed_at(counted, look, row, cell, advice):
    [error] = look(f"{HEADER}{row}\n").errors
    assert (error.cell, advice in error.text) == (cell, True)


def test_a_missing_column_is_named(counted, look):
    assert "“kind” is missing" in look("date,from_code,to_code\n1998,05002,05003\n").errors[0].text


def test_an_area_that_was_never_counted_is_added_beside_its_partner(counted, load, dataset):
    load("date,kind,from_code,to_code,to_name\n1999,segregation,08001,08050,Faro\n")
    assert stored.parents(dataset, "name")["Faro"] == "Costa"


def test_a_more_exact_date_is_a_correction_that_needs_consent(counted, load, dataset):
    load(EVENTS)
    assert load(EVENTS).upload is None
    exact = HEADER + "2001-05-04,transfer,05001,05002\n"
    with pytest.raises(Refusal, match="--replace"):
        load(exact)
    load(exact, replace=True)
    assert stored.events(dataset)[1:] == [("2001-05-04", "transfer", "05001", "05002", 1200, "")]


def test_a_side_may_have_a_code_and_a_name_under_an_offices_headers(load, dataset):
    load(COUNTS)
    load(
        "Fecha,Tipo,Código origen,Municipio origen,Código destino,Municipio destino,Población segregada\n"
        "1998-02-17,Segregación,05002,San José,05003,La Peña,3200\n"
    )
    assert stored.events(dataset) == [("1998-02-17", "segregation", "05002", "05003", 3200, "")]
