"""REDATAM's table for each area. Every figure is fictional."""

import pytest

from popweb.lib.errors import Refusal
from tests.imports import stored

DAY = "2010-10-27"
TOP = "CEPAL/CELADE Redatam+SP 23/11/2024\n\n"


def block(mark, men, women, variable="Sexo", labels=("Varón", "Mujer")):
    return (
        f",{mark}\n\n,{variable},Casos,%,Acumulado %\n,{labels[0]},{men},49.5,49.5\n"
        f",{labels[1]},{women},50.5,100\n,Total,{men + women},100,100\n\n"
    )


ALBA, JULIO = block("AREA # 06007,Alba", 510, 523), block("AREA # 06588 9 de Julio", 71, 64)


def test_the_tables_are_read_as_one_and_checked_against_the_summary(load, dataset):
    empty = ",AREA # 06900,Isla\n\n,Tabla vacía\n"
    preview = load(TOP + ALBA + empty + JULIO + block("RESUMEN", 581, 587) + ",Fin\n", date=DAY)
    assert stored.names(dataset) == {"TOTAL": "Total", "06007": "Alba", "06588": "9 de Julio"}
    figures = {"06007": (510, 523), "06588": (71, 64), "TOTAL": (581, 587)}
    assert stored.counts(dataset) == {
        (code, DAY, *labels): people
        for code, (men, women) in figures.items()
        for labels, people in ((["Varón"], men), (["Mujer"], women), ([], men + women))
    }
    assert preview.plan.totals_agreeing == preview.plan.totals_checked == 6


def test_the_day_of_printing_is_not_the_census(look):
    assert [(q.setting, q.assumed) for q in look(TOP + ALBA + JULIO).questions] == [("date", "")]


def test_an_error_names_the_cell_of_the_original(look):
    assert look(ALBA + JULIO.replace(",71,", ",-71,"), date=DAY).errors[0].cell == "C11"


def crossed(code, sexes="Hombre,Mujer"):
    return f"AREA # {code}\nEdad,Sexo\n,{sexes},Total\n0-14,1,2,3\n15 y más,4,5,9\nTotal,5,7,12\n"


def test_each_area_has_its_own_columns(load, dataset):
    load(crossed("01") + crossed("02") + crossed("03", "Mujer,Ignorado"), date=DAY)
    assert stored.counts(dataset)["03", DAY, "15 y más", "Mujer"] == 4
    assert stored.counts(dataset)["02", DAY, "15 y más", "Hombre"] == 4


def test_people_outside_the_total_are_refused(look):
    [error] = look(f"{ALBA},No Aplica :,40\n{JULIO}", date=DAY).errors
    assert (error.cell, "everyone has" in error.text) == ("B8", True)


def test_cases_are_not_taken_for_people_without_a_sex_or_an_age(load):
    with pytest.raises(Refusal, match="dwellings or households"):
        load(block("AREA # 01", 5, 6, "Techo", ("Teja", "Chapa")), date=DAY)


def test_an_unnamed_variable_is_known_by_its_labels(load, dataset):
    preview = load(block("AREA # 01", 5, 6, "Categorías"), date=DAY)
    assert "sex" in {column.dimension for column in preview.reading.columns}


def test_areas_that_are_only_numbered_are_an_ordinary_table(load, dataset):
    load(f"name,{DAY}\nArea # 1,90\nArea # 2,41\nTotal,131\n")
    assert stored.counts(dataset, by="name")["Area # 2", DAY] == 41
