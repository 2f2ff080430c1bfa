"""All that the formulas are made from."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER
from methods.interpolation.series import Working
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import Members


@dataclass(frozen=True)
class FormulaBasis:
    inputs: Inputs
    working: Working
    #: Of each row of the series.
    members: Members
    #: The rows of the series that the result shows.
    shown: Integers
    dates: Sequence[dt.date]
    #: Of the rows shown.
    population: Integers
    #: The areas whose counts are needed.
    used: Booleans
    method: str
    day_count: str

    @cached_property
    def areas(self) -> Members:
        """Of each row of the working."""
        return self.members if self.working.summed is None else self.working.view.members

    @cached_property
    def summed(self) -> Members:
        """For each row shown, the rows of the working that add up to it."""
        summed = self.working.summed
        return [(row,) if summed is None else summed[row] for row in self.shown.tolist()]

    def code(self, row: int) -> str:
        return self.inputs.geography.describe(self.areas[row])[0]

    def name(self, row: int) -> str:
        return self.inputs.geography.describe(self.areas[row], self.working.view.day or NEVER)[1]

    def label(self, row: int) -> str:
        return f"{self.name(row)} ({self.code(row)})"
