"""A fictional country, from its counts and its map to no unexplained area."""

import subprocess
import sys

from playwright.sync_api import expect

from tests.browser.accessibility import faults_of
from tests.checks import country

_MAKE_DATASET = """
from popweb.registry.actions import create_dataset
user = User.objects.create_user("mapper", password="a long phrase for one test")
create_dataset(user=user, slug="grid", name="Grid (fictional)")
"""


def popweb(server, *arguments):
    command = [sys.executable, "-m", "popweb", *arguments]
    return subprocess.run(command, env=server.environment, check=True, capture_output=True, text=True).stdout


def test_from_counts_and_a_map_to_no_unexplained_area_in_under_twenty_clicks(page, server):
    popweb(server, "shell", "--command", _MAKE_DATASET)
    page.goto("sign-in/?next=/datasets/grid/upload/")
    page.fill("[name=username]", "mapper")
    page.fill("[name=password]", "a long phrase for one test")
    page.keyboard.press("Enter")
    clicks = []

    def click(target, **options):
        clicks.append(target)
        target.first.click(**options)

    def send(name, content, save):
        with page.expect_file_chooser() as chooser:
            click(page.locator("[type=file]"))
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})
        click(page.get_by_role("button", name="Preview"))
        with page.expect_navigation():
            click(page.get_by_role("button", name=save))

    def leaves(count):
        expect(page.locator("#left")).to_have_text(str(count), timeout=30_000)

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    send("counts.csv", country.counts().encode(), "Confirm and save")
    click(page.get_by_role("link", name="Upload", exact=True))
    send("map.geojson", country.map_file(), "Save the outlines")
    click(page.get_by_role("link", name="Needs attention"))
    click(page.get_by_role("link", name="Settle them on the workbench"))
    leaves(10)

    # A typed parent that is far away draws a doubt. The right ones are taken on the map, with a date.
    click(page.get_by_role("option", name="Huerta"))
    press("/")
    page.keyboard.type("Fonyn")
    page.get_by_role("option", name="Fonynia (136)").wait_for()
    press("ArrowDown", "Enter")
    page.get_by_role("button", name="Accept anyway").wait_for()
    assert faults_of(page) == []
    click(page.locator("#map [data-code='116']"))
    click(page.locator("#map [data-code='115']"), modifiers=["Shift"])
    press("Escape", "d")
    page.keyboard.type("2014")

    # What was typed outlives a look at another area, and a reload.
    press("Escape", "ArrowDown", "s")
    page.goto("datasets/grid/workbench/?area=302")
    expect(page.locator("#date")).to_have_value("2014")
    expect(page.locator("#chart .legendtext")).to_have_text(["Corimar", "Huerta", "Corosa"], timeout=30_000)
    press("Enter")
    leaves(9)

    # All but the skipped area in one step, which one undo takes back.
    for then_undo in (True, False):
        page.locator("#threshold").fill("0")
        click(page.get_by_role("button", name="Accept all"))
        expect(page.locator("#status")).to_contain_text("Changes recorded", timeout=30_000)
        if then_undo:
            press("u")
            leaves(9)
    page.get_by_text("No area appears or vanishes").wait_for()

    assert len(clicks) < 20
    _header, *rows = (
        line.split(",")
        for line in popweb(server, "export", "--dataset", "grid", "--kind", "events").splitlines()
    )
    assert {tuple(row[1:4]) for row in rows} == country.TRUTH
    assert {row[3] for row in rows if row[0] == "2014"} == {"302"}
