"""Well-formed requests that the components or corrections cannot answer."""

import datetime as dt

from methods.core.errors import CannotEstimate


class NoComponents(CannotEstimate):
    def __init__(self) -> None:
        super().__init__("components: the method needs births and deaths")


class BeyondComponents(CannotEstimate):
    def __init__(self, date: dt.date, last: dt.date) -> None:
        super().__init__(f"dates: {date} is after the components end, on {last}; pass extrapolate=True")
        self.date, self.last = date, last


class OverlappingPeriods(CannotEstimate):
    """Both periods hold the day."""

    def __init__(self, area: int, day: dt.date) -> None:
        super().__init__(f"components: two periods of row {area} give the same component for {day}")
        self.area, self.day = area, day


class NothingToCorrect(CannotEstimate):
    def __init__(self, area: int, census: dt.date) -> None:
        super().__init__(f"corrections: row {area} has nobody counted on {census}")
        self.area, self.census = area, census


class ContradictoryCorrections(CannotEstimate):
    """An area's corrected figure, and what the areas within it come to."""

    def __init__(self, area: int, census: dt.date, figure: float, parts: float) -> None:
        super().__init__(
            f"corrections: row {area} is to have {figure} on {census}, and its parts have {parts}"
        )
        self.area, self.census, self.figure, self.parts = area, census, figure, parts
