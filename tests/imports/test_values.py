"""The format of numbers and dates is decided for a whole column."""

import datetime as dt

import pytest

from popweb.lib.errors import Refusal
from tests.imports import stored
from tests.imports.files import workbook

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")


def numbers(*cells):
    return "code;date;population\n" + "".join(f"A{n};2005-06-30;{cell}\n" for n, cell in enumerate(cells))


def dates(*cells):
    return "code;date;population\n" + "".join(f"A{n};{cell};5\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize("cells", [("1.535.955", "548.952(1)"), ("1,535,955", "548,952")])
def test_one_sure_cell_settles_the_others(load, dataset, cells):
    assert load(numbers(*cells)).report.questions == []
    assert sorted(stored.counts(dataset).values()) == [548952, 1535955]


def test_a_lone_mark_is_asked_about_and_assumed_to_group_thousands(load, dataset):
    [question] = load(numbers("12.000", "870")).report.questions
    assert (question.setting, question.assumed) == ("decimal", ",")
    assert stored.counts(dataset)["A0", "2005-06-30"] == 12000
    load(numbers("12.000", "870"), decimal=".", replace=True)
    assert stored.counts(dataset)["A0", "2005-06-30"] == 12


def test_a_cell_unlike_its_column_is_an_error(look):
    assert [error.cell for error in look(numbers("1,535,955", "12.000", "1.535.955")).errors] == ["C3", "C4"]


def test_fractions_are_rounded_only_with_consent(load, look, dataset):
    assert [question.setting for question in look(numbers("1204.5")).questions] == ["fractions"]
    with pytest.raises(Refusal, match="not a whole number"):
        load(numbers("1204.5"))
    load(numbers("1204.5"), fractions="round")
    assert stored.counts(dataset) == {("A0", "2005-06-30"): 1205}


def test_rounding_is_not_offered_for_thousands_that_became_decimals(look):
    report = look(workbook([["code", "2005-06-30"], ["01", 1.234], ["02", 870]]))
    assert ([error.cell for error in report.errors], report.questions) == (["Data!B2"], [])


def test_one_sure_date_settles_the_order(load, dataset):
    load(dates("03/04/2005", "10/24/1993"))
    assert ("A0", "2005-03-04") in stored.counts(dataset)


def test_an_order_that_no_date_shows_is_never_assumed(load, dataset):
    with pytest.raises(Refusal, match="--date-order"):
        load(dates("03/04/2005"))
    load(dates("03/04/2005"), date_order="dmy")
    assert ("A0", "2005-04-03") in stored.counts(dataset)


def test_two_orders_in_one_column_are_an_error(look):
    assert "different order" in look(dates("30/06/2005", "06/30/2005")).errors[0].text


def test_dates_that_excel_converted_only_in_part_are_an_error(look):
    rows = [["code", "date", "population"], ["01", "24/10/1993", 5], ["01", dt.date(2005, 3, 4), 6]]
    assert "may have swapped" in look(workbook(rows)).errors[0].text
