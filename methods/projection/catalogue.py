"""Every projection method, declared once."""

import enum
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from methods.boundaries.territory import Territory
from methods.projection import auto, curves, regression, shares
from methods.projection.curves import GOMPERTZ, LOGISTIC, MODIFIED_EXPONENTIAL, Curve, three_point
from methods.projection.detailed import cohorts, crude, density, economic
from methods.projection.detailed.evidence import AGES, COMPONENTS, EARLIER_AGES, REGRESSORS, Evidence, Known
from methods.projection.detailed.model import Lacking, Model
from methods.projection.errors import MethodUnavailable, Reason, Unavailable
from methods.projection.shares import Rule, on_people, on_shares


class Family(enum.Enum):
    AUTO = "auto"
    #: A curve through the area's last counts.
    CURVE = "curve"
    #: A curve fitted to all its counts.
    REGRESSION = "regression"
    #: A curve through its last shares of its parent.
    SHARE_CURVE = "share-curve"
    #: Another rule for its share of the parent.
    SHARE_RULE = "share-rule"
    #: A rule for its share of the parent's growth.
    GROWTH_SHARE = "growth-share"
    #: From births, deaths and migration, or from cohorts.
    DEMOGRAPHIC = "demographic"
    ECONOMIC = "economic"
    DENSITY = "density"


@dataclass(frozen=True)
class Method:
    id: str
    family: Family
    #: The censuses it needs.
    counts: int
    #: None until its `model` is made.
    rule: Rule | None
    #: The censuses it reads where there are more; None for all of them.
    reads: int | None
    #: It needs equal intervals, and moves the censuses to get them.
    equally_spaced: bool = False
    #: The keywords of `project` that it takes, besides those of every method.
    options: tuple[str, ...] = ()
    closed_form: bool = True
    model: Callable[[Known], Model] | None = None
    #: What it reads besides totals, as `Evidence.lacks` names it: what it needs, and what it can do without.
    needs: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def needs_parent(self) -> bool:
        return self.family in (Family.SHARE_CURVE, Family.SHARE_RULE, Family.GROWTH_SHARE)


def _curve(
    name: str, counts: int, curve: Curve, spaced: bool = False, options: tuple[str, ...] = ()
) -> Method:
    if name.startswith("share-"):
        return Method(name, Family.SHARE_CURVE, counts, on_shares(curve), counts, spaced, options)
    return Method(name, Family.CURVE, counts, on_people(curve), counts, spaced, options)


def _regression(name: str, counts: int, curve: Curve, closed_form: bool = True) -> Method:
    return Method(name, Family.REGRESSION, counts, on_people(curve), None, closed_form=closed_form)


#: The methods that need only totals: by id, in the order in which to offer them.
METHODS = {
    method.id: method
    for method in (
        Method("auto", Family.AUTO, 2, auto.UNTRAINED.project, 3),
        _curve("linear", 2, curves.polynomial(1)),
        _curve("geometric", 2, curves.exponential),
        _curve("exponential", 2, curves.exponential),
        _curve("lin-exp", 2, curves.lin_exp),
        _curve("murphy", 2, curves.murphy),
        _curve("pearl-reed", 2, curves.pearl_reed, options=("bounds",)),
        _curve("logistic", 3, three_point(LOGISTIC), spaced=True),
        _curve("gompertz", 3, three_point(GOMPERTZ), spaced=True),
        _curve("modified-exponential", 3, three_point(MODIFIED_EXPONENTIAL), spaced=True),
        _curve("quadratic", 3, curves.polynomial(2)),
        _curve("cubic", 4, curves.polynomial(3)),
        _regression("regression-linear", 2, regression.polynomial(1)),
        _regression("regression-exponential", 2, regression.exponential),
        _regression("regression-quadratic", 3, regression.polynomial(2)),
        _regression("regression-cubic", 4, regression.polynomial(3)),
        _regression("regression-logistic", 3, regression.levelling(LOGISTIC), closed_form=False),
        _regression("regression-gompertz", 3, regression.levelling(GOMPERTZ), closed_form=False),
        _curve("share-linear", 2, curves.polynomial(1)),
        _curve("share-exponential", 2, curves.exponential),
        _curve("share-quadratic", 3, curves.polynomial(2)),
        _curve("share-modified-exponential", 3, three_point(MODIFIED_EXPONENTIAL), spaced=True),
        _curve("share-gompertz", 3, three_point(GOMPERTZ), spaced=True),
        _curve("share-logistic", 2, curves.pearl_reed, options=("bounds",)),
        Method("constant-share", Family.SHARE_RULE, 1, shares.constant_share, 1),
        Method("census-bureau", Family.SHARE_RULE, 3, on_shares(shares.census_bureau), 4),
        Method("pickard-trend", Family.SHARE_RULE, 3, on_shares(shares.pickard_trend), 3, True),
        Method(
            "growth-differential",
            Family.SHARE_RULE,
            2,
            shares.growth_differential,
            2,
            False,
            ("differentials",),
        ),
        Method(
            "apportionment", Family.GROWTH_SHARE, 2, shares.apportionment, 3, True, ("exclude_declining",)
        ),
        Method("aibi", Family.GROWTH_SHARE, 2, shares.aibi, 2),
        Method("vsg", Family.GROWTH_SHARE, 2, shares.vsg, 2),
        Method("csp-vsg", Family.GROWTH_SHARE, 2, shares.csp_vsg, 2),
    )
}


def _detailed(
    model: Callable[[Known], Model], family: Family, counts: int, *needs: str, optional: tuple[str, ...] = ()
) -> Method:
    name, options = model.__name__.replace("_", "-"), ("indicator",) * (REGRESSORS in needs)
    return Method(
        name, family, counts, None, counts, options=options, model=model, needs=needs, optional=optional
    )


ALL_METHODS = METHODS | {
    method.id: method
    for method in (
        _detailed(crude.crude_components, Family.DEMOGRAPHIC, 1, COMPONENTS, optional=crude.STATED),
        _detailed(cohorts.cohort_ratio, Family.DEMOGRAPHIC, 2, AGES, EARLIER_AGES),
        _detailed(
            cohorts.cohort_component,
            Family.DEMOGRAPHIC,
            1,
            *(AGES, "fertility", "survival", "birth_survival", "net_migration_rate"),
            optional=("sex_ratio_at_birth",),
        ),
        _detailed(economic.indicator_regression, Family.ECONOMIC, 2, REGRESSORS),
        _detailed(economic.berry, Family.ECONOMIC, 2, "class"),
        _detailed(economic.employment_ratio, Family.ECONOMIC, 2, AGES, EARLIER_AGES, "employment"),
        _detailed(
            economic.housing_unit, Family.ECONOMIC, 1, "dwellings", "household_size", "collective_population"
        ),
        _detailed(density.density_distance, Family.DENSITY, 2, "land_area", "distance"),
        _detailed(density.density_growth, Family.DENSITY, 2, "land_area"),
    )
}
#: The methods that give their own figures by sex and age. The first gives them for any other's totals.
COHORT_METHODS = ("cohort-ratio", "cohort-component")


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
        model = model_of(ALL_METHODS[COHORT_METHODS[0]], known)
    assert isinstance(model, cohorts.CohortModel)
    return model


def why_unavailable(
    method: str,
    territory: Territory,
    *,
    bounds: tuple[float, float] | None = None,
    parent_given: bool = False,
    evidence: Evidence | None = None,
) -> Unavailable | None:
    """None if the method can be tried. `parent_given`: the larger areas come from a source or a census."""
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
