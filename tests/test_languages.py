"""What a Spanish reader is shown has no English in it: pages, workbooks and commands.

A word is English if the catalogue translates it and never needs it in Spanish. So a sentence that was not
marked for translation is found, and so is a stored name such as `age_group`.
"""

import ast
import io
import re
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import polib
import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command, get_commands, load_command_class
from django.http import QueryDict
from django.urls import resolve

from methods.core.flags import Flag
from methods.projection.flags import ProjectionFlag
from popweb.registry.models import Dataset, Event, Indicator
from popweb.releases.actions import save_release
from tests.helpers import SEGREGATION, add_demo, open_workbook

ROOT = Path(__file__).parent.parent
#: What is typed, and so is the same in every language: a command, a flag, a path, a file's name, a setting
#: with its value, and an id in brackets after its name.
TYPED = re.compile(
    r"popweb \w+|--[\w-]+|\S*/\S+|\S+\.(csv|xlsx|zip|geojson)|\w+[=:]\w\S*|(?<=\s)\([a-z0-9_-]+\)"
)
#: Spanish too, or proper names, or names of encodings.
SHARED = re.compile(r"\b(may|[Ss]eries|Census Bureau|euc_\w+|mac_roman|koi8_r)\b")


def words(text):
    text = re.sub(r"%\(\w+\)s", " ", text)
    return set(re.findall(r"[^\W\d]{2,}", SHARED.sub(" ", TYPED.sub(" ", text)).lower()))


@pytest.fixture(scope="module")
def english():
    """Gives those of some texts that have English words, each with the words."""
    translated, kept, spanish, entries = Counter(), Counter(), set(), []
    for entry in polib.pofile(ROOT / "popweb/locale/es/LC_MESSAGES/django.po"):
        source, target = words(entry.msgid), words(entry.msgstr or entry.msgstr_plural[1])
        translated.update(source - target)
        kept.update(source & target)
        spanish |= target - source
        entries.append((entry.msgstr, target))
    vocabulary = {word for word in translated if translated[word] > kept[word]} - spanish
    # Some translations quote an option's value, on purpose.
    quoting = [
        re.compile(re.sub(r"%\\\(\w+\\\)s", "(.*?)", re.escape(text)))
        for text, target in entries
        if " " in text and any(word in vocabulary or "_" in word for word in target)
    ]

    def leaks(text):
        return {word for word in words(text) if word in vocabulary or ("_" in word and word not in spanish)}

    def unquoted(text):
        for pattern in quoting:
            text = pattern.sub(lambda match: " ".join(match.groups()), text)
        return text

    return lambda texts: {
        text: found for text in set(texts) if leaks(text) and (found := leaks(unquoted(text)))
    }


@pytest.fixture
def demo(db):
    """The fictional country, without what its authors typed in English."""
    add_demo()
    Dataset.objects.filter(slug="demo-ficticia").update(name="Ficticia")
    Event.objects.update(note="")
    Indicator.objects.filter(name="wage_growth").update(name="salarios")
    for number, label in enumerate(set(Indicator.objects.exclude(label="").values_list("label", flat=True))):
        Indicator.objects.filter(label=label).update(label=f"clase {number}")
    return Dataset.objects.get(slug="demo-ficticia")


