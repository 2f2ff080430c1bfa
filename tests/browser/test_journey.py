import stat

import pytest

from tests.helpers import SEGREGATION, body, open_workbook


def reach(page, target):
    """With the Tab key."""
    page.wait_for_load_state()
    for _press in range(100):
        if target.first.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab does not reach {target}.")


def follow(page, target):
    reach(page, target)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def write(page, target, text):
    reach(page, target)
    page.keyboard.type(text)


def pick(page, typed, name):
    page.keyboard.type(typed)
    page.get_by_role("listbox").get_by_text(name).wait_for()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")


def test_from_a_new_installation_to_a_downloaded_workbook_by_keyboard(page, server):
    page.goto(server.setup_url)
    write(page, page.get_by_label("Username"), "analyst")
    for field in ("password1", "password2"):
        write(page, page.locator(f"[name={field}]"), "one long phrase")
    follow(page, page.get_by_role("button", name="Create the administrator"))
    follow(page, page.get_by_role("link", name="New dataset"))
    write(page, page.locator("[name=name]"), "Test country")
    follow(page, page.get_by_role("button", name="Create the dataset"))

    follow(page, page.get_by_role("link", name="Upload census counts"))
    with page.expect_file_chooser() as chooser:
        write(page, page.locator("[name=file]"), " ")
    chooser.value.set_files({"name": "c.csv", "mimeType": "text/csv", "buffer": SEGREGATION[0].encode()})
    follow(page, page.get_by_role("button", name="Preview"))
    follow(page, page.locator("button[value=confirm]"))

    follow(page, page.get_by_role("link", name="Needs attention"))
    follow(page, page.get_by_role("link", name="Settle them on the workbench"))
    write(page, page.get_by_label("Year or date"), "2005-01-01")
    page.keyboard.press("Enter")
    page.get_by_text("No area appears or vanishes").wait_for()

    follow(page, page.get_by_role("link", name="Explorer", exact=True))
    reach(page, page.locator("#id_area"))
    pick(page, "alam", "Álamo")
    pick(page, "brav", "Bravo")
    write(page, page.get_by_label("Every", exact=True), "Month")
    write(page, page.get_by_label("On its"), "First")
    follow(page, page.get_by_role("button", name="Show"))
    page.locator("#population-chart .legendtext", has_text="Bravo").wait_for()
    write(page, page.get_by_role("tab", name="Population"), "")
    page.keyboard.press("ArrowRight")
    page.locator("#growth-chart .legendtext", has_text="Bravo").wait_for()
    assert page.locator("#growth-chart .scatterlayer path.js-line").count() == 2

    page.locator("#id_area").focus()
    write(page, page.get_by_text("Other formats"), " ")
    reach(page, page.get_by_role("button", name="With live formulas"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    rows = body(open_workbook(download.value.path().read_bytes())["Figures"])
    assert [[row[0], row[3 + 60]] for row in rows] == [["001", 880], ["002", 220]]


def test_the_wheel_serves_the_demo_in_each_language(page, server):
    page.goto("datasets/demo-ficticia/areas/FI/")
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
