import pytest
from django.http import QueryDict

from popweb.imports.forms import answered_layout
from popweb.imports.importing import preview_file
from popweb.imports.layout import Column, Layout
from popweb.lib.errors import Refusal
from tests.imports import stored
from tests.imports.files import COUNTS, Page, as_bytes, workbook

MERGED = ["2005-03-14 merger 0101 0109", "2005-03-14 merger 0102 0109"]


@pytest.fixture(autouse=True)
def counted(count):
    count(y2000="0101 0102 0103 0201", y2010="0109 0103 0201")


@pytest.mark.parametrize(
    "header",
    [
        "Effective date;Old code;Old name;New code;New name",
        "Fecha de vigencia;Código anterior;Nombre anterior;Código nuevo;Nombre nuevo",
        "Data;Código antigo;Nome antigo;Código novo;Nome novo",
        "Date d'effet;Code avant;Nom avant;Code après;Nom après",
        "Wirksamkeitsdatum;AGS alt;Gemeindename alt;AGS neu;Gemeindename neu",
        "Data decorrenza;Codice Comune;Denominazione Comune;Codice Comune associato;Denominazione associata",
        "Dato;Gammelt kommunenummer;Gammelt navn;Nytt kommunenummer;Nytt navn",
        "Datum;Tidigare kod;Tidigare namn;Ny kod;Nytt namn",
        "Voimaantulo;Vanha kuntanumero;Vanha nimi;Uusi kuntanumero;Uusi nimi",
        "changeOccurred;oldCode;oldName;newCode;newName",
        "a;b;c;d;e",
    ],
)
def test_columns_are_found_under_any_headers(changes, header):
    assert changes(f"{header}\n14.03.2005;101;Alder;109;Ivy\n14.03.2005;102;Birch;109;Ivy\n") == MERGED


def test_the_counts_show_which_codes_are_the_old_ones(changes):
    assert changes("a,b,c,d\n0109,7,0101,2005-03-14\n0109,8,0102,2005-03-14\n") == MERGED


def test_a_title_and_codes_with_letters_do_not_hide_the_header(load, changes):
    load("code,name,date,population\nE1,Oak,2000-01-01,5\nE2,Yew,2010-01-01,6\n")
    table = "Code history\n\nPrevious code,Successor code,Effective\nE1,E2,2004-04-01\n"
    assert changes(table) == ["2004-04-01 recode E1 E2"]


def test_a_register_is_recognised_without_its_kind(changes):
    assert changes("DATE_EFF,COM_AV,COM_AP\n2005-03-14,0101,0109\n2005-03-14,0102,0109\n", kind="") == MERGED


@pytest.mark.parametrize(
    "table", [COUNTS, "code,old code,new code x,name,date,population\n1,2,3,Oak,2000-01-01,5\n"]
)
def test_counts_are_not_taken_for_a_register(dataset, table):
    assert preview_file(dataset=dataset, content=as_bytes(table)).kind.name == "counts"


def test_a_list_of_codes_with_their_successors_gives_last_days(changes):
    table = """
        code,name,valid from,valid until,successor
        0101,Alder,1950-01-01,2005-03-13,0109
        0102,Birch,1950-01-01,2005-03-13,0109
        0103,Cedar,1950-01-01,9999-12-31,
        0109,Ivy,2005-03-14,9999-12-31,
    """
    assert changes(table) == MERGED


def test_the_day_of_effect_is_preferred_to_that_of_the_law_and_the_choice_is_shown(changes):
    table = "old,new,date of law,effective date\n0101,0109,2004-12-20,2005-03-14\n"
    assert changes(table) == ["2005-03-14 recode 0101 0109"]
    assert [question.assumed for question in changes.report.questions] == ["effective date"]


def test_a_doubt_between_shares_is_asked_and_the_answer_settles_it(look, changes):
    table = "from,to,weight 1,weight 2\n0101,0109,0.5,0.9\n0101,0103,0.5,0.1\n"
    with pytest.raises(Refusal, match="columns:share=weight 1"):
        changes(table)
    [question] = look(table).questions
    layout = answered_layout(Layout(), QueryDict(f"answer:{question.setting}:{question.entry}=weight 2"))
    assert changes(table, layout=layout) == ["merger 0101 0103 0.1", "merger 0101 0109 0.9"]


def test_a_corrected_role_is_kept_and_a_saved_layout_reads_the_next_edition(load, changes, dataset):
    table = "x,y,when\n0103,0201,2015-01-01\n"
    first = load(table, kind="events", columns=(Column("y", "from_code"),))
    layout = Layout.from_json(first.reusable_layout().to_json().encode())
    assert changes(table + "0103,0109,2016-01-01\n", layout=layout) == [
        "2015-01-01 merger 0201 0103",
        "2016-01-01 merger 0109 0103",
    ]


def test_the_fullest_form_of_a_name_is_taken(changes, dataset):
    changes("date,old,NCC old,label old,new,NCC new,label new\n2015-01-01,0103,CEDAR,Cedar,0110,VAL,Le Val\n")
    assert stored.names(dataset)["0110"] == "Le Val"


def test_a_file_with_one_column_of_codes_is_told_what_is_missing(look):
    assert "“from_code” is missing" in look("date,code\n2005-03-14,0101\n", kind="events").errors[0].text


def test_a_header_may_have_bands_for_the_two_sides(changes):
    rows = [
        ["Gebietsänderungen 2005"],
        [],
        ["Kennziffer", "Einheit", "Abgebende Gemeinde", None, None, "Änderungsart", "Aufnehmende Gemeinde"],
        [None, None, "AGS", "Name", "Einwohner", None, "AGS", "Name", "Wirksamkeitsdatum"],
        ["01/2005/1", "Gemeinde", "0101", "Alder", 1000, 1, "0109", "Ivy", "14.03.2005"],
        ["01/2005/1", "Gemeinde", "0102", "Birch", 1000, 1, "0109", "Ivy", "14.03.2005"],
        ["01/2005/2", "Kreis", "0103", "Upland", 5000, 3, "0201", "Lowland", "14.03.2005"],
    ]
    assert changes(workbook(Page(rows, merged=[(2, 2, 2, 4), (2, 6, 2, 7)]))) == MERGED


def test_the_headers_may_be_only_years(changes):
    assert changes("2000,2010\n0101,0109\n0102,0109\n") == ["merger 0101 0109", "merger 0102 0109"]


def test_a_spreadsheets_numbers_for_dates_are_refused(look):
    [error] = look("date,old,new\n38425,0101,0109\n").errors
    assert (error.cell, "Format the column as dates" in error.text) == ("A2", True)


def test_some_other_number_is_not_taken_for_the_new_code(changes):
    with pytest.raises(Refusal, match="Only “code” is sure to hold codes"):
        changes("date,code,act\n2015-01-01,0103,0177\n")
