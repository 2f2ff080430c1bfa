"""The age groups that a result is to have, and how they are estimated."""

import re
from dataclasses import dataclass
from itertools import pairwise

from methods.ages.graduation import GRADUATIONS
from methods.ages.groups import AgeGroups
from methods.ages.labels import is_age_dimension
from methods.core.declarations import Choice, Options, by_id, option
from methods.core.declarations import gettext_noop as _
from methods.core.errors import CannotEstimate
from methods.core.labels import OLDEST

SINGLE = "single"
#: Series and projections both have this flag: its code, label and meaning.
AGES_SPLIT = (
    "ages_split",
    _("Age group split"),
    _("These ages were counted or projected only as part of a wider group, so the figure is an estimate."),
)


@dataclass(frozen=True, kw_only=True)
class AgeMethod(Choice):
    #: The weight of the figures found along cohorts.
    cohorts: float


AGE_METHODS = by_id(
    AgeMethod("period", _("Each age group alone"),
              _("Each age group grows at its own rate from one census to the next."), cohorts=0),
    AgeMethod("cohort", _("Along cohorts"),
              _("Each generation is followed as it ages from one census to the next."), cohorts=1),
    AgeMethod("blend", _("Mean of both"),
              _("The mean of the figures by age group and along cohorts."), cohorts=0.5),
)  # fmt: skip


class BadAges(CannotEstimate):
    def __init__(self, text: str) -> None:
        super().__init__(
            f"ages: give 'single', or each group's first age from 0 up, as 0,15,65; not {text!r}"
        )
        self.text = text


class BeyondOpenGroup(CannotEstimate):
    def __init__(self, age: int, last: str) -> None:
        super().__init__(f"ages: no group can start at {age}, since the oldest that can be used is {last}")
        self.age, self.last = age, last


class AgesLeftOut(CannotEstimate):
    def __init__(self) -> None:
        super().__init__("ages: the counted age groups leave some ages out. Count them all, from 0 upwards")


class NoAgeDimension(CannotEstimate):
    def __init__(self) -> None:
        super().__init__(
            "ages: split by one dimension of ages, and at most one other, as by=['sex', 'age_group']"
        )


@dataclass(frozen=True, kw_only=True)
class AgeOptions(Options):
    #: `SINGLE`, or each group's first age, as 0,15,65. Empty for the groups that were counted.
    ages: str = ""
    age_method: str = option("period", _("Ages between censuses"), choices=AGE_METHODS)
    age_split: str = option("sprague", _("Splitting age groups"), choices=GRADUATIONS)
    spread_unstated: bool = option(
        False,
        _("Share out unstated ages"),
        _("People whose age is not stated are shared among the age groups, in proportion."),
    )

    def with_age_dimension(self, by: tuple[str, ...]) -> tuple[str, ...]:
        """To ask for age groups is to split by them."""
        if self.ages and not any(map(is_age_dimension, by)):
            by = (*by, "age_group")
        if self.ages and (len(by) > 2 or sum(map(is_age_dimension, by)) > 1):
            raise NoAgeDimension
        return by

    def groups(self, usual: AgeGroups, furthest: AgeGroups) -> AgeGroups:
        """Those asked for, or else the `usual`. `furthest` are those with the oldest open group."""
        if not self.ages:
            return usual
        if usual.starts[0] > 0:
            raise AgesLeftOut
        years = furthest.single
        if self.ages == SINGLE:
            return years
        starts = first_ages(self.ages)
        if starts[-1] > years.starts[-1]:
            raise BeyondOpenGroup(starts[-1], furthest.labels[-1])
        return AgeGroups(starts)


def first_ages(text: str) -> tuple[int, ...]:
    """Of 0,15,65. Three dots continue the step before them: 0,1,5,10,...,80."""
    starts: list[int] = []
    parts = re.split(r"\s*[,;]\s*|\s+", text.strip().removesuffix("+").replace("…", "..."))
    for before, part in pairwise(["", *parts]):
        if part == "..." and len(starts) > 1 and before != part:
            continue
        if not re.fullmatch("[0-9]{1,3}", part) or not max(starts, default=-1) < int(part) <= OLDEST:
            raise BadAges(text)
        if before == "...":
            step = starts[-1] - starts[-2]
            starts += range(starts[-1] + step, int(part), step)
        starts.append(int(part))
    if starts[0] > 0 or parts[-1] == "...":
        raise BadAges(text)
    return tuple(starts)
