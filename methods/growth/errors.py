"""Well-formed requests that the components or corrections cannot answer."""

import datetime as dt

from methods.core.errors import CannotEstimate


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
