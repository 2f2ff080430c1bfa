import pytest
from django.utils import translation

from popweb.imports.exporting import template_file, to_file
from popweb.imports.groups import GROUPS
from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.registry.models import Group, GroupArea, Grouping

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process", "split")

HEADER = "grouping,group_code,group_name,code\n"
HEALTH = HEADER + "health,H1,East,001\nhealth,H1,East,003\nhealth,H2,West,002\nmetro,M,Metropolis,N\n"


def stored(dataset):
    return [",".join(row) for row in GROUPS.export(dataset, "")][1:]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_a_list_is_recognised_and_its_export_changes_nothing(load, dataset, file_format):
    assert load(HEALTH).kind is GROUPS
    assert stored(dataset) == HEALTH.splitlines()[1:]
    assert load(to_file(GROUPS.export(dataset, ""), file_format, "groups")).upload is None


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_a_filled_template_is_read_with_lost_zeros_and_other_capitals(load, dataset, language):
    with translation.override(language):
        header = template_file(GROUPS, "csv")
    load(header + b"Salud,1,Este,1\nSALUD,1,,3\nsalud,,,2\n")
    assert stored(dataset) == ["Salud,1,Este,001", "Salud,1,Este,003"]


def test_a_file_gives_the_whole_of_its_groups_with_consent_and_can_be_undone(load, dataset):
    first = load(HEALTH).upload
    revised = HEADER + "health,H1,Centre,001\nhealth,H1,Centre,002\n"
    with pytest.raises(Refusal, match=r"East → Centre(?s:.*)\(003\): H1 → In no group(?s:.*)H2 → H1"):
        load(revised)
    second = load(revised, replace=True).upload
    assert stored(dataset) == ["health,H1,Centre,001", "health,H1,Centre,002", "metro,M,Metropolis,N"]
    assert not Group.objects.filter(code="H2").exists()
    undo_import(upload=second, user=None)
    assert stored(dataset) == HEALTH.splitlines()[1:]
    undo_import(upload=first, user=None)
    assert not Grouping.objects.exists()
    assert GroupArea.history.filter(history_type="-").count() == 7


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("h,A,a,001\nh,B,b,001", "D3: The area 001 cannot be in both “B” and “A”"),
        ("h,A,a,N\nh,B,b,002", "D3: The area 002, of “B”, is inside N, of “A”"),
        ("h,A,a,001\nh,A,b,002", "D3: The row of D2 gives this group another name"),
        ("h,A,a,999", "D2: “999” does not identify an area"),
        ("h,TOTAL,a,001", "B2: The code TOTAL is kept"),
        ("h,A,a,001\n,B,b,002", "A3: Give this row the name of its grouping"),
        ("h,,a,001", "B2: Give this row the code of its group"),
        (f"{'h' * 101},A,a,001", "A2: .* at most 100 characters"),
    ],
)
def test_a_wrong_row_is_named_and_nothing_is_saved(load, rows, message):
    with pytest.raises(Refusal, match=message):
        load(f"{HEADER}{rows}\n")
    assert not Grouping.objects.exists()


def test_a_later_file_cannot_overlap_a_stored_group(load):
    load(HEALTH)
    with pytest.raises(Refusal, match="D2: The area 002, of “X”, is inside N"):
        load(HEADER + "metro,X,Other,002\n")


def test_counts_that_say_their_group_are_still_counts(load):
    assert (
        load("grouping,group_code,code,date,population\nh,A,001,2020-01-01,5\n", source="x").kind.name
        == "counts"
    )
