"""The two methods that follow cohorts (Granados 1987, I.C.2 and I.C.3). Tables end in sexes x age groups."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from methods.ages.cohorts import WIDEST
from methods.ages.groups import AgeGroups
from methods.ages.sexes import FEMALE
from methods.ages.tables import CELLS, closed_at
from methods.controls.trends import grow
from methods.core.arrays import Booleans, Floats, ratio
from methods.core.declarations import Choice, by_id
from methods.core.declarations import gettext_noop as _
from methods.projection.base import interpolate
from methods.projection.detailed.ages import Pyramids, added_up, earlier_census, last_pyramids, two_pyramids
from methods.projection.detailed.evidence import AGES, EARLIER_AGES, WIDTH, Known, five_year_groups
from methods.projection.detailed.model import Lacking, Model, between, steps_to
from methods.projection.errors import Reason
from methods.projection.flags import ProjectionFlag
from methods.projection.method import GRANADOS, Family, Method, Outcome
from methods.projection.terms import DECADE

#: The groups from 15 to 49.
FERTILE = slice(3, 10)
#: Boys born for every 100 girls, where it is not stated.
SEX_RATIO = 105
CHILD_WOMAN_RATIOS = by_id(
    Choice("held", _("Held"), _("There are as many children for each woman as at the last census.")),
    Choice("trend", _("Its own trend"),
           _("Children per woman go on changing as they did in the area, by half as much each decade.")),
    Choice("parent", _("Its parent's trend"),
           _("Children per woman change as they did in the area above, by half as much each decade.")),
)  # fmt: skip
#: The most by which a child-woman ratio is taken to have been multiplied or divided in a decade.
_LARGEST_CHANGE = 2


class Balance(NamedTuple):
    """What happened in each step of `cohort-component`. Arrays are areas x steps."""

    start: Floats
    births: Floats
    deaths: Floats
    net_migration: Floats
    end: Floats


@dataclass(frozen=True, kw_only=True)
class CohortModel(Model):
    #: From years ahead to areas x years x sexes x groups.
    tables: Callable[[Floats], Floats]
    borrowed: Booleans
    #: The years in a step; 0 if no cohorts are moved.
    step: int
    balance: Callable[[Floats], Balance] | None = None


def _totals(tables: Callable[[Floats], Floats], borrowed: Booleans) -> Callable[[Floats], Outcome]:
    def people(ahead: Floats) -> Outcome:
        years = steps_to(ahead, WIDTH)
        totals = between(years, tables(years).sum(axis=CELLS), ahead)
        return Outcome(totals).flagged(borrowed[:, None], ProjectionFlag.AGES_BORROWED)

    return people


def ratio_step(
    people: Floats, then: Floats, now: Floats, shift: int, fertility: Floats | None = None
) -> Floats:
    """Hamilton and Perry's step of `shift` age groups, from two censuses that are as far apart (I.C.2).

    A cohort that shrank between them keeps its ratio, and one that grew its difference. Children keep their
    ratio to the women aged 15-44 (for 0-4) or 20-49 (for 5-9); with no such women, their number.
    `fertility` multiplies those ratios, for each area and group of children.
    """
    groups = people.shape[-1] - shift
    cohorts, before, after = closed_at(people, groups), closed_at(then, groups), now[..., shift:]
    result = now.copy()
    result[..., shift:] = np.where(after < before, cohorts * ratio(after, before), cohorts + after - before)
    for group in range(shift):
        result[..., group] *= np.nan_to_num(ratio(_mothers(result, group), _mothers(now, group)), nan=1)[
            ..., None
        ]
    if fertility is not None:
        result[..., :shift] *= fertility[..., None, :]
    return result


def _mothers(table: Floats, children: int) -> Floats:
    return table[..., FEMALE, 3 + children : 9 + children].sum(axis=-1)


def _change_in_a_decade(known: Known, earlier: Pyramids, now: Floats) -> Floats:
    """Areas x the two groups of children: the factor by which their ratio to women has been changing.

    An area with no children or no women at either census takes its parent's.
    """
    tree, change = known.base.tree, np.full((len(now), 2), np.nan)
    if known.child_woman_ratio != "held":
        for group in range(2):
            before, after = (
                ratio(t[..., group].sum(axis=-1), _mothers(t, group)) for t in (earlier.people, now)
            )
            change[:, group] = np.where(after > 0, ratio(after, before), np.nan) ** (DECADE / -earlier.time)
    change = np.nan_to_num(known.inherited(change), nan=1).clip(1 / _LARGEST_CHANGE, _LARGEST_CHANGE)
    if known.child_woman_ratio == "parent":
        return np.where(tree.parent[:, None] < 0, change, change[tree.parent])
    return change


def _check_widths(known: Known, *censuses: dt.date) -> None:
    for counted in filter(None, map(known.evidence.counted_ages.get, censuses)):
        if (width := counted.groups.widest) > WIDEST:
            raise Lacking(Reason.GROUPS_TOO_WIDE, needed=WIDEST, found=width)


def group_trends(known: Known) -> CohortModel:
    """Where the groups hide the cohorts, each one that both censuses have keeps its rate of growth."""
    earlier, last = two_pyramids(known, oldest=0)
    fives, dates = five_year_groups(last.people.shape[-1]), (earlier_census(known), known.censuses.dates[-1])
    counted = filter(None, map(known.evidence.counted_ages.get, dates))
    shared = AgeGroups.shared_by([span for each in counted for span in each.groups.ranges] or fives.ranges)
    groups = AgeGroups(
        tuple(sorted({min(WIDTH * round(age / WIDTH), fives.open_age) for age in shared.starts}))
    )
    then, now = (
        groups.sums(each.people, fives)[..., groups.holding(fives.starts)] for each in (earlier, last)
    )
    shares, borrowed = np.nan_to_num(ratio(last.people, now)), earlier.borrowed | last.borrowed

    def tables(ahead: Floats) -> Floats:
        return np.stack([shares * grow(then, now, 1 - years / earlier.time) for years in ahead], axis=1)

    return CohortModel(
        known.base, _totals(tables, borrowed), has_parents=True, tables=tables, borrowed=borrowed, step=0
    )


def cohort_ratio(known: Known) -> CohortModel:
    _check_widths(known, earlier_census(known), known.censuses.dates[-1])
    earlier, last = two_pyramids(known, oldest=50)
    now, step = last.people, WIDTH if -earlier.time < 1.5 * WIDTH else 2 * WIDTH
    # The earlier census is moved, group by group, to one step before the last.
    both = np.column_stack([earlier.people.ravel(), now.ravel()])
    then = interpolate(np.array([earlier.time, 0]), both, np.array([-step])).clip(0).reshape(now.shape)
    change = _change_in_a_decade(known, earlier, now)

    def tables(ahead: Floats) -> Floats:
        years, people = steps_to(ahead, step), [now]
        for year in years[1:]:
            # A whole decade's change in the first decade, half of it in the second, and so on.
            fertility = change[:, : step // WIDTH] ** (2 - 2 * 0.5 ** (year / DECADE))
            people.append(ratio_step(people[-1], then, now, step // WIDTH, fertility))
        return between(years, np.stack(people, axis=1), ahead)

    borrowed = earlier.borrowed | last.borrowed
    people = _totals(tables, borrowed)
    return CohortModel(known.base, people, has_parents=True, tables=tables, borrowed=borrowed, step=step)


class Rates(NamedTuple):
    """The assumptions of one step, by sex and by age at its start. Those of births are alike at all ages."""

    #: Births per woman and year.
    fertility: Floats
    #: The part that is alive five years later.
    survival: Floats
    #: The part of the step's births that is alive at its end.
    birth_survival: Floats
    #: Per 1,000 and year.
    net_migration_rate: Floats
    sex_ratio_at_birth: Floats


def component_step(people: Floats, rates: Rates) -> tuple[Floats, Balance]:
    """Five years (I.C.3). Migration applies to the survivors, and to the newborn for half the time."""
    survivors = people * rates.survival
    migration = WIDTH * rates.net_migration_rate / 1000
    result = np.zeros_like(people)
    result[..., 1:] = closed_at(survivors * (1 + migration), people.shape[-1] - 1)
    births = WIDTH * (rates.fertility * (people + result) / 2)[..., FEMALE, :].sum(axis=-1)
    boys = rates.sex_ratio_at_birth[..., 0, 0]
    by_sex = births[..., None] * np.stack([boys, np.full_like(boys, 100)], axis=-1) / (100 + boys[..., None])
    children = by_sex * rates.birth_survival[..., 0]
    arrivals = children * migration[..., 0] / 2
    result[..., 0] = children + arrivals
    return result, Balance(
        start=people.sum(axis=CELLS),
        births=births,
        deaths=(people - survivors).sum(axis=CELLS) + (by_sex - children).sum(axis=-1),
        net_migration=(survivors * migration).sum(axis=CELLS) + arrivals.sum(axis=-1),
        end=result.sum(axis=CELLS),
    )


def cohort_component(known: Known) -> CohortModel:
    _check_widths(known, known.censuses.dates[-1])
    last, tree = last_pyramids(known, oldest=50), known.base.tree
    assumptions = [_assumption(known, name, last.people.shape[-1]) for name in Rates._fields]

    def run(ahead: Floats) -> tuple[Floats, Balance]:
        years, people, balances = steps_to(ahead, WIDTH), [last.people], []
        for middle in years[1:] - WIDTH / 2:
            table, balance = component_step(people[-1], Rates(*(at(middle) for at in assumptions)))
            people.append(added_up(tree, table))
            balances.append(balance)
        summed = (added_up(tree, np.column_stack(steps)) for steps in zip(*balances, strict=True))
        return between(years, np.stack(people, axis=1), ahead), Balance(*summed)

    def tables(ahead: Floats) -> Floats:
        return run(ahead)[0]

    people = _totals(tables, last.borrowed)
    return CohortModel(
        known.base, people, tables=tables, borrowed=last.borrowed, step=WIDTH, balance=lambda t: run(t)[1]
    )


def _assumption(known: Known, name: str, groups: int) -> Callable[[float], Floats]:
    """From a year to areas x sexes x groups. A value covers the groups in its ages; the narrowest wins."""
    low = WIDTH * np.arange(groups)
    high = np.append(low[1:] - 1, np.inf)
    paths = sorted(
        known.paths_by_cell(name).items(),
        key=lambda item: (item[0][2][0] - min(item[0][2][1], 999), item[0][1] is not None),
    )
    # For each cell, the index of its path.
    which = np.full((len(known.rows), 2, groups), np.nan)
    for index, ((area, sex, (first, final)), _path) in enumerate(paths):
        which[area, slice(None) if sex is None else sex, (first <= low) & (high <= final)] = index
    missing = np.isnan(known.inherited(which))
    chosen = np.nan_to_num(which, nan=-1).astype(np.int64)

    needed = np.ones((2, groups), dtype=bool)
    if name == "fertility":
        needed[:] = False
        needed[FEMALE, FERTILE] = True
    if name != "sex_ratio_at_birth":
        for area, sex, group in np.argwhere(missing & needed & known.base.lowest[:, None, None])[:1].tolist():
            cell = (("male", "female")[sex], five_year_groups(groups).labels[group])
            raise Lacking(Reason.INCOMPLETE_ASSUMPTION, name, *cell, found=int(known.rows[area]))
    otherwise = SEX_RATIO if name == "sex_ratio_at_birth" else 0
    return lambda year: np.array([*(np.interp(year, *path) for _cell, path in paths), otherwise])[chosen]


_cohorts = partial(Method, family=Family.DEMOGRAPHIC, reference=GRANADOS, by_age=True)
METHODS = (
    COHORT_RATIO := _cohorts(
        "cohort-ratio", _("Cohort ratio"),
        _("Each cohort changes as those of its age and sex did between two censuses."),
        counts=2, model=cohort_ratio, needs=(AGES, EARLIER_AGES), options=("child_woman_ratio",)),
    _cohorts(
        "cohort-component", _("Cohort component"),
        _("Each cohort survives, migrates and has children at the rates you state, in five-year steps."),
        counts=1, model=cohort_component, optional=("sex_ratio_at_birth",),
        needs=(AGES, "fertility", "survival", "birth_survival", "net_migration_rate")),
)  # fmt: skip
