"""`series`, with control totals, and `calibrate`."""

from collections.abc import Iterator
from itertools import product

from compatibility.cases.making import (
    BOUNDARIES,
    CURVES,
    DAY_COUNTS,
    DEMO,
    FORMATS,
    LANGUAGES,
    RECONCILIATIONS,
    command,
    refusal,
)
from compatibility.steps import Case, Command

_LOCALITIES = "--source projection --shares-from localities --from 2024-01-01 --to 2024-12-31 --every quarter"
_OPTIONS = {
    DEMO: (
        "",
        *(
            f"--from 2004-01-01 --to 2006-12-31 --every {step} --at {day}"
            for step, day in product(("month", "quarter", "half", "year"), ("start", "mid"))
        ),
        *(f"--day-count {name} --every half" for name in DAY_COUNTS),
        *(f"--method {curve} --extrapolate --dates 1975-01-01,2026-06-30" for curve in CURVES[:5]),
        *(f"--method {curve} --dates 1980-06-15,2000-05-28,2014-06-30,2014-07-01" for curve in CURVES[:5]),
        "--level 0",
        "--level 1 --reconcile top-down",
        "--area 2 --level 2",
        "--area 207 --area 'Isla Garza'",
        "--area 205 --area 204 --from 2010-01-01",
        "--area 207 --boundaries comparable",
        "--source projection --method karup-king --every half",
        "--method components --from 2011-01-01 --every half",
        "--by sex --dates 2005-06-30,2015-06-30",
        "--by sex,age_group --dates 2015-06-30 --area 2",
        "--by age_group --dates 2005-06-30 --boundaries latest --level 1",
        f"{_LOCALITIES} --by locality_size,city --method spline",
        f"{_LOCALITIES} --by city,locality_size",
        f"{_LOCALITIES} --by city --reconcile top-down",
    ),
    "islas": (
        *(f"--by {by} --boundaries {view}" for by, view in product(("zone", "zone,sex"), BOUNDARIES)),
        *(f"--corrected --reconcile {way}" for way in RECONCILIATIONS),
        "--corrected --by sex --method spline",
        "--corrected --method components --from 2011-01-01",
        "--by zone --extrapolate --dates 1985-01-01,2024-01-01",
        "--source annual --shares-from census --by sex,zone --from 2018-01-01",
    ),
    "gaps": (*(f"--boundaries {view}" for view in BOUNDARIES), "--method spline --reconcile top-down"),
    "even": ("--method karup-king", "--method karup-king --reconcile top-down --day-count celade"),
    "single": ("--dates 2010-06-30",),
    "demo-rio-negro": ("--method geometric",),
    "demo-costa-rica": ("--corrected --every quarter", "--method components"),
}
_REFUSED = (
    "--dates 1970-01-01",
    "--dates 2000-02-30",
    "--dates 2000-01-01 --every month",
    "--from 2010-01-01 --to 2000-01-01",
    "--method nothing",
    "--method das-gupta",
    "--follow projection",
    "--area 999",
    "--area 'Paso Ancho'",
    "--level 9",
    "--source nothing",
    "--by nothing",
    "--corrected",
    "--method spline --formulas --format xlsx",
    "--output result.doc",
    "--format nothing",
    "--extrapolate --dates 9000-01-01",
    *(f"--dates 1970-01-01 --language {language}" for language in LANGUAGES),
)
_CALIBRATE = "calibrate fictional/survey.csv --code-column area --weight-column weight"


def cases() -> Iterator[Case]:
    yield from _curves()
    for dataset, requests in _OPTIONS.items():
        yield from (command("series", dataset, options) for options in requests)
    yield from _formats()
    yield from (refusal("series", DEMO, options) for options in _REFUSED)
    yield refusal("series", "nothing")
    yield refusal("series", "demo-rio-negro", "--method karup-king")
    yield refusal("series", "single", "--dates 2011-01-01")
    for options in ("--by zone", "--by zone,sex --method spline", "--by sex --level 1", "--corrected"):
        yield command(_CALIBRATE, "islas", f"--date 2018-06-15 {options}")
    yield command(_CALIBRATE, "islas", "--date 2018-06-15 --by zone --format xlsx --language es")
    yield refusal(_CALIBRATE, "islas", "--date 2030-06-15 --by zone")
    yield refusal(_CALIBRATE, "islas", "--date 2018-06-15 --by zone --weight-column person")


def _curves() -> Iterator[Case]:
    needs = {"das-gupta": " --follow annual", "components": " --from 2011-01-01"}
    for curve, view, way in product(CURVES, BOUNDARIES, RECONCILIATIONS):
        options = f"--method {curve} --boundaries {view} --reconcile {way}"
        yield command("series", "islas", options + needs.get(curve, ""))
        if curve not in needs:
            yield command("series", DEMO, options)
    yield command("series", DEMO, "--method das-gupta --follow projection")


def _formats() -> Iterator[Case]:
    for name in FORMATS[1:]:
        yield command("series", DEMO, f"--format {name} --from 2003-01-01 --to 2015-12-31", "format")
        yield command(
            "series", "islas", f"--format {name} --by zone,sex --from 2014-01-01 --language es", "format"
        )
    for name in ("xlsx", "px", "jsonstat"):
        yield command("series", "gaps", f"--format {name} --language pt-br", "format")
    formulas = "--format xlsx --formulas --dates 1995-06-30,2005-06-30,2012-01-01"
    for turn, (view, way) in enumerate(product(BOUNDARIES, RECONCILIATIONS)):
        options = f"{formulas} --boundaries {view} --reconcile {way} --method"
        yield command("series", DEMO, f"{options} {CURVES[turn % 3]}", "format")
        yield command("series", "islas", f"{options} {CURVES[(turn + 1) % 3]}", "format")
    yield command("series", "gaps", f"{formulas} --day-count celade --language es", "format")
    for ending, name in {
        "csv": "csv",
        "xlsx": "xlsx",
        "json": "jsonstat",
        "sdmx.csv": "sdmx-csv",
        "px": "px",
    }.items():
        step = Command(f"series --dataset islas --level 1 --output result.{ending}", name, f"result.{ending}")
        yield Case(f"format/output/{ending}", (step,))
