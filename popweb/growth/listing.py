"""Measures of areas over periods: what the rates and the balance both come to."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats
from methods.core.flag_bits import Flags, any_of
from methods.core.text import fold
from popweb.results.flags import FlagText, Glossary
from popweb.results.result import Note, Row
from popweb.results.tables import Table


class Measure(NamedTuple):
    label: str
    #: One for each line; NaN where there is none.
    values: Floats
    #: 0 for whole people.
    decimals: int = 0
    #: Files have every measure, and a page's table only some.
    on_page: bool = True


@dataclass(frozen=True)
class Listing:
    """A line for each area and period, the areas in outline order."""

    title: str
    subtitle: str
    rows: Sequence[Row]
    periods: Sequence[tuple[dt.date, dt.date]]
    #: By the names of their columns in CSV.
    measures: dict[str, Measure]
    flags: Flags
    glossary: Glossary
    notes: Sequence[Note]
    warnings: Sequence[str]
    #: The lines of the areas asked for by name or, failing that, of the highest level; the largest first.
    featured: Sequence[int]
    #: The inputs. Only workbooks need them, so they are made on demand.
    tables: Callable[[], list[Table]] = field(repr=False)

    @property
    def is_balance(self) -> bool:
        return "gap" in self.measures

    @cached_property
    def legend(self) -> list[FlagText]:
        return self.glossary.within(any_of(self.flags))

    def order(self, sort: str) -> list[int]:
        """The lines by `name` or a measure, from the top with a minus. Those without a figure come last."""
        key, lines = sort.removeprefix("-"), range(len(self.rows))
        if key == "name":
            return sorted(lines, key=lambda line: fold(self.rows[line].name), reverse=key != sort)
        if key not in self.measures:
            return list(lines)
        return np.argsort(self.measures[key].values * (1 if key == sort else -1), kind="stable").tolist()
