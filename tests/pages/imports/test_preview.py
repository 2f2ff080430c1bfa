import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from popweb.imports.models import Draft
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS, workbook


def test_nothing_is_saved_until_it_is_confirmed(analyst, dataset, editor):
    page = analyst.upload(COUNTS)
    assert "1,561,252" in page  # 1,535,955 + 24,310 + 987
    assert not dataset.areas.exists()

    assert "table.csv was imported." in analyst.press("confirm")
    assert stored.counts(dataset)["05003", "2005-06-30"] == 7406
    assert dataset.uploads.get().user == editor
    assert not Draft.objects.exists()

    analyst.upload(EVENTS)
    analyst.press("confirm")
    assert len(stored.events(dataset)) == 2


def test_every_bad_cell_is_listed_and_nothing_can_be_saved(analyst):
    page = analyst.upload(
        COUNTS.replace("24310", "many").replace("7406", "-3").replace("1993-10-24,987", "1993-13-24,987")
    )
    for cell in ("F3", "F7", "E4"):
        assert f"<code>{cell}</code>" in page
    assert "confirm" not in analyst.forms


def test_a_file_that_cannot_be_read_is_refused_at_the_form(analyst):
    assert "This is not a spreadsheet" in analyst.upload(b"%PDF-1.7 census", "census.pdf")
    assert not Draft.objects.exists()


def test_the_page_waits_for_the_day_of_a_bare_year(analyst, dataset):
    analyst.upload("code,name,2005\n01,Norte,120\n02,Sur,80\n")
    assert "confirm" not in analyst.forms
    analyst.press("answer", {"answer:date:": "2005-11-11"})
    analyst.press("confirm")
    assert stored.counts(dataset) == {("01", "2005-11-11"): 120, ("02", "2005-11-11"): 80}


def test_a_wrong_answer_can_be_given_again(analyst, dataset):
    analyst.upload("code,name,2005\n01,Norte,120\n02,Sur,80\n")
    assert "is not a reference date" in analyst.press("answer", {"answer:date:": "soon"})
    assert analyst.forms["answer"]["answer:date:"] == "soon"
    analyst.press("answer", {"answer:date:": "2005-11-11"})
    analyst.press("confirm")
    assert stored.counts(dataset)["01", "2005-11-11"] == 120


def test_the_page_asks_for_the_order_of_day_and_month(analyst, dataset):
    analyst.upload("code,date,population\n01,03/04/2005,120\n")
    analyst.press("answer", {"answer:date_order:": "mdy"})
    analyst.press("confirm")
    assert stored.counts(dataset) == {("01", "2005-03-04"): 120}


def test_a_near_miss_is_settled_by_choosing(analyst, dataset, load):
    load(COUNTS)
    assert "Puerto Ébano (08001)" in analyst.upload("name,2018-06-30\nPuerto Evano,1400\nLa Peña,8000\n")
    analyst.press("answer", {"answer:names:Puerto Evano": "08001"})
    analyst.press("answer", {"answer:partial:": "carry"})
    analyst.press("confirm")
    assert stored.counts(dataset)["08001", "2018-06-30"] == 1400


UNFAMILIAR = "code,name,date,population,A,B\n01,Norte,2005-06-30,120,70,45\n02,Sur,2005-06-30,80,30,41\n"


def say_zones(analyst):
    analyst.say("column", "E2", "population", "zone=urban")
    analyst.say("column", "F2", "population", "zone=rural")


def test_roles_can_be_corrected_and_reused_next_year(analyst, dataset):
    analyst.upload(UNFAMILIAR)
    say_zones(analyst)
    layout = analyst.client.get(f"{analyst.url}layout/").content
    analyst.press("confirm")
    assert stored.counts(dataset)["02", "2005-06-30", "rural"] == 41

    analyst.upload(UNFAMILIAR.replace("2005", "2006"), like=dataset.uploads.get().pk)
    analyst.press("confirm")
    analyst.upload(UNFAMILIAR.replace("2005", "2007"), layout=SimpleUploadedFile("a.json", layout))
    analyst.press("confirm")
    assert stored.counts(dataset)["01", "2006-06-30", "urban"] == 70
    assert stored.counts(dataset)["01", "2007-06-30", "rural"] == 45


def test_corrections_are_undone_one_at_a_time(analyst):
    assert 'value="undo"' not in analyst.upload(UNFAMILIAR)
    say_zones(analyst)
    analyst.press("undo")
    assert [column["header"] for column in Draft.objects.get().layout["columns"]] == ["A"]
    assert 'value="undo"' not in analyst.press("undo")


def test_corrections_can_be_forgotten(analyst, dataset):
    analyst.upload(UNFAMILIAR)
    say_zones(analyst)
    analyst.press("reset")
    analyst.press("confirm")
    assert stored.counts(dataset) == {("01", "2005-06-30"): 120, ("02", "2005-06-30"): 80}


