"""What a released commit stores, for both sides to open."""

from compatibility.steps import Command, Post, SaveRelease, ServeDemo, Step

#: With their role in every dataset. `outsider` has none, and `administrator` needs none.
MEMBERS = {"owner": 3, "editor": 2, "viewer": 1}


def _imports(dataset: str, *files: str) -> list[Step]:
    return [Command(f"import {file} --dataset {dataset}") for file in files]


def _published(name: str, address: str) -> list[Step]:
    return [SaveRelease(name, address), Post(f"/releases/{{{name}}}/publish/")]


ISLAS = ("counts", "events", "components", "corrections")
IMPORTS: dict[str, list[Step]] = {
    "fictional": [
        ServeDemo(),
        *_imports("islas", *(f"fictional/islas_{kind}.csv" for kind in ISLAS)),
        *_imports("islas", "fictional/islas_annual.csv --source annual"),
        *_imports("gaps", "fictional/gaps.csv"),
        *_imports("even", "fixtures/merida_equally_spaced.csv"),
        *_imports("single", "fictional/table_2010.csv --date 2010-06-30 --layout fictional/layout.json"),
        Command(
            "import fictional/table_2010.csv --dataset single --date 2010-06-30 --dry-run "
            "--layout fictional/layout.json --save-layout saved-layout.json"
        ),
    ],
    "real": [
        *_imports("colombia", "real/data/colombia_municipalities.csv", "real/data/colombia_events.csv"),
        *_imports(
            "colombia",
            "real/data/colombia_municipalities_by_zone.csv --source zones",
            "real/data/colombia_departments_annual.csv --source annual",
            "real/data/colombia_2018_simplified.topojson",
        ),
        *_imports("brazil", "real/data/brazil_municipalities.csv", "real/data/brazil_events.csv"),
        *_imports("states", "real/data/brazil_states_by_age_sex.csv"),
        *_imports("us", "real/data/us_counties_annual.csv", "real/data/us_counties_components.csv"),
    ],
}

_DEMO = "/datasets/demo-ficticia"
RELEASES: dict[str, list[Step]] = {
    "fictional": [
        *_published("series", f"{_DEMO}/series/?from=1985-01-01&to=2019-12-31"),
        *_published(
            "controls",
            f"{_DEMO}/control-totals/?source=projection&shares_from=localities&by=locality_size,city"
            "&method=spline&from=2024-01-01&to=2024-12-31&every=quarter&at=mid",
        ),
        *_published("projection", f"{_DEMO}/project/?to=2026-12-31&fix=101,2025-12-31,400000,Fictional"),
        *_published(
            "cohorts", f"{_DEMO}/project/?method=cohort-component&by=sex&dates=2025-06-30,2030-06-30"
        ),
        *_published("corrected", "/datasets/islas/series/?method=components&corrected=on&from=2011-01-01"),
        *_published("withdrawn", f"{_DEMO}/series/?method=linear&boundaries=comparable&reconcile=top-down"),
        Post("/releases/{withdrawn}/withdraw/", {"reason": "A fictional mistake."}),
        SaveRelease("draft", f"{_DEMO}/series/?method=monotone&boundaries=latest"),
    ],
    "real": [
        *_published("series", "/datasets/colombia/series/?from=1990-01-01&to=2010-12-31"),
        *_published("controls", "/datasets/colombia/control-totals/?source=zones&by=zone&dates=2000-06-30"),
        *_published("projection", "/datasets/brazil/project/?dates=2025-07-01,2030-07-01"),
    ],
}


def release_names(data: str) -> list[str]:
    return [step.name for step in RELEASES[data] if isinstance(step, SaveRelease)]
