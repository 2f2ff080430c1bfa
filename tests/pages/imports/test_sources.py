"""Saying what a source is, in the preview and in the command."""

import io

import pytest
from django.core.management import CommandError, call_command

from tests.imports.files import COUNTS, EVENTS

AHEAD = "code,name,date,population\n01,Alba,2020-06-30,30\n01,Alba,2095-06-30,40\n"


def described(dataset):
    return list(dataset.sources.values_list("name", "kind", "title"))


def test_a_new_source_with_future_dates_is_offered_as_a_projection(analyst, dataset):
    assert "30 Jun 2095, which is in the future" in analyst.upload(AHEAD, source="official")
    analyst.press("confirm", {"source-title": "Revision of 2020"})
    assert described(dataset) == [("official", "projection", "Revision of 2020")]
    assert "source-kind" not in analyst.upload(AHEAD.replace("2095", "2096"), source="official")


def test_a_source_that_has_counts_is_not_taken_for_a_projection(analyst, dataset):
    assert "in the future" not in analyst.upload(AHEAD.replace("2095", "2010"))
    analyst.press("confirm")
    assert "in the future" in analyst.upload(AHEAD)
    analyst.press("confirm")
    assert described(dataset) == [("census", "", "")]


def test_a_title_that_is_refused_saves_none_of_the_files(analyst, dataset):
    analyst.upload_several({"counts.csv": COUNTS, "events.csv": EVENTS})
    assert "at most 200 characters" in analyst.press("confirm", {"source-title": "x" * 201})
    assert not dataset.areas.exists()
    analyst.press("confirm", {"source-kind": "register"})
    assert described(dataset) == [("census", "register", "")]


def test_the_command_warns_of_future_dates_until_it_is_told_the_kind(dataset, tmp_path):
    def imported(text, *flags):
        (tmp_path / "a.csv").write_text(text)
        said = io.StringIO()
        call_command("import", tmp_path / "a.csv", "--dataset", "test", *flags, stdout=said, stderr=said)
        return said.getvalue()

    assert "--source-kind projection" in imported(AHEAD)
    said = imported(AHEAD, "--source-kind", "projection", "--source-title", "Series A")
    assert ("in the future" in said, "Imported" in said) == (False, True)
    assert described(dataset) == [("census", "projection", "Series A")]
    imported(COUNTS, "--source", "counted")
    with pytest.raises(CommandError, match="counts of one source"):
        imported(EVENTS, "--source-kind", "census")
    assert not dataset.events.exists()
