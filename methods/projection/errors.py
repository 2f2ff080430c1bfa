"""Projections and backtests that the data cannot give. Areas are rows of the territory's tree."""

import datetime as dt
import enum
from collections.abc import Sequence
from typing import NamedTuple

from methods.core.errors import CannotEstimate


class Reason(enum.Enum):
    TOO_FEW_CENSUSES = enum.auto()
    #: The method shares out a parent's figure, and the territory is a single area.
    NO_PARENT = enum.auto()
    #: The method needs bounds in people, and has none or has shares.
    NEEDS_POPULATION_BOUNDS = enum.auto()
    #: The method needs bounds between 0 and 1, and was given larger ones.
    NEEDS_SHARE_BOUNDS = enum.auto()
    #: There is nothing at all of the inputs that are `missing`.
    MISSING_INPUTS = enum.auto()
    #: There is some of the input that is `missing`, but not enough for any of the lowest areas.
    NO_AREA_HAS_INPUTS = enum.auto()
    #: `missing` is an indicator, a sex and an age group, and `found` the row of an area that lacks it.
    INCOMPLETE_ASSUMPTION = enum.auto()
    OPEN_GROUP_TOO_YOUNG = enum.auto()
    GROUPS_TOO_WIDE = enum.auto()
    TOO_FEW_OBSERVATIONS = enum.auto()
    TOO_MANY_CLASSES = enum.auto()
    #: A term of a regression is constant, or follows from the others.
    COLLINEAR = enum.auto()


class Unavailable(NamedTuple):
    reason: Reason
    #: What the method needs and what there is: censuses, unless the reason is about something else.
    needed: int = 0
    found: int = 0
    missing: tuple[str, ...] = ()


class MethodUnavailable(CannotEstimate):
    def __init__(self, method: str, why: Unavailable) -> None:
        super().__init__(f"method: {method} cannot be used here ({why.reason.name.lower()})")
        self.method, self.why = method, why


class BeforeLastCensus(CannotEstimate):
    def __init__(self, date: dt.date, census: dt.date) -> None:
        super().__init__(f"dates: {date} is before the last census ({census}); that needs a series")
        self.date, self.census = date, census


class EmptyCensus(CannotEstimate):
    def __init__(self, census: dt.date) -> None:
        super().__init__(f"counts: no area has a count on {census}")
        self.census = census


class FixedTooEarly(CannotEstimate):
    def __init__(self, area: int, date: dt.date, census: dt.date) -> None:
        super().__init__(
            f"fixed: the figure of area {area} on {date} is not after the last census ({census})"
        )
        self.area, self.date, self.census = area, date, census


class NotOnTheMap(CannotEstimate):
    """It has ended or not begun, or is shown together with another."""

    def __init__(self, area: int, option: str) -> None:
        super().__init__(f"{option}: area {area} is not an area by itself on these boundaries")
        self.area, self.option = area, option


class FixedAreaNotCounted(CannotEstimate):
    def __init__(self, area: int, census: dt.date) -> None:
        super().__init__(f"fixed: area {area} is not in the last census ({census})")
        self.area, self.census = area, census


class FixedDoesNotFit(CannotEstimate):
    """`possible` is what the area would get, given its parent's figure and the other fixed ones."""

    def __init__(self, area: int, date: dt.date, population: int, possible: int) -> None:
        super().__init__(f"fixed: area {area} cannot have {population} on {date}; the rest leave {possible}")
        self.area, self.date, self.population, self.possible = area, date, population, possible


class NotATarget(CannotEstimate):
    """`targets` are the censuses that can be held out: all but the first."""

    def __init__(self, date: dt.date, targets: Sequence[dt.date]) -> None:
        super().__init__(f"target: {date} is not a census with an earlier one to project from")
        self.date, self.targets = date, targets


class NothingToScore(CannotEstimate):
    def __init__(self, census: dt.date, target: dt.date) -> None:
        super().__init__(f"target: no area counted on {census} has people on {target}")
        self.census, self.target = census, target


class NothingChosen(CannotEstimate):
    def __init__(self) -> None:
        super().__init__("only: none of these areas is scored")


class NoAgesToScore(CannotEstimate):
    def __init__(self, target: dt.date) -> None:
        super().__init__(f"by_age: the areas scored have no counts by sex and age on {target}")
        self.target = target


class NoMethodAvailable(CannotEstimate):
    def __init__(self, left_out: dict[str, Unavailable]) -> None:
        super().__init__(f"methods: none of {', '.join(left_out)} can be used here")
        self.left_out = left_out
