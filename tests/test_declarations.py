"""A curve, an option or a flag is declared once. These tests add some to a copy of the source."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import SEGREGATION

ROOT = Path(__file__).parent.parent

#: N(t) = N(0) + (N(T) - N(0)) (t/T)², which lies (N(T) - N(0)) (y² - y) above the straight line.
PARABOLA = """
from functools import partial

from methods.core.flags import Flag
from methods.interpolation.curve import Curve
from methods.interpolation.ratios import Ratios, ratio_of


def _ratio(start, end, y):
    rise = (end - start)[:, None]
    return ratio_of(start, end, y, rise * (y**2 - y), rise * (2 * y - 1))


def _ratios(basis):
    history = basis.history
    intervals = [partial(_ratio, *history.linked_ends(k).T) for k in range(len(history.groups))]
    return Ratios(history, intervals, Flag.zeros(history.unexplained.shape))


PARABOLA = Curve("parabola", "Parabola", "Growth starts from nothing.", ratios=_ratios)
"""
#: P(t) = P1 + step·t, with a step of 10 people a year if it is asked for and otherwise 1.
STEADY = """
def steady(times, P, t, by_tens):
    return Outcome(P[:, -1:] + (10 if by_tens else 1) * t)


METHODS += (_curve("steady", "Steady", "One a year", counts=1, rule=on_people(steady), options=("by_tens",)),)
"""
COMMANDS = {
    "method": "project --dates 2030-01-01 --method steady --control none --area 003 --by-tens",
    "backtest": "backtest --methods steady --control census --no-prorate --by-area --by-tens",
    "curve": "series --dates 2005-01-01 --method parabola --area 003",
    "option": "series --dates 2005-01-01 --in-hundreds --area 001",
    "series": "series --dates 2002-01-01,2012-01-01 --extrapolate --boundaries latest --method spline",
    "projection": "project --dates 2030-01-01 --method linear",
}
SCRIPT = f"""
import django
django.setup()
from django.core.management import call_command
call_command("migrate", verbosity=0)
from django.test import Client
from popweb.registry.models import Dataset

for name in ("counts.csv", "events.csv"):
    call_command("import", name, "--dataset", "d")
for name, command in {COMMANDS!r}.items():
    call_command(*command.split(), "--dataset", "d", "--output", name + ".csv")
Dataset.objects.update(is_public=True)
open("projecting", "wb").write(Client(SERVER_NAME="localhost").get("/datasets/d/project/").content)
for name, address in (("page", "/datasets/d/series/"), ("api", "/api/v1/openapi.json")):
    open(name, "wb").write(Client(SERVER_NAME="localhost").get(address).content)
"""


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Reads what the commands and pages gave with more methods, more options and seventy more flags."""
    folder = tmp_path_factory.mktemp("extended")
    methods = shutil.copytree(ROOT / "methods", folder / "methods")
    (methods / "interpolation/parabola.py").write_text(PARABOLA, "utf-8")
    with (methods / "interpolation/options.py").open("a") as options:
        options.write('    in_hundreds: bool = option(False, "In hundreds")\n')
    edit(
        methods / "interpolation/series.py",
        "    if curve.compounded_yearly:\n",
        "    if options.in_hundreds:\n        series.population[:] = series.population.round(-2)\n"
        "    if curve.compounded_yearly:\n",
    )
    with (methods / "projection/curves.py").open("a") as curves:
        curves.write(STEADY)
    edit(
        methods / "projection/options.py",
        "    day_count: ",
        '    by_tens: bool = option(False, "By tens")\n    day_count: ',
    )
    spare = "".join(f'    SPARE_{n} = ("spare_{n}", "Spare", "Spare.")\n' for n in range(70))
    edit(methods / "core/flags.py", "    EXTRAPOLATED = ", spare + "    EXTRAPOLATED = ")
    for name, text in zip(("counts.csv", "events.csv"), SEGREGATION, strict=True):
        (folder / name).write_text(text, "utf-8")
    settings = {"POPWEB_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "popweb.settings"}
    environment = os.environ | settings | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=folder, env=environment, check=True)
    return lambda name: (folder / name).read_text("utf-8")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_curve_is_one_file(extended):
    assert [row["population"] for row in rows(extended("curve.csv"))] == [str(400 + 500 // 4)]
    assert re.search('<option value="parabola"[^>]*Growth starts from nothing', extended("page"))
    assert '"parabola"' in extended("api")


def test_an_option_is_its_declaration_and_its_effect(extended):
    # Álamo has 880 people on the day that Bravo leaves it.
    assert [row["population"] for row in rows(extended("option.csv"))] == ["900"]
    assert 'name="in_hundreds"' in extended("page")
    assert '"in_hundreds"' in extended("api")


def test_a_projection_method_is_one_file_and_its_option_one_more(extended):
    # Area 003 has 400 people in 2000, and 900 in 2010.
    assert [row["population"] for row in rows(extended("method.csv"))] == [str(900 + 10 * 20)]
    assert {row["code"]: row["projected"] for row in rows(extended("backtest.csv"))}["003"] == "500"
    assert re.search('<option value="steady"[^>]*One a year', extended("projecting"))
    assert 'name="by_tens"' in extended("projecting")
    assert '"by_tens"' in extended("api")


def test_flags_do_not_run_out(extended):
    series = {(row["code"], row["date"]): row["flag"] for row in rows(extended("series.csv"))}
    assert series["002", "2002-01-01"] == "carried_back too_few_counts"
    assert series["003", "2012-01-01"] == "extrapolated"
    projection = {row["code"]: row["flag"].split() for row in rows(extended("projection.csv"))}
    assert {"base_carried_back", "long_horizon"} <= set(projection["002"])
