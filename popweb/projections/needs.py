"""What each method reads besides totals: in plain words, and as a template to fill in."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from methods.boundaries.coverage import without_partial
from methods.core.declarations import Choice
from methods.interpolation.build import build_history
from methods.projection.catalogue import ALL_METHODS
from methods.projection.detailed.age_counts import age_counts
from methods.projection.detailed.cohorts import FERTILE
from methods.projection.detailed.crude import STATED
from methods.projection.detailed.evidence import AGES, COMPONENTS, EARLIER_AGES, REGRESSORS, five_year_groups
from methods.projection.detailed.indicators import CUSTOM, NAMED, SEXES
from methods.projection.errors import Unavailable
from popweb.imports.indicators.plain import template
from popweb.inputs.loading import Inputs
from popweb.lib.formats import indicator_label

#: The needs that are not a named indicator: each one's name, explanation and kind of file.
_OTHERS = {
    AGES: (
        _("counts by sex and age at the last census"),
        _("Add the columns sex and age_group to the counts, in single ages or five-year groups."),
        "counts",
    ),
    EARLIER_AGES: (_("counts by sex and age at an earlier census"), "", ""),
    COMPONENTS: (
        _("births, deaths and migration"),
        _("For the five years before the last census."),
        "components",
    ),
    REGRESSORS: (_("indicators of your own"), _(CUSTOM.explanation), ""),
}
_WITH_A_TREND = ("employment", "dwellings", "household_size", "collective_population", REGRESSORS)
_USUAL_GROUPS = 17


class Need(NamedTuple):
    name: str
    explanation: str
    #: Of the file that has its template, unless it is an indicator.
    kind: str
    is_missing: bool
    is_optional: bool


class MethodNeeds(NamedTuple):
    choice: Choice
    needs: list[Need]
    has_template: bool


def _description(need: str) -> list[str]:
    return list(map(str, _OTHERS.get(need) or (indicator_label(need), _(NAMED[need].explanation), "")))


def need_name(need: str) -> str:
    return str(_OTHERS[need][0]) if need in _OTHERS else indicator_label(need)


def indicators_of(method: str) -> list[str]:
    chosen = ALL_METHODS.get(method)
    needs = (*chosen.needs, *chosen.optional) if chosen else ()
    return [need for need in needs if need in NAMED or need == REGRESSORS]


def needs_of_methods(unavailable: Mapping[str, Unavailable]) -> list[MethodNeeds]:
    listed = []
    for key, method in ALL_METHODS.items():
        missing = unavailable[key].missing if key in unavailable else ()
        needs = [
            Need._make([*_description(need), need in missing, need in method.optional])
            for need in (*method.needs, *method.optional)
        ]
        if needs:
            listed.append(MethodNeeds(method, needs, bool(indicators_of(key))))
    return listed


def template_rows(method: str, inputs: Inputs) -> Iterator[Sequence[Any]]:
    """An empty row for each value that the method reads. Assumptions are for the whole territory."""
    geography, tree, territory = inputs.geography, inputs.geography.tree, without_partial(inputs.territory)
    dates, lowest = territory.dates, np.flatnonzero(build_history(territory).totals.lowest[:, -1]).tolist()
    later = dt.date(min(dates[-1].year + 10, dt.MAXYEAR), 7, 1)
    table = age_counts(inputs).tables.get(dates[-1])
    count = _USUAL_GROUPS if table is None else table.shape[-1]
    groups = five_year_groups(count).labels
    cells = {
        "fertility": [("", group) for group in groups[FERTILE]],
        "survival": [(sex, group) for sex in SEXES for group in groups],
        "birth_survival": [(sex, "") for sex in SEXES],
    }
    code, *others = (header for header, _explanation in template())
    yield [code, pgettext("header", "name"), *others, pgettext("header", "note")]
    for need in indicators_of(method):
        areas = lowest if need in _WITH_A_TREND or not NAMED[need].is_inherited else tree.levels[0].tolist()
        days = [*dates[-2:], later] if need in _WITH_A_TREND else [later if need in STATED else dates[-1]]
        if need == "household_size":
            days = days[:-1]
        name, explanation = need if need in NAMED else "", _description(need)[1]
        for area in areas:
            for date in days:
                for cell in cells.get(need, [("", "")]):
                    yield [geography.codes[area], geography.names[area], date, name, None, *cell, explanation]
                    explanation = ""
