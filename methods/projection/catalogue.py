"""Every projection method, and whether the data allow it. Each is declared in the file of its formula."""

from collections.abc import Iterable

import numpy as np

from methods.boundaries.territory import Territory
from methods.core.declarations import by_id
from methods.projection import auto, curves, regression, shares
from methods.projection.detailed import cohorts, crude, density, economic
from methods.projection.detailed.evidence import Evidence, Known
from methods.projection.detailed.model import Lacking, Model
from methods.projection.errors import MethodUnavailable, Reason, Unavailable
from methods.projection.method import Method

#: Those that need only totals, and then all: by id, in the order in which to offer them.
METHODS = by_id(auto.AUTO, *curves.METHODS, *regression.METHODS, *shares.METHODS)
ALL_METHODS = by_id(
    *METHODS.values(), crude.CRUDE_COMPONENTS, *cohorts.METHODS, *economic.METHODS, *density.METHODS
)
#: The options that only some methods take.
METHOD_OPTIONS = frozenset(name for method in ALL_METHODS.values() for name in method.options)


def method_named(name: str) -> Method:
    if name not in ALL_METHODS:
        raise ValueError(f"method: choose one of {', '.join(ALL_METHODS)}, not {name!r}")
    return ALL_METHODS[name]


def model_of(method: Method, known: Known) -> Model | None:
    """None for a method that needs only totals."""
    if missing := known.evidence.lacks(method.needs, known.censuses.dates[-1]):
        raise MethodUnavailable(method.id, Unavailable(Reason.MISSING_INPUTS, missing=missing))
    try:
        with np.errstate(all="ignore"):
            return method.model(known) if method.model else None
    except Lacking as error:
        raise MethodUnavailable(method.id, error.why) from None


def cohorts_of(model: Model | None, known: Known) -> cohorts.CohortModel:
    """What splits the totals of a method by sex and age."""
    if not isinstance(model, cohorts.CohortModel):
        try:
            model = model_of(cohorts.COHORT_RATIO, known)
        except MethodUnavailable as error:
            if error.why.reason not in (Reason.GROUPS_TOO_WIDE, Reason.OPEN_GROUP_TOO_YOUNG):
                raise
            model = cohorts.group_trends(known)
    assert isinstance(model, cohorts.CohortModel)
    return model


def options_taken(methods: Iterable[str], by_age: bool) -> set[str]:
    """Of `METHOD_OPTIONS`. With `by_age`, a method that has no cohorts takes those of `cohort-ratio` too."""
    chosen = list(map(method_named, methods))
    if by_age and not all(method.by_age for method in chosen):
        chosen.append(cohorts.COHORT_RATIO)
    return {name for method in chosen for name in method.options}


def why_unavailable(
    method: str,
    territory: Territory,
    *,
    bounds: tuple[float, float] | None = None,
    parent_given: bool = False,
    evidence: Evidence | None = None,
) -> Unavailable | None:
    """None if the method can be tried. `parent_given`: the larger areas come from a source or a census.

    The territory is to be `without_partial` censuses.
    """
    chosen = method_named(method)
    if missing := (evidence or Evidence()).lacks(chosen.needs, territory.dates[-1]):
        return Unavailable(Reason.MISSING_INPUTS, missing=missing)
    return why_not(chosen, len(territory.dates), len(territory.tree), bounds, parent_given)


def why_not(
    method: Method, censuses: int, areas: int, bounds: tuple[float, float] | None, parent_given: bool
) -> Unavailable | None:
    """From the numbers of censuses and of areas alone."""
    needed = max(method.counts, 1 if parent_given or method.model else 2)
    in_people = bounds is not None and bounds[1] > 1
    takes_bounds = "bounds" in method.options
    for reason, holds in (
        (Reason.TOO_FEW_CENSUSES, censuses < needed),
        (Reason.NO_PARENT, method.needs_parent and areas < 2),
        (Reason.NEEDS_POPULATION_BOUNDS, takes_bounds and not method.needs_parent and not in_people),
        (Reason.NEEDS_SHARE_BOUNDS, takes_bounds and method.needs_parent and in_people),
    ):
        if holds:
            return Unavailable(reason, needed, censuses)
    return None
