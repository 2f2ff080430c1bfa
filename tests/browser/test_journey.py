"""The three users' tasks, in Spanish, on a fictional country whose boundary changes nobody has recorded."""

import csv
import datetime as dt
import io
import re
import stat

import pytest
from playwright.sync_api import expect

from tests.browser.person import DESKTOP, PASSWORD, TELEPHONE, Person, spanish
from tests.checks import country
from tests.helpers import open_workbook

#: The town that is cut from Belenta. Its name must stay text wherever it goes.
TOWN = 'Gaviota <i>"baja"</i>'
COUNTS = country.counts().replace("Gaviota", '"{}"'.format(TOWN.replace('"', '""')))
COUNTED = {(row["code"], row["date"]): int(row["population"]) for row in csv.DictReader(io.StringIO(COUNTS))}


def digits(target):
    return int(re.sub(r"\D", "", target.inner_text()))


@pytest.fixture(scope="module")
def accounts(chromium, server):
    """The analyst sets up a new installation, and gives a colleague an account."""
    with chromium.new_page(base_url=server.url) as page:
        analyst = Person(page, DESKTOP)
        for address, username in ((server.setup_url, "analyst"), ("admin/auth/user/add/", "colleague")):
            page.goto(address)
            for name, text in (("username", username), ("password1", PASSWORD), ("password2", PASSWORD)):
                analyst.write(page.locator(f"[name={name}]"), text)
            with page.expect_navigation():
                page.keyboard.press("Enter")


@pytest.mark.parametrize("width", [DESKTOP, TELEPHONE])
def test_the_analyst_the_colleague_and_the_public_each_do_their_task(page, accounts, width):
    person, name = Person(page, width), f"Grid {width}"
    person.sign_in("analyst")
    upload_counts_and_map(person, name)
    settle_and_check(person)
    share_and_publish(person)
    person.sign_in("colleague")
    get_figures(person, name)
    person.leave()
    find_a_town(person, name)


def upload_counts_and_map(analyst, name):
    page = analyst.page
    analyst.follow(analyst.find("link", "New dataset"))
    analyst.write(page.locator("[name=name]"), name)
    analyst.follow(analyst.find("button", "Create the dataset"))
    analyst.follow(analyst.find("link", "Upload census counts"))
    analyst.attach("counts.csv", COUNTS.encode())
    analyst.check_page()
    analyst.follow(analyst.find("button", "Preview"))
    analyst.check_page()
    # The sheet is a long way round with the Tab key.
    page.get_by_text(spanish("The source's kind, title and publisher")).click()
    analyst.write(page.locator("[name=source-title]"), "Censuses (fictional)")
    analyst.follow(analyst.find("button", "Confirm and save"))

    analyst.check_page()
    analyst.follow(analyst.find("link", "Add outlines"))
    analyst.attach("map.geojson", country.map_file())
    analyst.follow(analyst.find("button", "Preview"))
    analyst.follow(analyst.find("button", "Save the outlines"))


def settle_and_check(analyst):
    page = analyst.page
    analyst.follow(analyst.find("link", "Overview"))
    analyst.follow(analyst.find("link", "Settle the boundaries"))
    page.locator("#chart .legendtext").first.wait_for()
    analyst.check_page()
    analyst.write(analyst.field("Confidence of at least"), "0")
    analyst.press(analyst.find("button", "Accept all"))
    page.get_by_text(spanish("No area appears or vanishes without a recorded change.")).wait_for()

    analyst.follow(analyst.find("link", "Needs attention"))
    expect(page.locator("#unexplained_area")).to_have_count(0)
    expect(page.locator("#inferred_change")).to_contain_text(TOWN)
    analyst.check_page()


def share_and_publish(analyst):
    page = analyst.page
    analyst.follow(analyst.find("link", "Settings"))
    page.fill("[name=memberships-1-username]", "colleague")
    analyst.check_page()
    with page.expect_navigation():
        page.keyboard.press("Enter")

    analyst.follow(analyst.find("link", "Explorer"))
    analyst.write(analyst.field("From"), "2010")
    analyst.write(analyst.field("To"), "2020")
    analyst.choose("On its", "First day")
    analyst.follow(analyst.find("button", "Show"))
    page.get_by_text(spanish("Save as a release")).click()
    analyst.write(analyst.field("Name of the release"), "Yearly population")
    analyst.follow(analyst.find("button", "Save the draft"))
    analyst.follow(analyst.find("link", "Publish"))
    analyst.follow(analyst.find("button", "Publish"))


def get_figures(colleague, name):
    page = colleague.page
    colleague.follow(page.get_by_role("link", name=name))
    colleague.follow(colleague.find("link", "Get a series"))
    colleague.pick("arrada", "Arada")
    colleague.pick("gavio", TOWN)
    colleague.write(colleague.field("From"), "2015 a 2019")
    colleague.follow(colleague.find("button", "Show"))
    page.locator("#population-chart .legendtext", has_text=TOWN).wait_for()
    colleague.check_page()

    # Arada kept its boundaries, so it grows at a constant rate from one census to the next.
    opening, closing = (COUNTED["101", f"{year}-01-01"] for year in (2010, 2020))
    days = (dt.date(2019, 12, 31) - dt.date(2010, 1, 1)).days
    expected = pytest.approx(opening * (closing / opening) ** (days / (days + 1)), abs=1)
    assert digits(page.locator(".headlines div", has_text="Arada").locator("strong")) == expected
    workbook = open_workbook(colleague.download(colleague.find("button", "Download the workbook")))
    rows = [row for sheet in workbook for row in sheet.values]
    assert any("Arada" in row and expected in row for row in rows)
    assert any(TOWN in row for row in rows)


def find_a_town(visitor, name):
    page = visitor.page
    page.goto("")
    visitor.check_page()
    visitor.write(visitor.field("Name or code of a place"), "gabiota")
    visitor.follow(visitor.find("button", "Search"))
    visitor.check_page()
    visitor.follow(page.get_by_role("listitem").filter(has_text=name).get_by_role("link", name=TOWN))

    expect(page.get_by_role("heading", level=1)).to_contain_text(TOWN)
    expect(page.locator(".main-figure")).to_be_in_viewport(ratio=1)
    assert digits(page.locator(".main-figure dd")) == COUNTED["301", "2020-01-01"]
    expect(page.get_by_role("img", name=TOWN)).to_be_visible()
    expect(page.locator("#lineage").get_by_role("link")).to_have_text("Belenta")
    expect(page.get_by_text("Censuses (fictional)").first).to_be_visible()
    page.locator("#population-chart .legendtext", has_text=TOWN).wait_for()
    visitor.check_page()
    # The dataset itself is still private.
    assert page.locator("a[href*='/datasets/']").count() == 0


def test_the_wheel_serves_the_demo_in_each_language(page, server):
    page.goto("datasets/demo-ficticia/areas/FI/")
    page.locator("#population-chart .legendtext", has_text="Projection").wait_for()
    for language, tick in (("Español", "1 200 000"), ("Português", "1.200.000"), ("English", "1,200,000")):
        page.get_by_role("button", name=language).click()
        page.locator("#population-chart .ytick", has_text=tick).wait_for()
        assert page.locator("figcaption h2").first.inner_text() == {
            "Español": "Población",
            "Português": "População",
        }.get(language, "Population")


def test_the_server_is_private_by_default(server):
    assert server.url.startswith("http://127.0.0.1:")
    assert stat.S_IMODE((server.data / "secret_key").stat().st_mode) == 0o600
