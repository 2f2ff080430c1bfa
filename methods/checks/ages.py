"""The checks of counts by sex and age: heaping on round ages, and sex ratios that are seldom true.

Each allows for chance, so that a small area is not listed for its size alone.
"""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from math import inf

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, is_age_dimension, label_of
from methods.ages.measures import aged_between, myers_index, myers_shares, whipple_index
from methods.ages.sexes import SEX_DIMENSIONS, NotASex
from methods.ages.structure import Lines, Structure
from methods.boundaries.source import SourceCounts
from methods.checks.check import Check, Examined, Finding
from methods.controls.labelled import as_labelled
from methods.core.arrays import Floats, ratio
from methods.core.declarations import gettext_noop as _
from methods.core.phrases import Figure, Phrase

#: From these, the reporting of ages is only approximate.
_WHIPPLE, _MYERS = 110, 5
#: Men per 100 women: of all ages, of children under 5, and of any other group that ends before 65.
_ALL_AGES, _CHILDREN, _ANY_GROUP = (80, 125), (95, 113), (50, 200)
#: A figure must pass its limit by so many standard errors, and rest on so many people.
_ERRORS, _LEAST_PEOPLE = 3, 100


def _censuses(source: SourceCounts, by_age: bool = True) -> Iterator[tuple[dt.date, AgeGroups, Floats]]:
    """Each census's own groups, and areas x sexes x groups as `Structure.people` has them.

    A larger area with no counts of its own has the sum of those within it.
    """
    sex = [name for name in source.dimensions if name in SEX_DIMENSIONS][:1]
    names = [[name] for name in source.dimensions if is_age_dimension(name)] if by_age else [[]] * len(sex)
    tree = source.territory.tree
    for age in names:
        labelled = as_labelled(source, [*sex, *age])
        counts = labelled.counts
        kinds, kind = np.unique(counts.categories, axis=0, return_inverse=True)
        labels = np.array([labelled.names(each) for each in kinds.tolist()], dtype=object)[kind]
        for census, date in enumerate(counts.dates):
            given = ~np.isnan(counts.counts[:, census]) & (labels[:, -1] != "")
            sexes = labels[given, 0].tolist() if sex else [""] * given.sum()
            lines = Lines(
                counts.area[given], sexes, labels[given, -1].tolist() if age else ["0+"] * len(sexes)
            )
            with suppress(NotAnAge, NotASex):
                found = Structure.of(lines, counts.counts[given, census, None])
                people = np.zeros((len(tree), found.people[0].size))
                people[: len(found.people)] = found.people.reshape(len(found.people), -1)
                for parents, children in reversed(tree.families):
                    people[parents] = np.where(people[parents, -1:] > 0, people[parents], children @ people)
                yield date, found.groups, people.reshape(len(tree), *found.people.shape[2:])


def _noise(people: Floats) -> Floats:
    """1 / √n, or NaN where the people are too few to tell."""
    return np.where(people >= _LEAST_PEOPLE, people, np.nan) ** -0.5


def _whipple(examined: Examined) -> Iterator[Finding]:
    for date, groups, table in _censuses(examined.counts):
        people = table[:, -1, :-2]
        index, adults = whipple_index(people, groups), aged_between(people, groups, 23, 63)
        # With no heaping, one adult in five has an age that ends in 0 or 5.
        error = 500 * np.sqrt(0.2 * 0.8) * _noise(adults)
        for area in np.flatnonzero(index >= _WHIPPLE + _ERRORS * error).tolist():
            detail = _(
                "Whipple's index is %(index)s. With no preference for ages ending in 0 or 5 it is 100."
            )
            yield Finding((area,), date, adults[area], Phrase(detail, {"index": Figure(index[area], 1)}))


def _myers(examined: Examined) -> Iterator[Finding]:
    for date, groups, table in _censuses(examined.counts):
        people = table[:, -1, :-2]
        index, counted = myers_index(people, groups), aged_between(people, groups, 10, inf)
        # Each of the ten digits has a standard error of 30 / √n points, and the index is half their sum.
        error = 10 * 30 * _noise(counted) / 2
        for area in np.flatnonzero(index >= _MYERS + _ERRORS * error).tolist():
            detail = _(
                "Myers's index is %(index)s, from 0 to 90. The most preferred last digit is %(digit)s."
            )
            facts = {
                "index": Figure(index[area], 1),
                "digit": Figure(int(myers_shares(people[area], groups).argmax()), 0),
            }
            yield Finding((area,), date, counted[area], Phrase(detail, facts))


def _odd_sex_ratios(examined: Examined) -> Iterator[Finding]:
    """One for each area and census: the ages with most people, among those whose ratio is odd."""
    found: dict[tuple[int, dt.date], Finding] = {}
    for by_age in (False, True):
        for date, groups, table in _censuses(examined.counts, by_age):
            spans = {(0, 4): _CHILDREN} | {s: _ANY_GROUP for s in groups.ranges if 5 <= s[1] < 65}
            for ages, limits in (spans if by_age else {(0, inf): _ALL_AGES}).items():
                men, women = aged_between(table[:, :2, :-2], groups, ages[0], ages[1] + 1).T
                for area in np.flatnonzero(_is_outside(men, women, limits)).tolist():
                    finding = _sex_finding(area, date, label_of(ages) * by_age, men[area], women[area])
                    known = found.get((area, date), finding)
                    found[area, date] = max(known, finding, key=lambda each: each.people or 0)
    return iter(found.values())


def _is_outside(men: Floats, women: Floats, limits: tuple[int, int]) -> np.ndarray:
    low, high = (limit / (100 + limit) for limit in limits)
    share, margin = ratio(men, men + women), _ERRORS * 0.5 * _noise(men + women)
    return (share < low - margin) | (share > high + margin)


def _sex_finding(area: int, date: dt.date, ages: str, men: float, women: float) -> Finding:
    text = (
        _("Aged %(ages)s: %(men)s males and %(women)s females.")
        if ages
        else _("%(men)s males and %(women)s females.")
    )
    return Finding((area,), date, men + women, Phrase(text, {"ages": ages, "men": men, "women": women}))


_HEAPING = _(
    "Single years are unreliable there, and cohorts carry the heaps along. "
    "Ask for five-year age groups, or wider ones."
)
CHECKS = [
    Check("whipple_index", _("Ages heaped on 0 and 5"), _HEAPING, _whipple, counts_once=True),
    Check("myers_index", _("Preference for some last digits of age"), _HEAPING, _myers, counts_once=True),
    Check(
        "odd_sex_ratio",
        _("Odd sex ratios"),
        _(
            "A barracks, a prison or a mine can explain one. "
            "Otherwise look for a mistyped count, a missing row or swapped columns."
        ),
        _odd_sex_ratios,
    ),
]
