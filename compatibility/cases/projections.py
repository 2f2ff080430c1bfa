"""`project` and `backtest`."""

from collections.abc import Iterator

from compatibility.cases.making import DEMO, DETAILED_METHODS, FORMATS, METHODS, command, refusal
from compatibility.steps import Case

_DATES = "--dates 2021-06-30,2035-06-30"
_PROJECT = {
    DEMO: (
        "",
        *(f"--method {method} {_DATES}" for method in (*METHODS, *DETAILED_METHODS)),
        *(
            f"--method {method} --control {control} {_DATES}"
            for method in (
                "auto",
                "linear",
                "share-linear",
                "growth-differential",
                "cohort-ratio",
                "housing-unit",
            )
            for control in ("none", "projection")
        ),
        f"--method share-linear --no-prorate {_DATES}",
        f"--method share-logistic --bounds 0,0.9 {_DATES}",
        f"--method pearl-reed --bounds 0,5000000 {_DATES}",
        f"--method apportionment --exclude-declining {_DATES}",
        f"--method growth-differential --differential 101,1.5/1.2 {_DATES}",
        f"--method indicator-regression --indicator wage_growth,1 {_DATES}",
        "--method lin-exp --fix 101,2025-12-31,400000,Fictional --to 2028-12-31",
        "--method linear --to 2021-12-31 --every month --at mid --area 2 --day-count celade",
        "--method exponential --level 1",
        "--method cohort-ratio --by sex,age_group --dates 2027-06-30 --area 2",
        "--method cohort-component --by age_group --dates 2030-03-15 --level 1",
        f"--method linear --by sex {_DATES}",
    ),
    "islas": (
        "",
        "--corrected",
        "--control annual --method vsg",
        "--method crude-components",
        "--method logistic",
    ),
    "gaps": ("", "--method exponential", "--method share-linear"),
    "demo-rio-negro": ("--method pickard-trend", "--method murphy"),
    "demo-merida": ("--method census-bureau", "--method gompertz"),
}
_BACKTEST = {
    DEMO: (
        "",
        "--by-area --control census",
        "--methods auto,linear,vsg --control none --target 2010-06-13",
        "--methods linear,cohort-ratio --level 1",
        "--methods share-linear,aibi --area 2 --no-prorate",
        "--methods cohort-ratio --by sex,age_group",
        "--methods auto,linear,cohort-ratio --format xlsx",
    ),
    "islas": (
        "--corrected --methods linear,exponential --by-area",
        "--methods lin-exp,vsg --format xlsx --language es",
    ),
    "gaps": ("--methods linear,constant-share --by-area",),
    "demo-merida": ("--control census",),
}
_REFUSED = (
    ("project", DEMO, "--dates 2000-01-01"),
    ("project", DEMO, "--method nothing"),
    ("project", DEMO, "--method linear --bounds 0,1"),
    ("project", DEMO, "--control nothing"),
    ("project", DEMO, "--control projection --dates 2050-01-01"),
    ("project", DEMO, "--fix 999,2025-12-31,1,Fictional"),
    ("project", DEMO, "--fix 101"),
    ("project", DEMO, "--method cohort-ratio --dates 2200-01-01"),
    ("project", DEMO, "--method indicator-regression --indicator nothing"),
    ("project", "islas", "--method cohort-component"),
    ("project", "islas", "--method housing-unit --language es"),
    ("project", "demo-costa-rica", "--method cubic"),
    ("project", "single", "--method linear"),
    ("backtest", DEMO, "--target 2001-01-01"),
    ("backtest", DEMO, "--methods nothing"),
    ("backtest", "single", ""),
)


def cases() -> Iterator[Case]:
    for name, datasets in (("project", _PROJECT), ("backtest", _BACKTEST)):
        for dataset, options in datasets.items():
            yield from (command(name, dataset, own) for own in options)
    for name in FORMATS[1:]:
        yield command("project", DEMO, f"--format {name} --method lin-exp {_DATES}", "format/project")
    for method in ("auto", *DETAILED_METHODS):
        yield command(
            "project", DEMO, f"--format xlsx --method {method} --dates 2030-06-30", "format/project"
        )
    yield command(
        "project",
        DEMO,
        f"--format xlsx --method cohort-ratio --by sex --language pt-br {_DATES}",
        "format/project",
    )
    yield from (refusal(*own) for own in _REFUSED)
