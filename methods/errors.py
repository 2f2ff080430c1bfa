"""Well-formed requests that the data cannot answer. Callers word these for their own readers."""

import datetime as dt


class CannotEstimate(ValueError):
    pass


class OutsideCounts(CannotEstimate):
    def __init__(self, date: dt.date, first: dt.date, last: dt.date) -> None:
        super().__init__(f"dates: {date} is outside the counts ({first} to {last}); pass extrapolate=True")
        self.date, self.first, self.last = date, first, last


class SingleCensus(CannotEstimate):
    def __init__(self, census: dt.date) -> None:
        super().__init__(f"dates: the only count is of {census}, and any other date needs two")
        self.census = census


class CoincidentCensuses(CannotEstimate):
    def __init__(self, first: dt.date, second: dt.date) -> None:
        super().__init__(f"day_count: it puts no time between the counts of {first} and {second}")
        self.first, self.second = first, second


class RunawayGrowth(CannotEstimate):
    def __init__(self, date: dt.date) -> None:
        super().__init__(f"dates: extrapolating to {date} gives a population too large to hold")
        self.date = date
