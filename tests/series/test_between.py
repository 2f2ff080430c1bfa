from unittest import mock

import pytest
from django.core.cache import cache
from django.core.management import CommandError

import methods
from popweb.registry.models import Count
from popweb.series import between
from tests.helpers import COUNTS, open_workbook, run, upload
from tests.methods.frames.support import assert_same, frame


def yearly(years):
    """Fictional. Each area gains the same number of people every year."""
    return COUNTS + "".join(
        f"{code},{code},N,Norte,{year}-01-01,{start + gain * (year - 1990)}\n"
        for code, start, gain in (("A", 1000, 100), ("B", 5000, -100))
        for year in years
    )


CENSUSES, REGISTER = yearly([1990, 2000, 2010]), yearly(range(1990, 2011))


@pytest.fixture
def country(dataset):
    return upload(upload(dataset, CENSUSES), REGISTER, source="register")


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--control census", {"control": "census"}),
        ("--truth register --by-area", {"truth": frame(REGISTER), "by_area": True}),
        ("--truth register --control register", {"truth": frame(REGISTER), "control": frame(REGISTER)}),
    ],
)
def test_the_command_and_the_library_find_the_curve_that_made_the_data(country, flags, keywords):
    rows, told = run("backtest", "--between", *flags.split())
    assert_same(methods.backtest(frame(CENSUSES), between=True, **keywords), rows)
    assert rows[0]["method"] == "linear"
    assert "Use Linear: it had the smallest mean error, 0.00 per cent. That is 100 per cent less" in told
    if "by_area" not in keywords:
        assert list(rows[0]) == ["method", "areas", "mape", "medape", "coverage"]
        assert float(rows[1]["mape"]) > 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--truth register", "--truth: Only a backtest between"),
        ("--between --truth census", "--truth: A source cannot be scored on itself"),
        ("--between --truth other", "--truth: "),
        ("--between --control other", "--control: "),
        ("--between --methods lin-exp", "--methods: .* is not one of: exponential"),
        ("--between --no-prorate", "--no-prorate: This option is for projections"),
        ("--between --target 2010-01-01", "--target: Choose a census between two others"),
        ("--control register", "--control: .* is not one of"),
    ],
)
def test_refusals_name_their_flag(country, flags, words):
    with pytest.raises(CommandError, match=words):
        run("backtest", *flags.split())


def test_the_pages_and_the_api_say_which_to_use(client, owner, country):
    client.force_login(owner)
    for address in ("compare-methods/?truth=register", "backtest/?between=on&truth=register"):
        page = client.get(f"/datasets/test/{address}")
        assert "Use Linear" in page.text
        assert "method=linear" in page.context["series_url"]
    book = open_workbook(client.get("/datasets/test/backtest/?between=on&format=xlsx").getvalue())
    assert book["Ranking"]["A5"].value == "Linear"
    answer = client.get("/api/v1/datasets/test/backtests?between=true&truth=register").json()
    assert (answer["recommended"], answer["rows"][0]["areas"]) == ("linear", 2)


def test_with_two_censuses_the_page_says_why_it_cannot_rank(client, owner, split):
    client.force_login(owner)
    assert "Leaving a census out needs three" in client.get("/datasets/test/compare-methods/").text


def test_an_area_that_is_the_whole_of_its_control_is_not_scored(dataset):
    upload(dataset, CENSUSES + "".join(f"C,C,S,Sur,{year}-01-01,{year}\n" for year in (1990, 2000, 2010)))
    rows, _told = run("backtest", "--between", "--control", "census", "--by-area")
    assert {row["code"] for row in rows} == {"A", "B"}


def test_a_truth_that_lacks_an_area_gives_its_parent_no_control(dataset):
    others = "".join(f"{c},{c},S,Sur,{year}-01-01,500\n" for c in "CDE" for year in (1990, 2000, 2010))
    truth = yearly([1995]) + "C,C,S,Sur,1995-01-01,500\nD,D,S,Sur,1995-01-01,500\n"
    upload(upload(dataset, CENSUSES + others), truth, source="register")
    rows, _told = run("backtest", "--between", "--truth", "register", "--control", "register", "--by-area")
    assert {row["estimated"] for row in rows if row["code"] in "CD"} == {"500"}


def test_comparing_another_area_reuses_the_backtest_until_a_count_changes(client, owner, country):
    cache.clear()
    client.force_login(owner)
    with mock.patch.object(between, "backtest_between", wraps=between.backtest_between) as backtest:
        for area in "AB":
            assert "Use Linear" in client.get(f"/datasets/test/compare-methods/?area={area}").text
        assert backtest.call_count == 1
        Count.objects.filter(population=2000).update(population=1732)
        page = client.get("/datasets/test/compare-methods/")
    assert page.context["between"].test.actual.tolist() == [1732, 4000]
