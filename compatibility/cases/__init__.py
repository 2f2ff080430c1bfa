"""The cases. Their names start with their kind, and with `real/` if they need real data."""

from compatibility.cases import api, files, growth, library, pages, projections, real, series, stored
from compatibility.steps import Case


def all_cases() -> list[Case]:
    modules = (series, projections, growth, api, pages, library, files, stored, real)
    return [case for module in modules for case in module.cases()]
