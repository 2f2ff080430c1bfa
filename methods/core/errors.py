"""Well-formed requests that the data cannot answer. Callers word these for their own readers."""

import datetime as dt
from typing import ClassVar


class CannotEstimate(ValueError):
    pass


class OutsideCounts(CannotEstimate):
    def __init__(self, date: dt.date, first: dt.date, last: dt.date) -> None:
        super().__init__(f"dates: {date} is outside the counts ({first} to {last}); pass extrapolate=True")
        self.date, self.first, self.last = date, first, last


class SingleCensus(CannotEstimate):
    def __init__(self, census: dt.date) -> None:
        super().__init__(
            f"dates: the only count is of {census}, and any other date needs two. Add a second census"
        )
        self.census = census


class CoincidentCensuses(CannotEstimate):
    def __init__(self, first: dt.date, second: dt.date) -> None:
        super().__init__(
            f"day_count: it puts no time between the counts of {first} and {second}. Choose another"
        )
        self.first, self.second = first, second


class RunawayGrowth(CannotEstimate):
    def __init__(self, date: dt.date) -> None:
        super().__init__(
            f"dates: extrapolating to {date} gives a population too large to hold. "
            "Choose dates nearer to the counts"
        )
        self.date = date


class TooFewCounts(CannotEstimate):
    def __init__(self, counts: int, needed: int) -> None:
        super().__init__(f"method: it needs counts on {needed} dates, and there are {counts}; use spline")
        self.counts, self.needed = counts, needed


class UnequalSpacing(CannotEstimate):
    """`shortest` and `longest` are intervals, each the dates of its two counts."""

    def __init__(self, shortest: tuple[dt.date, dt.date], longest: tuple[dt.date, dt.date]) -> None:
        super().__init__(
            f"method: it needs equally spaced counts, but {shortest[0]} to {shortest[1]} is shorter than "
            f"{longest[0]} to {longest[1]}; use spline"
        )
        self.shortest, self.longest = shortest, longest


class NothingToFollow(CannotEstimate):
    def __init__(self) -> None:
        super().__init__(
            "follow: das-gupta needs the earlier series that it is to revise. Pass it as follow="
        )


class FollowedTooShort(CannotEstimate):
    """`first` and `last` are the dates of the followed series."""

    def __init__(self, first: dt.date, last: dt.date) -> None:
        super().__init__(
            f"follow: it runs from {first} to {last}, which spans no interval between counts. "
            "Give a series that reaches from one count to the next"
        )
        self.first, self.last = first, last


class SourceHasNoLargerAreas(CannotEstimate):
    def __init__(self) -> None:
        super().__init__("control: the source has no complete figure for any area that contains others")


class OutsideSource(CannotEstimate):
    def __init__(self, date: dt.date, first: dt.date, last: dt.date) -> None:
        super().__init__(f"dates: {date} is outside the control source ({first} to {last})")
        self.date, self.first, self.last = date, first, last


class SharedPeriod(CannotEstimate):
    def __init__(self, first: dt.date, second: dt.date) -> None:
        super().__init__(
            f"person_years: {first} and {second} are in one period. Name a shorter one, such as "
            "person_years='month'"
        )
        self.first, self.second = first, second


class NoComponents(CannotEstimate):
    def __init__(self) -> None:
        super().__init__(
            "components: the method needs births and deaths. Pass them as components=, "
            "or choose another method"
        )


class BeyondComponents(CannotEstimate):
    def __init__(self, date: dt.date, last: dt.date) -> None:
        super().__init__(f"dates: {date} is after the components end, on {last}; pass extrapolate=True")
        self.date, self.last = date, last


class OverlappingPeriods(CannotEstimate):
    """Both periods hold the day."""

    def __init__(self, area: int, day: dt.date) -> None:
        super().__init__(f"components: two periods of one area give the same component for {day}")
        self.area, self.day = area, day


class NothingToScore(CannotEstimate):
    """A backtest between censuses has no figure to score, for want of the `option`."""

    _REASONS: ClassVar = {
        "counts": "counts: leaving one out needs three censuses. Add one, or pass another source as truth=",
        "truth": "truth: it has no date between two of the counts. Give a source that has",
        "target": "target: it must be a census between two others, or a date of the truth between two counts",
        "control": "control: it must have areas larger than those scored, on dates that span some of theirs",
        "methods": "methods: karup-king needs four or more equally spaced counts. Choose others",
        "areas": "counts: no area has both an estimate and a true figure on the same boundaries",
    }

    def __init__(self, option: str) -> None:
        super().__init__(self._REASONS[option])
        self.option = option
