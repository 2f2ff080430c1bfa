"""What the released commit stored: releases, a layout and a backup. And what today's code stores."""

from collections.abc import Iterator

from compatibility.cases.making import DEMO, FORMATS, LANGUAGES, get
from compatibility.steps import Case, Command, EmptyDatabase, Get, Query, SaveRelease, ServeDemo, Step
from compatibility.stored_data import RELEASES, release_names

_PAGES = (
    "/releases/{series}/areas/207/?date=2016-12-31",
    "/releases/{projection}/areas/101/?date=2025-12-31",
    "/releases/{controls}/areas/1/",
    "/releases/{series}/areas/207/?format=csv",
    "/releases/{series}/areas/999/",
    "/releases/{draft}/",
    *(f"/releases/{{projection}}/?format={name}" for name in FORMATS[2:]),
)
_OTHER_PAGES = (
    "/look-up/",
    "/look-up/?q=paso+ancho",
    "/releases/{series}/compare/?with=today",
    "/releases/{series}/compare/?with={withdrawn}",
    "/releases/{draft}/publish/",
    "/releases/{draft}/delete/",
    "/releases/{series}/withdraw/",
)
_PARTS = (
    "SELECT name, content FROM releases_part "
    "WHERE release_id = (SELECT max(id) FROM releases_release) ORDER BY name"
)


def verify(name: str) -> Get:
    return Get(f"/releases/{{{name}}}/verify/", shows="Verified")


def cases() -> Iterator[Case]:
    yield from _releases()
    layout = "import fictional/table_2020.csv --dataset single --date 2020-06-30 --layout saved-layout.json"
    yield Case("stored/layout/reused", (Command(layout), Command("export --dataset single")), writes=True)
    saving = Command(f"{layout} --dry-run --save-layout again.json", "json", "again.json")
    yield Case("stored/layout/saved", (saving,), only_exact=True)

    restored: tuple[Step, ...] = (
        *(Command(f"export --dataset {dataset}") for dataset in (DEMO, "islas")),
        Command("series --dataset islas --corrected"),
        Get("/api/v1/datasets", "token"),
        *map(verify, ("series", "projection")),
    )
    yield Case(
        "stored/backup/restored",
        (EmptyDatabase(), Command("restore backup.zip", "text"), *restored),
        writes=True,
    )
    yield Case(
        "stored/backup/refused",
        (Command("restore backup.zip"), Command("restore fictional/gaps.csv --replace")),
        writes=True,
    )
    yield Case(
        "stored/backup/made", (Command("backup new.zip", "zip", "new.zip"),), writes=True, only_exact=True
    )
    tables = (
        Query("SELECT sql FROM sqlite_master ORDER BY name"),
        Query("SELECT app, name FROM django_migrations ORDER BY app, name"),
        Query("SELECT app_label, model FROM django_content_type ORDER BY app_label, model"),
        Command("makemigrations --check --dry-run", "text"),
    )
    yield Case("stored/tables", tables, only_exact=True)
    demo = (Command(f"export --dataset {DEMO} --kind {kind}") for kind in ("counts", "events", "indicators"))
    yield Case("stored/demo", (EmptyDatabase(), ServeDemo(), *demo), writes=True, only_exact=True)


def _releases() -> Iterator[Case]:
    for name in release_names("fictional"):
        yield Case(f"release/{name}/verify", (verify(name),))
        yield from (
            get("release", f"/releases/{{{name}}}/{query}") for query in ("", "?format=csv", "?format=xlsx")
        )
    yield from (get("release", address, "") for address in _PAGES)
    yield from (get("release", address, only_exact=True) for address in _OTHER_PAGES)
    for address in ("/releases/{controls}/", _PAGES[1]):
        yield from (get("release", address, "", language, only_exact=True) for language in LANGUAGES)
    for step in RELEASES["fictional"]:
        if isinstance(step, SaveRelease) and step.name in (
            "series",
            "controls",
            "projection",
            "cohorts",
            "corrected",
        ):
            again = SaveRelease("again", step.address), Query(_PARTS)
            yield Case(f"stored/release/{step.name}", again, writes=True, only_exact=True)
