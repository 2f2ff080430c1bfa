"""Why there are no control totals, as facts for callers to word.

`area` is a row of the territory's tree. `category` has a label for each dimension, in the caller's order,
with `ALL` for a dimension that is not concerned; it is empty when no one category is.
"""

import datetime as dt
from typing import Literal

from methods.core.errors import CannotEstimate

Category = tuple[int, ...]


class NoCategories(CannotEstimate):
    def __init__(self, dimension: int) -> None:
        super().__init__(f"counts: no census counts dimension {dimension}")
        self.dimension = dimension


class MissingCategory(CannotEstimate):
    """The census of `date` lacks the area's count of `category`; if that is empty, of all the dimension."""

    def __init__(self, area: int, date: dt.date, dimension: int, category: Category = ()) -> None:
        super().__init__(f"counts: area {area} lacks {category or f'dimension {dimension}'} on {date}")
        self.area, self.date, self.dimension, self.category = area, date, dimension, category


class MarginsDisagree(CannotEstimate):
    """A figure is `stated`, while its parts add up to `summed`.

    The parts are the categories of `dimension`, or else the areas within `area`.
    """

    def __init__(
        self,
        area: int,
        date: dt.date,
        stated: float,
        summed: float,
        *,
        parts: Literal["categories", "areas"] = "categories",
        dimension: int = 0,
        category: Category = (),
    ) -> None:
        what = category or "the total"
        super().__init__(f"area {area}, {date}: {what} is {stated:.12g}, but its {parts} make {summed:.12g}")
        self.area, self.date, self.stated, self.summed = area, date, stated, summed
        self.parts, self.dimension, self.category = parts, dimension, category


class ImpossibleTable(CannotEstimate):
    """The category should have `target` people, but with the empty cells kept empty it gets `reached`."""

    def __init__(self, area: int, date: dt.date, category: Category, target: float, reached: float) -> None:
        super().__init__(f"area {area}, {date}: {category} needs {target:.1f}, but can have {reached:.1f}")
        self.area, self.date, self.category, self.target, self.reached = area, date, category, target, reached


class BadWeight(CannotEstimate):
    def __init__(self, record: int, weight: float) -> None:
        super().__init__(f"weights: record {record} has {weight}; a weight must be finite and not negative")
        self.record, self.weight = record, weight


class UnevenHousehold(CannotEstimate):
    def __init__(self, record: int) -> None:
        super().__init__(f"trim: no one weight is within the limits for all the household of record {record}")
        self.record = record
