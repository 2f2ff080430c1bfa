"""Follows the tutorial in each language, and retakes its pictures: `make pictures`.

It needs Chromium, LibreOffice and poppler's pdftoppm and pdftotext. Look at the pictures before committing.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import polib
from playwright.sync_api import Locator, Page, sync_playwright

ROOT = Path(__file__).parent.parent
PICTURES = ROOT / "docs/tutorial/pictures"
#: Each language's catalogue, its locale in LibreOffice, and the name that its tutorial gives the dataset.
LANGUAGES = {
    "en": ("", "en_GB", "Ficticia (fictional)"),
    "es": ("es", "es_CO", "Ficticia (ficticio)"),
    "pt-br": ("pt_BR", "pt_BR", "Ficticia (fictício)"),
}
WIDTH = 1240
#: The browser can reach this machine and no other.
_CHROMIUM = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=_CHROMIUM)
        for language in sys.argv[1:] or LANGUAGES:
            workbook = Path(scratch, f"{language}.xlsx")
            with new_installation(Path(scratch, language)) as setup_address:
                page = browser.new_page(locale=language, viewport={"width": WIDTH, "height": 1250})
                page.goto(setup_address)
                follow_tutorial(page, language, workbook)
                page.close()
            picture_workbook(workbook, language)


def program(name: str) -> str:
    return shutil.which(name) or sys.exit(f"Install {name} first.")


@contextmanager
def new_installation(folder: Path) -> Iterator[str]:
    """Gives the address that creates the administrator. The user's own database is never opened."""
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("POPWEB_", "DATABASE_"))
    }
    command = [sys.executable, "-m", "popweb", "serve", "--port", "0"]
    environment = kept | {"POPWEB_DATA_DIR": str(folder)}
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            yield re.findall(r"http://\S+", server.stdout.readline() + server.stdout.readline())[1]
        finally:
            server.terminate()


def translator(locale: str) -> Callable[[str], str]:
    if not locale:
        return str
    catalogue = polib.pofile(str(ROOT / f"popweb/locale/{locale}/LC_MESSAGES/django.po"))
    return {entry.msgid: entry.msgstr for entry in catalogue if not entry.msgctxt}.__getitem__


def follow_tutorial(page: Page, language: str, workbook: Path) -> None:
    catalogue, _office, dataset = LANGUAGES[language]
    label = translator(catalogue)

    def control(name: str) -> Locator:
        button = page.get_by_role("button", name=label(name), exact=True)
        return button.or_(page.get_by_role("link", name=re.compile(f"^{label(name)}"))).first

    def press(name: str) -> None:
        with page.expect_navigation():
            control(name).click()

    def pick(field: Locator, area: str) -> None:
        field.press_sequentially(area)
        page.get_by_role("listbox").get_by_role("option", name=re.compile(f"^{area}")).first.click()

    def picture(name: str, first: str, last: str) -> None:
        """From the top of one element to the bottom of another."""
        page.mouse.move(0, 0)
        page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        top, bottom = page.locator(first).first.bounding_box(), page.locator(last).first.bounding_box()
        assert top
        assert bottom
        y, end = top["y"] - 4, bottom["y"] + bottom["height"] + 2
        page.screenshot(
            path=PICTURES / f"{name}-{language}.png",
            full_page=True,
            clip={"x": 0, "y": y, "width": WIDTH, "height": end - y},
        )

    page.locator("[name=username]").fill("analyst")
    for field in ("password1", "password2"):
        page.locator(f"[name={field}]").fill("only for the pictures")
    press("Create the administrator")
    press("New dataset")
    page.locator("[name=name]").fill(dataset)
    press("Create the dataset")

    press("Upload census counts")
    page.locator("[name=file]").set_input_files(ROOT / f"fixtures/tutorial/census-{language}.csv")
    press("Preview")
    press("Continue")
    picture("preview", "main .heading", ".exhibits")
    press("Confirm and save")

    press("Needs attention")
    press("Settle them on the workbench")
    page.get_by_label(label("Year or date")).fill("2018-06-30")
    page.get_by_label(label("A record confirms it")).check()
    page.locator("#chart:not(.stale)").wait_for()
    picture("attention", "main h1", "#bench")
    control("Accept").click()
    page.locator("#done").wait_for()

    page.set_viewport_size({"width": WIDTH, "height": 800})
    press("Explorer")
    for area in ("Norte", "Álamo", "Bravo"):
        pick(page.locator("#id_area"), area)
    page.locator("[name=every]").select_option(label=label("Month"))
    press("Show")
    page.locator("#population-chart .legendtext", has_text="Bravo").wait_for()
    picture("series", "main h1", "main .panes")
    with page.expect_download() as download:
        control("Download the workbook").click()
    download.value.save_as(workbook)


def picture_workbook(workbook: Path, language: str) -> None:
    """LibreOffice prints the workbook, and the picture is the first page that has the segregation's day."""
    folder, printed = workbook.parent, workbook.with_suffix(".pdf")
    profile = f"-env:UserInstallation={(folder / f'office-{language}').as_uri()}"
    convert = [program("soffice"), profile, "--headless", "--convert-to", "pdf", "--outdir", str(folder)]
    _catalogue, locale, _dataset = LANGUAGES[language]
    environment = os.environ | {"LC_ALL": f"{locale}.UTF-8"}
    subprocess.run([*convert, workbook], env=environment, check=True, capture_output=True)
    pages = subprocess.check_output([program("pdftotext"), printed, "-"], text=True).split("\f")
    number = str(1 + next(n for n, text in enumerate(pages) if re.search(r"\b8\D800\b", text)))
    crop = ["-r", "110", "-x", "25", "-y", "65", "-W", "1240", "-H", "155"]
    draw = [program("pdftoppm"), "-png", "-singlefile", "-f", number, "-l", number, *crop]
    subprocess.run([*draw, printed, PICTURES / f"workbook-{language}"], check=True)


if __name__ == "__main__":
    main()
