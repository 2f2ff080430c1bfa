"""The explorer's scripts, on the demo's fictional country. Expected figures are those of the CSV file."""

import csv
import io

import pytest
from playwright.sync_api import expect

EXPLORER = "datasets/demo-ficticia/series/"
QUERY = "?from=2012&to=2019&every=month&boundaries=latest"


def in_view(page):
    """Each row's code and figures."""
    return page.locator(".grid tbody tr").evaluate_all(
        """rows => rows.map(row => [
            row.querySelector(".code").textContent,
            ...[...row.querySelectorAll("td")].map(cell => Number(cell.lastChild.data.replaceAll(",", ""))),
        ])"""
    )


@pytest.fixture
def table(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto(EXPLORER + QUERY)
    return list(csv.DictReader(io.StringIO(page.request.get(f"{EXPLORER}{QUERY}&format=csv").text())))


def test_the_table_scrolls_sorts_folds_filters_and_copies(page, table):
    last = {row["code"]: int(row["population"]) for row in table if row["date"] == "2019-12-31"}
    provinces = {row["code"] for row in table if row["level"] == "1"}
    for part in (".headlines strong", "#population-chart", ".grid tbody tr:nth-child(5)"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.9)

    page.locator(".grid").evaluate("box => box.scrollTo(1e6, 1e6)")
    page.get_by_role("button", name="31 Dec 2019").click()
    assert all(last[code] == figures[-1] for code, *figures in in_view(page))
    page.get_by_label("Unfold down to").select_option("1")
    assert [row[0] for row in in_view(page)] == ["FI", *sorted(provinces, key=last.get, reverse=True)]

    page.get_by_label("Filter the areas").fill("202")
    assert [row[0] for row in in_view(page)] == ["FI", "2", "202"]
    page.context.grant_permissions(["clipboard-read"])
    page.get_by_role("button", name="Copy").click()
    page.get_by_text("Copied.").wait_for()
    header, *lines = (
        line.split("\t") for line in page.evaluate("navigator.clipboard.readText()").split("\n")
    )
    assert dict(zip(header[2:-1], lines[2][2:-1], strict=True)) == {
        row["date"]: row["population"] for row in table if row["code"] == "202"
    }


def test_a_download_follows_the_form_as_it_stands(page, table):
    page.get_by_label("From", exact=True).fill("2015 to 2016")
    page.get_by_label("Every", exact=True).select_option("year")
    expect(page.get_by_text("The form has changed.")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8"))))
    assert rows == [row for row in table if row["date"] in ("2015-12-31", "2016-12-31")]


def test_a_few_methods_are_offered_and_the_rest_are_a_tick_away(page):
    page.goto("datasets/demo-ficticia/project/?area=202")
    methods = page.locator("#id_method")
    methods.locator("optgroup[label^=Best]").wait_for(state="attached")
    assert methods.locator("option").count() <= 5
    page.get_by_label("List every method").check()
    methods.select_option("gompertz")
    page.get_by_label("List every method").uncheck()
    assert methods.input_value() == "gompertz"
    assert page.get_by_role("link", name="Help: Method").get_attribute("href").endswith("#method-gompertz")
