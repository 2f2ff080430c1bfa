import math

import numpy as np
import pytest

from methods.ages.labels import NotAnAge, group_of, is_age_dimension, label_of, read_ages

SPELLINGS = {
    "0": ["0", "Menos de 1 ano", "menores de un año", "under one year", "<1", "0 años", "Y_LT1"],
    "7": ["07", "7.0", "7 anos", "Y7"],
    "5-9": [
        *("De 5 a 9 años", "05–09", "5 até 9 anos", "entre 5 y 9", "from 5 to 9 years", "5_9"),
        *("Y5T9", "age_5_9", "[5,10)", "De 5 a menos de 10 años", "5 |-- 10", "5 a 9 años cumplidos"),
    ],
    "0-14": ["Hasta 14 años", "até 14 anos", "<=14", "14 and under", "Y_LT15"],
    "65+": [
        *("65 y más", "65 y +", "65 anos ou mais", "65 and over", ">=65", "65 en adelante", "65-999"),
        *("más de 64 años", "over 65", "Mayores de 64", "a partir de 65 anos", "65 plus"),
        *("65-", "65_y_mas", "age_65_plus", "[65,Inf)", "65 y más 1/", "65+*", "Y_GE65"),
    ],
}


@pytest.mark.parametrize("meant", SPELLINGS)
def test_a_group_is_read_in_any_spelling(meant):
    assert {label_of(read_ages([label])[label]) for label in SPELLINGS[meant]} == {meant}


@pytest.mark.parametrize(
    ("labels", "meant"),
    [
        ("0-1,1-5,5-10,10+", "0,1-4,5-9,10+"),
        ("0-5,6-17,over 17", "0-5,6-17,18+"),
        ("50-55,55-60,over 60", "50-54,55-59,60+"),
        ("99,100,over 100", "99,100,101+"),
        ("0-4,4,5", "0-4,4,5"),
        ("Y98,Y99,Y_OPEN", "98,99,100+"),
        ("Menos de 1 mês,1 a 11 meses,1 ano", "0,0,1"),
    ],
)
def test_neighbours_settle_a_label_s_ends(labels, meant):
    assert ",".join(map(label_of, read_ages(labels.split(",")).values())) == meant


@pytest.mark.parametrize("label", ["adults", "9-5", "500", "<0", "", "18 meses", "6 meses", "(0,5]"])
def test_what_is_not_an_age_is_named(label):
    with pytest.raises(NotAnAge) as refusal:
        read_ages(["0-4", label])
    assert refusal.value.label == label


@pytest.mark.parametrize("label", ["No especificado", "999", "NS/NR", "N.E.", "_U"])
def test_an_unstated_age_has_no_range(label):
    assert read_ages([label]) == {label: None}


def test_an_exact_age_falls_in_the_group_of_its_completed_years():
    ages = np.array([0, 14.99, 15, 64.5, 65, 130, math.nan, -1, 999, math.inf])
    assert group_of(ages, ["65+", "0-14", "15-64", "ignorado"]).tolist() == [1, 1, 2, 2, 0, 0, 3, -1, -1, -1]
    assert group_of(np.array([3, 20, math.nan]), ["15-49"]).tolist() == [-1, 0, -1]


def test_a_dimension_of_ages_is_known_by_its_name():
    names = ["age", "age_group", "Grupo de edad", "faixa_etária", "age5", "village", "age_of_mother"]
    assert list(map(is_age_dimension, names)) == [True] * 5 + [False] * 2
