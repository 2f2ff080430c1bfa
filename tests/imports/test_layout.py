import json

import pytest

from popweb.imports.layout import Column, Layout
from popweb.lib.errors import Refusal
from tests.imports import stored


def test_the_first_version_of_the_file_is_read():
    saved = {
        "version": 1,
        "kind": "counts",
        "header_rows": [9, 10],
        "usual_date": "06-30",
        "names": {"Alba": "01"},
        "columns": [{"header": "H", "role": "population", "occurrence": 2, "categories": {"sex": "male"}}],
    }
    layout = Layout.from_json(json.dumps(saved).encode())
    assert layout.columns == (Column("H", "population", 2, categories={"sex": "male"}),)
    assert json.loads(layout.to_json()) == saved


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("code,name", "not a JSON file"),
        ("[" * 100_000, "not a JSON file"),
        ('{"version": 3}', "version 1"),
        ('{"version": 1, "colour": "red"}', "“colour”"),
        ('{"version": 1, "decimal": ";"}', "“decimal”"),
        ('{"version": 1, "header_rows": [3, 1]}', "“header_rows”"),
        ('{"version": 1, "columns": [{"header": "A"}]}', "“columns”"),
        ('{"version": 1, "names": {"A": 1}}', "“names”"),
    ],
    ids=range(8),
)
def test_a_bad_layout_names_its_fault(content, cause):
    with pytest.raises(Refusal, match=cause):
        Layout.from_json(content.encode())


def test_a_saved_layout_gives_next_years_file_its_roles_and_day_but_not_its_year(load, dataset):
    roles = (Column("Bis", "population"), Column("Población", "ignore"))
    first = load("Estimación 2020\nCódigo,Población,Bis\n01,5,7\n", date="2020-03-15", columns=roles)
    layout = Layout.from_json(first.reusable_layout().to_json().encode())
    load("Estimación 2021\nNueva portada\nBis,Código,Población\n8,01,6\n", layout=layout)
    assert stored.counts(dataset) == {("01", "2020-03-15"): 7, ("01", "2021-03-15"): 8}


def test_a_column_that_the_file_has_lost_is_reported(look):
    report = look("code,2005-06-30\n01,5\n", columns=(Column("Hombres", "population"),))
    assert "“Hombres”" in report.warnings()[0].text
