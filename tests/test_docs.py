"""The manual says what the product does."""

import csv
import datetime as dt
import io
import math
import re
import shlex
from pathlib import Path

import polib
import pytest
from django.core.management import call_command, get_commands, load_command_class

from docs import generate
from tests.helpers import open_workbook

ROOT = Path(__file__).parent.parent
README, INDEX = ROOT / "README.md", ROOT / "docs/README.md"
PAGES = {page: page.read_text("utf-8") for page in [README, *sorted(ROOT.glob("docs/**/*.md"))]}
FOLDERS = r"benchmarks|compatibility|docs|fixtures|methods|popweb|static|templates|tests|\.ci"


def found(pattern):
    return [(page, match) for page, text in PAGES.items() for match in re.findall(pattern, text, re.M)]


def links():
    return [
        (page, (page.parent / name).resolve() if name else page, anchor)
        for page, (name, anchor) in found(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", PAGES[page], re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    assert [
        (page.name, target.name, anchor)
        for page, target, anchor in links()
        if not target.exists() or (anchor and anchor not in anchors(target))
    ] == []


def test_the_index_lists_every_page():
    assert set(PAGES) - {target for page, target, _anchor in links() if page == INDEX} == {README, INDEX}


def test_every_source_path_exists():
    paths = found(rf"(?:^|[` ])((?:{FOLDERS})/[\w/.*-]*[\w/*])")
    paths += [(page, f"benchmarks/{name}.py") for page, name in found(r"-m benchmarks\.(\w+)")]
    assert len(paths) > 50
    assert [(page.name, path) for page, path in paths if not any(ROOT.glob(path))] == []


def test_names_are_defined_where_the_manual_says():
    named = [pair for _page, pair in found(r"`(\w+)` in\s`([\w/]+\.py)`")]
    assert len(named) > 10
    assert [
        (name, path)
        for name, path in named
        if not re.search(rf"^(def |class )?{name}\b", (ROOT / path).read_text("utf-8"), re.M)
    ] == []


def test_the_source_names_only_pages_that_exist():
    folders = ("benchmarks", "compatibility", "methods", "popweb", "tests")
    files = [ROOT / ".env.example", ROOT / "docker-compose.yml"]
    files += [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    named = {path for file in files for path in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))}
    assert {path for path in named if not (ROOT / path).exists()} == set()


def test_the_generated_pages_are_current():
    assert [path.name for path, text in generate.pages().items() if PAGES.get(path) != text] == [], (
        "Run `make docs`."
    )


def test_the_commands_shown_have_the_flags_shown():
    for page, (name, rest) in found(r"^ *popweb (\w+)(?=.* --)((?:.*\\\n)*.*)"):
        known = load_command_class(get_commands()[name], name).create_parser("popweb", name).format_help()
        assert set(re.findall(r"--[\w-]+", rest)) <= set(re.findall(r"--[\w-]+", known)), (page.name, name)


@pytest.fixture
def follow(db, tmp_path, monkeypatch):
    """Runs a page's block of commands, as if in the checkout, and gives the last one's output."""
    monkeypatch.chdir(tmp_path)

    def follow(page):
        for line in re.search(r"```sh\n(.*?)```", PAGES[page], re.S)[1].splitlines():
            words = [ROOT / word if word.startswith("fixtures/") else word for word in shlex.split(line)]
            output = io.StringIO()
            call_command(*words[1:], stdout=output, stderr=io.StringIO())
        return output.getvalue()

    return follow


def test_the_readmes_example_gives_sadinles_figures(follow):
    given, shown = re.findall(r"```csv\n(.*?)```", PAGES[README], re.S)
    assert given == (ROOT / "fixtures/colombia.csv").read_text("utf-8")
    assert follow(README).splitlines() == shown.splitlines()
    printed = dict(csv.reader((ROOT / "fixtures/colombia_half_years.csv").read_text("utf-8").splitlines()))
    for row in csv.DictReader(shown.splitlines()):
        assert row["population"] == printed[row["date"]]
        assert row["growth_rate"] == f"{100 * math.log(42_888_592 / 30_794_425) / 20:.6f}"


def by_hand():
    """On 31 May and 30 June 2018. Álamo with Bravo grows by 21% in ten years, and Cerro Alto by 10%."""
    may = (5 - 30 / 365) / 10
    figures = {
        "Álamo": [round(40_000 * 1.21**may), 44_000 * 4 // 5],
        "Bravo": [None, 44_000 // 5],
        "Cerro Alto": [round(25_000 * 1.1**may), round(25_000 * 1.1**0.5)],
    }
    return figures | {"Norte": [sum(filter(None, month)) for month in zip(*figures.values(), strict=True)]}


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_the_tutorial_gives_the_figures_that_it_quotes(follow, tmp_path, language):
    page = ROOT / f"docs/tutorial/{language}.md"
    table = re.findall(r"^\| ([\w ]+) \|([\d., ]+)\|([\d., ]+)\|$", PAGES[page], re.M)
    quoted = {
        name: [int(re.sub(r"\D", "", cell)) if cell.strip() else None for cell in cells]
        for name, *cells in table
    }
    assert quoted == by_hand()

    follow(page)
    sheet = open_workbook((tmp_path / "norte.xlsx").read_bytes()).worksheets[0]
    header, *rows = sheet.iter_rows(min_row=4, values_only=True)
    may = header.index(dt.datetime(2018, 5, 31))
    assert {row[1]: list(row[may : may + 2]) for row in rows} == by_hand()
    assert f"**{sheet.title}**" in PAGES[page]


@pytest.mark.parametrize(("language", "locale"), [("en", "es"), ("es", "es"), ("pt-br", "pt_BR")])
def test_the_tutorial_uses_the_products_labels(language, locale):
    catalogue = polib.pofile(str(ROOT / f"popweb/locale/{locale}/LC_MESSAGES/django.po"))
    labels = {entry.msgid if language == "en" else entry.msgstr for entry in catalogue}
    bold = set(re.findall(r"\*\*(.+?)\*\*", PAGES[ROOT / f"docs/tutorial/{language}.md"]))
    assert len(bold) > 20
    assert bold - labels == set()
