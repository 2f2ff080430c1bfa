"""What docs/architecture.md promises. These lists only grow.

A flag, an address's parameter and the API's are all the name of a form's field, so renaming that breaks them.
"""

import re

import pytest
from django.core.management import get_commands, load_command_class
from django.urls import resolve

from popweb import cli

SHARED = "dataset source area level day-count corrected output format language"
WHEN = "dates from to every at"
SERIES = "method follow boundaries reconcile extrapolate by shares-from ages age-method age-split"
PROJECTIONS = "control no-prorate bounds exclude-declining indicator by child-woman-ratio"
FLAGS = {
    "serve": "demo host port",
    "import": "dataset owner kind source date date-order sheet layout save-layout code-property replace "
    "dry-run",
    "export": "dataset kind source output",
    "series": f"{SHARED} {WHEN} {SERIES} formulas publication long-sheet",
    "calibrate": f"{SHARED} {SERIES} date code-column weight-column margins trim household-column",
    "project": f"{SHARED} {WHEN} {PROJECTIONS} method fix differential publication long-sheet ages age-split",
    "backtest": f"{SHARED} {PROJECTIONS} target methods by-area",
    "pyramid": f"{SHARED} date compare ages age-method age-split",
    "rates": f"{SHARED} from to",
    "balance": f"{SHARED} from to reconcile",
    "crosswalk": "dataset source area level day-count output format language from to",
    "check": "dataset source output format language deploy",
    "suggest": "dataset source output format language",
    "backup": "",
    "restore": "replace",
    "worker": "check",
}
ADDRESSES = [
    *(
        f"/datasets/d/{page}/"
        for page in ("series", "control-totals", "project", "backtest", "rates", "balance")
    ),
    *("/datasets/d/crosswalk/", "/api/v1/datasets/d/crosswalk"),
    *("/datasets/d/pyramid/", "/api/v1/datasets/d/pyramid"),
    *("/datasets/d/attention/", "/api/v1/datasets/d/check", "/api/v1/datasets/d/suggest"),
    "/api/v1/datasets/d/imports",
    *("/calculator/", "/releases/k/", "/releases/k/areas/05001/", "/health/"),
    *(
        f"/api/v1/datasets/d{call}"
        for call in ("", "/areas", "/series", "/projections", "/backtests", "/rates", "/balance")
    ),
    *(f"/api/v1/{call}" for call in ("datasets", "methods", "releases", "releases/k", "openapi.json")),
]


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command):
    usage = load_command_class("popweb", command).create_parser("popweb", command).format_usage()
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([a-z-]+)", usage))


def test_the_addresses_are_kept():
    assert [address for address in ADDRESSES if not resolve(address).url_name] == []


def test_the_overview_names_every_command_of_ours_and_none_that_destroys(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["popweb", "--help"])
    cli.main()
    words = set(re.findall(r"\w+", capsys.readouterr().out))
    assert {name for name, app in get_commands().items() if app == "popweb"} == set(FLAGS) <= words
    assert "flush" not in words
