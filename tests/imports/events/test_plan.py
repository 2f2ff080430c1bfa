import pytest

from popweb.imports.undo import undo_import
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
    assert "“date” is missing" in look("kind,from_code,to_code\nmerger,05002,05003\n").errors[0].text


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


SHARES = "date,kind,from_code,to_code,share\n"


@pytest.mark.parametrize(("text", "share"), [("0.4", 0.4), ('"0,125"', 0.125), ("40%", 0.4), ("1e-05", 1e-5)])
def test_a_share_is_read_however_it_is_written(counted, load, dataset, text, share):
    load(f"{SHARES}2001,transfer,05001,05002,{text}\n")
    assert stored.shares(dataset) == {("05001", "05002"): share}


@pytest.mark.parametrize(
    ("rows", "cell", "advice"),
    [
        ("2001,transfer,05001,05002,40", "E2", "from 0 to 1"),
        ("2001,transfer,05001,05002,-0.1", "E2", "from 0 to 1"),
        ("2001,transfer,05001,05002,half", "E2", "from 0 to 1"),
        ("2001,merger,05001,05002,0.6\n2001,merger,05001,05003,0.5", "C3", "add up to 1.1"),
        ("2001,move,05001,08,0.5", "C2", "takes the whole area"),
        ("2001,move,05001,08,\n2001,move,05001,05,", "C2", "two parents"),
        ("2001,move,05,05001,", "D2", "inside itself"),
    ],
)
def test_a_bad_share_or_move_is_pointed_at(counted, look, rows, cell, advice):
    [error] = look(f"{SHARES}{rows}\n").errors
    assert (error.cell, advice in error.text) == (cell, True)


def test_shares_may_pass_1_by_rounding_and_stored_ones_count(counted, load, look):
    load(SHARES + "2001,merger,05001,05002,0.667\n2001,merger,05001,05003,0.334\n")
    assert "add up to 1.201" in look(SHARES + "2001,merger,05001,08001,0.2\n").errors[0].text
    assert not look(SHARES + "2001,merger,05001,05002,0.4\n2001,merger,05001,08001,0.2\n").errors


@pytest.mark.parametrize(
    "rows",
    [
        ["2001,recode,05001,05002", "2001,recode,05002,05001"],
        ["2001,recode,05001,05002", "2001,recode,05002,05003", "2001,recode,05003,05001"],
        ["1995,merger,05003,05002", "1998,segregation,05002,05003", "2007,merger,05003,05002"],
        ["1995,transfer,05001,05002", "2001,transfer,05001,05002"],
        ["1995,move,05003,08", "1998,move,05003,05", "2007,move,05003,08"],
    ],
    ids=["swapped", "rotated", "merged again", "two transfers", "there and back"],
)
def test_changes_may_come_one_file_at_a_time(counted, load, dataset, rows):
    for row in rows:
        load(f"{HEADER}{row}\n")
    assert [",".join(event[:4]) for event in stored.events(dataset)] == rows


def test_a_change_that_cannot_happen_twice_has_its_date_corrected(counted, load, dataset):
    load(EVENTS)
    load(HEADER + "1999,segregation,05002,05003\n", replace=True)
    assert [event[0] for event in stored.events(dataset)] == ["1999", "2001"]


@pytest.mark.parametrize(
    ("rows", "parents"),
    [
        ("2010,segregation,05002,05009", {"05009": "05"}),
        ("2005,segregation,05002,05009", {"05009": "05"}),
        ("1980,merger,05009,05002", {"05009": "05"}),
        ("2010,segregation,05,16\n2010,move,05003,16", {"16": "TOTAL"}),
        ("2010,move,05003,16", {"16": "TOTAL"}),
        ("2010,segregation,05,16\n2010,recode,05003,16001", {"16": "TOTAL", "16001": "16"}),
    ],
)
def test_an_area_that_no_census_could_count_needs_no_name(counted, load, dataset, rows, parents):
    load("code,2035-06-30\n05001,9\n", source="projection")
    before = stored.parents(dataset)
    load(f"{HEADER}{rows}\n")
    assert stored.parents(dataset) == before | parents


def test_a_code_that_comes_back_takes_its_new_name_from_that_day(counted, load, dataset, owner):
    before = stored.everything(dataset)
    rows = "2007-01-01,merger,05003,05002,\n2012-01-01,segregation,05001,05003,Faro\n"
    upload = load("date,kind,from_code,to_code,to_name\n" + rows).upload
    assert stored.names(dataset)["05003"] == "Faro"
    assert stored.listings(dataset) == [
        ("05003", "2005-06-30", "La Peña", "05"),
        ("05003", "2012-01-01", "Faro", None),
    ]
    undo_import(upload=upload, user=owner)
    assert stored.everything(dataset) == before
