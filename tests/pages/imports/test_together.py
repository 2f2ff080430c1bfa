from popweb.imports.models import Draft
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS, region

NORTH, SOUTH = "code,name,population\n01,Alba,30\n", "code,name,population\n02,Bruma,12\n"


def test_files_are_previewed_against_one_another_and_saved_together(analyst, client, dataset):
    assert "Errors" not in analyst.upload_several({"events.csv": EVENTS, "counts.csv": COUNTS})
    alone = client.get(Draft.objects.get(file_name="events.csv").get_absolute_url()).text
    assert ("Back to all the files" in alone, 'value="confirm"' in alone) == (True, False)
    assert not dataset.areas.exists()
    assert "Files imported: 2" in analyst.press("confirm")
    assert (len(stored.counts(dataset)), dataset.events.count(), Draft.objects.count()) == (7, 2, 0)


def test_one_answer_can_serve_the_files_below(analyst, dataset):
    analyst.upload_several({"north.csv": NORTH, "south.csv": SOUTH})
    first = f"{Draft.objects.get(file_name='north.csv').pk}-answer:date:"
    analyst.press("answer", {first: "soon"})
    assert analyst.forms["answer"][first] == "soon"
    analyst.press("answer", {first: "2005-06-30", "repeat": "on"})
    analyst.press("confirm")
    assert stored.counts(dataset) == {("01", "2005-06-30"): 30, ("02", "2005-06-30"): 12}


def test_a_file_with_errors_holds_all_back_until_a_corrected_copy_comes(analyst, dataset):
    analyst.upload_several({"counts.csv": COUNTS, "events.csv": EVENTS.replace("1200", "many")})
    assert "confirm" not in analyst.forms
    analyst.forms["confirm"] = {}
    analyst.press("confirm")
    assert not dataset.areas.exists()
    analyst.upload(EVENTS, "events.csv")
    analyst.press("confirm")
    assert dataset.uploads.count() == 2


def test_overwriting_needs_consent_and_covers_only_what_was_shown(analyst, dataset, load):
    load(COUNTS)
    analyst.upload_several({"counts.csv": COUNTS.replace("987", "990"), "events.csv": EVENTS})
    assert "Tick the box" in analyst.press("confirm")
    load(COUNTS.replace("987", "988"), replace=True)
    assert "changed after the preview" in analyst.press("confirm", {"replace": "on"})
    assert not dataset.events.exists()
    analyst.press("confirm", {"replace": "on"})
    assert stored.counts(dataset)["08001", "1993-10-24"] == 990


def test_a_file_that_cannot_be_opened_is_named_and_none_is_kept(analyst):
    assert "b.pdf: This is not a spreadsheet" in analyst.upload_several({"a.csv": COUNTS, "b.pdf": "%PDF"})
    assert not Draft.objects.exists()


def test_regions_with_a_total_each_are_saved_only_as_one_table(analyst, dataset):
    analyst.upload_several({"North.csv": region(Alba=30, Bruma=12), "South.csv": region(Cumbre=7, Duna=9)})
    assert "confirm" not in analyst.forms
    analyst.press("join", {"part": list(Draft.objects.values_list("pk", flat=True))})
    analyst.press("confirm")
    assert stored.counts(dataset)["south", "2005-06-30"] == 16
