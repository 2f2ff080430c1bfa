"""Finishing an import by clicking in the sheet, and by keyboard."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import faults_of
from tests.browser.person import reach

MAKE_EDITOR = """
from popweb.registry.actions import create_dataset
user = User.objects.create_user("importer", password="a long phrase for one test")
create_dataset(user=user, slug="clicked", name="Clicked")
"""
#: Nothing in it says which numbers are people.
TABLE = """\
code,name,date,Q1,Q2,Q3
01,Alba,2005-06-30,4310,17,77
02,Bruma,2005-06-30,2250,93,41
03,Cumbre,2005-06-30,1980,58,12
"""


@pytest.fixture(scope="module")
def editor(server):
    command = [sys.executable, "-m", "popweb", "shell", "--command", MAKE_EDITOR]
    subprocess.run(command, env=server.environment, check=True, capture_output=True)


@pytest.fixture
def preview(page, editor):
    page.goto("datasets/clicked/upload/")
    page.fill("[name=username]", "importer")
    page.fill("[name=password]", "a long phrase for one test")
    page.keyboard.press("Enter")
    page.set_input_files("[name=file]", {"name": "t.csv", "mimeType": "text/csv", "buffer": TABLE.encode()})
    with page.expect_navigation():
        page.get_by_role("button", name="Preview").click()
    return page


def test_a_table_is_found_from_one_figure_and_corrected_by_clicking(preview):
    page, meaning = preview, preview.locator("#selected-meaning")
    expect(meaning).to_contain_text("Click one population figure")
    page.get_by_role("gridcell", name="2250").click()
    page.get_by_role("button", name="This is a population figure").click()
    expect(meaning).to_have_text("Bruma, 2005-06-30, everyone: 2,250")

    page.get_by_role("rowheader", name="4", exact=True).click()
    page.get_by_label("This row is").select_option(label="Not used")
    expect(page.get_by_role("button", name="Confirm and save")).to_be_disabled()
    with page.expect_navigation():
        page.get_by_role("button", name="Apply").click()
    expect(page.locator("td.figure")).to_have_text(["4310", "2250"])

    page.set_viewport_size({"width": 375, "height": 800})
    page.get_by_role("gridcell", name="Alba").click()
    assert faults_of(page) == []
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")


def test_columns_are_given_their_roles_by_keyboard(preview):
    page = preview

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    reach(page, page.get_by_role("columnheader", name="Sheet"))
    keys("End", "Shift+ArrowLeft")
    expect(page.locator("#selected-name")).to_have_text("E:F")
    keys("Enter", "Escape", "ArrowLeft", "ArrowDown", "ArrowDown", "Enter", "Tab")
    page.keyboard.type("Population")
    keys("Tab")
    page.keyboard.type("sex=female")
    keys("Enter")
    expect(page.locator("#selected-meaning")).to_have_text("Alba, 2005-06-30, female: 4,310")
    expect(page.get_by_role("gridcell", name="4310")).to_be_focused()
    page.get_by_role("button", name="Confirm and save").click()
    expect(page.get_by_text("t.csv was imported.")).to_be_visible()
