import datetime as dt

import pytest
from django.utils import translation

from popweb.imports.exporting import template_file, to_file
from popweb.imports.kinds import KINDS
from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.registry.models import Component
from tests.helpers import SEGREGATION
from tests.imports.files import COUNTS

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

HEADER = "code,start,end,births,deaths,net_migration\n"
DECADE = HEADER + "001,2000-01-01,2009-12-31,300,100,-50\n"


@pytest.fixture(autouse=True)
def _counts(load):
    load(SEGREGATION[0])


def stored():
    rows = Component.objects.order_by("area__code", "start", "end")
    return [
        (row.area.code, str(row.start), str(row.end), row.births, row.deaths, row.net_migration)
        for row in rows
    ]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "001,2001-01-01,2001-12-31,1200,,-1050\n",
        "Código;Desde;Hasta;Nacimientos;Muertes;Saldo migratorio\n1;01/01/2001;31/12/2001;1.200;;-1.050\n",
        "Município,Ano,Nascidos vivos,Migração líquida\nalamo,2001,1200,−1050\n",
        HEADER + "001,2001-01,2001-12,1200,,\n001,2001,2001,,,-1050\n",
    ],
)
def test_the_ways_to_write_one_period(load, text):
    load(text)
    assert stored() == [("001", "2001-01-01", "2001-12-31", 1200, None, -1050)]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_unchanged(load, dataset, file_format):
    load(DECADE)
    load("code,year,immigrants,emigrants\n003,2004,7,9\n")
    again = load(to_file(KINDS["components"].export(dataset, ""), file_format, "components"))
    assert (again.upload, again.plan.tallies[0].unchanged) == (None, 2)


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_the_template_is_read_in_every_language(load, language):
    with translation.override(language):
        load(template_file(KINDS["components"], "csv") + b"001,2001-01-01,2001-12-31,1,2,5,4,1\n")
    assert Component.objects.values_list(*Component.FIGURES).get() == (1, 2, 5, 4, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DECADE + "001,2009-12-31,2010-12-31,1,,\n", "B3: This period overlaps the one in B2"),
        (DECADE + "001,2000-01-01,2009-12-31,301,100,-50\n", "B3: This period overlaps"),
        (HEADER + "999,2001,2001,1,1,1\n", "A2: “999” does not identify an area"),
        (HEADER + "001,2002,2001,1,1,1\n", "C2: The period ends before it starts"),
        (HEADER + "001,,2001,1,1,1\n", "B2: Give this row a period"),
        (HEADER + "001,2001,2001,-1,1,1\n", "D2: “-1” is negative"),
        (HEADER + "001,2001,2001,-,1,1\n", "Some cells hold a dash"),
        ("code,year,immigrants\n001,2001,5\n", "Give both immigrants and emigrants"),
        (
            "code,year,immigrants,emigrants,net_migration\n001,2001,5,3,1\n",
            "is not immigrants less emigrants",
        ),
        ("code,start,births\n001,2001-01-01,5\n", "The column “end” is missing"),
    ],
)
def test_refusals_save_nothing(load, text, message):
    with pytest.raises(Refusal, match=message):
        load(text)
    assert stored() == []


def test_a_hole_is_named(look):
    [warning] = look(DECADE + "001,2011,2011,1,1,1\n").warnings()
    assert warning.text == "The periods of Álamo (001) leave a hole from 2010-01-01 to 2010-12-31."


def test_files_of_different_components_fill_one_period(load):
    load("code,year,births\n001,2001,30\n")
    load("code,year,deaths\n001,2001,10\n")
    assert stored() == [("001", "2001-01-01", "2001-12-31", 30, 10, None)]


@pytest.mark.parametrize(
    ("figures", "left"), [("31,,", [("001", "2000-01-01", "2009-12-31", None, 100, -50)]), ("31,9,0", [])]
)
def test_other_periods_replace_only_with_consent_and_can_be_undone(load, owner, figures, left):
    load(DECADE)
    before, text = stored(), HEADER + f"001,2001,2001,{figures}\n"
    with pytest.raises(Refusal, match="differs from what is stored"):
        load(text)
    upload = load(text, replace=True).upload
    assert stored()[:-1] == left
    undo_import(upload=upload, user=owner)
    assert stored() == before
    assert Component.objects.filter(end=dt.date(2009, 12, 31)).exists()


def test_counts_with_a_column_of_births_are_still_counts(load):
    assert (
        load("code,name,year,population,births\n003,Cerro,2020,950,12\n", date="06-30").kind.name == "counts"
    )


def test_components_in_thousands_are_asked_about(load):
    [question] = load(f"Componentes (en miles)\n{DECADE}").report.questions
    assert question.setting == "unit"
    assert stored()[0][3:] == (300_000, 100_000, -50_000)


def test_the_last_days_show_that_the_first_days_have_their_month_first(load, dataset):
    load(COUNTS)
    load("code,start,end,births\n05001,01/01/2001,01/31/2001,5\n05001,02/01/2001,02/28/2001,7\n")
    starts = Component.objects.order_by("start").values_list("start", flat=True)
    assert list(map(str, starts)) == ["2001-01-01", "2001-02-01"]
