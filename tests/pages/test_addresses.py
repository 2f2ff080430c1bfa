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


@pytest.mark.parametrize(
    ("span", "first", "last"),
    [
        ("from=2003&to=2004", "2003-01-31", "2004-12-31"),
        ("from=2003-11&to=2004-02", "2003-11-30", "2004-02-29"),
    ],
)
def test_a_year_or_a_month_is_included_whole(get, span, first, last):
    dates = get(f"series/?every=month&{span}").context["result"].dates
    assert (str(dates[0]), str(dates[-1])) == (first, last)


@pytest.mark.parametrize(
    ("language", "typed", "address"),
    [
        ("en", "from=2003 to 2008&to=", "from=2003&to=2008"),
        ("es", "from=de 2003 a 2008", "from=2003&to=2008"),
        ("pt-br", "from=2003–2008", "from=2003&to=2008"),
        ("es", "from=3/4/2005&to=30/06/2006", "from=2005-04-03&to=2006-06-30"),
        ("en", "to=30/06/2006", "to=2006-06-30"),
        ("en", "area=001&set=format%3Dxlsx%26formulas%3Don", "area=001&format=xlsx&formulas=on"),
    ],
)
def test_what_people_type_becomes_an_address_for_any_language(client, get, language, typed, address):
    client.cookies["django_language"] = language
    assert get(f"series/?{typed}").url == f"/datasets/test/series/?{address}"


def test_a_date_that_english_readers_take_two_ways_is_not_guessed(get):
    assert "is not a date" in get("series/?from=03/04/2005").context["form"].errors["from"][0]


def test_a_misspelt_area_is_found_or_offered(get):
    assert [area["code"] for area in get("area-search/?q=alaom").json()["areas"]] == ["001"]
    assert [area["code"] for area in get("area-search/?q=barvo nrte").json()["areas"]] == ["002"]
    assert "Did you mean Bravo (002)?" in get("series/?area=Barvo").context["form"].errors["area"][0]
