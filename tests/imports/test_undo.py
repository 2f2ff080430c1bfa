import pytest

from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.registry.actions import record_event
from popweb.registry.models import Count
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS

HEADER = COUNTS.splitlines(keepends=True)[0]
AGES = "code,date,age,population\n08001,2005-06-30,{},1000\n08001,2005-06-30,{},250\n"


def test_each_import_is_undone_to_just_what_was_there_before(load, dataset, owner):
    files = [
        HEADER + "05001,Río Añil,05,Montaña,1985-10-15,9\n",
        COUNTS,
        EVENTS,
        EVENTS.replace("2001,", "2001-05,") + "2010,segregation,08001,08002,,\n",
        COUNTS.replace("7406", "7460").replace("La Peña", "Peñón"),
        AGES.format("0-14", "15+"),
        AGES.format("0-4", "5+"),
        HEADER + "05,Montaña,N,Norte,2018-06-30,5\n",
    ]
    steps = [(stored.everything(dataset), load(file, replace=True).upload) for file in files]
    for before, upload in reversed(steps):
        undo_import(upload=upload, user=owner)
        assert stored.everything(dataset) == before


def test_an_import_that_later_work_builds_on_stays(load, dataset, owner):
    first = load(COUNTS).upload
    for file in (EVENTS, COUNTS.replace("7406", "7460"), COUNTS.replace("2005", "2018")):
        later, after = load(file, replace=True).upload, stored.everything(dataset)
        with pytest.raises(Refusal, match="Undo the later imports first"):
            undo_import(upload=first, user=owner)
        assert stored.everything(dataset) == after
        undo_import(upload=later, user=owner)

    one, other = dataset.areas.filter(code__in=["05001", "05002"])
    record_event(user=owner, kind="transfer", from_area=one, to_area=other)
    with pytest.raises(Refusal, match="changed or used since"):
        undo_import(upload=first, user=owner)


def test_a_census_that_two_imports_filled_goes_with_the_last(load, dataset, owner):
    load(COUNTS)
    before = stored.everything(dataset)
    uploads = [load(f"code,2018-06-30\n{code},5\n", source="new").upload for code in ("05001", "05002")]
    for upload in uploads:
        undo_import(upload=upload, user=owner)
    assert stored.everything(dataset) == before


def test_an_import_is_undone_once_and_can_be_made_again(load, dataset, owner):
    upload = load(COUNTS).upload
    undo_import(upload=upload, user=owner)
    with pytest.raises(Refusal, match="already been undone"):
        undo_import(upload=upload, user=owner)
    load(bytes(dataset.uploads.get().content))
    assert len(stored.counts(dataset)) == 7


def test_the_history_says_who_did_what_with_which_file(load, owner, editor):
    load(COUNTS)
    undo_import(upload=load(COUNTS.replace("7406", "7460"), replace=True).upload, user=editor)
    history = Count.objects.get(population=7406).history.order_by("history_id")
    assert list(
        history.values_list("history_type", "population", "history_user", "history_change_reason")
    ) == [
        ("+", 7406, owner.pk, "table.csv"),
        ("~", 7460, owner.pk, "table.csv"),
        ("~", 7406, editor.pk, "Undo table.csv"),
    ]
