"""All that the formulas are made from."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from methods.core.arrays import Booleans, Integers
from methods.interpolation.series import Working
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import Members


@dataclass(frozen=True)
class FormulaBasis:
    inputs: Inputs
    working: Working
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

    def code(self, row: int) -> str:
        return "+".join(self.inputs.geography.codes[area] for area in self.members[row])

    def name(self, row: int) -> str:
        return " + ".join(self.inputs.geography.names[area] for area in self.members[row])

    def label(self, row: int) -> str:
        return f"{self.name(row)} ({self.code(row)})"