class Page(HTMLParser):
    """The text that a page shows, and its links."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.links, self.unread = [], [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag in ("script", "style", "code", "pre", "textarea") or attributes.get("lang") == "en":
            self.unread = self.unread or tag
        self.texts += filter(None, map(attributes.get, ("title", "placeholder", "aria-label")))
        self.links += [attributes["href"]] if tag == "a" and "href" in attributes else []

    def handle_endtag(self, tag):
        self.unread = None if tag == self.unread else self.unread

    def handle_data(self, data):
        self.texts += [] if self.unread else [" ".join(data.split())]


def test_english_is_told_from_spanish(english):
    leaks = ["Nothing changed.", "Fuente: census", "Por age_group", "Warning: falta un conteo"]
    assert set(english([*leaks, "Nada cambió el 9 may 1951.", "Por prorrateo (top-down)"])) == set(leaks)


def test_pages(demo, client, english):
    """One page of each kind that links lead to. Of the admin, the lists that show stored names."""
    user, base = User.objects.create_superuser("ana"), f"/datasets/{demo.slug}/"
    client.force_login(user)
    save_release(user=user, dataset=demo, kind="series", query=QueryDict("area=101&by=sex"), name="Primera")
    queue = [f"/admin/registry/{model}/?dataset={demo.pk}" for model in ("count", "indicator")]
    queue += [f"{base}series/?area=101&by=sex&control=projection&from=2005&after=project&to=2025", base]
    seen, texts = set(), {}
    for address in queue:
        parts = urlsplit(address)
        if parts.netloc or (name := resolve(parts.path).view_name) in seen:
            continue
        seen.add(name)
        response = client.get(address, headers={"accept-language": "es"}, follow=True)
        assert response.status_code == 200, address
        if "html" in response["Content-Type"]:
            page = Page(response.text)
            texts = dict.fromkeys(page.texts, address) | texts
            links = (urljoin(address, link) for link in page.links)
            queue += [link for link in links if not re.search("^/admin/|/manual/|/api/v1/|format=", link)]
    assert {"series", "backtest", "release", "area", "upload", "help"} <= seen
    assert {texts[text]: text for text in english(texts)} == {}


def test_commands_and_their_workbooks(demo, english, tmp_path, monkeypatch):
    lines = [
        "series --area 101 --by sex --after project --to 2025 --control projection --long-sheet --output .",
        "series --area 101 --formulas --output formulas.xlsx",
        "project --area 101 --to 2025 --method density-growth --output project.xlsx",
        "backtest --methods linear --output backtest.xlsx",
        *(f"{name} --output {name}.xlsx" for name in ("rates", "balance", "crosswalk", "check", "suggest")),
        "import fixtures/fictional/map.geojson --dry-run",
        "import fixtures/tutorial/census-es.csv fixtures/tutorial/changes.csv --dataset nuevo",
    ]
    monkeypatch.chdir(tmp_path)
    told = io.StringIO()
    for line in lines:
        name, *rest = [ROOT / word if word.startswith("fixtures/") else word for word in line.split()]
        call_command(name, "--dataset", demo.slug, "--language", "es", *rest, stderr=told)
    texts = [
        re.sub(r"^(Advertencia )?[a-z_]+( \(\d+\))?: ", "", line) for line in told.getvalue().splitlines()
    ]
    for path in tmp_path.glob("*.xlsx"):
        for sheet in open_workbook(path.read_bytes()):
            texts += [sheet.title, *(cell for row in sheet.values for cell in row if isinstance(cell, str))]
    assert len(list(tmp_path.glob("*.xlsx"))) == 9
    # Programs read the codes of flags, and the map's own property is called "code".
    codes = {flag.code for flags in (Flag, ProjectionFlag) for flag in flags}
    assert english(text for text in texts if text not in codes and "“code”" not in text) == {}


@pytest.mark.parametrize(
    "line",
    [
        "series --dataset ausente",
        "series --dataset test --output cifras.pdf",
        "series --dataset test --every=",
        "series --dataset test --output ausente/cifras.csv",
        "export --dataset test --output cifras.pdf",
        "import ausente.csv --dataset test",
        "restore ausente.zip",
    ],
)
def test_refusals(split, english, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    refusals = []
    for language in ("en", "es"):
        with pytest.raises(CommandError) as refusal:
            call_command(*line.split(), "--language", language, stderr=io.StringIO())
        refusals.append(str(refusal.value).replace("test", ""))
    assert list(english(refusals)) == refusals[:1]


def test_a_terminal_is_not_shown_the_name_of_djangos_exception(db, capsys, monkeypatch):
    monkeypatch.setattr("django.db.connections.close_all", lambda: None)
    with pytest.raises(SystemExit, match="1"):
        load_command_class("popweb", "export").run_from_argv(
            ["popweb", "export", "--dataset=x", "--language=es"]
        )
    assert capsys.readouterr().err.startswith("Error: No existe el conjunto de datos “x”.")


def test_files_for_programs_are_the_same_in_every_language(dataset, tmp_path):
    (tmp_path / "counts.csv").write_text(SEGREGATION[0], "utf-8")
    call_command("import", tmp_path / "counts.csv", dataset="test", language="es", stderr=io.StringIO())
    outputs = {language: io.StringIO() for language in ("en", "es", "pt-br")}
    for language, output in outputs.items():
        call_command("export", dataset="test", language=language, stdout=output)
    assert len({output.getvalue() for output in outputs.values()}) == 1
    assert "001,Álamo,N,Norte,2000-01-01,1000" in outputs["es"].getvalue()


def test_every_command_takes_a_language():
    for name in (name for name, app in get_commands().items() if app == "popweb"):
        assert "--language" in load_command_class("popweb", name).create_parser("popweb", name).format_help()


def test_no_message_is_written_without_its_translation():
    """It finds the refusals and summaries that the tests above do not bring about."""

    def literals(node):
        if isinstance(node, ast.Constant):
            yield str(node.value)
        elif not isinstance(node, ast.Call | ast.Subscript | ast.Dict):
            for child in ast.iter_child_nodes(node):
                yield from literals(child)

    speaking = re.compile(r"\b(Refusal|BadOption|ValidationError|stage|self\.tell|self\.warn)\(")
    found = [
        (path.name, text)
        for path in (ROOT / "popweb").rglob("*.py")
        if speaking.search(source := path.read_text("utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and speaking.search(f"{ast.unparse(node.func)}(")
        for text in literals(ast.Tuple(node.args))
        if re.search(r"[A-Z][a-z]|[a-z] [a-z]", text)
    ]
    assert found == []
