"""`import`, `export`, and the commands' help."""

from collections.abc import Iterator

from compatibility.cases.making import DEMO, command, refusal, slug
from compatibility.steps import Case, Command, Get, Post
from compatibility.stored_data import ISLAS

_COMMANDS = (
    *("serve", "import", "export", "series", "calibrate", "project", "backtest", "rates", "balance"),
    *("backup", "restore", "worker"),
)
_REFUSED = (
    "fictional/faulty.csv --dry-run",
    "fictional/nothing.csv",
    "fictional/table_2010.csv --layout fictional/layout.json",
    "fictional/table_2010.csv --layout fictional/gaps.csv",
    "fictional/islas_events.csv",
    "fictional/gaps.csv --owner nobody",
)


def cases() -> Iterator[Case]:
    yield Case("help/popweb", (Command("--help", "text"),))
    yield from (Case(f"help/{name}", (Command(f"{name} --help", "help"),)) for name in _COMMANDS)
    yield from _exports()
    yield from _imports()


def _exports() -> Iterator[Case]:
    yield from (command("export", "islas", f"--kind {kind}") for kind in ISLAS)
    yield from (
        command("export", DEMO, f"--kind {kind}") for kind in ("counts", "events", "components", "indicators")
    )
    yield command("export", DEMO, "--source localities")
    yield command("export", "gaps")
    yield Case(f"export/{DEMO}/boundaries", (Command(f"export --dataset {DEMO} --kind boundaries", "json"),))
    yield Case(
        "export/islas/xlsx", (Command("export --dataset islas --output out.xlsx", "xlsx", "out.xlsx"),)
    )
    yield refusal("export", "islas", "--output out.doc")
    yield refusal("export", "islas", "--source nothing")


def _imports() -> Iterator[Case]:
    def imported(file: str, kind: str = "counts") -> tuple[Command, Command]:
        return Command(f"import {file} --dataset new"), Command(f"export --dataset new --kind {kind}")

    islas = [step for kind in ISLAS for step in imported(f"fictional/islas_{kind}.csv", kind)]
    yield Case("import/islas", (*islas, Command("series --dataset new --corrected")), writes=True)
    yield Case("import/gaps", imported("fictional/gaps.csv"), writes=True)
    workbook = Command("export --dataset islas --output islas.xlsx")
    yield Case("import/workbook", (workbook, *imported("islas.xlsx")), writes=True)
    changed = (
        "import fictional/table_2020.csv --dataset single --date 2010-06-30 --layout fictional/layout.json"
    )
    steps = Command(changed), Command(f"{changed} --replace"), Command("export --dataset single")
    yield Case("import/replace", steps, writes=True)
    for options in _REFUSED:
        yield Case(
            f"refusal/import/{slug(options)}", (Command(f"import {options} --dataset new"),), writes=True
        )
    for name in ("gaps", "faulty", "table_2020"):
        upload = Post("/datasets/even/upload/", {"source": "other"}, {"file": f"fictional/{name}.csv"})
        yield Case(
            f"page/upload/{name}", (upload, Get("{last}", language="es")), writes=True, only_exact=True
        )
