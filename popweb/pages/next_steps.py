"""What is done, and what is left, in setting a dataset up."""

from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.land import LandOnDay
from methods.boundaries.lifetimes import lifetimes
from methods.interpolation.history import History
from popweb.checks.findings import Findings
from popweb.inputs.loading import Inputs
from popweb.lib.formats import number
from popweb.registry.models import Dataset

_OF_BOUNDARIES = ("unexplained_area", "inferred_change")


class Step(NamedTuple):
    name: str
    is_done: bool
    #: How it stands.
    state: str
    #: What to do about it, and the route of the page that does it.
    action: str
    route: str
    #: The later steps do not wait for it.
    is_optional: bool = False


def next_steps(dataset: Dataset, examined: tuple[Inputs, History, Findings] | None) -> list[Step]:
    """`examined` is None while there are no counts."""
    if examined is None:
        first = Step(_("Counts"), False, _("There are no counts yet."), _("Upload census counts"), "upload")
        later = [_("Map"), _("Boundaries"), _("Checks"), _("First series")]
        return [first, *(Step(name, False, _("After the counts."), "", "") for name in later)]
    inputs, history, findings = examined
    return [
        _counts(inputs),
        _map(dataset, inputs, history),
        _boundaries(findings),
        _checks(findings),
        _series(dataset),
    ]


def first_left(steps: list[Step]) -> Step | None:
    """An optional step is passed over once the step after it is done."""
    followed = zip(steps, [*steps[1:], steps[-1]], strict=True)
    return next((s for s, after in followed if not s.is_done and not (s.is_optional and after.is_done)), None)


def _counts(inputs: Inputs) -> Step:
    dates = len(inputs.territory.dates)
    if dates == 1:
        return Step(
            _("Counts"),
            False,
            _("There is one date, and a series needs two."),
            _("Upload census counts"),
            "upload",
        )
    return Step(
        _("Counts"), True, _("Dates with counts: %(count)s.") % {"count": number(dates)}, "", "upload"
    )


def _map(dataset: Dataset, inputs: Inputs, history: History) -> Step:
    outlined = set(dataset.outlines.values_list("code", flat=True))
    if not outlined:
        text = _("Optional. With a map, the suggestions for boundary changes are better.")
        return Step(_("Map"), False, text, _("Add outlines"), "map", is_optional=True)
    geography, last = inputs.geography, inputs.territory.dates[-1].toordinal()
    land = LandOnDay(geography, lifetimes(geography, history), outlined, last)
    areas = np.flatnonzero(history.totals.lowest[:, -1]).tolist()
    counts = {"drawn": number(sum(bool(land.of([row]).codes) for row in areas)), "all": number(len(areas))}
    return Step(
        _("Map"),
        True,
        _("Smallest areas on the map: %(drawn)s of %(all)s.") % counts,
        "",
        "map",
        is_optional=True,
    )


def _boundaries(findings: Findings) -> Step:
    unexplained, inferred = (len(findings.of(check)) for check in _OF_BOUNDARIES)
    if unexplained:
        text = _("Areas that appear or vanish unexplained: %(count)s.") % {"count": number(unexplained)}
        return Step(_("Boundaries"), False, text, _("Settle the boundaries"), "workbench")
    text = _("Every area is explained.")
    if inferred:
        text += " " + _("Inferred changes to confirm: %(count)s.") % {"count": number(inferred)}
    return Step(_("Boundaries"), True, text, "", "events")


def _checks(findings: Findings) -> Step:
    """Some findings are true of the place, and stay for ever."""
    if left := findings.total - sum(len(findings.of(check)) for check in _OF_BOUNDARIES):
        text = _("Other findings to read: %(count)s.") % {"count": number(left)}
        return Step(_("Checks"), False, text, _("Read the findings"), "attention", is_optional=True)
    return Step(_("Checks"), True, _("Nothing else was found."), "", "attention", is_optional=True)


def _series(dataset: Dataset) -> Step:
    if saved := dataset.releases.count():
        return Step(
            _("First series"),
            True,
            _("Releases saved: %(count)s.") % {"count": number(saved)},
            "",
            "releases",
        )
    return Step(
        _("First series"),
        False,
        _("Get one, and save it as a release to keep or publish it."),
        _("Get a series"),
        "series",
    )