@pytest.mark.parametrize(
    ("action", "changes", "advice"),
    [
        ("correct", {"header_rows": "top"}, "9 or 9-10"),
        ("correct", {"header_rows": "900"}, "No table was found"),
        ("say", {"scope": "column", "cell": "D2", "role": "population", "value": "urban"}, "sex=male"),
        ("say", {"scope": "column", "cell": "E2", "through": "F2", "role": "code"}, "Only one column can be"),
        ("say", {"scope": "column", "cell": "ZZ2", "role": "code"}, "cannot be said of ZZ"),
        ("say", {"scope": "row", "cell": "Other!A900", "role": "area"}, "cannot be said of Other!A900"),
        ("figure", {"cell": "here"}, "Click a cell"),
    ],
)
def test_a_bad_correction_gets_advice(analyst, action, changes, advice):
    analyst.upload(UNFAMILIAR)
    assert advice in analyst.press(action, changes)


def test_another_sheet_can_be_chosen(analyst, dataset):
    header = ["code", "name", "2005-06-30"]
    sheets = {"Towns": [header, ["011", "Alba", 5], ["012", "Bruma", 7]], "States": [header, ["01", "N", 12]]}
    analyst.upload(workbook(sheets), "book.xlsx")
    analyst.press("correct", {"sheet": "States"})
    analyst.press("confirm")
    assert stored.counts(dataset) == {("01", "2005-06-30"): 12}


def test_what_differs_is_shown_and_needs_consent(analyst, dataset, load):
    load(COUNTS)
    page = analyst.upload(COUNTS.replace("7406", "7460"))
    assert "7,406" in page
    assert "7,460" in page
    assert "Tick the box" in analyst.press("confirm")
    assert stored.counts(dataset)["05003", "2005-06-30"] == 7406
    analyst.press("confirm", {"replace": "on"})
    assert stored.counts(dataset)["05003", "2005-06-30"] == 7460


def test_what_differs_can_be_kept_as_another_source(analyst, dataset, load):
    load(COUNTS)
    analyst.upload(COUNTS.replace("7406", "7460"))
    analyst.press("correct", {"source": "revised"})
    analyst.press("confirm")
    assert stored.counts(dataset)["05003", "2005-06-30"] == 7406
    assert stored.counts(dataset, "revised")["05003", "2005-06-30"] == 7460


def test_a_corrected_copy_replaces_the_waiting_file(analyst):
    analyst.upload(COUNTS.replace("7406", "many"))
    analyst.upload(COUNTS)
    assert bytes(Draft.objects.get().content) == COUNTS.encode()


def test_consent_does_not_cover_what_changed_after_the_preview(analyst, dataset, load):
    load(COUNTS)
    analyst.upload(COUNTS.replace("7406", "7460"))
    load(COUNTS.replace("1250", "1300"), replace=True)
    assert "The data changed after the preview" in analyst.press("confirm", {"replace": "on"})
    assert stored.counts(dataset)["08001", "2005-06-30"] == 1300


def test_a_file_that_is_already_stored_has_nothing_to_confirm(analyst, load):
    load(COUNTS)
    assert "already stored" in analyst.upload(COUNTS)
    assert "confirm" not in analyst.forms


def test_a_discarded_file_is_gone(analyst):
    analyst.upload(COUNTS)
    url = analyst.url
    analyst.press("discard")
    assert "no longer waiting" in analyst.client.get(url, follow=True).text


def test_the_files_text_stays_text(analyst):
    page = analyst.upload(COUNTS.replace("La Peña", "<b>Peña</b>").replace("population", "population,<i>"))
    assert "&lt;b&gt;Peña" in page
    assert "<b>" not in page
    assert "<i>" not in page


def test_an_import_is_undone_from_the_list(analyst, dataset, load, editor):
    upload = load(COUNTS).upload
    url = reverse("import-undo", args=[dataset.slug, upload.pk])
    assert url in analyst.client.get(reverse("upload", args=[dataset.slug])).text
    assert analyst.client.get(url).status_code == 200
    assert dataset.areas.exists()
    assert "was undone" in analyst.client.post(url, follow=True).text
    assert not dataset.areas.exists()
    assert dataset.uploads.get().undone_by == editor


def test_cases_under_each_area_are_imported_once_they_are_said_to_be_people(analyst, dataset):
    block = "AREA # 0{},Alba\nEtnia,Casos\nUna,40\nOtra,51\nTotal,91\n"
    assert "dwellings or households" in analyst.upload(
        f"Censo 2017-10-22\n{block.format(1)}{block.format(2)}"
    )
    analyst.press("answer", {"answer:unit:": "people"})
    analyst.press("confirm")
    assert stored.counts(dataset)["02", "2017-10-22", "Otra"] == 51
