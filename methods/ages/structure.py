"""The lines of a result by sex and age, as pyramids and their measures."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, read_ages
from methods.ages.measures import aged_between, median_age
from methods.ages.sexes import FEMALE, MALE, UNSTATED, read_sexes
from methods.core.arrays import Floats, Integers, ratio
from methods.core.declarations import gettext_noop as _

#: By the names of their columns.
MEASURES = {
    "median_age": _("Median age"),
    "dependency_ratio": _("Dependency ratio"),
    "child_dependency_ratio": _("Child dependency ratio"),
    "old_age_dependency_ratio": _("Old-age dependency ratio"),
    "ageing_index": _("Ageing index"),
    "sex_ratio": _("Men per 100 women"),
}


class Lines(NamedTuple):
    """An empty label stands for all sexes or all ages, and such a line prevails over the sum of its parts."""

    #: The pyramid of each line, numbered from 0.
    pyramid: Integers
    sexes: Sequence[str]
    ages: Sequence[str]


@dataclass(frozen=True)
class Structure:
    groups: AgeGroups
    #: Pyramids x dates x sexes x groups. After the sexes and the groups come those not stated, and then all.
    people: Floats

    @classmethod
    def of(cls, lines: Lines, people: Floats | Integers) -> "Structure":
        """From lines x dates."""
        ranges, labels = read_ages(sorted(set(lines.ages) - {""})), sorted(set(lines.sexes) - {""})
        if not (groups := AgeGroups.shared_by(filter(None, ranges.values()))):
            raise NotAnAge(next(iter(ranges), ""))
        sex = dict(zip(labels, read_sexes(labels), strict=True)) | {"": UNSTATED + 1}
        age = {label: groups.holding([span[0]])[0] if span else len(groups) for label, span in ranges.items()}
        age[""] = len(groups) + 1
        table = np.zeros((lines.pyramid.max() + 1, UNSTATED + 2, len(groups) + 2, people.shape[1]))
        cells = np.array([sex[each] for each in lines.sexes]), np.array([age[each] for each in lines.ages])
        np.add.at(table, (lines.pyramid, *cells), people)
        table[:, -1] = np.where(table[:, -1] > 0, table[:, -1], table[:, :-1].sum(axis=1))
        table[:, :, -1] = np.where(table[:, :, -1] > 0, table[:, :, -1], table[:, :, :-1].sum(axis=2))
        return cls(groups, np.moveaxis(table, -1, 1))

    @property
    def by_sex(self) -> Floats:
        """Pyramids x dates x men and women x groups."""
        return self.people[..., [MALE, FEMALE], :-2]

    @property
    def by_age(self) -> Floats:
        return self.people[..., -1, :-2]

    @property
    def total(self) -> Floats:
        return self.people[..., -1, -1]

    def measures(self) -> dict[str, Floats]:
        """The `MEASURES`, each pyramids x dates. Ratios are per 100, among those of stated age or sex."""
        young, working, old = (
            aged_between(self.by_age, self.groups, *ages) for ages in ((0, 15), (15, 65), (65, inf))
        )
        return {
            "median_age": median_age(self.by_age, self.groups),
            "dependency_ratio": 100 * ratio(young + old, working),
            "child_dependency_ratio": 100 * ratio(young, working),
            "old_age_dependency_ratio": 100 * ratio(old, working),
            "ageing_index": 100 * ratio(old, young),
            "sex_ratio": 100 * ratio(self.people[..., MALE, -1], self.people[..., FEMALE, -1]),
        }
