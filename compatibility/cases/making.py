"""Short ways to write a case, and the values that several kinds share."""

import re

from compatibility.steps import Case, Command, Get

DEMO = "demo-ficticia"
CURVES = ("exponential", "geometric", "linear", "spline", "monotone", "karup-king", "das-gupta", "components")
BOUNDARIES = ("historical", "latest", "comparable")
RECONCILIATIONS = ("bottom-up", "top-down")
DAY_COUNTS = ("century-month", "months", "celade")
FORMATS = ("csv", "xlsx", "survey-csv", "excel-csv", "jsonstat", "sdmx-csv", "px")
LANGUAGES = ("es", "pt-br")
METHODS = (
    *("auto", "linear", "geometric", "exponential", "lin-exp", "murphy", "pearl-reed", "logistic"),
    *("gompertz", "modified-exponential", "quadratic", "cubic", "regression-linear"),
    *("regression-exponential", "regression-quadratic", "regression-cubic", "regression-logistic"),
    *("regression-gompertz", "share-linear", "share-exponential", "share-quadratic"),
    *("share-modified-exponential", "share-gompertz", "share-logistic", "constant-share", "census-bureau"),
    *("pickard-trend", "growth-differential", "apportionment", "aibi", "vsg", "csp-vsg"),
)
DETAILED_METHODS = (
    *("crude-components", "cohort-ratio", "cohort-component", "indicator-regression", "berry"),
    *("employment-ratio", "housing-unit", "density-distance", "density-growth"),
)


def slug(text: str) -> str:
    """Options or an address as part of a name, with nothing that a shell or a pattern would read."""
    return re.sub(r"[^\w.,=/-]+", "_", re.sub(r"(^| )--|[{}]", r"\1", text)).strip("_/") or "default"


def command(name: str, dataset: str, options: str = "", kind: str = "") -> Case:
    """Named after its options, under `kind` or else the command's name."""
    asked = re.search(r"--format (\S+)", options)
    step = Command(f"{name} --dataset {dataset} {options}", asked[1] if asked else "csv")
    return Case(f"{kind or name.split()[0]}/{dataset}/{slug(options)}", (step,))


def refusal(name: str, dataset: str, options: str = "") -> Case:
    return command(name, dataset, options, f"refusal/{name.split()[0]}")


def get(kind: str, address: str, user: str = "owner", language: str = "en", only_exact: bool = False) -> Case:
    name = f"{kind}/{slug(address.removeprefix('/api/v1').removeprefix('/datasets/'))}"
    name += "" if user == "owner" else f"/as-{user or 'visitor'}"
    name += "" if language == "en" else f"/in-{language}"
    return Case(name, (Get(address, user, language),), only_exact=only_exact)
