"""Addresses that people and scripts write by hand."""

import pytest

from tests.helpers import COUNTS, open_workbook, upload


@pytest.fixture
def get(client, owner, split):
    client.force_login(owner)
    return lambda path: client.get(f"/datasets/test/{path}")


@pytest.mark.parametrize(
    ("path", "meant"),
    [
        ("series/?boundary=latest", "boundaries"),
        ("series/?Method=linear", "method"),
        ("rates/?day-count=months", "day_count"),
        ("project/?date=2030-01-01", "dates"),
        ("backtest/?method=linear", "methods"),
    ],
)
def test_a_misspelt_option_gives_no_figures(get, path, meant):
    assert f"Write “{meant}”" in get(path).text
    assert get(f"{path}&format=csv").status_code == 400


@pytest.mark.parametrize("page", ["series", "control-totals", "project", "rates"])
def test_other_parameters_are_passed_over(get, page):
    others = "page=1&dates_page=1&sort=name&show=auto&job=1&fix_date=&fix_people=&fix_reason=&utm_campaign=x"
    assert get(f"{page}/?{others}&utm_source=x&mtm_source=x&pk_source=x&format=csv").status_code == 200


def test_a_switch_that_is_off_is_off(get, split):
    figures = open_workbook(get("series/?format=xlsx&formulas=false").content, values=False)["Figures"]
    assert figures["D5"].data_type == "n"
    upload(split, COUNTS + "001,Álamo,N,Norte,1990-01-01,800\n003,Cerro,S,Sur,1990-01-01,300\n")
    assert get("backtest/?methods=linear&format=csv&by_area=0").getvalue().startswith(b"method,areas,")


def test_a_union_is_asked_for_by_its_own_code(get):
    page = get("series/?boundaries=comparable&area=001%2B002")
    assert [row.code for row in page.context["result"].rows] == ["001+002"]
    assert page.context["picked"] == [("001", "Álamo (001)"), ("002", "Bravo (002)")]
