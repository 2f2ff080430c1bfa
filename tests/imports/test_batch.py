import pytest

from popweb.imports.batch import File, import_files
from tests.imports.files import COUNTS, EVENTS, as_bytes, region, workbook

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")
NORTH, SOUTH = {"Alba": 30, "Capital": 120, "Bruma": 12}, {"Cumbre": 7, "Capital": 90, "Duna": 9}
IN_REGIONS = {
    ("Total", "North"): 162,
    ("Total", "South"): 106,
    **{("North", name): people for name, people in NORTH.items()},
    **{("South", name): people for name, people in SOUTH.items()},
}


@pytest.fixture
def bring(dataset):
    def bring(**contents):
        files = [File(f"{name}.csv", as_bytes(content)) for name, content in contents.items()]
        return [
            outcome.refusal for outcome in import_files(files, dataset=dataset, user=None) if outcome.refusal
        ]

    return bring


def people(dataset):
    counts = (
        dataset.sources.get()
        .censuses.get()
        .counts.values_list("area__parent__name", "area__name", "population")
    )
    return {(parent, name): figure for parent, name, figure in counts}


def as_workbook(text):
    return workbook([line.split(",") for line in text.splitlines()])


@pytest.mark.parametrize("saved", [str, as_workbook])
def test_each_regions_total_and_namesakes_stay_its_own(bring, dataset, saved):
    assert bring(North_2005=saved(region(**NORTH)), South_2005=saved(region(**SOUTH))) == []
    assert people(dataset) == IN_REGIONS


def test_the_file_of_the_whole_territory_is_not_one_more_region(bring, dataset):
    assert bring(North=region(**NORTH), Country=region(North=162, South=106), South=region(**SOUTH)) == []
    assert people(dataset) == IN_REGIONS | {(None, "Total"): 268}


def test_two_versions_of_a_table_are_never_added_up(bring, dataset):
    [refusal] = bring(first=region(**NORTH), revised=region(**NORTH | {"Alba": 31}))
    assert refusal.startswith("revised.csv and first.csv give different figures")
    assert not dataset.areas.exists()


def test_files_named_after_the_sexes_are_categories(bring, dataset):
    assert bring(Hombres=region(Alba=30, Bruma=12), Mujeres=region(Alba=33, Bruma=11)) == []
    counts = dataset.sources.get().censuses.get().counts.filter(area__name="Alba")
    assert sorted(count.population for count in counts) == [30, 33]


def test_regions_that_need_no_joining_gain_no_level(bring, dataset):
    header = "code,name,2005-06-30\n"
    assert bring(part1=f"{header}011,Alba,5\n012,Bruma,7\n", part2=f"{header}021,Duna,9\n") == []
    assert {parent for parent, _name in people(dataset)} == {"Total"}
    assert dataset.uploads.count() == 2


def test_boundary_changes_wait_for_the_counts_that_they_name(bring):
    refusals = bring(events=EVENTS, counts=COUNTS.replace("987", "many"))
    assert refusals[1] == "events.csv: It will be checked once the files of counts can be saved."
